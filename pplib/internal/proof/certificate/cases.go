package certificate

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/poly"
	"ppnb/pplib/internal/solve/sat"
)

// maxDenominatorBits bounds the common denominator of the live rules' probabilities.
const maxDenominatorBits = 256

// Cases is what landscapes and logarithms share. Each claims that a function Φ of configurations
// falls on average, as Lemma 5 needs, and proves that by a polynomial inequality for each open
// shape.
type Cases struct {
	// States lists the stage's states. The i-th variable of a polynomial belongs to the i-th.
	States []protocol.State
	// Factor is the constant K ≥ 1 by which the fall of Φ is multiplied.
	Factor Integer
	List   []Case
}

// Case proves the inequality on one shape.
type Case struct {
	Counts []int64 `json:"shape"` // by variable
	// Covered says that Φ falls fast enough here. Elsewhere it only must not rise.
	Covered bool  `json:"covered"`
	Tree    *Tree `json:"tree"`
}

// Inequalities gives the inequality that a case must prove.
type Inequalities func(counts []int64, covered bool) (Inequality, error)

// Shape returns the shape with the given counts by variable.
func (c *Cases) Shape(p *protocol.Protocol, counts []int64) Shape {
	shape := make(Shape, len(p.States))
	for i, q := range c.States {
		shape[q] = counts[i]
	}
	return shape
}

// checkFrame tests what must hold before any polynomial is built.
func (c *Cases) checkFrame(s *scope) error {
	states := slices.Collect(s.stage.Region.States().All())
	switch {
	case !slices.Equal(slices.Sorted(slices.Values(c.States)), states):
		return Flaw("a clock's variables are not the stage's states")
	case len(states) > poly.MaxVariables:
		return fault.Limitf("a clock has more than %d variables, the limit", poly.MaxVariables)
	case c.Factor.Int().Sign() <= 0:
		return Flaw("a clock's factor is not positive")
	}

	for _, one := range c.List {
		notCount := func(count int64) bool { return count < 0 || count > Several }
		if len(one.Counts) != len(states) || slices.ContainsFunc(one.Counts, notCount) {
			return Flaw("a shape does not give each variable 0, 1 or 2")
		}
	}
	return nil
}

// checkCases tests that each open shape has a case, and that each case proves its inequality.
func (c *Cases) checkCases(s *scope, inequalities Inequalities) error {
	q, err := s.openShapes()
	if err != nil {
		return err
	}

	for _, one := range c.List {
		in, err := inequalities(one.Counts, one.Covered)
		if err == nil {
			err = s.checkTree(in, one.Tree, descent{})
		}

		shape := c.Shape(s.Protocol, one.Counts)
		if flaw, ok := err.(Flaw); ok {
			return flawf("with %s, %s", ShapeText(s.Protocol, shape), flaw)
		}
		if err != nil {
			return err
		}
		q.Require(q.Differs(shape)...)
	}
	return s.refute(q, "a clock may go back in configurations with %s")
}

func (c *Cases) Escapes(q *Query) []sat.Lit {
	var others []sat.Lit
	for _, one := range c.List {
		if one.Covered {
			others = append(others, q.Any(q.Differs(c.Shape(q.Protocol, one.Counts))...))
		}
	}
	return []sat.Lit{q.All(others...)}
}

// Rate is a live rule in terms of the variables.
type Rate struct {
	Head   protocol.Pair
	Change []int    // by variable
	Chance *big.Int // its probability times the common denominator
}

// Rates returns the live rules, and the common denominator of their probabilities.
func (c *Cases) Rates(p *protocol.Protocol, live []protocol.Transition) ([]Rate, *big.Int, error) {
	common := big.NewInt(1)
	for _, t := range live {
		missing := new(big.Rat).Mul(p.Chance(t), new(big.Rat).SetInt(common)).Denom()
		common.Mul(common, missing)
		if common.BitLen() > maxDenominatorBits {
			return nil, nil, fault.Limitf(
				"the probabilities have no common denominator below 2^%d, the limit",
				maxDenominatorBits)
		}
	}

	var rates []Rate
	for _, t := range live {
		a, b := slices.Index(c.States, t.Head.A), slices.Index(c.States, t.Head.B)
		chance := new(big.Rat).Mul(p.Chance(t), new(big.Rat).SetInt(common))
		rate := Rate{Head: protocol.MakePair(a, b), Chance: chance.Num()}
		for _, q := range c.States {
			rate.Change = append(rate.Change, t.Change(q))
		}
		rates = append(rates, rate)
	}
	return rates, common, nil
}

// Poly returns the rule's chance times its number of ordered pairs. That is 0 where the rule is
// not enabled.
func (r Rate) Poly(ring *poly.Ring) poly.Poly {
	// 2·C(q)·C(r), or (C(q) − 1)·C(q).
	first, second := ring.Linear(0, r.Head.A, r.Head.A), ring.Linear(0, r.Head.B)
	if r.Head.A == r.Head.B {
		first = ring.Linear(-1, r.Head.A)
	}
	return first.Times(second).Scaled(r.Chance)
}

// Step returns how much the rule changes a polynomial in the counts.
func (r Rate) Step(p poly.Poly) poly.Poly {
	after := p
	for i, by := range r.Change {
		if by != 0 {
			after = after.Shifted(i, by)
		}
	}
	return after.Minus(p)
}

// population returns n, the sum of all variables.
func population(ring *poly.Ring) poly.Poly {
	all := make([]int, ring.Variables)
	for i := range all {
		all[i] = i
	}
	return ring.Linear(0, all...)
}

type storedCases struct {
	header
	States []string `json:"states"`
	Factor Integer  `json:"factor"`
	Cases  []Case   `json:"cases"`
}

func (c *Cases) stored(w writer, clock Clock) storedCases {
	return storedCases{headerOf(clock), w.names(c.States), c.Factor, c.List}
}

func (stored storedCases) loaded(r *reader) Cases {
	r.spend(len(stored.Cases) * len(r.States))
	return Cases{r.states(stored.States), stored.Factor, stored.Cases}
}
