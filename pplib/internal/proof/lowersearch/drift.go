package lowersearch

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// barrier finds a count that rises on average whenever one of its agents meets the crowd.
func (f *subject) barrier(complexity.Class) lower.Argument {
	candidates := lower.Without(f.restless, f.rare)
	for f.Budget.Spend(10 * len(f.Live)) {
		q, found := f.idleWithCrowd(candidates)
		if !found {
			break
		}
		candidates.Remove(q)
	}

	weights := f.widestFixedPoint(candidates, f.Makeable, func(g *program, weighted bitset.Set) {
		scarce := lower.Union(weighted, f.rare)
		for counted := range weighted.All() {
			for q := range lower.Without(f.Region.Row(counted), scarce).All() {
				g.addDrift(f.Protocol, protocol.MakePair(counted, q))
				g.atLeast(1)
			}
		}
	})
	if weights == nil {
		return nil
	}
	return &lower.Barrier{Weights: weights, Rare: f.rare}
}

// idleWithCrowd finds a counted state that can meet one of the crowd to no effect.
func (f *subject) idleWithCrowd(counted bitset.Set) (protocol.State, bool) {
	scarce := lower.Union(counted, f.rare)
	for q := range counted.All() {
		idle := lower.Without(f.Region.Row(q), scarce)
		for _, t := range f.LiveWith(q) {
			idle.Remove(t.Head.Other(q))
		}
		if !idle.Empty() {
			return q, true
		}
	}
	return 0, false
}

// fairWalk finds a sum without drift that is positive on one way to finish, and negative on the
// others.
func (f *subject) fairWalk(class complexity.Class) lower.Argument {
	const mostEndings = 4
	untried := f.resting.Clone()
	for tries := 0; tries < mostEndings && !untried.Empty(); tries++ {
		ending := f.endingWith(slices.Collect(untried.All())[0])
		untried.Subtract(ending)

		walk := &lower.FairWalk{Weights: f.fairSum(ending)}
		if walk.Weights != nil && f.holds(walk, class) {
			return walk
		}
	}
	return nil
}

// endingWith returns the states that are linked to one by resting together.
func (f *subject) endingWith(first protocol.State) bitset.Set {
	ending := bitset.New(len(f.Base))
	ending.Add(first)
	for waiting := []protocol.State{first}; len(waiting) > 0; waiting = waiting[1:] {
		for q := range lower.Without(f.resting, ending).All() {
			if f.MayRestTogether(waiting[0], q) {
				ending.Add(q)
				waiting = append(waiting, q)
			}
		}
	}
	return ending
}

// fairSum asks for weights that are positive on some resting states, and negative on the others.
func (f *subject) fairSum(positive bitset.Set) lower.Weights {
	g := f.newProgram(f.States)
	for q := range f.States.All() {
		g.allowNegative(q)
	}

	for i, t := range f.Live {
		if i == 0 || f.Live[i-1].Head != t.Head {
			g.addDrift(f.Protocol, t.Head)
			g.zero()
		}
	}
	g.addAgents(f.Step, 1)
	g.zero()

	for q := range f.resting.All() {
		if positive.Has(q) {
			g.add(q, 1)
		} else {
			g.add(q, -1)
		}
		g.atLeast(1)
	}
	return g.solve()
}
