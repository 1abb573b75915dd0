package tight

import (
	"slices"

	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
)

// secondSearch also knows the clocks that move both ways. It tries each class once.
type secondSearch struct {
	search
	first   *search
	untried []complexity.Class
}

func (s *search) newSecondSearch(off bool) *secondSearch {
	second := &secondSearch{search: *s, first: s}
	second.twoWay = true
	if !off {
		second.untried = twoWayLimits
	}
	return second
}

// improve returns a proof of the lowest untried class that has one, up to some class; or nil.
func (s *secondSearch) improve(most complexity.Class) *Result {
	s.obstacles = slices.Concat(s.obstacles, s.first.obstacles)

	for ; len(s.untried) > 0 && s.untried[0] <= most; s.untried = s.untried[1:] {
		undecided := s.overBudget
		if s.try(s.untried[0]) {
			result := s.simplified(s.result())
			result.FasterUndecided, result.TwoWay = undecided, true
			return result
		}
	}
	return nil
}

// try first looks at the shapes that stopped earlier searches, which mostly stop this one
// too.
func (s *secondSearch) try(limit complexity.Class) bool {
	s.limit, s.overBudget = limit, false
	if limit == complexity.NLogN && s.startsWithIdleCrowd() {
		return false
	}
	for _, sh := range slices.Backward(s.obstacles) {
		if !s.hopeful(sh) {
			return false
		}
	}
	return s.prove()
}

// startsWithIdleCrowd reports whether some start is unfinished, though a crowd in it reacts with
// nobody. No clock of class n log n covers such a shape.
func (s *secondSearch) startsWithIdleCrowd() bool {
	inputs := s.InputStates()
	for _, crowd := range inputs {
		reacts := s.heads.Row(crowd).Has
		start := shapeOf(s.Leaders)
		if reacts(crowd) || slices.ContainsFunc(start.Occupied(), reacts) {
			continue
		}

		for _, q := range inputs {
			if !reacts(q) {
				start[q] = certificate.Several
			}
		}
		if !s.finishes(start, s.closure(pairsOf(start))) {
			return true
		}
	}
	return false
}
