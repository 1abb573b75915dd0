package format

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/protocol"
)

type tokenKind int8

const (
	endToken tokenKind = iota // of the line, or a comment
	nameToken
	arrowToken
	twoWayToken
	backToken // an arrow from right to left, which is a fault
	rateToken // in square brackets, which its text lacks
	markToken
)

type token struct {
	kind   tokenKind
	quoted bool // and so never cut, as a tuple is not either
	tuple  bool
	text   string
	offset int
}

func (t token) is(mark string) bool { return t.kind == markToken && t.text == mark }

const marks = ",;+(){}@*=:"

var bracketedRates = regexp.MustCompile(`^\[[^\[\]]*(\d|=)[^\[\]]*\]`)

// scanner splits one line. It keeps its first fault and from then on sees only the line's end.
type scanner struct {
	line   string
	number int
	at     int
	token  token
	err    error
}

func (s *scanner) start(line string, number int) {
	s.line, s.number, s.at = straighten(line), number, 0
	s.advance()
}

func (s *scanner) column(offset int) int { return utf8.RuneCountInString(s.line[:offset]) + 1 }

func (s *scanner) fail(at token, err error) {
	if s.err == nil && err != nil {
		s.err, s.token = place(err, s.number, s.column(at.offset)), token{}
	}
}

func (s *scanner) accept(mark string) bool {
	found := s.token.is(mark)
	if found {
		s.advance()
	}
	return found
}

func (s *scanner) advance() {
	rest := strings.TrimLeftFunc(s.line[s.at:], unicode.IsSpace)
	t := token{offset: len(s.line) - len(rest)}

	arrow, length := leadingArrow(rest)
	switch {
	case s.err != nil || rest == "" || rest[0] == '#' || strings.HasPrefix(rest, "//"):
		length = 0
	case arrow == backToken:
		s.fail(t, fault.Inputf("a rule goes from left to right").
			WithHint("write it with ->, or with <=> for both directions"))
	case length > 0:
		t.kind = arrow
	case rest[0] == '"':
		t.text, length, t.quoted = textfile.ReadQuoted(rest)
		if t.quoted {
			t.kind = nameToken
		} else {
			s.fail(t, fault.Inputf("this quote is not closed"))
		}
	case rest[0] == '\'' && singleQuoted(rest) > 0:
		length = singleQuoted(rest)
		t.kind, t.quoted, t.text = nameToken, true, rest[1:length-1]
	case rest[0] == '[' && bracketedRates.MatchString(rest):
		t.kind, length = rateToken, strings.IndexByte(rest, ']')+1
	case strings.IndexByte(marks, rest[0]) >= 0 && !s.signAt(t.offset):
		t.kind, length = markToken, 1
	default:
		length = nameLength(rest)
		s.fail(t, checkBareName(rest[:length]))
		if s.err == nil {
			t.kind = nameToken
		}
	}

	if !t.quoted {
		t.text = rest[:length]
	}
	if t.kind == nameToken {
		t.text = protocol.Normalize(t.text)
	}
	s.token, s.at = t, t.offset+length
}

func checkBareName(name string) error {
	switch {
	case name == "∅":
		return fault.Inputf("∅ is no agent, but the number of agents never changes").
			WithHint("put a waste state in its place on the right, or a fuel state on the left: " +
				"A -> W, or F -> A")
	case looksLikePunctuation(name):
		return fault.Inputf("%s looks like punctuation, or a name with some attached", name).
			WithHint("a rule reads A B -> C D, with two agents on each side; if this is a name, " +
				"put it in quotes")
	}
	return nil
}

