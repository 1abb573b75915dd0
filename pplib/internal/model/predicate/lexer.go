package predicate

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
)

type tokenKind int

const (
	endToken tokenKind = iota
	numberToken
	nameToken
	operatorToken
)

type token struct {
	kind   tokenKind
	text   string // an operator's is its plain spelling
	column int
	// remark marks a name written as " #name", which may have been meant as a comment.
	remark bool
	hashed bool // the name follows a #
}

// spellings maps what people write to plain operators. Longer spellings come first.
var spellings = [][2]string{
	{"==>", "implies"}, {"=>", "implies"}, {"->", "implies"}, {"→", "implies"}, {"⇒", "implies"},
	{`\implies`, "implies"},
	{"<=", "<="}, {"≤", "<="}, {`\leq`, "<="}, {`\le`, "<="},
	{">=", ">="}, {"≥", ">="}, {`\geq`, ">="}, {`\ge`, ">="},
	{"!=", "!="}, {"<>", "!="}, {"≠", "!="}, {`\neq`, "!="},
	{"==", "="}, {"=", "="}, {"<", "<"}, {">", ">"},
	{"%=_", "%=_"}, {"≡", "≡"}, {`\equiv`, "≡"}, {"%", "mod"},
	{"&&", "and"}, {"&", "and"}, {"∧", "and"}, {`\wedge`, "and"}, {`\land`, "and"},
	{"||", "or"}, {"|", "or"}, {"∨", "or"}, {`\vee`, "or"}, {`\lor`, "or"},
	{"!", "not"}, {"¬", "not"}, {`\neg`, "not"}, {`\lnot`, "not"},
	{"+", "+"}, {"-", "-"}, {"−", "-"}, {"–", "-"},
	{"*", "*"}, {"·", "*"}, {"×", "*"}, {`\cdot`, "*"}, {"(", "("}, {")", ")"},
}

var keywords = []string{"and", "or", "not", "implies", "mod", "true", "false"}

type lexer struct {
	rest   string
	column int
	Vocabulary
	// portable is the text so far, with quotes around any name that a protocol file would not keep
	// as it is.
	portable strings.Builder
	calling  bool // the last token was min, max or abs, so a bracket opens no tuple
	spaced   bool // space came before the token in hand
}

func isNameRune(r rune) bool {
	return unicode.IsLetter(r) || unicode.IsNumber(r) || unicode.IsMark(r) || r == '_' ||
		r == '\'' || r == '′'
}

func prefixWhile(s string, keep func(rune) bool) string {
	return s[:len(s)-len(strings.TrimLeftFunc(s, keep))]
}

// take moves past the source of a token. It never fails, but its callers return what it does.
func (l *lexer) take(source string, kind tokenKind, text string) (token, error) {
	hashed := strings.HasPrefix(source, "#")
	l.calling = kind == operatorToken && functions[text] != 0
	t := token{kind, norm.NFC.String(text), l.column, l.spaced && hashed, hashed}

	written, bracketed := source, strings.HasPrefix(source, "C[")
	fragile := func(r rune) bool {
		return r == '′' || bracketed && (r > '~' || strings.ContainsRune(`;#"`, r))
	}
	if kind == nameToken && strings.ContainsFunc(text, fragile) {
		written = textfile.Quoted(text)
		if hashed && l.Ends != nil {
			written = "#" + written
		}
	}
	l.portable.WriteString(written)
	l.skip(source)
	return t, nil
}

func (l *lexer) skip(source string) {
	l.rest = l.rest[len(source):]
	l.column += utf8.RuneCountInString(source)
}

func (l *lexer) next() (token, error) {
	space := prefixWhile(l.rest, unicode.IsSpace)
	l.skip(space)
	l.portable.WriteString(space)
	l.spaced = space != ""
	if source, name := l.tuple(); source != "" {
		return l.take(source, nameToken, name)
	}

	switch {
	case l.rest == "":
		return l.take("", endToken, "")
	case strings.HasPrefix(l.rest, "C["):
		return l.bracketed()
	case l.rest[0] == '"' || strings.HasPrefix(l.rest, `#"`):
		return l.quoted()
	case strings.HasPrefix(l.rest, "#-") && l.Ends != nil:
		name := "-" + prefixWhile(l.rest[2:], isNameRune)
		return l.take("#"+name, nameToken, name)
	case l.rest[0] == '#':
		if name := prefixWhile(l.rest[1:], isNameRune); name != "" {
			return l.take("#"+name, nameToken, l.unquoted(name))
		}
	case l.Ends != nil && (l.rest[0] == ',' || l.rest[0] == '/'):
		return l.take(l.rest[:1], operatorToken, l.rest[:1])
	}

	if word := prefixWhile(l.rest, isNameRune); word != "" {
		return l.word(word)
	}
	for _, s := range spellings {
		if strings.HasPrefix(l.rest, s[0]) {
			return l.take(s[0], operatorToken, s[1])
		}
	}
	return token{}, l.unexpected()
}

