package typeset

import (
	"fmt"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var texLetters = map[rune]string{
	'ß': `\ss`, 'æ': `\ae`, 'Æ': `\AE`, 'œ': `\oe`, 'Œ': `\OE`, 'ø': `\o`, 'Ø': `\O`, 'ł': `\l`,
	'Ł': `\L`, '-': "-", '–': "--", '—': "---", '‘': "`", '’': "'", '“': "``", '”': "''",
	'[': "[", ']': "]", '*': "*", // a command before them might take these for its own
}

var texAccents = map[rune]string{
	0x300: "`", 0x301: "'", 0x302: "^", 0x303: "~", 0x304: "=", 0x306: "u", 0x307: ".",
	0x308: `"`, 0x30A: "r", 0x30B: "H", 0x30C: "v", 0x327: "c",
}

const raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"

// TeX is [Literal] with exponents raised.
func TeX(text string) string {
	var b strings.Builder
	for _, run := range Runs(text) {
		if run.Shifts == "" {
			b.WriteString(Literal(run.Text))
		} else {
			b.WriteString(`\textsuperscript{` + Literal(run.Text) + "}")
		}
	}
	return b.String()
}

// Literal escapes text for TeX's default fonts. A character that they lack appears as its code.
func Literal(text string) string {
	var b strings.Builder
	wasRaised := false
	for _, r := range norm.NFC.String(text) {
		isRaised := strings.ContainsRune(raised, r)
		if isRaised && wasRaised {
			b.WriteString(`\kern-\scriptspace`) // the digits of one exponent
		}
		wasRaised = isRaised

		switch {
		case r == '\u00a0':
			b.WriteByte('~')
		case unicode.IsControl(r) || unicode.IsSpace(r):
			b.WriteByte(' ')
		case strings.ContainsRune("#$%&_", r):
			b.WriteString(`\` + string(r))
		case texBySymbol[r] != "":
			b.WriteString("${" + texBySymbol[r] + "}$")
		case strings.ContainsRune("\"^~`", r):
			fmt.Fprintf(&b, `\texttt{\char%d}`, r)
		case texLetters[r] != "":
			b.WriteString("{" + texLetters[r] + "}")
		case r < unicode.MaxASCII:
			b.WriteRune(r)
		default:
			b.WriteString(accented(r))
		}
	}
	return b.String()
}

func accented(r rune) string {
	parts := []rune(norm.NFD.String(string(r)))
	isLatin := parts[0] < unicode.MaxASCII && unicode.IsLetter(parts[0])
	if len(parts) == 2 && isLatin && texAccents[parts[1]] != "" {
		return fmt.Sprintf(`\%s{%c}`, texAccents[parts[1]], parts[0])
	}
	return fmt.Sprintf("{[}U+%04X]", r)
}