// looksLikePunctuation catches what comes along when rules are copied from a text: the halves of
// [A, B], a full stop or an ellipsis.
func looksLikePunctuation(name string) bool {
	unpaired := func(opener, closer string) bool {
		return strings.Count(name, opener) != strings.Count(name, closer)
	}
	return name[0] == '[' || unpaired("[", "]") || len(name) > 1 && unpaired("<", ">") ||
		strings.HasSuffix(name, ".") || strings.HasSuffix(name, `\`) || name == "…"
}

// signAt tells the sign of a name such as +1 from the plus between two names.
func (s *scanner) signAt(i int) bool {
	return s.line[i] == '+' && i+1 < len(s.line) && isDigit(s.line[i+1]) &&
		(i == 0 || strings.IndexByte(" \t,({>:=", s.line[i-1]) >= 0)
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// singleQuoted returns the length of the name in single quotes that text starts with, or 0.
// Of two quotes at its end, the first is a prime.
func singleQuoted(text string) int {
	const longest = 200
	for i := 2; i < min(len(text), longest); i++ {
		// 'a and a later b' are two names.
		if text[1] != '(' && (strings.IndexByte(",;(){}= \t", text[i]) >= 0 || startsArrow(text[i:])) {
			break
		} else if text[i] != '\'' {
			continue
		}

		rest := text[i+1:]
		if rest == "" || strings.IndexByte(" \t#"+marks, rest[0]) >= 0 || startsArrow(rest) {
			return i + 1
		} else if rest[0] != '\'' {
			break
		}
	}
	return 0
}

func nameLength(text string) int {
	for i, r := range text {
		isPlain := r|0x20 >= 'a' && r|0x20 <= 'z' || r >= '0' && r <= '9'
		if i == 0 || isPlain {
			continue
		}
		if unicode.IsSpace(r) || strings.ContainsRune(marks+`"#`, r) || startsArrow(text[i:]) {
			return i
		}
	}
	return len(text)
}

// raw returns the rest of the statement as it was typed, and moves past it. Neither // nor a #
// before a name starts a comment here, nor a # before one of some other characters.
func (s *scanner) raw(alsoCounted string) (text string, start token) {
	start.offset = len(s.line) - len(strings.TrimLeftFunc(s.line[s.at:], unicode.IsSpace))
	end := start.offset + conditionLength(s.line[start.offset:], `_"`+alsoCounted)
	s.at = end
	s.advance()
	return strings.TrimSpace(s.line[start.offset:end]), start
}

// conditionLength returns how much of text comes before a ; or a comment. A # starts none before
// a letter, a digit or one of some other characters.
func conditionLength(text, counted string) int {
	for end := 0; end < len(text); end++ {
		switch text[end] {
		case ';':
			return end
		case '"':
			length := textfile.QuotedLength(text[end:])
			if length == 0 {
				return len(text)
			}
			end += length - 1
		case '#':
			next, _ := utf8.DecodeRuneInString(text[end+1:])
			isCount := unicode.IsLetter(next) || unicode.IsNumber(next) ||
				strings.ContainsRune(counted, next)
			if !isCount {
				return end
			}
		}
	}
	return len(text)
}

// term reads a name, or a tuple of terms as one name. parts is 0 for a name.
func (s *scanner) term(depth int) (t token, parts int) {
	t = s.token
	if !t.is("(") {
		if t.kind != nameToken {
			s.fail(t, fault.Inputf("a state is missing here").
				WithHint(`a rule reads A B -> C D; put a name with special characters in quotes, as in "[1, 0]"`))
		}
		s.advance()
		return t, 0
	}
	if depth == protocol.MaxTupleDepth {
		s.fail(t, fault.Limitf("a tuple is nested more than %d deep, the limit", depth))
	}

	var names []string
	for more := s.accept("("); more; more = s.accept(",") {
		part, inner := s.term(depth + 1)
		if inner == 0 {
			part.text = protocol.TuplePart(part.text)
		}
		names = append(names, part.text)
	}

	if len(names) == 1 && s.token.is(")") {
		s.fail(t, fault.Inputf("a tuple has two parts or more").
			WithHint("drop the brackets, or put the name in quotes"))
	} else if !s.accept(")") {
		s.fail(s.token, fault.Inputf("a comma or a ) is missing here").
			WithHint("a tuple reads (L,0); to compute in one, declare its variables with var:"))
	}

	name := protocol.TupleName(names)
	return token{kind: nameToken, quoted: true, tuple: true, text: name, offset: t.offset}, len(names)
}

// atTerm reports whether a name or a tuple comes next.
func (s *scanner) atTerm() bool { return s.token.kind == nameToken || s.token.is("(") }
