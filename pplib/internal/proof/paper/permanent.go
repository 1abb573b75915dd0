package paper

import (
	"ppnb/pplib/internal/model/protocol"
)

// permanentHeads computes J: the largest part of Exp that no rule can enable again once all of
// it is disabled.
func permanentHeads(
	p *protocol.Protocol, m premises, live []int, expiring *protocol.Region,
) *protocol.Region {
	heads := expiring.Clone()
	for {
		disabled := m.disabled.Clone()
		disabled.Union(heads)
		assuming := newPremises(len(p.States), m.persistent, disabled)

		kept := heads.Clone()
		for _, i := range live {
			if t := p.Transitions[i]; assuming.allowsPair(t.Head) {
				dropReenabled(kept, heads, assuming, t)
			}
		}
		if kept.Equal(heads) {
			return heads
		}
		heads = kept
	}
}

// dropReenabled removes from kept the heads that t can enable.
func dropReenabled(kept, heads *protocol.Region, m premises, t protocol.Transition) {
	kept.Remove(t.Result)
	for _, made := range [...]protocol.State{t.Result.A, t.Result.B} {
		if t.Head.Count(made) > 0 {
			continue
		}
		for partner := range heads.Row(made).All() {
			if (partner == made || !m.persistent.Present.Has(made)) && m.allowsBeside(t.Head, partner) {
				kept.Remove(protocol.MakePair(made, partner))
			}
		}
	}
}

// lastResults computes K: the right sides of the rules that can fire last before J is disabled.
// The paper's table counts only rules with a head in J, which misses cases.
func lastResults(
	p *protocol.Protocol, m premises, live []int, s *Step, asPublished bool,
) *protocol.Region {
	results := protocol.NewRegion(len(p.States))
	for _, i := range live {
		t := p.Transitions[i]
		if results.Has(t.Result) {
			continue
		}
		if s.Permanent.Has(t.Head) || !asPublished && canDisableLast(m, s, t) {
			results.Add(t.Result)
		}
	}
	return results
}

// canDisableLast reports whether t can take away an agent of the last enabled head of J.
func canDisableLast(m premises, s *Step, t protocol.Transition) bool {
	c := m.persistent.clone()
	for _, taken := range [...]protocol.State{t.Head.A, t.Head.B} {
		for partner := range s.Permanent.Row(taken).All() {
			h := protocol.MakePair(taken, partner)
			if !m.allowsPair(h) || !m.allowsBeside(t.Head, partner) {
				continue
			}

			// Fire t in the least configuration that enables both it and h.
			copy(c.Present, m.persistent.Present)
			clear(c.Several)
			for _, q := range [...]protocol.State{partner, t.Head.A, t.Head.B, t.Result.A, t.Result.B} {
				before := max(t.Head.Count(q), h.Count(q))
				if m.persistent.Present.Has(q) {
					before = max(before, 1)
				}
				c.raise(q, before+t.Change(q))
			}
			if !c.meets(s.After) {
				return true
			}
		}
	}
	return false
}
