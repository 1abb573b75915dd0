package term

import (
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

type patternKind int8

const (
	anything patternKind = iota
	binding
	exactly
	within
	partwise
)

// Pattern matches values, and gives variables theirs. It looks at no variable's value.
type Pattern struct {
	kind      patternKind
	slot      int   // of a binding
	value     Value // to match exactly
	low, high int64
	parts     []*Pattern
}

// Match reports whether the value fits, and puts its parts into the slots of the variables.
func (p *Pattern) Match(v Value, slots []Value) bool {
	switch p.kind {
	case binding:
		slots[p.slot] = v
	case exactly:
		return v.Equal(p.value)
	case within:
		return v.other == nil && p.low <= v.number && v.number <= p.high
	case partwise:
		parts := v.parts()
		if len(parts) != len(p.parts) {
			return false
		}
		for i, part := range p.parts {
			if !part.Match(parts[i], slots) {
				return false
			}
		}
	}
	return true
}

// Patterns compiles patterns that are matched together. A part that depends on a variable, as the
// second of "x, x" or "x, -x" does, matches anything, and the condition compares it afterwards.
// Without such a part, the condition is nil.
func (f *Frame) Patterns(exprs ...*Expr) (patterns []*Pattern, condition *Expr) {
	type dependent struct {
		slot int
		expr *Expr
	}
	var dependents []dependent

	var compile func(e *Expr) *Pattern
	compile = func(e *Expr) *Pattern {
		switch {
		case e.op == name && e.name == "_":
			return &Pattern{kind: anything}
		case e.op == tupleOf:
			pattern := &Pattern{kind: partwise}
			for _, arg := range e.args {
				pattern.parts = append(pattern.parts, compile(arg))
			}
			return pattern
		case e.op == span || !e.has(f.isVariable):
			return f.constantPattern(e)
		}

		slot, variable := len(f.slots), ""
		if e.op == name && !f.Binds(e.name) {
			f.bound[e.name], variable = slot, e.name
		} else {
			dependents = append(dependents, dependent{slot, e})
		}
		f.slots = append(f.slots, variable)
		return &Pattern{kind: binding, slot: slot}
	}

	for _, e := range exprs {
		patterns = append(patterns, compile(e))
	}
	for _, d := range dependents {
		matched := &Expr{op: variable, slot: d.slot, size: 1}
		condition = f.Both(condition, node(equal, d.expr.Offset, matched, f.Term(d.expr)))
	}
	return patterns, condition
}

func (f *Frame) isVariable(e *Expr) bool { return e.op == name && f.scope.Variables[e.name] }

func (f *Frame) constantPattern(e *Expr) *Pattern {
	if e.op != span {
		return &Pattern{kind: exactly, value: f.evaluate(f.Term(e))}
	}
	return &Pattern{kind: within, low: f.Count(e.args[0]), high: f.Count(e.args[1])}
}

// Count computes a whole number that depends on no variable.
func (f *Frame) Count(e *Expr) int64 { return f.evaluate(f.Integer(e)).number }

func (f *Frame) evaluate(e *Expr) Value {
	if !e.IsConstant() {
		f.parser.Fail(e.Offset, fault.Inputf("the ends of a range cannot be variables").
			WithHint("use a condition, as in: if 0 <= y <= x"))
	}
	if f.parser.Err() != nil {
		return Value{}
	}

	var env Env
	v := env.Value(e)
	f.parser.Fail(e.Offset, env.Err)
	return v
}

// Values lists what an item of a list stands for: one value, or with ranges each combination.
func (f *Frame) Values(e *Expr) []Value {
	tooMany := func() []Value {
		const cause = "a range gives more than %d states, the limit"
		f.parser.Fail(e.Offset, fault.Limitf(cause, protocol.MaxStates))
		return nil
	}

	var values []Value
	switch e.op {
	case span:
		low, high := f.Count(e.args[0]), f.Count(e.args[1])
		if high < low {
			return nil
		} else if uint64(high-low) >= protocol.MaxStates {
			return tooMany()
		}
		for step := range high - low + 1 {
			values = append(values, Number(low+step))
		}

	case tupleOf:
		choices, count := make([][]Value, len(e.args)), 1
		for i, arg := range e.args {
			choices[i] = f.Values(arg)
			count *= len(choices[i])
			if count > protocol.MaxStates {
				return tooMany()
			}
		}

		var env Env
		for i := 0; i < count && env.Err == nil; i++ {
			values = append(values, env.tuple(combination(choices, i)))
		}
		f.parser.Fail(e.Offset, env.Err)

	default:
		values = append(values, f.evaluate(f.Term(e)))
	}
	return values
}

// combination returns the i-th way to pick one of each of the choices. The last changes fastest.
func combination(choices [][]Value, i int) []Value {
	picked := make([]Value, len(choices))
	for at := len(choices) - 1; at >= 0; at-- {
		picked[at] = choices[at][i%len(choices[at])]
		i /= len(choices[at])
	}
	return picked
}

// binds reports whether the pattern fills a slot.
func (p *Pattern) binds(slot int) bool {
	inPart := func(part *Pattern) bool { return part.binds(slot) }
	return p.kind == binding && p.slot == slot || slices.ContainsFunc(p.parts, inPart)
}

// Equation returns the two sides of an equation that a condition opens with, if the first depends
// only on what one pattern binds and the second only on the other. Otherwise both are nil.
func Equation(condition *Expr, first, second *Pattern) [2]*Expr {
	for condition != nil && condition.op == and {
		condition = condition.args[0]
	}
	if condition == nil || condition.op != equal {
		return [2]*Expr{}
	}

	needs := func(e *Expr, p *Pattern) bool {
		return e.has(func(e *Expr) bool { return e.op == variable && p.binds(e.slot) })
	}
	a, b := condition.args[0], condition.args[1]
	for _, sides := range [...][2]*Expr{{a, b}, {b, a}} {
		if !needs(sides[0], second) && !needs(sides[1], first) {
			return sides
		}
	}
	return [2]*Expr{}
}
