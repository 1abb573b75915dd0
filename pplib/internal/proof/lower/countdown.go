package lower

import (
	"cmp"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Countdown watches a weighted count that becomes Ω(n), and is O(1) once the run is finished.
// Who takes part in the rules that lower it decides the row of Lemma 11, and so the class.
type Countdown struct {
	Weights Weights
	Rare    bitset.Set
}

func (*Countdown) Name() string { return "countdown" }

func (*Countdown) classes() []complexity.Class {
	return []complexity.Class{
		complexity.NLogN, complexity.Quadratic, complexity.QuadraticLog, complexity.Cubic,
	}
}

func (a *Countdown) fields() []field { return []field{{"weights", &a.Weights}, {"rare", &a.Rare}} }

func (a *Countdown) awaited(r *Runs) func(protocol.Transition) bool { return r.lowering(a.Weights) }

// CountdownClass returns the best class of a countdown that a rule on the head lowers. Scarce
// holds the weighted states and the rare ones.
func CountdownClass(head protocol.Pair, scarce, rare bitset.Set) complexity.Class {
	switch {
	case AgentsIn(scarce, head) < 2:
		return complexity.NLogN
	case AgentsIn(rare, head) == 0:
		return complexity.Quadratic
	case AgentsIn(rare, head) == 1:
		return complexity.QuadraticLog
	}
	return complexity.Cubic
}

func (a *Countdown) check(r *Runs, class complexity.Class) error {
	if err := r.requireLoadedCount(a.Weights); err != nil {
		return err
	}

	weighted := a.Weights.Support()
	scarce := Union(weighted, a.Rare)
	for _, t := range r.Live {
		if a.Weights.Change(t) < 0 && CountdownClass(t.Head, scarce, a.Rare) < class {
			return flawf("%s lowers the count too often for the class %s", r.ruleText(t), class)
		}
	}
	return cmp.Or(r.requireRare(a.Rare), r.requireRestless(weighted))
}
