package tight

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
)

// A small protocol is worth a second search, for a proof that is easier to read.
const plainStates, plainStages = 30, 8

// simplified searches again at the same limit, giving each quick clock a step of its own and
// preferring stages that only lack whole states. It returns that proof if it is as small as the
// first, or tiny.
func (s *search) simplified(first *Result) *Result {
	plainAlready := s.limit <= complexity.Quadratic && first.Proof.Graph().Depth() <= 1
	if plainAlready || len(s.States) > plainStates {
		return first
	}

	budget, wasComplete := s.maxStages, !s.failed
	most := max(plainStages, len(first.Proof))
	s.plain, s.maxStages = true, 2*most
	complete := s.prove()
	s.plain, s.maxStages = false, budget

	if complete != wasComplete || s.overBudget || s.ctx.Err() != nil {
		return first
	}
	if second := s.result(); len(second.Proof) <= most {
		return second
	}
	return first
}

// openQuickly gives the stage one clock of class n², if that beats the limit and ends in smaller
// closed regions: a duel, or the merging of agents until no weighted pair is left. The first
// search does only the merging, at the root, where it spares many narrow children.
func (s *search) openQuickly(n *node, live []protocol.Transition) {
	if s.limit <= complexity.Quadratic || !s.plain && n != s.nodes[0] {
		return
	}
	everyone := slices.Repeat(shape{certificate.Several}, len(s.States))
	crowd := question{live, everyone, complexity.Quadratic}

	if merging := s.potential(crowd); merging != nil {
		idle := n.region.Clone()
		idle.Subtract(certificate.Ticking(s.Protocol, merging, live))
		if rest := s.closure(slices.Collect(idle.Pairs())); !rest.Equal(n.region) {
			n.clocks, n.exits = append(n.clocks, merging), append(n.exits, rest)
			return
		}
	}

	clock, found := s.duel(crowd).(*certificate.Duel)
	if !found || !s.plain {
		return
	}
	n.clocks = append(n.clocks, clock)
	for _, loser := range [...]protocol.State{clock.Rivals.A, clock.Rivals.B} {
		// Closed, since no live rule raises the loser's count.
		rest := n.region.Clone()
		for partner := range n.region.Row(loser).All() {
			if clock.Rivals.A != clock.Rivals.B || partner == loser {
				rest.Remove(protocol.MakePair(loser, partner))
			}
		}
		n.exits = append(n.exits, rest)
	}
}

// widenByStates returns the parent less some states, with a clock for the shape; or nil.
func (s *search) widenByStates(least, parent *protocol.Region, sh shape) (widest *protocol.Region) {
	// The first candidate is in already, and so tests the shape's own states.
	candidates := slices.AppendSeq(sh.Occupied()[:1], parent.States().All())

	states := least.States()
	for _, q := range candidates {
		larger := states.Clone()
		larger.Add(q)
		region := s.closure(pairsAmong(parent, larger))
		if s.anyClock(s.live(region), sh) != nil {
			widest, states = region, region.States()
		}
	}
	return widest
}
