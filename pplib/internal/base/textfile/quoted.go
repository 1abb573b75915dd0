package textfile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
)

// Quoted puts text in double quotes, on one line. The escapes are \", \\ and \uXXXX; any other
// backslash stands for itself, so that TeX such as "\top" survives.
func Quoted(text string) string {
	var b strings.Builder
	b.WriteByte('"')
	for i, r := range text {
		switch {
		case r == '"' || r == '\\' && !startsPlainWord(text[i+1:]):
			b.WriteByte('\\')
			b.WriteRune(r)
		case r <= 0xFFFF && !unicode.IsPrint(r):
			fmt.Fprintf(&b, `\u%04X`, r)
		default:
			b.WriteRune(r)
		}
	}
	return b.String() + `"`
}

// startsPlainWord reports whether a backslash before s is safe from being read as an escape.
func startsPlainWord(s string) bool {
	return s != "" && s[0] != 'u' && s[0]|0x20 >= 'a' && s[0]|0x20 <= 'z'
}

// QuotedLength returns the length of the quoted text at the start of s, or 0 if there is none.
func QuotedLength(s string) int {
	if !strings.HasPrefix(s, `"`) {
		return 0
	}
	for i := 1; i < len(s); i++ {
		if s[i] == '"' {
			return i + 1
		} else if s[i] == '\\' {
			i++
		}
	}
	return 0
}

// ReadQuoted takes the quoted text at the start of s, and returns it with its length in s.
func ReadQuoted(s string) (text string, length int, ok bool) {
	length = QuotedLength(s)
	if length == 0 {
		return "", 0, false
	}

	var b strings.Builder
	inside := s[1 : length-1]
	for i := 0; i < len(inside); i++ {
		switch rest := inside[i:]; {
		case strings.HasPrefix(rest, `\"`), strings.HasPrefix(rest, `\\`):
			i++
		case strings.HasPrefix(rest, `\u`) && len(rest) >= 6:
			if code, err := strconv.ParseUint(rest[2:6], 16, 16); err == nil {
				b.WriteRune(rune(code))
				i += 5
				continue
			}
		}
		b.WriteByte(inside[i])
	}
	return b.String(), length, true
}
