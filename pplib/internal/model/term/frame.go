package term

import (
	"maps"
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/fault"
)

// Scope has the names that a file declares. Any other name is a symbol.
type Scope struct {
	Parameters map[string]*Expr // each a constant
	Variables  map[string]bool
}

// Declares reports whether a name is a parameter or a variable.
func (s *Scope) Declares(name string) bool { return s.Parameters[name] != nil || s.Variables[name] }

// Frame gives the names of one statement their meaning. Its faults go to the parser.
type Frame struct {
	scope       *Scope
	parser      *Parser
	slots       []string         // the variable in each; "" for a computed part of a pattern
	bound       map[string]int   // the first slot of each variable
	definitions map[string]*Expr // by where
}

// Frame starts a statement in which no variable has a value yet.
func (s *Scope) Frame(p *Parser) *Frame {
	return &Frame{scope: s, parser: p, bound: map[string]int{}, definitions: map[string]*Expr{}}
}

// Slots returns the variable that each slot of an Env holds, or "".
func (f *Frame) Slots() []string { return f.slots }

// Binds reports whether a pattern has given the variable a value.
func (f *Frame) Binds(variable string) bool {
	_, ok := f.bound[variable]
	return ok
}

// Define names an expression, as where does. It is computed only when it is used.
func (f *Frame) Define(name string, e *Expr) {
	if f.Binds(name) || f.definitions[name] != nil || f.scope.Parameters[name] != nil {
		f.parser.Fail(e.Offset, fault.Inputf("%s has a value already", name).
			WithHint("choose a new name after where, or compare with if"))
	}

	resolved := f.resolve(e)
	if !resolved.hasOp(fraction) && !resolved.isState() {
		resolved = node(whole, e.Offset, resolved)
	}
	f.definitions[name] = resolved
}

// Term resolves an expression that gives a state or a part of one.
func (f *Frame) Term(e *Expr) *Expr {
	resolved := f.resolve(e)
	f.forbid(resolved, span)
	f.forbid(resolved, fraction)
	return resolved
}

// Integer resolves an expression that gives a whole number or a truth value.
func (f *Frame) Integer(e *Expr) *Expr { return f.numeric(f.Term(e)) }

// Fraction resolves an expression for Env.Exact.
func (f *Frame) Fraction(e *Expr) *Expr {
	resolved := f.resolve(e)
	f.forbid(resolved, span)
	return f.numeric(resolved)
}

// Both returns the conjunction of two resolved conditions. The first may be nil.
func (f *Frame) Both(first, second *Expr) *Expr {
	if first == nil {
		return second
	}
	return f.parser.node(and, first.Offset, first, second)
}

// forbid fails at the first span, or the first fraction, in an expression.
func (f *Frame) forbid(e *Expr, op op) {
	e.has(func(e *Expr) bool {
		switch {
		case e.op != op:
			return false
		case op == span:
			f.parser.Fail(e.Offset, fault.Inputf("a range belongs in a list or in a pattern"))
		case e.exact.IsInt():
			f.parser.Fail(e.Offset, errOverflow())
		default:
			f.parser.Fail(e.Offset, fault.Inputf("%.40s is not a whole number", e.exact.RatString()).
				WithHint("only a probability or a rate may be a fraction"))
		}
		return true
	})
}

// isState reports whether a resolved expression is plainly no number.
func (e *Expr) isState() bool { return e.op == tupleOf || e.op == constant && e.value.other != nil }

func (f *Frame) numeric(e *Expr) *Expr {
	switch {
	case e.op == tupleOf:
		f.parser.Fail(e.Offset, fault.Inputf("this is a tuple, but a number is needed"))
	case e.isState():
		declared := slices.Concat(slices.Sorted(maps.Keys(f.scope.Parameters)), f.slots)
		hint := "declare it under param: or var:, or put a whole name with special characters " +
			"in quotes"
		if name := e.value.String(); len(name) > 2 && fault.Suggest(name, declared) != "" {
			hint = fault.Suggest(name, declared)
		}
		f.parser.Fail(e.Offset, fault.Inputf("%v is a symbol, but a number is needed", e.value).
			WithHint("%s", hint))
	}
	return e
}

