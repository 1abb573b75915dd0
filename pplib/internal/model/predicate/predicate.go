// Package predicate has the conditions that protocols compute: Boolean combinations of
// comparisons between linear terms, with remainders, over the counts of the input symbols.
package predicate

import (
	"math/big"
	"slices"
)

// MaxDepth is how deep a formula may nest.
const MaxDepth = 256

// Op says what an Expr is.
type Op int

// The operators before Less give integers, the rest truth values.
const (
	Constant Op = iota // Value
	Count              // the number of agents given input symbol Symbol
	Sum                // of Args
	Scale              // Value × Args[0]
	Mod                // Args[0] mod Value, in 0..Value-1; Value > 0

	// These occur only in goals.
	Quotient // Args[0] / Value, rounded down; Value > 0
	Min      // of Args
	Max      // of Args
	Abs      // of Args[0]

	Less   // Args[0] < Args[1]
	AtMost // Args[0] ≤ Args[1]
	Equal  // Args[0] = Args[1]
	Not    // Args[0]
	And    // of Args; true when there are none
	Or     // of Args; false when there are none
)

// Expr is a node of a predicate.
type Expr struct {
	Op     Op
	Args   []*Expr
	Value  *big.Int
	Symbol int
}

// Predicate is a condition on an input, with the text that it was read from.
type Predicate struct {
	Text string
	Root *Expr
}

// Holds evaluates the predicate on the counts of the input symbols.
func (p *Predicate) Holds(input []int64) bool { return p.Root.holds(input) }

func (e *Expr) holds(input []int64) bool {
	switch e.Op {
	case Not:
		return !e.Args[0].holds(input)
	case And, Or:
		decisive := e.Op == Or
		for _, arg := range e.Args {
			if arg.holds(input) == decisive {
				return decisive
			}
		}
		return !decisive
	}

	order := e.Args[0].Number(input).Cmp(e.Args[1].Number(input))
	return order < 0 && e.Op != Equal || order == 0 && e.Op != Less
}

// Number evaluates an integer expression.
func (e *Expr) Number(input []int64) *big.Int {
	result := new(big.Int)
	switch e.Op {
	case Constant:
		result.Set(e.Value)
	case Count:
		result.SetInt64(input[e.Symbol])
	case Sum:
		for _, arg := range e.Args {
			result.Add(result, arg.Number(input))
		}
	case Scale:
		result.Mul(e.Value, e.Args[0].Number(input))
	case Mod:
		result.Mod(e.Args[0].Number(input), e.Value)
	case Quotient:
		result.Div(e.Args[0].Number(input), e.Value)
	case Abs:
		result.Abs(e.Args[0].Number(input))
	case Min, Max:
		for i, arg := range e.Args {
			value := arg.Number(input)
			if i == 0 || (value.Cmp(result) < 0) == (e.Op == Min) {
				result = value
			}
		}
	}
	return result
}

// CountsBelow reports whether the condition counts any of the first so many symbols.
func (p *Predicate) CountsBelow(symbols int) bool { return p.Root.countsBelow(symbols) }

func (e *Expr) countsBelow(symbols int) bool {
	below := func(arg *Expr) bool { return arg.countsBelow(symbols) }
	return e.Op == Count && e.Symbol < symbols || slices.ContainsFunc(e.Args, below)
}
