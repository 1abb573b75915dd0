package predicate

import (
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
)

// Names gives, for each name that a predicate may use, the input symbols that it counts.
type Names map[string][]int

const (
	maxLength = 1 << 20
	maxDigits = 100
)

var oneLine = strings.NewReplacer("\r\n", " ", "\n", " ", "\r", " ")

// Vocabulary is what a condition may speak of.
type Vocabulary struct {
	Inputs Names
	// Ends makes the condition a goal, in which # counts these instead of the input. A goal may
	// also divide, and use min, max and abs.
	Ends Names
	// IsTuple, which may be nil, reports whether a name may be written as a tuple, without quotes.
	IsTuple func(name string) bool
}

// Parse reads a predicate. A *fault.Input has its column within text, and no line.
func Parse(text string, names Names) (*Predicate, error) {
	return Vocabulary{Inputs: names}.Parse(text)
}

// CheckLength refuses a condition of so many bytes, if they are too many.
func CheckLength(bytes int) error {
	if bytes > maxLength {
		return fault.Limitf("the predicate is longer than %d bytes, the limit", maxLength)
	}
	return nil
}

// Parse is the function Parse with this vocabulary.
func (v Vocabulary) Parse(text string) (*Predicate, error) {
	if err := CheckLength(len(text)); err != nil {
		return nil, err
	}

	p := &parser{Vocabulary: v, lexer: lexer{rest: text, column: 1, Vocabulary: v}}
	p.advance()
	root := p.truth(p.implication)
	if p.token.kind != endToken {
		p.fail(p.token, fault.Inputf("unexpected %q", p.token.text))
	}
	if p.err != nil {
		return nil, p.err
	}

	portable := strings.TrimSpace(oneLine.Replace(p.lexer.portable.String()))
	return &Predicate{Text: portable, Root: root}, nil
}

// parser keeps its first fault and from then on sees only the end of the text.
type parser struct {
	lexer lexer
	token token
	Vocabulary
	depth int
	err   error
	// numberNames are the numbers so far that are also names of inputs.
	numberNames []token
}

func (p *parser) stop(err error) {
	if p.err == nil {
		p.err = err
	}
	p.token = token{}
}

func (p *parser) fail(at token, err *fault.Input) { p.stop(err.At(0, at.column)) }

func (p *parser) advance() {
	var err error
	p.token, err = p.lexer.next()
	if err != nil || p.err != nil {
		p.stop(err)
	}
}

func (p *parser) at(operators ...string) bool {
	return p.token.kind == operatorToken && slices.Contains(operators, p.token.text)
}

func (p *parser) accept(operator string) bool {
	found := p.at(operator)
	if found {
		p.advance()
	}
	return found
}

func (p *parser) close() {
	if !p.accept(")") {
		p.fail(p.token, fault.Inputf("a ) is missing here"))
	}
}

func (p *parser) descend() {
	p.depth++
	if p.depth > MaxDepth {
		p.stop(fault.Limitf("the predicate is nested more than %d deep, the limit", MaxDepth))
	}
}

func (p *parser) nested(parse func() *Expr) *Expr {
	p.descend()
	defer func() { p.depth-- }()
	return parse()
}

func (p *parser) truth(parse func() *Expr) *Expr {
	start := p.token
	return p.requireTruth(start, parse())
}

func (p *parser) requireTruth(start token, e *Expr) *Expr {
	if e.Op < Less {
		p.fail(start, fault.Inputf("this is a number, but a condition is needed").
			WithHint("compare it with something, as in A >= 1"))
	}
	return e
}

func (p *parser) number(parse func() *Expr) *Expr {
	start := p.token
	return p.requireNumber(start, parse())
}

func (p *parser) requireNumber(start token, e *Expr) *Expr {
	if e.Op >= Less {
		p.fail(start, fault.Inputf("this is a condition, but a number is needed"))
	}
	return e
}

func (p *parser) implication() *Expr {
	start := p.token
	premise := p.disjunction()
	if !p.accept("implies") {
		return premise
	}

	denied := node(Not, p.requireTruth(start, premise))
	return node(Or, denied, p.nested(func() *Expr { return p.truth(p.implication) }))
}

func (p *parser) disjunction() *Expr { return p.chain("or", Or, p.conjunction) }
func (p *parser) conjunction() *Expr { return p.chain("and", And, p.negation) }

func (p *parser) chain(word string, op Op, operand func() *Expr) *Expr {
	start := p.token
	first := operand()
	if !p.at(word) {
		return first
	}
	e := node(op, p.requireTruth(start, first))
	for p.accept(word) {
		e.Args = append(e.Args, p.truth(operand))
	}
	return e
}

func (p *parser) negation() *Expr {
	if p.accept("not") {
		return node(Not, p.nested(func() *Expr { return p.truth(p.negation) }))
	}
	return p.comparison()
}

// comparison also reads chains such as 2 <= A < 5.
func (p *parser) comparison() *Expr {
	start, namesBefore := p.token, len(p.numberNames)
	left := p.sum()

	var parts []*Expr
	for p.at("<", "<=", ">", ">=", "=", "≡", "!=", "%=_") {
		p.requireNumber(start, left)
		operator := p.token
		p.advance()
		right, modulus := p.rightSide(operator, left)
		parts = append(parts, compare(operator.text, left, right, modulus))
		left = right
	}
	if parts == nil {
		return left
	}

	// In 1 >= 5, the 1 may be meant as the input symbol of that name.
	e := node(And, parts...)
	if len(p.numberNames) > namesBefore && isConstant(e) {
		name := p.numberNames[namesBefore]
		p.fail(name, fault.Inputf("this compares plain numbers").
			WithHint("write #%s to count the agents that start in %[1]s", name.text))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return e
}

// rightSide reads the right side of a comparison, and its modulus if it is a congruence.
func (p *parser) rightSide(operator token, left *Expr) (right *Expr, modulus *big.Int) {
	if operator.text == "%=_" {
		modulus = p.modulus()
	}
	right = p.number(p.sum)

	// The modulus may follow as "(mod m)" or as "mod m", unless the left side has its own.
	switch {
	case operator.text != "=" && operator.text != "!=" && operator.text != "≡":
	case p.accept("("):
		if !p.accept("mod") {
			p.fail(p.token, fault.Inputf("expected mod").
				WithHint("write a congruence as A = 1 (mod m), and a product as 2*(A + B)"))
		}
		modulus = p.modulus()
		p.close()
	case left.Op == Mod:
	case right.Op == Mod && (operator.text == "≡" || isConstant(right)):
		return right.Args[0], right.Value
	case right.Op == Mod:
		p.fail(operator, fault.Inputf("this has two readings").
			WithHint("write A = B (mod m) for a congruence, or A = (B mod m)"))
	case operator.text == "≡":
		p.fail(operator, fault.Inputf("this congruence has no modulus").WithHint("write A ≡ B (mod m)"))
	}
	return right, modulus
}

func compare(operator string, left, right *Expr, modulus *big.Int) *Expr {
	if modulus != nil {
		left, right = valued(Mod, modulus, left), valued(Mod, modulus, right)
	}
	switch operator {
	case "<":
		return node(Less, left, right)
	case "<=":
		return node(AtMost, left, right)
	case ">":
		return node(Less, right, left)
	case ">=":
		return node(AtMost, right, left)
	case "!=":
		return node(Not, node(Equal, left, right))
	}
	return node(Equal, left, right)
}