func (l *lexer) unexpected() error {
	r, _ := utf8.DecodeRuneInString(l.rest)
	hint := "put an unusual name in quotes"
	if r == '/' || r == '.' {
		hint = "use whole numbers and no division, as in 2*A > A + B; a comment here starts with " +
			"# and a space"
	} else if r == '#' || r == ',' {
		hint = "a count reads #A, or #(L,0) if that is a state; put an unusual name in quotes"
	}
	return fault.Inputf("unexpected %q", r).At(0, l.column).WithHint("%s", hint)
}

func (l *lexer) word(word string) (token, error) {
	digits := prefixWhile(word, func(r rune) bool { return r >= '0' && r <= '9' })
	switch lower := strings.ToLower(word); {
	case digits == word || digits != "" && !l.known(word):
		return l.take(digits, numberToken, digits)
	case l.known(word):
	case slices.Contains(keywords, lower):
		return l.take(word, operatorToken, lower)
	case l.Ends != nil && functions[lower] != 0 && strings.HasPrefix(l.rest[len(word):], "("):
		return l.take(word, operatorToken, lower)
	}
	return l.take(word, nameToken, l.unquoted(word))
}

func (l *lexer) known(name string) bool { return l.Inputs[norm.NFC.String(name)] != nil }

// unquoted takes the single quotes off 'A', unless they are part of a name.
func (l *lexer) unquoted(word string) string {
	inQuotes := len(word) > 2 && word[0] == '\'' && word[len(word)-1] == '\''
	if inQuotes && !l.known(word) && l.Ends[word] == nil {
		return word[1 : len(word)-1]
	}
	return word
}

// tuple returns the tuple that comes next, with any # before it, and its name. Else both are "".
func (l *lexer) tuple() (source, name string) {
	text := strings.TrimPrefix(l.rest, "#")
	name, length := ReadTuple(text)
	if length == 0 || l.calling || l.IsTuple == nil || !l.IsTuple(name) {
		return "", ""
	}
	return l.rest[:len(l.rest)-len(text)+length], name
}

// ReadTuple takes the round brackets at the start of text, if they hold only names, commas and
// brackets. It returns them without spaces, and their length in text, which is 0 if there are none.
func ReadTuple(text string) (name string, length int) {
	const longest = 1000 // so that many brackets cannot take quadratic time
	depth := 0
	for i, r := range text[:min(len(text), longest)] {
		switch {
		case r == '(':
			depth++
		case depth == 0:
			return "", 0
		case r == ')' && depth == 1:
			parts := strings.Split(text[:i+1], ",")
			for j, part := range parts {
				parts[j] = strings.TrimSpace(part)
			}
			return norm.NFC.String(tightBrackets.Replace(strings.Join(parts, ","))), i + 1
		case r == ')':
			depth--
		case !isNameRune(r) && !strings.ContainsRune(", -", r):
			return "", 0
		}
	}
	return "", 0
}

var tightBrackets = strings.NewReplacer("( ", "(", " )", ")")

func (l *lexer) quoted() (token, error) {
	start := strings.IndexByte(l.rest, '"')
	name, length, ok := textfile.ReadQuoted(l.rest[start:])
	if !ok {
		return token{}, fault.Inputf("this quote is not closed").At(0, l.column)
	}
	return l.take(l.rest[:start+length], nameToken, name)
}

// bracketed reads Peregrine's C[name], where the name may hold brackets of its own.
func (l *lexer) bracketed() (token, error) {
	name, length, quoted := textfile.ReadQuoted(l.rest[2:])
	if quoted && l.known(name) && strings.HasPrefix(l.rest[2+length:], "]") {
		return l.take(l.rest[:length+len("C[]")], nameToken, name)
	}

	depth := 0
	for i, r := range l.rest {
		if r == '[' {
			depth++
		} else if r == ']' {
			depth--
			if depth == 0 {
				return l.take(l.rest[:i+1], nameToken, l.listed(strings.TrimSpace(l.rest[2:i])))
			}
		}
	}
	return token{}, fault.Inputf("this C[ is not closed").At(0, l.column)
}

// listed turns a JSON list such as [1, 0] or 1,0 into the name of its tuple, unless it is a name.
func (l *lexer) listed(text string) string {
	tuple := strings.NewReplacer("[", "(", "]", ")", `"`, "", " ", "").Replace(text)
	for _, name := range []string{text, tuple, "(" + tuple + ")"} {
		if l.known(name) {
			return name
		}
	}
	return text
}
