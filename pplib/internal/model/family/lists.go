package family

import (
	"fmt"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// states numbers the states in the order in which they are found.
type states struct {
	values []term.Value
	index  map[string]int32 // by name
	closed bool             // by a states: line
	name   []byte           // a buffer
	// small spares the commonest states their names: by whole number, the state's number plus one.
	small [protocol.MaxStates]int32
}

// find returns the number of a state, which it adds if that is allowed.
func (s *states) find(v term.Value) (int32, error) {
	n, isNumber := v.Int()
	isSmall := isNumber && n >= 0 && n < int64(len(s.small))
	if isSmall && s.small[n] > 0 {
		return s.small[n] - 1, nil
	}

	s.name = v.AppendName(s.name[:0])
	if q, ok := s.index[string(s.name)]; ok {
		if isSmall {
			s.small[n] = q + 1
		}
		return q, nil
	}

	if s.closed {
		return 0, fault.Inputf("unknown state %v", v).
			WithHint("add it to states:, or drop that line")
	} else if len(s.values) == protocol.MaxStates {
		return 0, errTooManyStates
	}
	q := int32(len(s.values))
	s.values, s.index[string(s.name)] = append(s.values, v.Clone()), q
	return q, nil
}

type input struct {
	symbol string
	state  int32
}

type leader struct {
	Statement
	state int32
	count int64
}

// output is one pattern of true: or false:.
type output struct {
	Statement
	frame     *term.Frame
	pattern   *term.Pattern
	condition *term.Expr
	text      string
}

// someStates returns the states of one item of a list.
func (r *reader) someStates(p *term.Parser, item *term.Expr) []int32 {
	var found []int32
	for _, v := range r.scope.Frame(p).Values(item) {
		q, err := r.states.find(v)
		if err == errTooManyStates {
			err = protocol.TooMany(protocol.MaxStates, "states")
		}
		p.Fail(item.Offset, err)
		if p.Err() != nil {
			return nil
		}
		found = append(found, q)
	}
	return found
}

func (r *reader) input(p *term.Parser) {
	offset, symbol := p.Offset(), p.Label()
	found := r.someStates(p, p.Item())
	switch {
	case r.scope.Parameters[symbol] != nil:
		p.Fail(offset, fault.Inputf("%s is a parameter, so it cannot be an input symbol", symbol))
	case symbol != "" && len(found) != 1:
		p.Fail(offset, fault.Inputf("the input symbol %s needs one state, not a range", symbol))
	case symbol != "":
		r.inputs = append(r.inputs, input{symbol, found[0]})
	default:
		for _, q := range found {
			r.inputs = append(r.inputs, input{r.states.values[q].String(), q})
		}
	}

	if len(r.inputs) > protocol.MaxStates {
		p.Fail(offset, protocol.TooMany(protocol.MaxStates, "input symbols"))
	}
}

func (r *reader) leader(s Statement, p *term.Parser) {
	item, count := p.Item(), int64(1)
	if p.Accept("=") {
		count = r.scope.Frame(p).Count(p.Item())
	}
	if count == 0 { // as a parameter may have it
		return
	}

	for _, q := range r.someStates(p, item) {
		r.leaders = append(r.leaders, leader{s, q, count})
	}
	if len(r.leaders) > protocol.MaxStates {
		p.Fail(item.Offset, protocol.TooMany(protocol.MaxStates, "states with leaders"))
	}
}

// output reads patterns. An if belongs to those since the last one that bind its variables.
func (r *reader) output(s Statement, p *term.Parser) {
	r.listed[s.Key == "true"] = true
	unconditional := len(r.outputs)
	list(p, func() {
		from, item := p.Offset(), p.Item()
		frame := r.scope.Frame(p)
		patterns, condition := frame.Patterns(item)
		text := s.Text[from:max(from, p.Consumed())]
		r.outputs = append(r.outputs, output{s, frame, patterns[0], condition, text})
		if len(r.outputs) > protocol.MaxStates {
			p.Fail(from, protocol.TooMany(protocol.MaxStates, "patterns of outputs"))
		}

		if p.Accept("if") {
			r.restrict(r.outputs[unconditional:], p.Expr())
			unconditional = len(r.outputs)
		}
	})
}

// restrict gives the condition of an if to the patterns before it.
func (r *reader) restrict(outputs []output, condition *term.Expr) {
	variables := slices.DeleteFunc(condition.Names(), func(name string) bool {
		return !r.scope.Variables[name]
	})
	for i := range outputs {
		o := &outputs[i]
		isLast := i == len(outputs)-1
		if isLast || len(variables) == 0 || slices.ContainsFunc(variables, o.frame.Binds) {
			o.condition = o.frame.Both(o.condition, o.frame.Integer(condition))
		}
	}
}

// valuesText lists the values of a frame's variables for a message, as in " with i = 2, j = 0".
func valuesText(frame *term.Frame, slots []term.Value) string {
	var parts []string
	for slot, name := range frame.Slots() {
		if name != "" {
			parts = append(parts, fmt.Sprintf("%s = %.60s", name, slots[slot].String()))
		}
	}
	if parts == nil {
		return ""
	}
	return " with " + strings.Join(parts, ", ")
}

// explain says in which statement, and for which values, an evaluation failed.
func explain(err error, s Statement, frame *term.Frame, slots []term.Value) error {
	context := ", in " + s.quoted() + valuesText(frame, slots)
	switch err := err.(type) {
	case *fault.Input:
		err.Cause += context
	case *fault.Limit:
		err.Cause += context
	}
	return s.place(err)
}
