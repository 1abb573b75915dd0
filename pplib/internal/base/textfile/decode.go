package textfile

import (
	"math/bits"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"ppnb/pplib/internal/base/fault"
)

// Decode works out the encoding from a byte-order mark, or else from the bytes.
func Decode(data []byte) (Text, error) { return decode(string(data)) }

func decode(data string) (Text, error) {
	if len(data) > MaxBytes {
		return Text{}, tooLarge()
	}

	var text Text
	switch units := wideUnits(data); {
	case units.width > 0:
		data = units.decode(data)
	case utf8.ValidString(data):
	case isMostlyUTF8(data):
		stray := strings.IndexRune(data, utf8.RuneError)
		return Text{}, fault.Inputf("the file is UTF-8, but this byte is not").
			At(Place(data, stray)).WithHint("retype the character")
	default:
		data = fromWindows1252(data)
		text.Warning = "The file is not UTF-8 and was read as Windows-1252. If names look wrong, " +
			"save it as UTF-8."
	}

	if strings.IndexByte(data, 0) >= 0 {
		return Text{}, fault.Inputf("this is not a text file: it holds zero bytes").
			WithHint("save it as plain text in UTF-8")
	}
	text.Content = plain(strings.TrimSuffix(data, "\x1a")) // DOS's end of file
	return text, nil
}

// units is UTF-16 or UTF-32 in one byte order. The decoders of x/text are slow on a large file.
type units struct {
	width     int // in bytes; 0 for any other encoding
	bigEndian bool
}

func wideUnits(data string) units {
	var zeros [2]int // ASCII in UTF-16 has a zero in every other byte
	sample := min(len(data), 512)
	for i := range sample {
		if data[i] == 0 {
			zeros[i%2]++
		}
	}

	starts := func(mark string) bool { return strings.HasPrefix(data, mark) }
	switch {
	case starts("\xFF\xFE\x00\x00"), starts("\x00\x00\xFE\xFF"):
		return units{4, data[0] == 0}
	case starts("\xFF\xFE"), starts("\xFE\xFF"):
		return units{2, data[0] == 0xFE}
	case zeros[1] > sample/8+4*zeros[0]:
		return units{2, false}
	case zeros[0] > sample/8+4*zeros[1]:
		return units{2, true}
	}
	return units{}
}

// first returns the unit that data starts with.
func (u units) first(data string) rune {
	unit := uint32(data[0]) | uint32(data[1])<<8
	if u.width == 4 {
		unit |= uint32(data[2])<<16 | uint32(data[3])<<24
	}
	if u.bigEndian {
		unit = bits.ReverseBytes32(unit) >> (32 - 8*u.width)
	}
	return rune(unit)
}

// decode puts U+FFFD for what is broken.
func (u units) decode(data string) string {
	text := make([]byte, 0, len(data))
	for len(data) >= u.width {
		r := u.first(data)
		data = data[u.width:]
		if utf16.IsSurrogate(r) && u.width == 2 && len(data) >= 2 {
			r = utf16.DecodeRune(r, u.first(data))
			if r != utf8.RuneError {
				data = data[2:]
			}
		}
		text = utf8.AppendRune(text, r)
	}

	if data != "" {
		text = utf8.AppendRune(text, utf8.RuneError)
	}
	return string(text)
}

// isMostlyUTF8 reports whether the invalid bytes are no more than the valid characters past ASCII.
func isMostlyUTF8(data string) bool {
	balance := 0
	for _, r := range data {
		if r == utf8.RuneError {
			balance--
		} else if r >= utf8.RuneSelf {
			balance++
		}
	}
	return balance >= 0
}

func fromWindows1252(data string) string {
	var text strings.Builder
	text.Grow(2 * len(data))
	copied := 0
	for at := range len(data) {
		if data[at] >= utf8.RuneSelf {
			text.WriteString(data[copied:at])
			text.WriteRune(charmap.Windows1252.DecodeByte(data[at]))
			copied = at + 1
		}
	}

	text.WriteString(data[copied:])
	return text.String()
}

// plain gives a text one kind of line end and of space, and drops what is invisible.
func plain(data string) string {
	var text strings.Builder
	copied := 0
	for at := range len(data) {
		if !mayBeReplaced[data[at]] {
			continue
		}
		replacement, length := plainFor(data[at:])
		if length == 0 || at < copied {
			continue
		} else if copied == 0 {
			text.Grow(len(data))
		}
		text.WriteString(data[copied:at])
		text.WriteString(replacement)
		copied = at + length
	}

	if copied == 0 {
		return data
	}
	text.WriteString(data[copied:])
	return text.String()
}

// mayBeReplaced has the first bytes of the characters that plainFor knows.
var mayBeReplaced = [256]bool{'\r': true, 0xC2: true, 0xE2: true, 0xEF: true}

// plainFor returns what replaces so many bytes at the start of data. The length is 0 if they stay.
func plainFor(data string) (replacement string, length int) {
	r, length := utf8.DecodeRuneInString(data)
	switch r {
	case '\r':
		if strings.HasPrefix(data, "\r\n") {
			length = 2
		} else if strings.HasPrefix(data, "\r\r\n") { // a line end that was converted twice
			length = 3
		}
		return "\n", length
	case '\u0085', '\u2028', '\u2029':
		return "\n", length
	case '\u00A0', '\u202F':
		return " ", length
	case '\uFEFF', '\u200B':
		return "", length
	}
	return "", 0
}
