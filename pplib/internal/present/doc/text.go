package doc

import (
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/present/draw"
)

// String drops the styles, and the control characters that a terminal would obey.
func (t Text) String() string {
	var b strings.Builder
	for _, span := range t {
		b.WriteString(span.Text)
	}
	return draw.Printable(b.String())
}

// PlainText writes blocks for a terminal.
func PlainText(blocks []Block) string {
	var parts []string
	for _, block := range blocks {
		if text := plainBlock(block); text != "" {
			parts = append(parts, text)
		}
	}
	return strings.Join(parts, "\n\n")
}

func plainBlock(block Block) string {
	switch b := block.(type) {
	case Verdict:
		return strings.TrimPrefix(draw.Printable(b.Title)+"\n"+wrap(b.Text, ""), "\n")
	case Paragraph:
		return wrap(Text(b), "")
	case Aside:
		return wrap(Text(b), "")
	case List:
		var items []string
		for _, item := range b {
			items = append(items, "- "+wrap(item, "  "))
		}
		return strings.Join(items, "\n")
	case Listing:
		return strings.TrimRight(string(b), "\n")
	case Table:
		return plainTable(b)
	case Fold:
		if b.Minor {
			return ""
		}
		body := strings.ReplaceAll(PlainText(b.Blocks), "\n\n", "\n")
		indented := strings.ReplaceAll("\n"+body, "\n", "\n  ")
		return strings.TrimRight(b.Summary.String()+indented, " \n")
	case Beside:
		return PlainText([]Block{b.Graph, b.Details})
	case Figure:
		return PlainText(b.Fallback)
	}
	return ""
}

// words splits text at spaces in plain spans only, so that a rule or a bound stays whole.
func (t Text) words() []string {
	words := []string{""}
	for _, span := range t {
		parts := []string{draw.Printable(span.Text)}
		if span.Style == plain {
			parts = strings.Split(parts[0], " ")
		}
		words[len(words)-1] += parts[0]
		words = append(words, parts[1:]...)
	}
	return words
}

func wrap(t Text, indent string) string {
	const width = 116
	var b strings.Builder
	column := 0
	for i, word := range t.words() {
		length := utf8.RuneCountInString(word)
		if i > 0 && column+length >= width {
			b.WriteString("\n" + indent)
			column = 0
		} else if i > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(word)
		column += length + 1
	}
	return b.String()
}

func plainTable(t Table) string {
	var rows [][]string
	if t.Header != nil {
		rows = append(rows, t.Header)
	}
	for _, row := range t.Rows {
		var cells []string
		for _, cell := range row {
			cells = append(cells, cell.String())
		}
		rows = append(rows, cells)
	}

	widths := map[int]int{}
	for _, row := range rows {
		for i, cell := range row {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}

	var lines []string
	for _, row := range rows {
		var line string
		for i, cell := range row {
			line += cell + strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell)+2)
		}
		lines = append(lines, strings.TrimRight(line, " "))
	}
	return strings.Join(lines, "\n")
}
