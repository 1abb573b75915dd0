package tight

import (
	"slices"

	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/stagegraph"
)

// stableKind tests whether all states of a region share one output.
func (s *search) stableKind(region *protocol.Region) (stagegraph.Kind, bool) {
	states := region.States()
	hasFalse, hasTrue := states.Meets(s.outputs[0]), states.Meets(s.outputs[1])
	return stagegraph.StableKind(hasTrue), hasFalse != hasTrue
}

// childFor returns a stage that holds a shape which no clock of the parent covers, or nil.
func (s *search) childFor(parent *node, sh shape) *node {
	least := s.closure(pairsOf(sh))
	if kind, ok := s.stableKind(least); ok {
		return s.stableStage(kind, least)
	}
	if s.Silent(sh) {
		return s.silentStage()
	}

	if i := slices.IndexFunc(parent.exits, least.SubsetOf); i >= 0 {
		return s.add(stagegraph.Transient, parent.exits[i])
	}
	for _, n := range s.nodes {
		between := least.SubsetOf(n.region) && n.region.SubsetOf(parent.region)
		if between && n != parent && n.kind == stagegraph.Transient {
			return n
		}
	}
	if s.plain {
		if region := s.widenByStates(least, parent.region, sh); region != nil {
			return s.add(stagegraph.Transient, region)
		}
	}

	if least.Equal(parent.region) {
		return nil
	}
	if s.widen(least, parent.region, sh) {
		return s.add(stagegraph.Transient, least)
	}
	if s.twoWay && !least.States().Equal(parent.region.States()) && s.mayWait(least, sh) {
		return s.add(stagegraph.Transient, s.fewerStates(least, parent.region))
	}
	return nil
}

// silentStage is the one stage for all silent configurations.
func (s *search) silentStage() *node {
	for _, n := range s.nodes {
		if n.kind == stagegraph.Silent {
			return n
		}
	}

	region := s.root.Clone()
	region.Subtract(s.heads)
	return s.add(stagegraph.Silent, region)
}

// stableStage returns a stable stage that holds the region, enlarging a known one if it can.
// Stable stages need no proof of their own, so all parents share them.
func (s *search) stableStage(kind stagegraph.Kind, least *protocol.Region) *node {
	output := kind == stagegraph.StableTrue
	barred := protocol.NewRegion(len(s.States))
	for pair := range s.root.Pairs() {
		if s.Output[pair.A] != output || s.Output[pair.B] != output {
			barred.Add(pair)
		}
	}

	for _, n := range s.nodes {
		if n.kind == kind && s.grow(n.region, barred).extend(slices.Collect(least.Pairs())...) {
			return n
		}
	}

	s.fillOut(least, barred)
	return s.add(kind, least)
}

// fillOut adds whole states and idle pairs to a stable region, which keeps its description short.
// Other pairs join when a shape needs them.
func (s *search) fillOut(least, barred *protocol.Region) {
	g := s.grow(least, barred)
	states := least.States()
	var candidates []protocol.Pair
	for q := range s.root.States().All() {
		candidates = candidates[:0]
		for partner := range s.root.Row(q).All() {
			if partner == q || states.Has(partner) {
				candidates = append(candidates, protocol.MakePair(q, partner))
			}
		}
		if s.ctx.Err() != nil {
			break
		}

		if g.extend(candidates...) {
			states = least.States()
		} else {
			g.learnFromFailure()
		}
	}

	for pair := range s.root.Pairs() {
		if !s.heads.Has(pair) && s.ctx.Err() == nil && !g.extend(pair) {
			barred.Add(pair)
		}
	}
}

// widen adds the parent's pairs to the region while it keeps a clock for the shape. That is what
// keeps graphs small. It reports false if the region has no such clock to begin with.
func (s *search) widen(region, parent *protocol.Region, sh shape) bool {
	live := s.live(region)
	clock := s.anyClock(live, sh)
	if clock == nil {
		return false
	}

	g := s.grow(region, protocol.NewRegion(len(s.States)))
	// Idle pairs come first: they seldom wake a rule, and so seldom shut other pairs out.
	idle := parent.Clone()
	idle.Subtract(s.heads)
	for _, pair := range slices.AppendSeq(slices.Collect(idle.Pairs()), parent.Pairs()) {
		if region.Has(pair) {
			continue
		}
		if !g.extend(pair) {
			g.barred.Add(pair)
			continue
		}

		before := len(live)
		for _, gained := range g.gained {
			if s.heads.Has(gained) {
				live = append(live, s.TransitionsOn(gained)...)
			}
		}
		if task.Report(s.ctx, "widening stage %d within %s", len(s.nodes), s.limit.O()) != nil {
			break
		}

		if !s.setsBack(clock, live[before:]) {
			continue
		}
		if other := s.anyClock(live, sh); other != nil {
			clock = other
		} else {
			g.undo()
			g.barred.Add(pair)
			live = live[:before]
		}
	}
	return true
}
