package tight

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
)

// duel finds two states that no live rule makes more of, and that use each other up.
func (s *search) duel(q question) certificate.Linear {
	rises := make([]bool, len(s.States))
	for _, t := range q.live {
		for _, made := range [...]protocol.State{t.Result.A, t.Result.B} {
			rises[made] = rises[made] || t.Change(made) > 0
		}
	}

	i := slices.IndexFunc(q.live, func(t protocol.Transition) bool {
		a, b := t.Head.A, t.Head.B
		return q.shape.Enables(t.Head) && !rises[a] && !rises[b] && t.Change(a) < 0 && t.Change(b) < 0
	})
	if i < 0 {
		return nil
	}
	return &certificate.Duel{Rivals: q.live[i].Head}
}

// duelTries is how many enabled heads a weighted duel is grown from.
const duelTries = 4

// weightedDuel finds two weighted counts that use each other up.
func (s *search) weightedDuel(q question) certificate.Linear {
	tries := 0
	for head := range certificate.Heads(q.live) {
		pair := head[0].Head
		if pair.A == pair.B || !q.shape.Enables(pair) {
			continue // a duel within one state is a potential
		}
		for _, champion := range [...]protocol.State{pair.A, pair.B} {
			if clock := s.duelFrom(q, champion, pair.Other(champion)); clock != nil {
				return clock
			}
		}

		// Small protocols try every head, so that their bounds do not depend on any order.
		tries++
		if tries == duelTries && len(s.States) > plainStates {
			break
		}
	}
	return nil
}

// duelFrom weighs one side on few states besides the champion, and the other on all the states
// that fight each of those.
func (s *search) duelFrom(q question, champion, rival protocol.State) certificate.Linear {
	// On a head that stays among the weightless, nothing falls.
	leaves := func(t protocol.Transition) bool { return t.Change(champion) < 0 }
	if !slices.ContainsFunc(s.TransitionsOn(protocol.MakePair(champion, rival)), leaves) {
		return nil
	}

	weightless := s.mostWeightless(q.live, champion, rival)
	if weightless == nil {
		return nil
	}
	left := s.meanWeights(q, weightless)
	if left[champion] == 0 {
		return nil
	}

	return s.findOpponents(q, left)
}

// findOpponents completes a weighted duel from its left side. A state that fails to fight one of
// that side's present states must be weightless on the right, and the search repeats.
func (s *search) findOpponents(q question, left certificate.Weights) certificate.Linear {
	present := q.shape.Occupied()
	army := slices.DeleteFunc(slices.Clone(present), func(state protocol.State) bool {
		return left[state] == 0
	})
	clock := &certificate.WeightedDuel{Sides: [2]certificate.Weights{left, left}}
	fightsAll := func(state protocol.State) bool {
		return !slices.ContainsFunc(army, func(other protocol.State) bool {
			return !s.ticks(clock, protocol.MakePair(state, other))
		})
	}

	weightless := make([]bool, len(s.States))
	weighable := func(state protocol.State) bool { return !weightless[state] }
	weighted := func(state protocol.State) bool { return clock.Sides[1][state] > 0 }

	for first := true; ; first = false {
		settled := !first
		for state := range weightless {
			counts := first || q.shape[state] > 0 // absent states only make the clock cover more
			if left[state] > 0 || counts && !fightsAll(state) {
				weightless[state] = true
				settled = settled && !weighted(state)
			}
		}
		if settled {
			return clock
		}

		spreadZeros(weightless, q.live)
		if !slices.ContainsFunc(present, weighable) {
			return nil
		}
		clock.Sides[1] = s.meanWeights(q, weightless)
		if !slices.ContainsFunc(present, weighted) {
			return nil
		}
	}
}

// mostWeightless returns a maximal set of states that holds the rival and cannot make the
// champion, or nil if there is none.
func (s *search) mostWeightless(live []protocol.Transition, champion, rival protocol.State) []bool {
	weightless := make([]bool, len(s.States))
	join := func(state protocol.State) bool {
		larger := slices.Clone(weightless)
		larger[state] = true
		spreadZeros(larger, live)
		if !larger[champion] {
			weightless = larger
		}
		return !larger[champion]
	}

	if !join(rival) {
		return nil
	}
	for state := range s.States {
		if !weightless[state] && s.ctx.Err() == nil {
			join(state)
		}
	}
	return weightless
}
