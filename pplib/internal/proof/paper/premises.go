package paper

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// premises decides which agents can be added to the states present in π without breaking π ∧ T.
// Disabled heads only forbid agents, so this replaces the paper's calls to a solver.
type premises struct {
	persistent Valuation
	disabled   *protocol.Region
	possible   bitset.Set // states that can hold an agent
}

func newPremises(states int, persistent Valuation, disabled *protocol.Region) premises {
	possible := bitset.New(states)
	if !persistent.meets(disabled) {
		for q := range states {
			possible.Put(q, !persistent.Absent.Has(q) && !persistent.pairsUp(q, disabled))
		}
	}
	return premises{persistent, disabled, possible}
}

// allowsPair reports whether two agents can form a pair.
func (m premises) allowsPair(h protocol.Pair) bool {
	return m.possible.Has(h.A) && m.possible.Has(h.B) && !m.disabled.Has(h) && !m.persistent.disables(h)
}

// allowsBeside reports whether q can be occupied while an allowed pair is there.
func (m premises) allowsBeside(h protocol.Pair, q protocol.State) bool {
	row := m.disabled.Row(q)
	return q == h.A || q == h.B || m.possible.Has(q) && !row.Has(h.A) && !row.Has(h.B)
}

// live returns the transitions whose head π ∧ T does not force to be disabled.
func (m premises) live(p *protocol.Protocol) []int {
	var live []int
	for i, t := range p.Transitions {
		if m.allowsPair(t.Head) {
			live = append(live, i)
		}
	}
	return live
}
