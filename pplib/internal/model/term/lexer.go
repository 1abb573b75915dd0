package term

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/protocol"
)

type tokenKind int8

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	quotedToken
	markToken // an operator, a keyword, or any other character
)

type token struct {
	kind     tokenKind
	text     string // a mark's is its plain spelling
	from, to int    // in bytes
}

// spellings maps what people write to plain marks. Longer spellings come first.
var spellings = [][2]string{
	{"...", ".."}, {"..", ".."}, {"…", ".."}, {"<=", "<="}, {">=", ">="}, {"==", "="},
	{"!=", "!="}, {"<>", "!="}, {"&&", "and"}, {"||", "or"}, {"**", "^"}, {"!", "not"},
	{"≤", "<="}, {"≥", ">="}, {"≠", "!="}, {"∧", "and"}, {"∨", "or"}, {"¬", "not"},
	{"·", "*"}, {"×", "*"}, {`\leq`, "<="}, {`\le`, "<="}, {`\geq`, ">="}, {`\ge`, ">="},
	{`\neq`, "!="}, {`\cdot`, "*"}, {`\bmod`, "mod"},
}

var keywords = map[string]bool{
	"and": true, "or": true, "not": true, "mod": true,
	"if": true, "where": true, "otherwise": true, "with": true,
}

var numeral = regexp.MustCompile(`^(\d+(_\d{3})*(\.\d+)?|\.\d+)([eE][-+]?\d{1,3}\b)?`)

// Word returns the name that text starts with, or "".
func Word(text string) string {
	for i, r := range text {
		continues := unicode.IsNumber(r) || unicode.IsMark(r) || r == '\''
		if !unicode.IsLetter(r) && r != '_' && (i == 0 || !continues) {
			return text[:i]
		}
	}
	return text
}

// scan returns the first token at or after an offset.
func scan(text string, offset int) token {
	rest := strings.TrimLeftFunc(text[offset:], unicode.IsSpace)
	from := len(text) - len(rest)
	found := func(kind tokenKind, text string, length int) token {
		return token{kind, text, from, from + length}
	}
	if rest == "" {
		return found(endToken, "", 0)
	}

	if word := Word(rest); keywords[word] {
		return found(markToken, word, len(word))
	} else if word != "" {
		return found(nameToken, protocol.Normalize(word), len(word))
	}
	if name, length, ok := textfile.ReadQuoted(rest); ok {
		return found(quotedToken, protocol.Normalize(name), length)
	}
	if rest[0] == '\'' && strings.Contains(rest[1:], "'") {
		name, _, _ := strings.Cut(rest[1:], "'")
		return found(quotedToken, protocol.Normalize(name), len(name)+2)
	}
	if rest[0] == '.' || rest[0] >= '0' && rest[0] <= '9' {
		if number := numeral.FindString(rest); number != "" {
			return found(numberToken, strings.ReplaceAll(number, "_", ""), len(number))
		}
	}

	for _, spelling := range spellings {
		if strings.HasPrefix(rest, spelling[0]) {
			return found(markToken, spelling[1], len(spelling[0]))
		}
	}
	_, length := utf8.DecodeRuneInString(rest)
	return found(markToken, rest[:length], length)
}
