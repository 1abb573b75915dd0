package format

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// ratedArrow is an arrow only before its rate.
const ratedArrow = `\xrightarrow`

type arrowSpelling struct {
	text string
	kind tokenKind
}

// arrowsByFirstByte has each spelling before those that it starts with.
var arrowsByFirstByte = func() (table [256][]arrowSpelling) {
	add := func(kind tokenKind, spellings ...string) {
		for _, text := range spellings {
			table[text[0]] = append(table[text[0]], arrowSpelling{text, kind})
		}
	}
	add(arrowToken, "->", "-->", "|->", "=>", "==>", ">>", "→", "↦", "⟶", "⟼", "⇒",
		`\longmapsto`, `\mapsto`, `\longrightarrow`, `\rightarrow`, `\to`)
	add(twoWayToken, "<->", "<-->", "<=>", "<==>", "↔", "⇌", "⇄", `\rightleftharpoons`)
	add(backToken, "<-", "←")
	return table
}()

// leadingArrow returns the kind and the length of the arrow that text starts with, or a length of 0.
func leadingArrow(text string) (kind tokenKind, length int) {
	if strings.HasPrefix(text, "->") { // by far the commonest
		return arrowToken, len("->")
	} else if text == "" {
		return endToken, 0
	} else if text[0] == '\\' && strings.HasPrefix(text, ratedArrow+"{") {
		return arrowToken, len(ratedArrow)
	}

	for _, arrow := range arrowsByFirstByte[text[0]] {
		rest, found := strings.CutPrefix(text, arrow.text)
		if found && (text[0] != '\\' || !startsWithLetter(rest)) { // \top is no \to
			return arrow.kind, len(arrow.text)
		}
	}
	return endToken, 0
}

func startsArrow(text string) bool {
	_, length := leadingArrow(text)
	return length > 0
}

func startsWithLetter(text string) bool {
	first, _ := utf8.DecodeRuneInString(text)
	return unicode.IsLetter(first)
}
