package tight

import (
	"iter"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/solve/sat"
)

// encoding has two variables for each state of a stage: it is occupied, it has several agents.
type encoding struct {
	*sat.Formula
	states           bitset.Set
	present, several []sat.Lit
	list             []sat.Lit // see presence
}

// newEncoding makes an empty formula ask for a shape of two or more agents that lies in a region.
func newEncoding(f *sat.Formula, region *protocol.Region, states int) *encoding {
	e := &encoding{
		Formula: f, states: region.States(),
		present: make([]sat.Lit, states), several: make([]sat.Lit, states),
	}
	apart := protocol.NewRegion(states)
	for q := range e.states.All() {
		e.present[q], e.several[q] = e.Var(), e.Var()
		e.Require(-e.several[q], e.present[q])
		apart.Row(q).Union(e.states)
	}

	apart.Subtract(region)
	e.forbid(apart)
	e.requireTwoAgents()
	return e
}

func (e *encoding) requireTwoAgents() {
	var ways []sat.Lit
	earlier := e.Any()
	for q := range e.states.All() {
		ways = append(ways, e.several[q], e.All(earlier, e.present[q]))
		earlier = e.Any(earlier, e.present[q])
	}
	e.Require(ways...)
}

// presence says of each state that it is occupied. The list lasts until the next call.
func (e *encoding) presence(states bitset.Set) []sat.Lit {
	e.list = e.list[:0]
	for q := range states.All() {
		if e.states.Has(q) {
			e.list = append(e.list, e.present[q])
		}
	}
	return e.list
}

// empty returns a literal that implies that the states have no agent, and any further literals.
func (e *encoding) empty(states bitset.Set, also ...sat.Lit) sat.Lit {
	absences := e.presence(states)
	for i := range absences {
		absences[i] *= -1
	}
	return e.All(slices.Insert(absences, 0, also...)...)
}

// rows yields each state of the stage with its later partners, in a set that is reused.
func (e *encoding) rows(pairs *protocol.Region) iter.Seq2[protocol.State, bitset.Set] {
	return func(yield func(protocol.State, bitset.Set) bool) {
		later, partners := e.states.Clone(), e.states.Clone()
		for q := range e.states.All() {
			later.Remove(q)
			copy(partners, later)
			partners.Intersect(pairs.Row(q))
			if !yield(q, partners) {
				return
			}
		}
	}
}

// forbid requires that no two agents form one of the pairs, unless a given literal holds.
func (e *encoding) forbid(pairs *protocol.Region, unless ...sat.Lit) {
	unless = slices.Grow(unless, 2)
	for q, partners := range e.rows(pairs) {
		if pairs.Row(q).Has(q) {
			e.Require(append(unless, -e.several[q])...)
		}

		if !e.Verbatim && !partners.Empty() {
			e.Require(append(unless, -e.present[q], e.empty(partners))...)
			continue
		}
		for partner := range partners.All() {
			e.Require(append(unless, -e.present[q], -e.present[partner])...)
		}
	}
}

// meetings lists ways for two agents to form one of the pairs.
func (e *encoding) meetings(pairs *protocol.Region) []sat.Lit {
	var ways []sat.Lit
	for q, partners := range e.rows(pairs) {
		if pairs.Row(q).Has(q) {
			ways = append(ways, e.several[q])
		}
		if !partners.Empty() {
			ways = append(ways, e.All(e.present[q], e.Any(e.presence(partners)...)))
		}
	}
	return ways
}

// shape reads a model.
func (e *encoding) shape(model sat.Model) shape {
	sh := make(shape, len(e.present))
	for q := range e.states.All() {
		if model.Holds(e.several[q]) {
			sh[q] = certificate.Several
		} else if model.Holds(e.present[q]) {
			sh[q] = 1
		}
	}
	return sh
}

// excludeEpidemic asks for a pair across the border that does not infect, or for an empty side.
func (e *encoding) excludeEpidemic(c *certificate.Epidemic, region, ticking *protocol.Region) {
	immune := protocol.NewRegion(len(e.present))
	healthy := c.Infected.Complement(len(e.present))
	for q := range e.states.All() {
		others := c.Infected
		if others.Has(q) {
			others = healthy
		}
		immune.Row(q).Union(region.Row(q))
		immune.Row(q).Intersect(others)
	}
	immune.Subtract(ticking)

	e.Require(append(e.meetings(immune), e.empty(c.Infected), e.empty(healthy))...)
}

// excludePotential asks that no falling head is enabled, or that some crowd breaks the pace.
func (e *encoding) excludePotential(c *certificate.Potential, ticking *protocol.Region) {
	var laggards []sat.Lit
	for q, weight := range c.Weights {
		switch {
		case weight == 0 || !e.states.Has(q) || ticking.Row(q).Has(q):
		case c.Pace() == certificate.Mutual:
			laggards = append(laggards, e.several[q])
		case c.Pace() == certificate.Partnered:
			laggards = append(laggards, e.empty(ticking.Row(q), e.several[q]))
		}
	}
	e.forbid(ticking, e.Any(laggards...))
}

func (e *encoding) excludeShape(sh shape) {
	var differences []sat.Lit
	for q := range e.states.All() {
		switch sh[q] {
		case 0:
			differences = append(differences, e.present[q])
		case 1:
			differences = append(differences, -e.present[q], e.several[q])
		default:
			differences = append(differences, -e.several[q])
		}
	}
	e.Require(differences...)
}
