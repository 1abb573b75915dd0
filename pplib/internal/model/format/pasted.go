package format

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/base/textfile"
)

// This file undoes what comes along when a protocol is pasted from Markdown, TeX or a word
// processor. Lines and columns stay as they were.

var fence = regexp.MustCompile("^```\\w*$")

// withoutFences empties the lines that open and close a block of code in Markdown.
func withoutFences(text string) string {
	var b strings.Builder
	b.Grow(len(text))
	for {
		at := strings.Index(text, "```")
		if at < 0 {
			b.WriteString(text)
			return b.String()
		}

		from := strings.LastIndexByte(text[:at], '\n') + 1
		line, _, _ := strings.Cut(text[from:], "\n")
		b.WriteString(text[:from])
		if !fence.MatchString(line) {
			b.WriteString(line)
		}
		text = text[from+len(line):]
	}
}

var texSpaces = strings.NewReplacer(`\,`, "  ", `\;`, "  ", `\ `, "  ")

// withoutTeX blanks the dollars around a line, and TeX's spaces.
func withoutTeX(line string) string {
	trimmed := strings.TrimSpace(line)
	inDollars := strings.HasPrefix(trimmed, "$") && strings.HasSuffix(trimmed, "$")
	if inDollars && strings.Count(trimmed, "$") == 2 {
		line = strings.ReplaceAll(line, "$", " ")
	}
	if strings.Contains(line, `\`) && !strings.Contains(line, `"`) {
		line = texSpaces.Replace(line)
	}
	return line
}

// plainRune returns the character for which word processors and input methods put r, or else r.
func plainRune(r rune) rune {
	switch r {
	case '“', '”', '„', '«', '‘':
		return '"'
	case '’', '′':
		return '\''
	case '−', '–', '—', '‑':
		return '-'
	case '（', '⟨', '⟅', '⟦':
		return '('
	case '）', '⟩', '⟆', '⟧':
		return ')'
	case '：':
		return ':'
	case '，':
		return ','
	case '；':
		return ';'
	case '＝':
		return '='
	}
	return r
}

// mayBeCrooked has the first bytes of the characters that plainRune knows, and the plain quote.
var mayBeCrooked = [256]bool{0xC2: true, 0xE2: true, 0xEF: true, '"': true}

func hasLookalikes(text string) bool {
	for at := range len(text) {
		if !mayBeCrooked[text[at]] {
			continue
		}
		if r, _ := utf8.DecodeRuneInString(text[at:]); plainRune(r) != r {
			return true
		}
	}
	return false
}

// straighten replaces smart quotes, and other lookalikes outside quotes.
func straighten(line string) string {
	if !hasLookalikes(line) {
		return line
	}

	var b strings.Builder
	b.Grow(len(line))
	closers, verbatimUntil, copied := "", 0, 0
	for i := range len(line) {
		if !mayBeCrooked[line[i]] {
			continue
		}
		r, length := utf8.DecodeRuneInString(line[i:])
		plain := r
		switch {
		case i < verbatimUntil:
		case closers != "":
			if strings.ContainsRune(closers, r) {
				plain, closers = '"', ""
			}
		case r == '"':
			verbatimUntil = i + textfile.QuotedLength(line[i:])
			if verbatimUntil == i {
				closers = "”"
			}
		case r == '‘':
			plain, closers = '"', "’"
		default:
			plain = plainRune(r)
			if plain == '"' {
				closers = `”“»"`
			}
		}

		if plain != r {
			b.WriteString(line[copied:i])
			b.WriteRune(plain)
			copied = i + length
		}
	}
	b.WriteString(line[copied:])
	return b.String()
}
