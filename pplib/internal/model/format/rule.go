package format

import (
	"errors"
	"math/big"
	"regexp"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// This file reads the shape of a rule. What its words mean is for agents.go.

// typedRule is a rule as typed.
type typedRule struct {
	left, right side
	twoWay      bool
	probability *big.Rat
	rates       []*big.Rat // one for each direction, or none
}

// side is one side of a rule as typed: two names, or one word that stands for one agent or two.
type side struct {
	names  [2]token
	count  int
	spaced bool  // nothing but space lies between the two
	plus   bool  // or a +
	whole  token // the tuple that a pair in round brackets might also be
}

// chemical reports whether the rule is written as a reaction, in which no name is ever cut.
func (t *typedRule) chemical() bool { return t.left.plus || t.right.plus || t.rates != nil }

func (r *textReader) rule() {
	start, line := r.token, r.line
	var t typedRule
	t.left = r.side()
	t.twoWay = r.token.kind == twoWayToken
	if r.token.kind != arrowToken && !t.twoWay {
		r.fail(r.token, fault.Inputf("expected an arrow after two states").
			WithHint("a rule reads A B -> C D"))
	}
	if r.err != nil {
		r.explainNoRule(start, line)
		return
	}

	r.ratesOnArrow(&t)
	t.right = r.side()
	r.weight(&t)
	r.accept(",")
	if err := protocol.CheckRates(len(t.rates), t.twoWay); err != nil {
		r.fail(start, err)
	}

	switch {
	case r.err != nil:
	case r.building:
		r.add(&t)
	default:
		r.learnRule(&t)
	}
}

// explainNoRule replaces the fault in a line that has no arrow, and so was not meant as a rule.
func (r *textReader) explainNoRule(start token, line string) {
	if !errors.Is(r.err, fault.ErrInput) {
		return
	}
	for i := range line {
		if startsArrow(line[i:]) || strings.HasPrefix(line[i:], ratedArrow) {
			return
		}
	}
	r.err = nil
	r.fail(start, noRule(start.text))
}

func noRule(firstWord string) error {
	hint := "a rule reads A B -> C D, and any other line starts with a key, as in input: A B; " +
		"the keys are " + strings.Join(keys[1:], ":, ") + ":"
	if slices.Contains(keys, strings.ToLower(firstWord)) {
		hint = "put a colon after " + firstWord
	}
	return fault.Inputf("this line is no rule, since it has no arrow, and it has no key").
		WithHint("%s", hint)
}

var withClause = regexp.MustCompile(`^(?i:with\s+(probability|rate))\s+[\d.]`)

// ratesOnArrow moves past the arrow and its rates. Braces with no agent after them are the right
// side.
func (r *textReader) ratesOnArrow(t *typedRule) {
	r.advance()
	if r.token.is("{") {
		inside, _, _ := strings.Cut(r.line[r.at:], "}")
		ahead := r.scanner
		ahead.at = min(r.at+len(inside)+1, len(r.line))
		ahead.advance()
		if !strings.ContainsAny(inside, `"'`) && !ahead.atSideEnd() {
			r.rates(t, r.token, inside)
			r.at = ahead.token.offset
			r.advance()
		}
	}
	r.ratesInBrackets(t)
}

func (r *textReader) ratesInBrackets(t *typedRule) {
	if r.token.kind == rateToken {
		r.rates(t, r.token, strings.Trim(r.token.text, "[]"))
		r.advance()
	}
}

func (r *textReader) rates(t *typedRule, at token, text string) {
	rates, err := parseRates(text)
	r.fail(at, err)
	t.rates = append(t.rates, rates...)
}

// weight reads a probability or a rate after the right side.
func (r *textReader) weight(t *typedRule) {
	r.ratesInBrackets(t)
	with := r.withWhat()
	if with == "" && !r.token.is("@") {
		return
	} else if with != "" {
		r.advance() // onto the second word
	}

	text, start := r.raw("")
	text, _, _ = strings.Cut(strings.Replace(text, "//", "#", 1), "#")
	text = strings.TrimSuffix(strings.TrimSpace(text), ",")
	if with == "rate" {
		r.rates(t, start, text)
		return
	}

	var err error
	t.probability, err = ParseProbability(text)
	r.fail(start, err)
}

// withWhat returns "probability" or "rate" if the words "with probability" or "with rate" come
// next.
func (s *scanner) withWhat() string {
	if s.token.kind != nameToken || !strings.EqualFold(s.token.text, "with") {
		return ""
	}
	if clause := withClause.FindStringSubmatch(s.line[s.token.offset:]); clause != nil {
		return strings.ToLower(clause[1])
	}
	return ""
}

// atSideEnd reports whether no further agent can come next.
func (s *scanner) atSideEnd() bool {
	if s.token.is(",") {
		ahead := *s
		ahead.advance()
		return ahead.err == nil && (ahead.token.kind == endToken || ahead.token.is(";"))
	}
	startsAgent := s.atTerm() || s.token.is("+") || s.token.is("{")
	return !startsAgent || s.withWhat() != ""
}

// agent reads a name or a tuple.
func (r *textReader) agent() token {
	t, _ := r.term(0)
	r.builder.Tuples = r.builder.Tuples || t.tuple
	return t
}

func (r *textReader) side() (s side) {
	if r.token.kind == arrowToken {
		r.fail(r.token, protocol.CheckSides(0, 1))
	} else if r.token.kind == endToken {
		r.fail(r.token, protocol.CheckSides(1, 0))
	}

	var closer string
	s.whole, closer = r.openSide()

	s.names[0], s.count = r.agent(), 2
	touchesBracket := r.token.is("(") && r.token.offset == s.names[0].offset+1
	switch {
	case s.names[0].text == "2" && (touchesBracket || r.accept("*")):
		s.names[0] = r.agent()
		s.names[1] = s.names[0]
	case r.token.is("*"):
		r.fail(s.names[0], r.coefficientFault(s.names[0]))
	case r.atSideEnd() || r.token.is("{"):
		s.count = 1
	default:
		s.plus = r.accept("+")
		s.spaced = !s.plus && !r.accept(",")
		s.names[1] = r.agent()
	}

	if s.count == 2 && !r.atSideEnd() || r.token.is("*") {
		r.fail(r.token, r.thirdAgent())
	}
	if closer != "" && !r.accept(closer) {
		r.fail(r.token, fault.Inputf("expected %s after two states", closer))
	}
	return s
}

// openSide moves past a bracket that holds a whole side, and returns the one that will close it.
// Any other round bracket opens a tuple. whole is the tuple that the side might also be.
func (r *textReader) openSide() (whole token, closer string) {
	if r.accept("{") {
		return token{}, "}"
	} else if !r.token.is("(") {
		return token{}, ""
	}

	ahead := r.scanner
	whole, parts := ahead.term(0)
	isPair := ahead.err == nil && parts == 2 && ahead.atSideEnd()
	if isPair || ahead.err != nil && !r.tupleGoesOn() {
		r.advance()
		return whole, ")"
	}
	return token{}, ""
}

// tupleGoesOn reports whether more of the side follows the round brackets that come next.
func (r *textReader) tupleGoesOn() bool {
	ahead := r.scanner
	for depth := 0; ahead.token.kind != endToken && depth <= protocol.MaxTupleDepth+1; {
		if ahead.token.is("(") {
			depth++
		} else if ahead.token.is(")") {
			depth--
		}
		ahead.advance()
		if depth == 0 {
			return !ahead.atSideEnd()
		}
	}
	return false
}

func (r *textReader) coefficientFault(t token) error {
	if count, err := ParseCount(t.text); err == nil && count.Cmp(big.NewInt(2)) > 0 {
		return protocol.CheckSides(3, 2)
	}
	return fault.Inputf("only a 2 may stand before *").
		WithHint("to compute, declare variables with var:")
}

// thirdAgent explains what follows the two agents of a side.
func (r *textReader) thirdAgent() error {
	rest := r.line[r.token.offset:]
	switch {
	case familyWords.MatchString(rest):
		return fault.Inputf("if, where and otherwise need variables").
			WithHint("declare them with a line such as var: i j")
	case strings.Contains(r.line[:r.token.offset], "->") && strings.Contains(rest, "->"):
		return fault.Inputf("a rule has two agents on each side, and this is a third").
			WithHint("put ; or a new line between rules")
	}
	return protocol.CheckSides(3, 2)
}

var familyWords = regexp.MustCompile(`\b(if|where|otherwise)\b`)
