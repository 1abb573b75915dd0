// Package logic reads and evaluates the modal logic of Section 2.2 of the paper.
package logic

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// The order of the operators matters: atoms, then those with one operand, then the binary ones
// from the tightest to the loosest.
type operator int

const (
	present operator = iota
	single
	allFalse
	allTrue
	stable
	silent
	truth
	falsity
	not
	always
	eventually
	and
	or
	implies
	iff
)

// symbols is how each operator is printed.
var symbols = [...]string{
	present: "", single: "!", allFalse: "Out0", allTrue: "Out1", stable: "Stable", silent: "Silent",
	truth: "true", falsity: "false", not: "¬", always: "□", eventually: "◇",
	and: " ∧ ", or: " ∨ ", implies: " → ", iff: " ↔ ",
}

// spellings lists signs before the signs that begin them. A state's name wins over a word.
var spellings = [...][]string{
	allFalse:   {"out0", "out_0", "out₀"},
	allTrue:    {"out1", "out_1", "out₁"},
	stable:     {"stable"},
	silent:     {"silent"},
	truth:      {"true", "tt"},
	falsity:    {"false", "ff"},
	not:        {"¬", "!", "~", "not", `\neg`},
	always:     {"□", "◻", "☐", "[]", "always", "G", `\Box`},
	eventually: {"◇", "◊", "⋄", "♢", "<>", "eventually", "F", `\Diamond`},
	and:        {"∧", "&&", "&", `/\`, "and", `\wedge`},
	or:         {"∨", "||", "|", `\/`, "or", `\vee`},
	implies:    {"→", "⇒", "->", "=>", "implies"},
	iff:        {"↔", "⇔", "<->", "<=>", "iff"},
}

// Formula is a formula over one protocol's states.
type Formula struct {
	operator operator
	state    protocol.State
	operands []*Formula
}

// Text writes the formula with the paper's symbols.
func (f *Formula) Text(p *protocol.Protocol) string {
	var parts []string
	for _, operand := range f.operands {
		if text := operand.Text(p); operand.operator >= and {
			parts = append(parts, "("+text+")")
		} else {
			parts = append(parts, text)
		}
	}

	switch {
	case f.operator <= single:
		return p.Name(f.state) + symbols[f.operator]
	case f.operator < and:
		return symbols[f.operator] + strings.Join(parts, "")
	}
	return strings.Join(parts, symbols[f.operator])
}

const maxNodes = 10_000

// parser keeps its first fault and from then on sees only the end of the text.
type parser struct {
	*protocol.Protocol
	text, rest   string
	depth, nodes int
	err          error
}

// Parse reads a formula.
func Parse(p *protocol.Protocol, text string) (*Formula, error) {
	r := &parser{Protocol: p, text: text, rest: text}
	r.skip(0)
	f := r.binary(iff)
	if r.rest != "" {
		r.fail(fault.Inputf("unexpected %.20q", r.rest).
			WithHint("join formulas with and, or, ->; put an unusual name in quotes"))
	}
	return f, r.err
}

// skip moves past some bytes and the space after them.
func (r *parser) skip(length int) {
	r.rest = strings.TrimLeftFunc(r.rest[length:], unicode.IsSpace)
}

func (r *parser) fail(err error) {
	if r.err != nil {
		return
	}
	if input, ok := err.(*fault.Input); ok {
		input.File = "the formula"
		input.Column = utf8.RuneCountInString(r.text[:len(r.text)-len(r.rest)]) + 1
	}
	r.err, r.rest = err, ""
}

func isWordRune(c rune) bool {
	return unicode.IsLetter(c) || unicode.IsNumber(c) || unicode.IsMark(c) || c == '_' || c == '\''
}

func (r *parser) word() string {
	return r.rest[:len(r.rest)-len(strings.TrimLeftFunc(r.rest, isWordRune))]
}

func (r *parser) accept(op operator) bool {
	word := r.word()
	_, isState := r.Lookup(word)
	mayBeWord := !isState || op >= and // no state can stand where a binary operator does

	for _, s := range spellings[op] {
		isSign := word == "" && strings.HasPrefix(r.rest, s)
		if isSign || mayBeWord && (word == s || strings.ToLower(word) == s) {
			r.skip(max(len(s), len(word)))
			return true
		}
	}
	return false
}

func (r *parser) nested(parse func() *Formula) *Formula {
	r.depth++
	if r.depth > predicate.MaxDepth {
		r.fail(fault.Limitf("the formula is nested more than %d deep, the limit", predicate.MaxDepth))
	}
	defer func() { r.depth-- }()
	return parse()
}

// binary reads the operators from op down to and, which binds tightest. Arrows group to the right.
func (r *parser) binary(op operator) *Formula {
	if op < and {
		return r.unary()
	}

	f := &Formula{operator: op, operands: []*Formula{r.binary(op - 1)}}
	for r.accept(op) {
		if op >= implies {
			f.operands = append(f.operands, r.nested(func() *Formula { return r.binary(op) }))
		} else {
			f.operands = append(f.operands, r.binary(op-1))
		}
	}
	if len(f.operands) == 1 {
		return f.operands[0]
	}
	return f
}

func (r *parser) unary() *Formula {
	r.nodes++
	if r.nodes > maxNodes {
		r.fail(fault.Limitf("the formula has more than %d parts, the limit", maxNodes))
	}

	for op := allFalse; op < and; op++ {
		if !r.accept(op) {
			continue
		}
		if op >= not {
			return &Formula{operator: op, operands: []*Formula{r.nested(r.unary)}}
		}
		if op <= stable && !r.HasOutputs() {
			r.fail(fault.Inputf("%s needs outputs, and this protocol has none", symbols[op]).
				WithHint("use Silent"))
		}
		return &Formula{operator: op}
	}

	tuple, _ := predicate.ReadTuple(r.rest)
	if !strings.HasPrefix(r.rest, "(") || r.IsBareTuple(tuple) {
		return r.atom()
	}

	r.skip(1)
	f := r.nested(func() *Formula { return r.binary(iff) })
	if strings.HasPrefix(r.rest, ")") {
		r.skip(1)
	} else {
		r.fail(fault.Inputf("a ) is missing here"))
	}
	return f
}

func (r *parser) atom() *Formula {
	name, length, quoted := textfile.ReadQuoted(r.rest)
	if strings.HasPrefix(r.rest, "(") {
		name, length = predicate.ReadTuple(r.rest)
	} else if !quoted {
		name, length = r.word(), len(r.word())
	}

	state, known := r.Lookup(name)
	f := &Formula{operator: present, state: state}
	switch {
	case length == 0:
		r.fail(fault.Inputf("a formula is missing here").WithHint("write, for instance, <> [] Out1"))
	case !known:
		atoms := slices.Concat(r.States, symbols[allFalse:truth])
		r.fail(fault.Inputf("unknown state %q", name).WithHint("%s", fault.Suggest(name, atoms)))
	case strings.HasPrefix(r.rest[length:], "!"):
		f.operator = single
		r.skip(length + 1)
	default:
		r.skip(length)
	}
	return f
}
