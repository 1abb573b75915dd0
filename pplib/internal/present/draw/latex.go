package draw

import (
	"fmt"
	"strings"

	"ppnb/pplib/internal/present/typeset"
)

// LaTeXMacros must come before a scene's LaTeX. nbconvert loads no TikZ, and an output cannot
// bring files, so paths are PDF operators, which each engine takes in its own way.
const LaTeXMacros = `\def\ppnbpaths#1{\ifdefined\XeTeXversion\special{pdf:content #1}\else` +
	`\ifdefined\pdfextension\pdfextension literal{q #1 Q}\else\pdfliteral{q #1 Q}\fi\fi}%
\def\ppnbtext(#1)#2#3#4#5#6{\put(#1){\makebox(0,0)[b]{\smash{\rotatebox[x=0pt,y=0pt]{#2}{` +
	`\smash{\makebox[0pt]{\resizebox{#3}{#4}{\fontsize{10}{10}\sffamily\color[HTML]{#5}` +
	`\rule{0pt}{10pt}\smash{#6}}}}}}}}}%
`

// The most that a picture may take of one of nbconvert's pages, and the scale at which its
// labels match the text.
const pageWidth, pageHeight, printScale = 450, 560, 0.75

// LaTeX writes the scene as a picture environment that needs only graphicx, xcolor and amssymb.
func (s *Scene) LaTeX() string {
	scale := min(printScale, pageWidth/s.Width, pageHeight/s.Height)
	factor := decimal(scale, 5)

	var b strings.Builder
	fmt.Fprintf(&b, "{\\unitlength=%sbp\\begin{picture}(%s,%s)\n",
		factor, length(s.Width), length(s.Height))
	fmt.Fprintf(&b, `\put(0,%s){\ppnbpaths{%s 0 0 -%[2]s 0 0 cm 1 j`, length(s.Height), factor)
	for _, group := range s.Groups {
		for _, path := range group.Paths {
			b.WriteString("\n" + path.pdf())
		}
	}
	b.WriteString("}}\n")

	for _, group := range s.Groups {
		for _, t := range group.Texts {
			width := choose(t.Width > 0, decimal(max(t.Width*scale, 0.01), 2)+"bp", "!")
			font := choose(t.Bold, `\bfseries `, "") + choose(t.Italic, `\slshape `, "")
			fmt.Fprintf(&b, "\\ppnbtext(%s,%s){%s}{%s}{%sbp}{%s}{%s}\n",
				length(t.At.X), length(s.Height-t.At.Y), choose(t.Vertical, "90", "0"),
				width, decimal(t.Size*scale, 2), texColour(t.Colour),
				font+typeset.Literal(t.Text))
		}
	}
	return b.String() + `\end{picture}}`
}

func pdfColour(colour string) string {
	red, green, blue := channels(colour)
	return decimal(red, 2) + " " + decimal(green, 2) + " " + decimal(blue, 2)
}

var pdfOperators = map[byte]string{'M': "m", 'L': "l", 'C': "c", 'Z': "h"}

func (p Path) pdf() string {
	var words []string
	paint := "f"
	if p.Fill != "" {
		words = append(words, pdfColour(p.Fill), "rg")
	}
	if p.Stroke != "" {
		words = append(words, pdfColour(p.Stroke), "RG", decimal(p.Width, 2), "w")
		words = append(words, "["+p.dashes()+"] 0 d")
		paint = choose(p.Fill != "", "B", "S")
	}

	for i, step := range p.Steps {
		for _, point := range step.Points {
			words = append(words, length(point.X), length(point.Y))
		}
		// TeX reads lines of a limited length.
		words = append(words, pdfOperators[step.Letter]+choose(i%100 == 99, "\n", ""))
	}
	return strings.Join(append(words, paint), " ")
}
