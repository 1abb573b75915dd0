package format

import (
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// blockReader reads Peregrine's text format, in which line ends are just space.
type blockReader struct {
	scanner
	declaredStates
	rest string
}

// next returns the token in hand and moves to the next one, on whichever line that is.
func (r *blockReader) next() token {
	t := r.token
	r.fail(t, r.Err())

	r.advance()
	for r.token.kind == endToken && r.rest != "" && r.err == nil {
		var line string
		line, r.rest, _ = strings.Cut(r.rest, "\n")
		r.start(line, r.number+1)
	}
	return t
}

func (r *blockReader) skip(mark string) bool {
	found := r.token.is(mark)
	if found {
		r.next()
	}
	return found
}

func (r *blockReader) expect(mark string) {
	if !r.skip(mark) {
		r.fail(r.token, fault.Inputf("expected %s", mark))
	}
}

// name hands the next name to use before moving on, so that a fault gets the name's place.
func (r *blockReader) name(use func(string)) {
	if r.token.kind != nameToken {
		r.fail(r.token, fault.Inputf("expected a name"))
	}
	use(r.token.text)
	r.next()
}

func (r *blockReader) block(item func()) {
	r.expect("{")
	for r.token.kind != endToken && !r.token.is("}") {
		item()
		if !r.skip(",") {
			r.skip(";")
		}
	}
	r.expect("}")
}

func (r *blockReader) pair() (states [2]protocol.State) {
	r.expect("{")
	for i := range states {
		r.name(func(name string) { states[i] = r.find(name, "an arc") })
		r.skip(",")
	}
	if !r.skip("}") {
		r.fail(r.token, fault.Inputf("an arc has two states on each side"))
	}
	return states
}

func (r *blockReader) arrow() {
	if r.token.kind != arrowToken {
		r.fail(r.token, fault.Inputf("expected an arrow").
			WithHint("an arc reads {p, q} -> t1 -> {r, s}"))
	}
	r.next()
}

func (r *blockReader) arc() {
	left := r.pair()
	r.arrow()
	r.name(func(string) {})
	r.arrow()
	r.Rule(protocol.Rule{Left: left, Right: r.pair()})
}

func (r *blockReader) section() {
	section := strings.ToLower(r.token.text)
	var use func(string)
	switch section {
	case "arcs":
		r.next()
		r.block(r.arc)
		return
	case "states":
		use = r.declare
	case "transitions":
		use = func(string) {}
	case "initial":
		use = func(name string) { r.Input(name, r.find(name, section)) }
	case "true", "false":
		r.Output(section == "true")
		use = func(name string) { r.Output(section == "true", r.find(name, section)) }
	default:
		r.fail(r.token, fault.Inputf("unknown section %q", r.token.text).
			WithHint("the sections are states, transitions, arcs, initial, true and false"))
	}
	r.next()
	r.block(func() { r.name(use) })
}

func parsePeregrineText(text string) (*protocol.Protocol, error) {
	if err := refuseLargePeregrineText(text); err != nil {
		return nil, err
	}

	r := &blockReader{rest: text}
	for range 3 { // onto the two opening words, and past them
		r.next()
	}
	if r.token.kind == nameToken {
		r.Title = r.next().text
	}

	r.block(r.section)
	if r.token.kind != endToken {
		r.fail(r.token, fault.Inputf("unexpected %q after the protocol", r.token.text))
	}
	if r.err != nil {
		return nil, r.err
	}
	return r.Build()
}
