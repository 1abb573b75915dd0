package textfile

import (
	"math/rand/v2"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func TestDecodeAgainstEncodersAndReplacing(t *testing.T) {
	replacer := strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n", "\u0085", "\n",
		"\u2028", "\n", "\u2029", "\n", "\u00A0", " ", "\u202F", " ", "\uFEFF", "", "\u200B", "")
	western := []rune("a \r\r\n\u00A0é")
	all := append([]rune("\u0085\u2028\u2029\u202F\uFEFF\u200B→𝒜，"), western...)

	for name, c := range map[string]struct {
		encoding.Encoding
		alphabet []rune
	}{
		"UTF-8":             {unicode.UTF8, all},
		"UTF-16LE":          {unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), all},
		"UTF-16BE":          {unicode.UTF16(unicode.BigEndian, unicode.UseBOM), all},
		"UTF-16LE, no mark": {unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), all},
		"UTF-16BE, no mark": {unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), all},
		"UTF-32LE":          {utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), all},
		"UTF-32BE":          {utf32.UTF32(utf32.BigEndian, utf32.UseBOM), all},
		"Windows-1252":      {charmap.Windows1252, western},
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(1, 0))
			for range 200 {
				text := "input: A B"
				for range random.IntN(8) {
					text += "x"[:random.IntN(2)] + string(c.alphabet[random.IntN(len(c.alphabet))])
				}
				data, _ := c.NewEncoder().Bytes([]byte(text))
				if got, err := Decode(data); err != nil || got.Content != replacer.Replace(text) {
					t.Fatalf("%q gives %q, %v", text, got.Content, err)
				}
			}
		})
	}
}

func TestBrokenWideText(t *testing.T) {
	for data, want := range map[string]string{
		"\xFF\xFEa\x00b":                        "a\uFFFD",
		"\xFF\xFE\x35\xD8a\x00\x35\xD8":         "\uFFFDa\uFFFD",
		"\xFF\xFE\x00\x00\xFF\xFF\xFF\xFFa\x00": "\uFFFD\uFFFD",
	} {
		if got, err := Decode([]byte(data)); err != nil || got.Content != want {
			t.Errorf("%q gives %q, %v", data, got.Content, err)
		}
	}
}
