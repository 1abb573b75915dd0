package format

import (
	"math"
	"regexp"
	"strconv"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// list reads the states after a key. Those of input: may have symbols, and those of leaders:
// counts.
func (r *textReader) list(key string) {
	if r.building && (key == "true" || key == "false") {
		r.builder.Output(key == "true")
	}
	r.advance()
	braced := r.accept("{")

	for r.atTerm() {
		item := r.agent()
		switch {
		case key == "input" && r.accept("="):
			r.inputWithSymbol(item)
		case key == "leaders":
			r.leaders(r.someStates(item))
		default:
			for _, name := range r.someStates(item) {
				r.listItem(key, name)
			}
		}
		r.accept(",")
	}

	if braced && !r.accept("}") {
		r.fail(r.token, fault.Inputf("a } is missing here"))
	}
}

var numberRange = regexp.MustCompile(`^-?\d+\.\.-?\d+$`)

// someStates expands one item of a list. A range such as 0..3 or (L,0..3) stands for several,
// unless the file has names like that elsewhere.
func (r *textReader) someStates(item token) []token {
	isRange := !item.quoted && numberRange.MatchString(item.text) ||
		item.tuple && strings.Contains(item.text, "..")
	if !isRange || r.dotted || r.err != nil {
		return []token{item}
	}

	r.expanded = true
	p := term.NewParser(item.text)
	var names []token
	for _, v := range new(term.Scope).Frame(p).Values(p.Expr()) {
		names = append(names, token{kind: nameToken, text: v.String(), offset: item.offset})
	}
	p.Finish("put a name with special characters in quotes")
	r.fail(item, p.Err())
	return names
}

func (r *textReader) listItem(key string, name token) {
	switch {
	case !r.building:
		r.inLists[name.text] = true
		r.learnListed(name)
		if key == "states" {
			r.declared = append(r.declared, name.text)
		}
	case key == "input":
		r.builder.Input(name.text, r.state(name))
	case key == "true" || key == "false":
		r.builder.Output(key == "true", r.state(name))
	}
	r.fail(name, r.builder.Err())
}

func (r *textReader) learnListed(name token) {
	r.listed[name.text] = true
	r.learn(name)
}

func (r *textReader) inputWithSymbol(symbol token) {
	if !r.atTerm() {
		r.fail(r.token, fault.Inputf("a state is missing after ="))
	}
	name := r.agent()
	if !r.building {
		r.dotted = r.dotted || strings.Contains(symbol.text+" "+name.text, "..")
		r.learnListed(name)
		r.symbols[symbol.text] = true
		if len(r.symbols) > protocol.MaxStates {
			r.fail(symbol, protocol.TooMany(protocol.MaxStates, "input symbols"))
		}
		return
	}

	// L=1 may be meant as one agent in L.
	count, err := strconv.ParseUint(name.text, 10, 64)
	if err == nil && count > 0 && !name.quoted && symbol.text != name.text && r.known[symbol.text] {
		at := position{r.number, r.column(symbol.offset)}
		numbered := numberedInput{symbol.text, name.text, at}
		r.numbered = append(r.numbered, numbered)
		if !r.known[name.text] {
			r.fail(symbol, numbered.fault())
		}
	}
	r.builder.Input(symbol.text, r.state(name))
	r.fail(name, r.builder.Err())
}

// leaders reads the count, if any, of the leaders in each of some states.
func (r *textReader) leaders(names []token) {
	count := int64(1)
	if r.accept("=") {
		count = r.leaderCount()
	}

	for _, name := range names {
		r.listItem("leaders", name)
		if r.building {
			r.builder.Leaders(r.state(name), count)
			r.fail(name, r.builder.Err())
		}
	}
}

func (r *textReader) leaderCount() int64 {
	count, err := parseLeaderCount(r.token.text)
	if err != nil {
		r.fail(r.token, fault.Inputf("a number of leaders is missing after =").
			WithHint("leaders: L=2 M puts two agents in L and one in M"))
		return 1
	}

	r.advance()
	return count
}

func parseLeaderCount(text string) (int64, error) {
	count, err := ParseCount(text)
	if err != nil {
		return 0, err
	} else if !count.IsInt64() {
		return math.MaxInt64, nil // which the builder refuses
	}
	return count.Int64(), nil
}
