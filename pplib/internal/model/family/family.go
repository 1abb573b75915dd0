// Package family expands a protocol that is written with parameters and variables.
// docs/format.md describes the notation; package format splits a file into statements.
package family

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// Arrows, as Statement.Text has them.
const (
	OneWay = "→"
	TwoWay = "⇌"
)

// Statement is a keyed line or a rule.
type Statement struct {
	Key          string // "" for a rule
	Text         string // after the key, with plain characters for lookalikes and arrows
	Written      string // the same as it was typed
	Line, Column int    // of Text
}

// place gives a fault the statement's line. Its column, if any, counts within Text.
func (s Statement) place(err error) error {
	if input, ok := errors.AsType[*fault.Input](err); ok {
		input.At(s.Line, s.Column+max(input.Column-1, 0))
	} else if limit, ok := errors.AsType[*fault.Limit](err); ok {
		limit.Cause = fmt.Sprintf("line %d: %s", s.Line, limit.Cause)
	}
	return err
}

// quoted is the statement for a message.
func (s Statement) quoted() string {
	const longest = 100
	text := strings.Join(strings.Fields(s.Written), " ")
	if utf8.RuneCountInString(text) > longest {
		text = fmt.Sprintf("%.*s…", longest, text)
	}
	return "`" + text + "`"
}

// Expansion is what Expand finds besides the parts of the protocol.
type Expansion struct {
	Parameters []Parameter
	Warnings   []string
	// RuleLines has the line that each rule of the builder comes from, unless they are reactions.
	RuleLines []int32

	scope  term.Scope
	states *states
	inputs []input
}

// reader holds a family between its statements.
type reader struct {
	Expansion
	builder *protocol.Builder

	leaders []leader
	outputs []output
	rules   []*rule
	listed  map[bool]bool // which of true: and false: occur
}

// Expand gives the builder the states, inputs, leaders, outputs and rules of the member of a
// family that the arguments choose. The builder's Ordered must be set already.
func Expand(statements []Statement, arguments []Argument, b *protocol.Builder) (*Expansion, error) {
	if countRules(statements) > maxWrittenRules {
		return nil, protocol.TooMany(maxWrittenRules, "written rules beside param: or var:")
	}

	r := &reader{builder: b, listed: map[bool]bool{}}
	r.scope = term.Scope{Parameters: map[string]*term.Expr{}, Variables: map[string]bool{}}
	r.states = &states{index: map[string]int32{}}
	if err := r.declare(statements, arguments); err != nil {
		return nil, err
	}

	// The list of states comes first, since it closes the set for all the others.
	for _, s := range statements {
		if s.Key != "states" {
			continue
		}
		if err := r.read(s); err != nil {
			return nil, err
		}
	}
	r.states.closed = len(r.states.values) > 0
	for _, s := range statements {
		if s.Key == "states" {
			continue
		}
		if err := r.read(s); err != nil {
			return nil, err
		}
	}

	found, err := explore(r.states, r.rules, b.Ordered)
	if err != nil {
		return nil, err
	}
	return &r.Expansion, r.build(found)
}

func (r *reader) read(s Statement) error {
	p := term.NewParser(s.Text)
	switch s.Key {
	case "":
		r.rule(s, p)
	case "states":
		list(p, func() { r.someStates(p, p.Item()) })
	case "input":
		list(p, func() { r.input(p) })
	case "leaders":
		list(p, func() { r.leader(s, p) })
	case "true", "false":
		r.output(s, p)
	}
	return s.place(p.Err())
}

// list reads items up to the end of the statement. Commas and braces are optional.
func list(p *term.Parser, item func()) {
	braced := p.Accept("{")
	for !p.Done() && !p.At("}") {
		item()
		p.Accept(",")
	}

	if braced {
		p.Expect("}")
	}
	p.Finish("a list has states with spaces or commas between them")
}

func (r *reader) warn(s Statement, format string, args ...any) {
	const mostWarnings = 5
	if len(r.Warnings) < mostWarnings {
		warning := fmt.Sprintf("Line %d, %s: %s", s.Line, s.quoted(), fmt.Sprintf(format, args...))
		r.Warnings = append(r.Warnings, warning)
	}
}
