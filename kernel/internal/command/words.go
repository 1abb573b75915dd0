package command

import (
	"os"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Word is an argument. Raw is how it was typed, with any quotes.
type Word struct{ Text, Raw string }

// Words wraps arguments that a shell has split already.
func Words(args []string) []Word {
	words := make([]Word, len(args))
	for i, arg := range args {
		words[i] = Word{arg, arg}
	}
	return words
}

// Texts is the inverse of Words.
func Texts(words []Word) []string {
	texts := make([]string, len(words))
	for i, word := range words {
		texts[i] = word.Text
	}
	return texts
}

// SplitLine splits a cell's line at spaces outside quotes, and outside the brackets of a call
// such as avc(3, 1). An apostrophe inside a word, or a quote that is never closed, is just text.
func SplitLine(line string) []Word {
	var words []Word
	for {
		line = strings.TrimLeftFunc(line, unicode.IsSpace)
		if line == "" {
			return words
		}

		end := wordLength(line)
		word := Word{line[:end], line[:end]}
		if line[0] == '"' && groupLength(line, true) == end {
			word.Text = strings.ReplaceAll(line[1:end-1], `\"`, `"`)
		} else if line[0] == '\'' && groupLength(line, true) == end {
			word.Text = line[1 : end-1]
		}
		words, line = append(words, word), line[end:]
	}
}

func wordLength(line string) (end int) {
	for end < len(line) {
		r, size := utf8.DecodeRuneInString(line[end:])
		if unicode.IsSpace(r) {
			break
		}
		end += max(groupLength(line[end:], end == 0), size)
	}
	return end
}

// groupLength returns the length of the quotation or bracket that text starts with, or 0.
func groupLength(text string, startsWord bool) int {
	const longest = 1 << 14 // so that many unclosed brackets cannot take quadratic time
	opener, depth := text[0], 1
	opens := opener == '"' || opener == '\'' && startsWord || opener == '(' && !startsWord
	if !opens {
		return 0
	}

	for i := 1; i < min(len(text), longest); i++ {
		switch c := text[i]; {
		case opener == '"' && strings.HasPrefix(text[i:], `\"`):
			i++
		case opener == '(' && c == '(':
			depth++
		case opener == '(' && c == ')', c == opener:
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return 0
}

// phrase joins the words of a note or a formula. Quotes around the whole are dropped.
func phrase(words []Word) string {
	if len(words) == 1 {
		return words[0].Text
	}
	var raw []string
	for _, word := range words {
		raw = append(raw, word.Raw)
	}
	return strings.Join(raw, " ")
}

// ExpandHome does for a path in a cell what a shell does with a leading ~.
func ExpandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && (path == "~" || strings.HasPrefix(path, "~/")) {
		return home + path[1:]
	}
	return path
}
