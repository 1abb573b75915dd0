package term

import (
	"math/big"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/predicate"
)

const maxDigits = 100

// Expr reads an expression or a range.
func (p *Parser) Expr() *Expr { return p.spanOf(p.disjunction) }

// Definition reads the value of a name after where. It ends before "and y =", which defines the
// next.
func (p *Parser) Definition() *Expr {
	p.defining = true
	defer func() { p.defining = false }()
	return p.Expr()
}

// Operand reads a number with any minus, a name, a call, or anything in round brackets.
func (p *Parser) Operand() *Expr {
	offset := p.Offset()
	if p.Accept("-") {
		return p.node(negate, offset, p.primary())
	}
	return p.primary()
}

// Item reads an item of a list. It ends before a comparison, and before a sign that follows a
// space and touches what comes after it.
func (p *Parser) Item() *Expr {
	p.inList = true
	defer func() { p.inList = false }()
	return p.spanOf(p.sum)
}

func (p *Parser) spanOf(operand func() *Expr) *Expr {
	low := operand()
	if !p.Accept("..") {
		return low
	}
	return p.node(span, low.Offset, low, operand())
}

func (p *Parser) node(op op, offset int, args ...*Expr) *Expr {
	e := node(op, offset, args...)
	if e.size > maxSize {
		p.Fail(offset, fault.Limitf("an expression has more than %d parts, the limit", maxSize))
	}
	return e
}

func (p *Parser) nested(parse func() *Expr) *Expr {
	p.depth++
	defer func() { p.depth-- }()

	if p.depth > predicate.MaxDepth {
		const cause = "an expression is nested more than %d deep, the limit"
		p.Fail(0, fault.Limitf(cause, predicate.MaxDepth))
	}
	return parse()
}

func (p *Parser) disjunction() *Expr { return p.chain("or", or, p.conjunction) }
func (p *Parser) conjunction() *Expr { return p.chain("and", and, p.negation) }

func (p *Parser) chain(word string, op op, operand func() *Expr) *Expr {
	e := operand()
	for !p.atNextDefinition() && p.Accept(word) {
		e = p.node(op, e.Offset, e, operand())
	}
	return e
}

func (p *Parser) atNextDefinition() bool {
	ahead := *p
	return p.defining && p.depth == 0 && ahead.Accept("and") && ahead.Label() != ""
}

func (p *Parser) negation() *Expr {
	offset := p.Offset()
	if p.Accept("not") {
		return p.node(not, offset, p.nested(p.negation))
	}
	return p.comparison()
}

// In relations, > and >= have their operands swapped.
var relations = map[string]op{
	"=": equal, "!=": unequal, "<": less, ">": less, "<=": atMost, ">=": atMost,
}

// comparison also reads chains such as 0 < y < x.
func (p *Parser) comparison() *Expr {
	left := p.sum()
	var all *Expr
	for {
		mark := p.token.text
		relation, ok := relations[mark]
		if !ok || !p.Accept(mark) {
			break
		}

		right := p.sum()
		link := p.node(relation, left.Offset, left, right)
		if mark[0] == '>' {
			link.args = []*Expr{right, left}
		}
		if all != nil {
			link = p.node(and, all.Offset, all, link)
		}
		all, left = link, right
	}

	if all == nil {
		return left
	}
	return all
}

func (p *Parser) sum() *Expr {
	e := p.product()
	for !p.inList || !p.signStartsItem() {
		switch {
		case p.Accept("+"):
			e = p.node(add, e.Offset, e, p.product())
		case p.Accept("-"):
			e = p.node(subtract, e.Offset, e, p.product())
		default:
			return e
		}
	}
	return e
}

func (p *Parser) signStartsItem() bool {
	return p.token.from > p.consumed && scan(p.text, p.token.to).from == p.token.to
}

func (p *Parser) product() *Expr {
	e := p.signed()
	for {
		switch {
		case p.Accept("*"):
			e = p.node(multiply, e.Offset, e, p.signed())
		case p.Accept("/"):
			e = p.node(divide, e.Offset, e, p.signed())
		case p.Accept("mod"), p.Accept("%"):
			e = p.node(modulo, e.Offset, e, p.signed())
		default:
			return e
		}
	}
}

func (p *Parser) signed() *Expr {
	offset := p.Offset()
	switch {
	case p.Accept("-"):
		return p.node(negate, offset, p.nested(p.signed))
	case p.Accept("+"):
		return p.nested(p.signed)
	}

	isNumber := p.token.kind == numberToken
	e := p.primary()
	touches := p.token.from == p.consumed
	switch {
	case p.Accept("^"):
		return p.node(power, offset, e, p.nested(p.signed))
	case isNumber && touches && (p.token.kind == nameToken || p.At("(")): // as in 2x
		return p.node(multiply, offset, e, p.nested(p.signed))
	}
	return e
}

var functions = map[string]op{"abs": absolute, "min": minimum, "max": maximum}

func (p *Parser) primary() *Expr {
	t := p.token
	e := node(constant, t.from)
	switch {
	case p.At("("):
		parts := p.bracketed()
		if len(parts) == 1 {
			return parts[0]
		}
		return p.node(tupleOf, t.from, parts...)
	case t.kind == numberToken:
		p.number(e)
	case t.kind == quotedToken:
		p.advance()
		e.value = symbol(t.text)
	case t.kind == nameToken:
		p.advance()
		if function, ok := functions[t.text]; ok && p.At("(") {
			return p.call(function, t)
		} else if p.At("(") && p.token.from == t.to {
			const hint = "there are min, max and abs; / rounds down, and a tuple reads (%s, 1)"
			p.Fail(t.from, fault.Inputf("there is no function %s", t.text).WithHint(hint, t.text))
		}
		e.op, e.name = name, t.text
	default:
		p.Fail(t.from, fault.Inputf("a number, a name or a tuple is missing here").
			WithHint("put a name with special characters in quotes"))
	}
	return e
}

func (p *Parser) bracketed() []*Expr {
	inList := p.inList
	p.inList = false
	p.Expect("(")

	parts := []*Expr{p.nested(p.Expr)}
	for p.Accept(",") {
		parts = append(parts, p.nested(p.Expr))
	}

	p.Expect(")")
	p.inList = inList
	return parts
}

func (p *Parser) call(function op, at token) *Expr {
	args := p.bracketed()
	switch {
	case function == absolute && len(args) != 1:
		p.Fail(at.from, fault.Inputf("abs takes one number"))
	case function == absolute:
		return p.node(absolute, at.from, args[0])
	case len(args) < 2:
		p.Fail(at.from, fault.Inputf("%s takes two numbers or more", at.text))
	}

	e := args[0]
	for _, arg := range args[1:] {
		e = p.node(function, at.from, e, arg)
	}
	return e
}

// number reads a numeral into e. A % directly after it, with no operand to follow, is per cent.
func (p *Parser) number(e *Expr) {
	t := p.token
	if len(t.text) > maxDigits {
		p.Fail(t.from, fault.Inputf("this number has more than %d digits", maxDigits))
		return
	}
	exact, _ := new(big.Rat).SetString(t.text)
	p.advance()

	next := scan(p.text, p.token.to)
	operandFollows := next.kind != endToken &&
		(next.kind != markToken || next.text == "(" || next.text == "-")
	if !operandFollows && p.Accept("%") {
		exact.Quo(exact, big.NewRat(100, 1))
	}

	e.op, e.exact = fraction, exact
	if exact.IsInt() && exact.Num().IsInt64() {
		e.op, e.exact, e.value = constant, nil, Number(exact.Num().Int64())
	}
}