func (f *Frame) resolve(e *Expr) *Expr {
	switch {
	case f.parser.Err() != nil:
		return Literal(Number(0))
	case e.op == name:
		resolved := *f.lookUp(e)
		resolved.Offset = e.Offset
		return &resolved
	case e.args == nil:
		return e
	}

	args := make([]*Expr, len(e.args))
	for i, arg := range e.args {
		args[i] = f.resolve(arg)
		if e.op >= less || e.op == span {
			f.numeric(args[i])
		}
	}
	return f.parser.node(e.op, e.Offset, args...)
}

func (f *Frame) lookUp(e *Expr) *Expr {
	switch {
	case f.Binds(e.name):
		return &Expr{op: variable, name: e.name, slot: f.bound[e.name], size: 1}
	case f.definitions[e.name] != nil:
		return f.definitions[e.name]
	case f.scope.Parameters[e.name] != nil:
		return f.scope.Parameters[e.name]
	case e.name == "_":
		f.parser.Fail(e.Offset, fault.Inputf("_ stands only in a pattern").
			WithHint("to keep a value, give it a variable"))
	case f.scope.Variables[e.name]:
		f.parser.Fail(e.Offset, fault.Inputf("the variable %s has no value here", e.name).
			WithHint("a variable gets its value where it stands alone in a pattern, or from "+
				"where %s = …", e.name))
	}
	return Literal(symbol(e.name))
}

// Agents splits a side that is written as chemists do, as A + B or 2A, into its agents. It tells
// them from arithmetic by their being symbols or tuples. defined has the names given by where.
func (s *Scope) Agents(e *Expr, defined []string) []*Expr {
	const mostCopies = 3 // any more are as wrong
	isState := func(e *Expr) bool {
		isSymbol := e.op == name && !s.Declares(e.name) && !slices.Contains(defined, e.name)
		return isSymbol || e.isState()
	}

	switch {
	case e.op == multiply && e.args[0].op == constant && e.args[0].value.number > 1 &&
		isState(e.args[1]):
		return slices.Repeat(e.args[1:], int(min(e.args[0].value.number, mostCopies)))
	case e.op == add:
		agents := slices.Concat(s.Agents(e.args[0], defined), s.Agents(e.args[1], defined))
		if slices.ContainsFunc(agents, isState) {
			return agents
		}
	}
	return []*Expr{e}
}

// Constant computes the value of a parameter, and writes it. It is a whole number unless it is
// computed from a fraction or written as one, such as 0.25, 1/4 or 1/m.
func (f *Frame) Constant(e *Expr) (value *Expr, text string) {
	resolved := f.Fraction(e)
	if f.parser.Err() != nil {
		return Literal(Number(0)), ""
	}

	var env Env
	defer func() { f.parser.Fail(e.Offset, env.Err) }()
	isRatio := e.op == divide && e.args[0].Names() == nil
	if !isRatio && !resolved.hasOp(fraction) {
		value = Literal(env.Value(resolved))
		return value, value.value.String()
	}

	exact := env.Exact(resolved)
	value = &Expr{op: fraction, exact: exact, size: 1}
	// Outside a probability, 7/2 rounds down as everywhere. Nobody writes 1/4 for 0, though.
	meantAsFraction := e.Names() == nil && exact.Num().CmpAbs(exact.Denom()) < 0
	roundsDown := !resolved.hasOp(fraction) && !meantAsFraction
	floor := new(big.Int).Div(exact.Num(), exact.Denom())
	if floor.IsInt64() && (exact.IsInt() || roundsDown) {
		value.op, value.value = constant, Number(floor.Int64())
	}
	return value, exact.RatString()
}
