package protocol

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"ppnb/pplib/internal/base/textfile"
)

// Normalize gives a name the one spelling that all its Unicode forms share.
func Normalize(name string) string {
	return norm.NFC.String(strings.ReplaceAll(strings.ToValidUTF8(name, "\uFFFD"), "\u00A0", " "))
}

// Quote returns a name as the text format writes it: bare if it is a plain word, else quoted.
func Quote(name string) string {
	for i, r := range name {
		mayStart := unicode.IsLetter(r) || unicode.IsNumber(r) || r == '_'
		mayFollow := i > 0 && (unicode.IsMark(r) || r == '\'')
		if !mayStart && !mayFollow {
			return textfile.Quoted(name)
		}
	}
	if name == "" {
		return `""`
	}
	return name
}

// Name returns the state's name, quoted if it needs to be.
func (p *Protocol) Name(q State) string { return p.Quote(p.States[q]) }

// Quote is the function Quote, but leaves a tuple bare if the protocol was written with tuples.
func (p *Protocol) Quote(name string) string {
	if p.IsBareTuple(name) {
		return name
	}
	return Quote(name)
}

// PairText writes a pair, as in "A B".
func (p *Protocol) PairText(pair Pair) string { return p.Name(pair.A) + " " + p.Name(pair.B) }

// RuleText writes a rule for reading, as in "A B → b C".
func (p *Protocol) RuleText(r Rule) string {
	return p.Name(r.Left[0]) + " " + p.Name(r.Left[1]) + " → " + p.Name(r.Right[0]) + " " +
		p.Name(r.Right[1])
}

// TransitionText writes the i-th transition the way that its rule was written.
func (p *Protocol) TransitionText(i int) string { return p.RuleText(p.Rules[p.Transitions[i].Rule]) }
