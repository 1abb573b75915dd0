package lower

import (
	"cmp"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// This file has the conditions that several arguments share.

// requireRare fails unless each of the states has O(1) agents at all times (Lemma 9).
func (r *Runs) requireRare(states bitset.Set) error {
	for q := range states.All() {
		if r.MayGrow(q) {
			return flawf("the facts do not show that %s is rare", r.Protocol.Name(q))
		}
	}
	return nil
}

// requireRestless fails unless each of the states has O(1) agents in a finished run (Lemma 9).
func (r *Runs) requireRestless(states bitset.Set) error {
	for q := range states.All() {
		if r.MayRest(q) {
			return flawf("the facts allow a finished run with many agents in %s",
				r.Protocol.Name(q))
		}
	}
	return nil
}

// requireLoaded fails unless Lemma 10 fills one of the states.
func (r *Runs) requireLoaded(states bitset.Set) error {
	if !states.Meets(r.Makeable) {
		return Flaw("no state that is counted can be made from the family's step")
	}
	return nil
}

// requireLoadedCount fails unless the weights are a count that Lemma 10 makes Ω(n).
func (r *Runs) requireLoadedCount(w Weights) error {
	return cmp.Or(w.requireNonNegative(r.Protocol), r.requireLoaded(w.Support()))
}

func (w Weights) requireNonNegative(p *protocol.Protocol) error {
	for q, weight := range w {
		if weight < 0 {
			return flawf("the weight of %s is negative", p.Name(q))
		}
	}
	return nil
}

// showsBothOutputs reports whether the states disagree. The protocol has outputs.
func showsBothOutputs(p *protocol.Protocol, states bitset.Set) bool {
	return shows(p, states, true) && shows(p, states, false)
}

func shows(p *protocol.Protocol, states bitset.Set, output bool) bool {
	for q := range states.All() {
		if p.Output[q] == output {
			return true
		}
	}
	return false
}
