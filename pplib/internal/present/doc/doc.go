// Package doc is a small document model that is written as HTML, LaTeX or text. Views build
// documents from plain strings, so no user's text can become markup.
package doc

import (
	"context"
	"fmt"
	"regexp"
	"strings"

	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/present/typeset"
)

// Style is the look of a span.
type Style string

const (
	plain   Style = ""
	code    Style = "code"
	strong  Style = "strong"
	formula Style = "formula"
)

// Span is text in one style.
type Span struct {
	Text  string
	Style Style
}

// Text is a run of spans.
type Text []Span

// Code marks names, rules and formulas.
func Code(text string) Text { return Text{{text, code}} }

// Strong marks what the eye should find first.
func Strong(text string) Text { return Text{{text, strong}} }

// Prose is a user's text, in which TeX between dollar signs is mathematics.
func Prose(text string) Text {
	var t Text
	for _, piece := range typeset.Pieces(text) {
		span := Span{Text: piece.Source}
		if piece.Formula {
			span.Style = formula
		}
		t = append(t, span)
	}
	return t
}

// IsShort reports whether code is kept on one line.
func (s Span) IsShort() bool { return len(s.Text) < 40 }

// phrase matches what reads badly across lines: a bound, a size, a time or a seed.
var phrase = regexp.MustCompile(
	`[OΘΩ]\([^()<]{0,8} [^()<]{0,8}\)|(\bn[²³]?)? log n\b|\b(n =|parallel time|Seed) \d`)

const noBreakSpace = "\u00a0"

// tied ties the words of each phrase together.
func tied(text string) string {
	return phrase.ReplaceAllStringFunc(text, func(words string) string {
		return strings.ReplaceAll(words, " ", noBreakSpace)
	})
}

func (s Span) pieces() []typeset.Piece {
	return draw.Line{Text: s.Text, Formulas: s.Style == formula}.Pieces()
}

// T fills each %v of a format with an argument. A Text keeps its styles.
func T(format string, args ...any) Text {
	var t Text
	for i, literal := range strings.Split(format, "%v") {
		if i > 0 {
			t.add(Of(args[i-1])...)
		}
		t.add(Span{Text: literal})
	}
	return t
}

// add joins neighbouring plain spans, so that a phrase is found however it was put together.
func (t *Text) add(spans ...Span) {
	for _, span := range spans {
		if last := len(*t) - 1; last >= 0 && (*t)[last].Style == plain && span.Style == plain {
			(*t)[last].Text += span.Text
		} else {
			*t = append(*t, span)
		}
	}
}

// Of turns any value into text.
func Of(value any) Text {
	if t, ok := value.(Text); ok {
		return t
	}
	return Text{{Text: fmt.Sprint(value)}}
}

// Join puts a separator between texts.
func Join(texts []Text, separator string) (joined Text) {
	for i, t := range texts {
		if i > 0 {
			joined = append(joined, Span{Text: separator})
		}
		joined = append(joined, t...)
	}
	return joined
}

// Tone is the colour of a verdict.
type Tone string

const (
	Good    Tone = "#2e9e5b"
	Caution Tone = "#d99a06"
	Bad     Tone = "#d64545"
	Neutral Tone = "#7b8794"
)

// Picture is a pointer to anything that can be laid out.
type Picture interface {
	Scene(context.Context) (*draw.Scene, error)
}

// Block is one of the types below.
type Block interface{ kind() string }

type (
	// Verdict is the sentence that answers the question, under the protocol's title.
	Verdict struct {
		Title string
		Tone  Tone
		Text  Text
	}
	Paragraph Text
	// Aside is a paragraph in small print.
	Aside Text
	List  []Text
	// Listing is text whose lines and spaces matter.
	Listing string
	Table   struct {
		Header []string
		Rows   [][]Text
	}
	// Fold is closed until the reader opens it, or chooses the stage that Key names in a graph.
	Fold struct {
		Key     string
		Summary Text
		Minor   bool // left out of plain text
		Blocks  []Block
	}
	// Figure is a picture. Fallback takes its place in text, and where it cannot be painted.
	Figure struct {
		Picture  Picture
		Alt      string
		Caption  string
		Zoomable bool
		Fallback []Block
	}
	// Beside shows a stage graph with the details of one stage next to it. Where scripts run,
	// choosing another stage puts the contents of its fold there.
	Beside struct {
		Graph   Figure
		Details Fold
	}
	// Replay shows its still blocks, which a script replaces with a player fed by Data as JSON.
	Replay struct {
		Data   any
		Still  Figure
		Stages []Block
	}
)

func (Verdict) kind() string   { return "verdict" }
func (Paragraph) kind() string { return "paragraph" }
func (Aside) kind() string     { return "aside" }
func (List) kind() string      { return "list" }
func (Listing) kind() string   { return "listing" }
func (Table) kind() string     { return "table" }
func (Fold) kind() string      { return "fold" }
func (Figure) kind() string    { return "figure" }
func (Beside) kind() string    { return "beside" }
func (Replay) kind() string    { return "replay" }

// P is a paragraph made by T.
func P(format string, args ...any) Block { return Paragraph(T(format, args...)) }

// Small is an aside made by T.
func Small(format string, args ...any) Block { return Aside(T(format, args...)) }

// Add appends a row of any values.
func (t *Table) Add(cells ...any) {
	row := make([]Text, len(cells))
	for i, cell := range cells {
		row[i] = Of(cell)
	}
	t.Rows = append(t.Rows, row)
}
