package doc

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/present/typeset"
)

// codeMacro shades code as a notebook does, which sets the rules of a list apart.
const codeMacro = `\def\ppnbcode#1{{\fboxsep=1pt\colorbox[gray]{0.93}{\vphantom{(}\texttt{#1}}}}%` + "\n"

// latex writes blocks for the body of nbconvert's document, with only the packages that it loads.
// Paper has no folds, so all are open.
func latex(pictures *gallery, blocks []Block) string {
	body := printing{pictures, map[string]bool{}}.blocks(blocks)
	if strings.Contains(body, `\ppnbpaths`) {
		body = draw.LaTeXMacros + body
	}
	return `\par\begingroup\small\parindent=0pt\parskip=4pt\raggedright` + "\n" +
		codeMacro + body + `\endgroup\medskip`
}

// printing remembers its captions, since with all folds open most would repeat each other.
type printing struct {
	*gallery
	captions map[string]bool
}

func (p printing) blocks(blocks []Block) string {
	var b strings.Builder
	for _, block := range blocks {
		b.WriteString(p.block(block) + "\\par\n")
	}
	return b.String()
}

func (p printing) block(block Block) string {
	switch b := block.(type) {
	case Verdict:
		return latexVerdict(b)
	case Paragraph:
		return Text(b).latex()
	case Aside:
		return smallPrint(Text(b))
	case List:
		return latexList(b)
	case Listing:
		return latexListing(b)
	case Table:
		return latexTable(b)
	case Fold:
		return latexHeading(b.Summary) + p.blocks(b.Blocks)
	case Figure:
		return p.figure(b)
	case Beside:
		return latexHeading(Of("The stage graph")) + p.blocks([]Block{b.Graph, b.Details})
	case Replay:
		return p.blocks(append([]Block{b.Still}, b.Stages...))
	}
	return ""
}

func (p printing) figure(f Figure) string {
	scene, err := p.scene(f.Picture)
	if err != nil {
		return p.blocks(withoutPicture(f, err))
	}

	picture := `{\centering` + scene.LaTeX() + `\par}`
	if f.Caption == "" || p.captions[f.Caption] {
		return picture
	}
	p.captions[f.Caption] = true
	return picture + `\nopagebreak` + smallPrint(Of(f.Caption))
}

func (t Text) latex() string {
	var b strings.Builder
	for _, span := range t {
		switch {
		case span.Style == code && span.IsShort():
			b.WriteString(`\ppnbcode{` + typeset.Literal(span.Text) + "}")
		case span.Style == code:
			b.WriteString(`\texttt{` + typeset.Literal(span.Text) + "}")
		case span.Style == strong:
			b.WriteString(`{\bfseries\boldmath ` + typeset.TeX(tied(span.Text)) + "}")
		case span.Style == formula:
			for _, piece := range span.pieces() {
				b.WriteString(piece.TeX)
			}
		default:
			b.WriteString(typeset.TeX(tied(draw.Printable(span.Text))))
		}
	}
	return b.String()
}

// unbroken keeps a paragraph on one page.
const unbroken = `\interlinepenalty=10000 `

// latexHeading parts two folds by a line, as a notebook does.
func latexHeading(t Text) string {
	const rule = `\medskip{\color[gray]{0.8}\hrule}\nopagebreak`
	return rule + `{` + unbroken + `$\triangleright$ ` + t.latex() + "\\par}\\nopagebreak\n"
}

func smallPrint(t Text) string { return `{\footnotesize` + unbroken + t.latex() + `\par}` }

func latexVerdict(v Verdict) string {
	text := `\normalsize ` + v.Text.latex()
	if v.Title != "" {
		text = typeset.TeX(v.Title) + `\par` + text
	}
	return fmt.Sprintf(`\leavevmode\hbox{{\color[HTML]{%s}\vrule width 3pt}\hskip 8pt`+
		`\parbox{\dimexpr\linewidth-11pt}{\raggedright %s\strut}}`,
		strings.ToUpper(string(v.Tone[1:])), text)
}

func latexList(list List) string {
	if len(list) == 0 {
		return ""
	}
	var b strings.Builder
	for _, item := range list {
		b.WriteString(`\item ` + item.latex() + "\n")
	}
	return `\begin{itemize}` + b.String() + `\end{itemize}`
}

func latexListing(listing Listing) string {
	var b strings.Builder
	for line := range strings.Lines(string(listing)) {
		text := typeset.Literal(strings.TrimSuffix(line, "\n"))
		b.WriteString(`\strut ` + strings.ReplaceAll(text, " ", `\ `) + "\\par\n")
	}
	return `\smallskip{\ttfamily\parskip=0pt\leftskip=11pt` + b.String() + `}\smallskip`
}

// unbrokenRows is the most rows of a table that is kept on one page.
const unbrokenRows = 8

func latexTable(t Table) string {
	rows := t.Rows
	if t.Header != nil {
		var header []Text
		for _, name := range t.Header {
			header = append(header, Strong(name))
		}
		rows = append([][]Text{header}, rows...)
	}
	columns := latexColumns(rows)
	if columns == "" {
		return ""
	}

	var b strings.Builder
	for i, row := range rows {
		var cells []string
		for _, cell := range row {
			cells = append(cells, cell.latex())
		}
		b.WriteString(strings.Join(cells, " & ") + `\tabularnewline`)
		if len(rows) <= unbrokenRows && i < len(rows)-1 {
			b.WriteByte('*') // no new page here
		}
		if i == 0 && t.Header != nil {
			b.WriteString(`\hline\endhead`)
		}
		b.WriteByte('\n')
	}
	return `{\footnotesize\tabcolsep=5pt\extrarowheight=2pt\LTpre=8pt\LTpost=4pt` +
		`\begin{longtable}[l]{` + columns + "}\n" + b.String() + `\end{longtable}}`
}

// latexColumns wraps only the widest columns, and those only as far as the line requires.
func latexColumns(rows [][]Text) string {
	const lineLetters, gapLetters = 112, 2
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], cell.letters()+gapLetters)
		}
	}

	// From the narrowest on, each column takes what it needs, or else an equal share of the rest.
	left, share := float64(lineLetters), math.Inf(1)
	for i, width := range slices.Sorted(slices.Values(widths)) {
		if equal := left / float64(len(widths)-i); float64(width) > equal {
			share = equal
			break
		}
		left -= float64(width)
	}

	var columns strings.Builder
	for _, width := range widths {
		if float64(width) <= share {
			columns.WriteString("l")
		} else {
			fmt.Fprintf(&columns, `>{\raggedright}p{\dimexpr%.3f\linewidth-2\tabcolsep}`,
				share/lineLetters)
		}
	}
	return columns.String()
}

// letters estimates the width of text, in letters of the plain style.
func (t Text) letters() (letters int) {
	for _, span := range t {
		count := utf8.RuneCountInString(span.Text)
		if span.Style == code || span.Style == strong {
			count += (count + 3) / 6
		}
		letters += count
	}
	return letters
}
