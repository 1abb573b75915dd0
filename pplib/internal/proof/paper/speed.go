package paper

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/stagegraph"
)

// isFast tests that, while some head of Exp is enabled, every occupied state of an upper
// component is in an enabled head of Exp.
func isFast(m premises, graph *stagegraph.Transformation, expiring *protocol.Region) bool {
	c := m.persistent.clone()
	for q := range graph.Upper().All() {
		for h := range expiring.Pairs() {
			if h.Count(q) > 0 || !m.allowsBeside(h, q) {
				continue
			}
			copy(c.Present, m.persistent.Present)
			c.Present.Add(h.A)
			c.Present.Add(h.B)
			if !c.pairsUp(q, expiring) {
				return false
			}
		}
	}
	return true
}

// isVeryFast tests that every live rule that touches an upper component moves both its agents
// out of both their components.
func isVeryFast(p *protocol.Protocol, graph *stagegraph.Transformation, live []int) bool {
	upper := graph.Upper()
	for _, i := range live {
		head, result := p.Transitions[i].Head, p.Transitions[i].Result
		if !upper.Has(head.A) && !upper.Has(head.B) && !upper.Has(result.A) && !upper.Has(result.B) {
			continue
		}

		for _, q := range [...]protocol.State{head.A, head.B} {
			home := graph.Component[q]
			if home == graph.Component[result.A] || home == graph.Component[result.B] {
				return false
			}
		}
	}
	return true
}
