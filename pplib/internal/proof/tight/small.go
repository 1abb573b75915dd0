package tight

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/landscape"
	"ppnb/pplib/internal/proof/stagegraph"
)

// A small stage can afford a costly clock, which covers many shapes at once: a landscape, a sum of
// logarithms or a way out. Its shapes are listed instead of being left to the SAT solver. The
// costly searches wait until the rest of the graph stands, since most limits fail before that.

// wayOutStates is the most states of a stage that gets a way out.
const wayOutStates = 9

func (s *search) isSmall(region *protocol.Region) bool {
	if s.limit == complexity.Factorial {
		return region.States().Count() <= wayOutStates
	}
	return region.States().Count() <= landscape.MaxStates
}

// finishes reports whether a shape is silent, or its closure stable.
func (s *search) finishes(sh shape, least *protocol.Region) bool {
	_, stable := s.stableKind(least)
	return stable || s.Silent(sh)
}

// hopeful reports whether some stage might deal with a shape within the limit.
func (s *search) hopeful(sh shape) bool {
	least := s.closure(pairsOf(sh))
	return s.finishes(sh, least) || s.mayWait(least, sh) || s.anyClock(s.live(least), sh) != nil
}

// mayWait reports whether a costly clock of the region could cover the shape. Below n² log n they
// all need Ω(n) reacting pairs, whichever state holds the crowd.
func (s *search) mayWait(region *protocol.Region, sh shape) bool {
	if !s.isSmall(region) {
		return false
	}
	if s.limit >= complexity.QuadraticLog {
		return true
	}

	present := sh.Occupied()
	for _, crowd := range present {
		reacts := s.heads.Row(crowd).Has
		if sh[crowd] == certificate.Several && !slices.ContainsFunc(present, reacts) {
			return false
		}
	}
	return true
}

// fewerStates returns a closed region between a shape's closure and the parent. If it can, that is
// the parent less the states that the closure lacks, which is the easiest to describe.
func (s *search) fewerStates(least, parent *protocol.Region) *protocol.Region {
	region := s.closure(pairsAmong(parent, least.States()))
	if region.States().Equal(least.States()) && !region.Equal(parent) {
		return region
	}
	return least
}

// expandSmall starts a stage afresh. A costly clock must not rise on any open shape, so all the
// shapes that finish or lose a state for good go to children.
func (s *search) expandSmall(n *node, live []protocol.Transition) {
	n.clocks, n.children, n.exits = nil, nil, nil
	states := n.region.States()

	s.divide(n, live, func(sh shape, least *protocol.Region) bool {
		return s.finishes(sh, least) || !least.States().Equal(states)
	})
}

// divide gives children to the shapes that leave, and to those that no clock of the stage can
// cover. Of the others, those without a linear clock become pending.
func (s *search) divide(
	n *node, live []protocol.Transition, leaves func(shape, *protocol.Region) bool,
) {
	var waiting []shape
	for _, sh := range slices.Backward(shapesOf(n.region, len(s.States))) {
		if s.stopped(n) {
			return
		}
		if !s.isOpen(n, sh) || s.addTrap(n, sh) {
			continue
		}

		least := s.closure(pairsOf(sh))
		if !leaves(sh, least) {
			if s.anyClock(live, sh) != nil {
				continue
			}
			if s.mayWait(n.region, sh) {
				waiting = append(waiting, sh)
				continue
			}
		}

		child := s.childFor(n, sh)
		waitsBelow := child == nil && !least.Equal(n.region) && s.mayWait(least, sh)
		if child == n || waitsBelow {
			child = s.add(stagegraph.Transient, s.fewerStates(least, n.region))
		}
		if child == nil {
			s.giveUp(n, sh)
			return
		}
		s.adopt(n, child)
	}

	// A child that came later may hold some of them. The list is not nil even if it is empty.
	held := func(sh shape) bool { return !s.isOpen(n, sh) }
	n.pending = append([]shape{}, slices.DeleteFunc(waiting, held)...)
}

// isOpen reports whether a shape lies in no child of the stage and empties none of its traps.
func (s *search) isOpen(n *node, sh shape) bool {
	present := sh.Support()
	_, agreed := s.Consensus(sh)

	// As in uncovered, a silent shape that agrees deserves a stable stage.
	holds := func(child *node) bool {
		return child.region.Contains(sh) && !(child.kind == stagegraph.Silent && agreed)
	}
	empty := func(trap bitset.Set) bool { return !trap.Meets(present) }
	return !slices.ContainsFunc(n.children, holds) && !slices.ContainsFunc(n.traps, empty)
}
