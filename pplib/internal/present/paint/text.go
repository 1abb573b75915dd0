package paint

import (
	"strings"
	"unicode"

	xfont "golang.org/x/image/font"
	"golang.org/x/text/width"
	"gonum.org/v1/plot/font"

	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/present/typeset"
)

// scriptScale is the size of an exponent or an index, against that of its base.
const scriptScale = 0.82

// measure returns the width of text in Liberation Sans, whose widths are Helvetica's and Arial's.
func measure(text string, size float64, bold bool) float64 {
	sans := font.Font{Typeface: "Liberation", Variant: "Sans"}
	if bold {
		sans.Weight = xfont.WeightBold
	}
	face := font.DefaultCache.Lookup(sans, 1)

	ems := 0.0
	for _, r := range text {
		glyph, _ := face.Face.GlyphIndex(nil, r)
		switch kind := width.LookupRune(r).Kind(); {
		case unicode.Is(unicode.Mn, r):
		case glyph != 0:
			ems += face.Width(string(r)).Points()
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			ems++
		case unicode.Is(unicode.No, r): // a raised or lowered digit
			ems += 0.35
		default:
			ems += 0.7
		}
	}
	return ems * size
}

// line is runs that were set from the origin to the right.
type line struct {
	texts []draw.Text
	width float64
}

// set lays out runs with the size, weight and colour of a pattern. Each becomes a text of its
// own, since browsers disagree on how to fit a text that has parts.
func set(runs []typeset.Run, pattern draw.Text) line {
	var l line
	for _, run := range runs {
		t := pattern
		for _, shift := range run.Shifts {
			t.At.Y += t.Size * map[rune]float64{'^': -0.36, '_': 0.2}[shift]
			t.Size *= scriptScale
		}

		whole := draw.Printable(run.Text)
		indent := whole[:len(whole)-len(strings.TrimLeft(whole, " "))]
		t.Text, t.Italic = strings.Trim(whole, " "), run.Italic
		t.Width = measure(t.Text, t.Size, t.Bold)
		t.At.X = l.width + measure(indent, t.Size, t.Bold) + t.Width/2
		if t.Width > 0 {
			l.texts = append(l.texts, t)
		}
		l.width += measure(whole, t.Size, t.Bold)
	}
	return l
}

// at returns the line's texts with the start of its baseline at a point.
func (l line) at(start draw.Point) []draw.Text {
	var placed []draw.Text
	for _, t := range l.texts {
		if t.Vertical {
			t.At = draw.Point{X: t.At.Y, Y: -t.At.X}
		}
		t.At.X += start.X
		t.At.Y += start.Y
		placed = append(placed, t)
	}
	return placed
}

// label is lines that are centred under each other.
type label struct {
	lines         []line
	sizes         []float64
	width, height float64
}

const leading = 1.3

func newLabel(lines []draw.Line, size float64, colour string) label {
	var l label
	for _, source := range lines {
		pattern := draw.Text{Size: size, Colour: colour, Bold: source.Bold}
		if source.Small {
			pattern.Size, pattern.Colour = draw.SmallSize, draw.Muted
		}
		var runs []typeset.Run
		for _, piece := range source.Pieces() {
			runs = append(runs, piece.Runs...)
		}

		next := set(runs, pattern)
		l.lines, l.sizes = append(l.lines, next), append(l.sizes, pattern.Size)
		l.width = max(l.width, next.width)
		l.height += leading * pattern.Size
	}
	return l
}

// backing is a patch of the background's colour, to lie under the label.
func (l label) backing(centre draw.Point) draw.Path {
	return draw.Path{Steps: draw.Ellipse(centre, 0.6*l.width+3, l.height/2), Fill: "#ffffff"}
}

func (l label) around(centre draw.Point) []draw.Text {
	var texts []draw.Text
	top := centre.Y - l.height/2
	for i, next := range l.lines {
		baseline := draw.Point{X: centre.X - next.width/2, Y: top + l.sizes[i]}
		texts = append(texts, next.at(baseline)...)
		top += leading * l.sizes[i]
	}
	return texts
}
