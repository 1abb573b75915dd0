package lower

import (
	"cmp"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Barrier gives 2^Ω(n). A weighted count must fall from Ω(n) to O(1), but while it is small it
// rises on average.
type Barrier struct {
	Weights Weights
	Rare    bitset.Set
}

func (*Barrier) Name() string { return "barrier" }

func (*Barrier) classes() []complexity.Class { return []complexity.Class{complexity.Exponential} }

func (a *Barrier) fields() []field { return []field{{"weights", &a.Weights}, {"rare", &a.Rare}} }

func (a *Barrier) awaited(r *Runs) func(protocol.Transition) bool { return r.lowering(a.Weights) }

func (a *Barrier) check(r *Runs, _ complexity.Class) error {
	if err := r.requireLoadedCount(a.Weights); err != nil {
		return err
	}

	p, weighted := r.Protocol, a.Weights.Support()
	scarce := Union(weighted, a.Rare)
	for counted := range weighted.All() {
		if !r.Budget.Spend(driftWork * len(r.byState[counted])) {
			return r.Budget.Err()
		}
		for q := range Without(r.Region.Row(counted), scarce).All() {
			head := protocol.MakePair(counted, q)
			if a.Weights.drift(p, head) <= 0 {
				return flawf("the count does not rise on average when %s meet", p.PairText(head))
			}
		}
	}
	return cmp.Or(r.requireRare(a.Rare), r.requireRestless(weighted))
}
