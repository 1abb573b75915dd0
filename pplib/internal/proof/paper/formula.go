package paper

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// Formula is a stage (Φ, π, T). Every Φ that the method builds is a conjunction of literals,
// of T, and of at most one disjunction.
type Formula struct {
	Persistent Valuation        // π
	Disabled   *protocol.Region // T
	Literals   Valuation        // those of Φ, which include π's
	AnyPair    *protocol.Region // K or L: one of these pairs is there. May be nil.
	AnyState   bitset.Set       // at the root: one of these states is occupied. Nil elsewhere.

	cases []*Case // set once expanded
}

// raise and the functions below use a valuation's Present and Several as a least configuration.
// Every condition is closed upwards or downwards, so such configurations decide tautologies.
func (v Valuation) raise(q protocol.State, count int) {
	if count > 0 {
		v.Present.Add(q)
	}
	if count > 1 {
		v.Several.Add(q)
	}
}

// meets reports whether two agents of the configuration form one of the pairs.
func (v Valuation) meets(pairs *protocol.Region) bool {
	for q := range v.Present.All() {
		if v.pairsUp(q, pairs) {
			return true
		}
	}
	return false
}

// pairsUp reports whether an agent in q and another agent form one of the pairs.
func (v Valuation) pairsUp(q protocol.State, pairs *protocol.Region) bool {
	for i, partners := range pairs.Row(q) {
		partners &= v.Present[i]
		if i == q>>6 && !v.Several.Has(q) {
			partners &^= 1 << (q & 63)
		}
		if partners != 0 {
			return true
		}
	}
	return false
}

// hasEnough tests the conditions of Φ that more agents cannot break.
func (f *Formula) hasEnough(c Valuation) bool {
	return f.Literals.Present.SubsetOf(c.Present) &&
		f.Literals.Several.SubsetOf(c.Several) &&
		(f.AnyPair == nil || c.meets(f.AnyPair)) &&
		(f.AnyState == nil || f.AnyState.Meets(c.Present))
}

// hasTooMany reports whether one of the others is broken.
func (f *Formula) hasTooMany(c Valuation) bool {
	return c.Present.Meets(f.Literals.Absent) || c.Several.Meets(f.Literals.One) || c.meets(f.Disabled)
}

// leastModels returns configurations that satisfy Φ, one of which lies below any that does.
func (f *Formula) leastModels() []Valuation {
	var models []Valuation
	if f.AnyPair == nil && f.AnyState == nil {
		models = append(models, f.Literals)
	}
	for q := range f.AnyState.All() {
		c := f.Literals.clone()
		c.raise(q, 1)
		models = append(models, c)
	}
	if f.AnyPair != nil {
		for pair := range f.AnyPair.Pairs() {
			c := f.Literals.clone()
			c.raise(pair.A, pair.Count(pair.A))
			c.raise(pair.B, 1)
			models = append(models, c)
		}
	}
	return slices.DeleteFunc(models, f.hasTooMany)
}

// makesRedundant reports whether g has f's π and T, and a Φ that f's implies.
func (f *Formula) makesRedundant(g *Formula) bool {
	if f.Disabled != g.Disabled || !f.Persistent.equal(g.Persistent) {
		return false
	}

	for _, c := range f.leastModels() {
		if !g.hasEnough(c) {
			return false
		}

		// No model of f may have an agent more than g allows in a state.
		for count, capped := range [...]bitset.Set{g.Literals.Absent, g.Literals.One} {
			for q := range capped.All() {
				larger := c.clone()
				larger.raise(q, count+1)
				if !f.hasTooMany(larger) {
					return false
				}
			}
		}
	}
	return true
}
