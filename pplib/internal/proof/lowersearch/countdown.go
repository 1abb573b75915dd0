package lowersearch

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// countdown finds the widest count that only heads of the class, or of a better one, lower.
func (f *subject) countdown(class complexity.Class) lower.Argument {
	if class > complexity.Quadratic && f.rare.Empty() {
		return nil
	}
	weights := f.slowCount(class)
	if weights == nil {
		return nil
	}
	return &lower.Countdown{Weights: weights, Rare: f.rare}
}

// endless is a countdown that no rule lowers, since no head has its class.
func (f *subject) endless(class complexity.Class) lower.Argument {
	weights := f.slowCount(class)
	if weights == nil {
		return nil
	}
	return &lower.Endless{Weights: weights}
}

// slowCount finds a loaded count of restless states that no head of a faster class lowers.
func (f *subject) slowCount(class complexity.Class) lower.Weights {
	return f.widestFixedPoint(f.restless, f.Makeable, func(g *program, weighted bitset.Set) {
		scarce := lower.Union(weighted, f.rare)
		for _, t := range f.Live {
			if lower.CountdownClass(t.Head, scarce, f.rare) < class {
				g.addChange(t, 1)
				g.atLeast(0)
			}
		}
	})
}
