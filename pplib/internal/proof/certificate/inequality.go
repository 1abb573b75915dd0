package certificate

import (
	"cmp"
	"math/big"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/solve/poly"
)

// The limits on an inequality and its proof.
const (
	MaxMonomials = 7000
	MaxTreeDepth = 100
)

func errTooManyMonomials() error {
	return fault.Limitf("an inequality has too high a degree or more than %d monomials, the limit",
		MaxMonomials)
}

// Inequality claims that F ≥ |P − v·S| at every point of natural numbers, for a level v that may
// depend on the point. It holds F, P and S; or F alone, where P and S are 0.
type Inequality []poly.Poly

func (in Inequality) each(change func(poly.Poly) poly.Poly) Inequality {
	changed := make(Inequality, len(in))
	for i, p := range in {
		changed[i] = change(p)
	}
	return changed
}

// onShape turns an inequality in the counts of the variables' states into one about a shape, in
// which each count is 0, 1 or 2 + x.
func (in Inequality) onShape(counts []int64) Inequality {
	return in.each(func(p poly.Poly) poly.Poly {
		for i, count := range counts {
			if count > 0 {
				p = p.Shifted(i, int(count))
			}
			if count < Several {
				p = p.Without(i)
			}
		}
		return p
	})
}

// Cut splits the points into those with xᵢ ≥ xⱼ and those with xⱼ ≥ xᵢ.
func (in Inequality) Cut(i, j int) [2]Inequality {
	return [2]Inequality{
		in.each(func(p poly.Poly) poly.Poly { return p.Sheared(i, j) }),
		in.each(func(p poly.Poly) poly.Poly { return p.Sheared(j, i) }),
	}
}

// Shift splits the points into those with xᵢ ≥ 1 and those with xᵢ = 0.
func (in Inequality) Shift(i int) [2]Inequality {
	return [2]Inequality{
		in.each(func(p poly.Poly) poly.Poly { return p.Shifted(i, 1) }),
		in.each(func(p poly.Poly) poly.Poly { return p.Without(i) }),
	}
}

// Slack returns a polynomial that is at most F − |P − level·S|, times the level's denominator.
func (in Inequality) Slack(level *big.Rat) poly.Poly {
	slack := in[0].Scaled(level.Denom())
	if len(in) == 1 {
		return slack
	}

	distance := in[1].Scaled(level.Denom()).Minus(in[2].Scaled(level.Num()))
	for _, c := range distance.Terms() {
		c.Abs(c)
	}
	return slack.Minus(distance)
}

// Tree proves an inequality. It is a cut, a shift or a leaf, and is stored as it stands.
type Tree struct {
	// Split has the two variables of a cut, or the one of a shift. It is empty in a leaf.
	Split    []int   `json:"split,omitempty"`
	Branches []*Tree `json:"branches,omitempty"`

	// At a leaf, the slack at the Level, less the Trinomials, has no negative coefficient.
	Level      Fraction    `json:"level,omitzero"`
	Trinomials []Trinomial `json:"trinomials,omitempty"`
}

// Trinomial is A·x^U + B·x^W − C·x^((U+W)/2). By the inequality of the means it is never negative
// if A, B ≥ 0 and C² ≤ 4AB.
type Trinomial struct {
	A Integer `json:"a"`
	U []int   `json:"u"`
	B Integer `json:"b"`
	W []int   `json:"w"`
	C Integer `json:"c"`
}

func (s *scope) checkTree(in Inequality, tree *Tree, above descent) error {
	here, err := above.enter(in, s.budget)
	switch {
	case err != nil:
		return err
	case tree == nil:
		return Flaw("a tree is missing")
	case len(tree.Split) == 0 && len(tree.Branches) == 0:
		return cmp.Or(checkLeaf(in, tree), s.budget.charge(in[0].Ring))
	}

	var parts [2]Inequality
	isVariable := func(i int) bool { return i >= 0 && i < in[0].Ring.Variables }
	switch v := tree.Split; {
	case len(tree.Branches) != len(parts):
		return Flaw("a split does not have two branches")
	case len(v) == 1 && isVariable(v[0]):
		parts = in.Shift(v[0])
	case len(v) == 2 && isVariable(v[0]) && isVariable(v[1]) && v[0] != v[1]:
		parts = in.Cut(v[0], v[1])
	default:
		return Flaw("a split is neither a shift of one variable nor a cut of two")
	}

	if err := s.checkTree(parts[0], tree.Branches[0], here); err != nil {
		return err
	}
	return s.checkTree(parts[1], tree.Branches[1], here)
}

// checkLeaf tests that the slack is a sum of trinomials and monomials, none of them negative.
func checkLeaf(in Inequality, leaf *Tree) error {
	slack := in.Slack(leaf.Level.Rat())
	for _, t := range leaf.Trinomials {
		if err := t.subtractFrom(slack); err != nil {
			return err
		}
	}

	for _, c := range slack.Terms() {
		if c.Sign() < 0 {
			return Flaw("a negative term is left at a leaf")
		}
	}
	return nil
}

func (t Trinomial) subtractFrom(p poly.Poly) error {
	a, b, c := t.A.Int(), t.B.Int(), t.C.Int()
	bound := new(big.Int).Mul(a, b)
	bound.Lsh(bound, 2)
	if a.Sign() < 0 || b.Sign() < 0 || new(big.Int).Mul(c, c).Cmp(bound) > 0 {
		return Flaw("a trinomial can be negative")
	}

	u, uOK := monomial(p.Ring, t.U)
	w, wOK := monomial(p.Ring, t.W)
	if !uOK || !wOK {
		return Flaw("a trinomial has a monomial that its inequality cannot have")
	}
	middle := u.Times(w)
	for i, exponent := range middle {
		if exponent%2 != 0 {
			return Flaw("a trinomial has no middle term")
		}
		middle[i] /= 2
	}

	p.At(u).Sub(p.At(u), a)
	p.At(w).Sub(p.At(w), b)
	p.At(middle).Add(p.At(middle), c)
	return nil
}

// monomial reports whether the exponents are those of a monomial of the ring.
func monomial(ring *poly.Ring, exponents []int) (m poly.Monomial, ok bool) {
	copy(m[:], exponents)
	return m, len(exponents) == ring.Variables && ring.Has(m)
}
