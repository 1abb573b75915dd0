// Package typeset reads the mathematics in text: exponents such as that of 2^O(n), and the TeX
// formulas of notes. It gives runs for HTML and pictures, and TeX that is safe to compile.
package typeset

import (
	"regexp"
	"strings"
)

// Run is text in one position and slant.
type Run struct {
	Text string
	// Shifts has a ^ for each superscript and a _ for each subscript that the text is inside of,
	// outermost first.
	Shifts string
	Italic bool
}

// power matches a base, and an exponent that is a bracket such as Θ(n log n), a number or a letter.
var power = regexp.MustCompile(`\b(?:\d+|n|e)\^([OΘΩ]?\((?:[^()]|\([^()]*\))+\)|-?\d+\b|[a-z]\b)`)

// Runs splits text at its exponents.
func Runs(text string) []Run {
	if !strings.Contains(text, "^") {
		return []Run{{Text: text}}
	}

	var runs []Run
	done := 0
	for _, match := range power.FindAllStringSubmatchIndex(text, -1) {
		start, end := match[2], match[3]
		runs = append(runs, Run{Text: text[done : start-1]}, Run{Text: text[start:end], Shifts: "^"})
		done = end
	}
	return append(runs, Run{Text: text[done:]})
}

// Piece is a formula, or the text between formulas.
type Piece struct {
	Source  string // as it was typed
	Formula bool
	Runs    []Run
	TeX     string
}

// Plain is text in which a dollar sign is a dollar sign.
func Plain(text string) Piece { return Piece{Source: text, Runs: Runs(text), TeX: TeX(text)} }

// dollars follows Pandoc, so that "$5 or $6" is no formula: no space comes next inside a sign.
var dollars = regexp.MustCompile(`\$\$[^$]+\$\$|\$[^$\s](?:[^$]*[^$\s])?\$`)

// Pieces splits text at its formulas. One that is not understood in full stays plain text.
func Pieces(text string) []Piece {
	var pieces []Piece
	done := 0
	for _, match := range dollars.FindAllStringIndex(text, -1) {
		source := text[match[0]:match[1]]
		if f, ok := parse(strings.Trim(source, "$")); ok {
			formula := Piece{source, true, f.runs, "${" + f.tex + "}$"}
			pieces = append(pieces, Plain(text[done:match[0]]), formula)
			done = match[1]
		}
	}
	return append(pieces, Plain(text[done:]))
}
