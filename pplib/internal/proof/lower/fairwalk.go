package lower

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// FairWalk gives n². A weighted sum starts at O(1), has no drift, and is Ω(n) away from 0 once
// the run is finished.
type FairWalk struct{ Weights Weights }

func (*FairWalk) Name() string { return "fair-walk" }

func (*FairWalk) classes() []complexity.Class { return []complexity.Class{complexity.Quadratic} }

func (a *FairWalk) fields() []field { return []field{{"weights", &a.Weights}} }

func (a *FairWalk) awaited(r *Runs) func(protocol.Transition) bool {
	return func(t protocol.Transition) bool {
		return r.Region.Has(t.Head) && a.Weights.Change(t) != 0
	}
}

func (a *FairWalk) check(r *Runs, _ complexity.Class) error {
	if err := a.checkFair(r); err != nil {
		return err
	}
	return a.checkEnds(r)
}

// checkFair makes sure that the sum starts at a constant, and is a martingale.
func (a *FairWalk) checkFair(r *Runs) error {
	p := r.Protocol
	if a.Weights.sum(r.Step).Sign() != 0 {
		return Flaw("the family's step changes the walk")
	}
	for i, t := range r.Live {
		if !r.Budget.Spend(driftWork) {
			return r.Budget.Err()
		}
		isNewHead := i == 0 || r.Live[i-1].Head != t.Head
		if isNewHead && a.Weights.drift(p, t.Head) != 0 {
			return flawf("the walk is not fair when %s meet", p.PairText(t.Head))
		}
	}
	return nil
}

// checkEnds makes sure that the unbounded states of a finished shape all have one sign.
func (a *FairWalk) checkEnds(r *Runs) error {
	var resting []protocol.State
	for q := range r.States.All() {
		if r.MayRest(q) {
			resting = append(resting, q)
		}
	}

	for _, low := range resting {
		for _, high := range resting {
			if a.Weights[low] <= 0 && a.Weights[high] >= 0 && r.MayRestTogether(low, high) {
				return flawf("the facts allow a run to finish near 0, with many agents in %s",
					r.Protocol.PairText(protocol.MakePair(low, high)))
			}
		}
	}
	return nil
}
