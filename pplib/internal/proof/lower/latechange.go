package lower

import (
	"cmp"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// LateChange gives n² log n. A potential dwindles until a few active agents are left. Those then
// put Ω(n) agents into the wrong states, and only a few agents can take them out again.
type LateChange struct {
	Potential Weights // its states are the active ones
	Wrong     bitset.Set
	Rare      bitset.Set
}

func (*LateChange) Name() string { return "late-change" }

func (*LateChange) classes() []complexity.Class {
	return []complexity.Class{complexity.QuadraticLog}
}

func (a *LateChange) fields() []field {
	return []field{{"potential", &a.Potential}, {"wrong", &a.Wrong}, {"rare", &a.Rare}}
}

func (a *LateChange) awaited(r *Runs) func(protocol.Transition) bool {
	return r.lowering(CountOf(r.Protocol, a.Wrong))
}

// Few returns the states that have O(1) agents once the potential has dwindled.
func (a *LateChange) Few() bitset.Set { return Union(a.Potential.Support(), a.Rare) }

func (a *LateChange) check(r *Runs, _ complexity.Class) error {
	if err := cmp.Or(a.checkPotential(r), a.checkSlowRemoval(r)); err != nil {
		return err
	}
	return a.checkFilling(r)
}

// checkPotential tests condition 1: the run passes a long stretch with few active agents.
func (a *LateChange) checkPotential(r *Runs) error {
	if err := a.Potential.requireNonNegative(r.Protocol); err != nil {
		return err
	}
	active, few := a.Potential.Support(), a.Few()
	if !active.Meets(r.StepStates()) {
		return Flaw("the family's step has no active agent")
	}

	for _, t := range r.Live {
		change := a.Potential.Change(t)
		if change > 0 {
			return flawf("%s raises the potential", r.ruleText(t))
		}
		if change < 0 && AgentsIn(few, t.Head) < 2 {
			return flawf("%s lowers the potential with an agent of the crowd", r.ruleText(t))
		}
	}
	return r.requireRestless(active)
}

// checkSlowRemoval tests condition 2: the wrong states must be emptied, and only the few can.
func (a *LateChange) checkSlowRemoval(r *Runs) error {
	few, wrong := a.Few(), CountOf(r.Protocol, a.Wrong)
	if a.Wrong.Meets(few) {
		return Flaw("a wrong state is also active or rare")
	}
	for _, t := range r.Live {
		if wrong.Change(t) < 0 && AgentsIn(few, t.Head) == 0 {
			return flawf("%s empties a wrong state without an active or rare agent", r.ruleText(t))
		}
	}
	return cmp.Or(r.requireRare(a.Rare), r.requireRestless(a.Wrong))
}

// checkFilling tests condition 3: while enough agents are active, nearly every other agent outside
// the wrong states has a partner with which it adds to them.
func (a *LateChange) checkFilling(r *Runs) error {
	active, few, wrong := a.Potential.Support(), a.Few(), CountOf(r.Protocol, a.Wrong)

	for q := range Without(r.States, Union(few, a.Wrong)).All() {
		var partners []protocol.State
		for _, t := range r.byState[q] {
			if partner := t.Head.Other(q); few.Has(partner) && wrong.Change(t) > 0 {
				partners = append(partners, partner)
			}
		}

		for busy := range active.All() {
			if r.mayGrowWithout(partners, q, busy) {
				return flawf("the facts allow many in %s and %s, with none to put %[1]s wrong",
					r.Protocol.Name(q), r.Protocol.Name(busy))
			}
		}
	}
	return nil
}
