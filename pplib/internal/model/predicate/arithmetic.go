package predicate

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
)

func (p *parser) sum() *Expr {
	start := p.token
	terms := []*Expr{p.product()}
	for p.at("+", "-") {
		p.requireNumber(start, terms[0])
		minus := p.at("-")
		p.advance()
		term := p.number(p.product)
		if minus {
			term = negate(term)
		}
		terms = append(terms, term)
	}
	if len(terms) == 1 {
		return terms[0]
	}

	if slices.IndexFunc(terms, endsInBareMod) == len(terms)-1 {
		p.fail(start, fault.Inputf("a sum that ends in mod has two readings").
			WithHint("write (A + B) mod m, or A + (B mod m)"))
	}
	return node(Sum, terms...)
}

func endsInBareMod(e *Expr) bool { return e.Op == Mod || e.Op == Scale && e.Args[0].Op == Mod }

func (p *parser) product() *Expr {
	start := p.token
	e := p.factor()

	// Each operator makes the tree one deeper. After a number, the * may be left out.
	defer func(depth int) { p.depth = depth }(p.depth)
	for p.at("*", "mod", "/") || e.Op == Constant && p.token.kind == nameToken {
		p.requireNumber(start, e)
		p.descend()
		if p.accept("mod") {
			e = valued(Mod, p.modulus(), e)
			continue
		} else if p.accept("/") {
			e = valued(Quotient, p.positive("/"), e)
			continue
		}

		if !p.accept("*") && p.token.remark {
			p.fail(p.token, fault.Inputf("this has two readings: a factor, or a comment").
				WithHint("put * before it, or a space after the #"))
		}
		switch other := p.number(p.factor); {
		case p.err != nil:
		case isConstant(e):
			e = valued(Scale, e.Number(nil), other)
		case isConstant(other):
			e = valued(Scale, other.Number(nil), e)
		default:
			p.fail(start, fault.Inputf("a product of two counts is not linear").
				WithHint("population protocols cannot compute it; multiply by numbers only"))
		}
	}
	return e
}

func isConstant(e *Expr) bool {
	return e.Op != Count && !slices.ContainsFunc(e.Args, func(arg *Expr) bool {
		return !isConstant(arg)
	})
}

func (p *parser) modulus() *big.Int { return p.positive("mod") }

func (p *parser) positive(operator string) *big.Int {
	if t := p.token; t.kind != numberToken || strings.Trim(t.text, "0") == "" {
		p.fail(t, fault.Inputf("%s needs a positive number after it", operator))
		return big.NewInt(1)
	}
	return p.factor().Value
}

func (p *parser) factor() *Expr {
	t := p.token
	switch {
	case p.accept("-"):
		return negate(p.nested(func() *Expr { return p.number(p.factor) }))
	case p.at("min", "max", "abs"):
		return p.nested(p.call)
	case p.accept("true"):
		return node(And)
	case p.accept("false"):
		return node(Or)
	case p.accept("("):
		e := p.nested(p.implication)
		p.close()
		if endsInBareMod(e) {
			return node(Sum, e) // so that sum sees that the reading is settled
		}
		return e
	case t.kind == numberToken && len(t.text) <= maxDigits:
		p.advance()
		if p.Inputs[t.text] != nil {
			p.numberNames = append(p.numberNames, t)
		}
		value, _ := new(big.Int).SetString(t.text, 10)
		return valued(Constant, value)
	case t.kind == numberToken:
		p.fail(t, fault.Inputf("this number has more than %d digits", maxDigits))
	case t.kind == nameToken:
		p.advance()
		return p.count(t)
	default:
		p.fail(t, fault.Inputf("a number or an input symbol is missing here"))
	}
	return valued(Constant, new(big.Int))
}

var functions = map[string]Op{"min": Min, "max": Max, "abs": Abs}

func (p *parser) call() *Expr {
	name := p.token
	e := node(functions[name.text])
	p.advance()
	for more := p.accept("("); more; more = p.accept(",") {
		e.Args = append(e.Args, p.number(p.sum))
	}
	p.close()

	if e.Op == Abs && len(e.Args) != 1 {
		p.fail(name, fault.Inputf("abs takes one number"))
	}
	return e
}

// unknown explains why a name cannot be counted.
func (p *parser) unknown(name token, known Names) *fault.Input {
	err := fault.Inputf("%q is not an input symbol or an input state", name.text)
	err.Hint = fault.Suggest(name.text, slices.Sorted(maps.Keys(known)))
	switch {
	case p.Ends != nil && name.hashed:
		err.Cause = fmt.Sprintf("%q is not a state", name.text)
	case p.Ends[name.text] != nil:
		err.Hint = "a bare name counts the input; put # before it to count the state at the end"
	case err.Hint == "":
		err.Hint = "a predicate speaks of the input, so it can count only what input: lists"
	}
	return err
}

func (p *parser) count(name token) *Expr {
	known := p.Inputs
	if p.Ends != nil && name.hashed {
		known = p.Ends
	}
	symbols, ok := known[name.text]
	if !ok {
		p.fail(name, p.unknown(name, known))
	}

	e := node(Sum)
	for _, symbol := range symbols {
		e.Args = append(e.Args, &Expr{Op: Count, Symbol: symbol})
	}
	if len(e.Args) == 1 {
		return e.Args[0]
	}
	return e
}

func node(op Op, args ...*Expr) *Expr { return &Expr{Op: op, Args: args} }

func valued(op Op, value *big.Int, args ...*Expr) *Expr {
	return &Expr{Op: op, Value: value, Args: args}
}

func negate(e *Expr) *Expr {
	if e.Op == Constant {
		return valued(Constant, new(big.Int).Neg(e.Value))
	}
	return valued(Scale, big.NewInt(-1), e)
}
