package lowersearch

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/lower"
)

// suggestFact looks for a fact that refutes the shape least. It prefers one that also refutes all
// shapes up to most, since that ends the question.
func (f *subject) suggestFact(least, most lower.Shape) lower.Fact {
	finders := []func(least, most lower.Shape) lower.Fact{f.trap, f.growth, f.value, f.congruence}
	for _, find := range finders {
		narrow := find(least, least)
		if narrow == nil {
			continue
		}
		for _, widen := range finders {
			if wide := widen(least, most); wide != nil {
				return wide
			}
		}
		return narrow
	}
	return nil
}

// statesUpTo returns the states that runs can fill and that have at most the level in a shape.
func (f *subject) statesUpTo(level lower.Level, shape lower.Shape) bitset.Set {
	states := f.States.Clone()
	for q := range shape {
		states.Put(q, states.Has(q) && shape[q] <= level)
	}
	return states
}

// trap finds a minimal trap that the shapes leave empty.
func (f *subject) trap(_, most lower.Shape) lower.Fact {
	marked := lower.Union(f.StepStates(), f.Base.Support())
	trap := f.statesUpTo(lower.None, most)
	f.shrinkToTrap(trap)
	if !trap.Meets(marked) {
		return nil
	}

	for q := range most {
		if !trap.Has(q) {
			continue
		}
		smaller := trap.Clone()
		smaller.Remove(q)
		f.shrinkToTrap(smaller)
		if smaller.Meets(marked) {
			trap = smaller
		}
	}
	return &lower.Trap{States: trap}
}

// shrinkToTrap leaves the largest trap in a set.
func (f *subject) shrinkToTrap(states bitset.Set) {
	for f.Budget.Spend(4*len(f.Live)) && protocol.DropLeaks(states, f.Live) {
	}
}

// valueProgram asks for a sum that never rises, and whose negative weights lie in a set.
func (f *subject) valueProgram(mayBeNegative bitset.Set) *program {
	g := f.newProgram(f.States)
	for q := range mayBeNegative.All() {
		g.allowNegative(q)
	}

	for _, t := range f.Live {
		g.addChange(t, -1)
		g.atLeast(0)
	}
	g.addAgents(f.Step, -1)
	g.atLeast(0)
	return g
}

func valueOf(weights lower.Weights) lower.Fact {
	if weights == nil {
		return nil
	}
	return &lower.Value{Weights: weights}
}

// growth finds a sum that the shapes would make tend to infinity, or keep from falling with k.
func (f *subject) growth(least, most lower.Shape) lower.Fact {
	g := f.valueProgram(f.statesUpTo(lower.Several, most))
	for q, level := range least {
		if level == lower.Unbounded {
			g.add(q, 1)
		}
	}
	g.addAgents(f.Step, -1)
	g.atLeast(1)
	return valueOf(g.solve())
}

// value finds a sum that is larger in the shapes than in the base.
func (f *subject) value(least, most lower.Shape) lower.Fact {
	g := f.valueProgram(f.settled(least, most))
	for q, level := range least {
		g.add(q, float64(level.Least()))
	}
	g.addAgents(f.Base, -1)
	g.atLeast(1)
	return valueOf(g.solve())
}

// settled returns the states that runs can fill and whose count is the same in all the shapes.
func (f *subject) settled(least, most lower.Shape) bitset.Set {
	states := f.statesUpTo(lower.One, most)
	for q := range least {
		states.Put(q, states.Has(q) && least[q] == most[q])
	}
	return states
}

// congruence finds a remainder on which the shapes and the base differ.
func (f *subject) congruence(least, most lower.Shape) lower.Fact {
	settled := slices.Collect(f.settled(least, most).All())
	for _, kept := range keptSums(f.Budget, f.Live, f.Step, settled) {
		if kept.Modulus == 0 {
			continue // a value would do
		}

		difference := new(big.Int)
		for _, q := range settled {
			term := big.NewInt(least[q].Least() - f.Base[q])
			difference.Add(difference, term.Mul(term, big.NewInt(kept.Weights[q])))
		}
		if difference.Mod(difference, big.NewInt(kept.Modulus)).Sign() != 0 {
			return &kept
		}
	}
	return nil
}
