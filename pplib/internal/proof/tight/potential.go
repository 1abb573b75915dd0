package tight

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
)

// potential finds a weighted count that no live rule raises.
func (s *search) potential(q question) certificate.Linear {
	clock := &certificate.Potential{Bound: q.class}
	return s.keepPace(q, clock, &clock.Weights, s.sureWeights)
}

// drift finds a weighted count that falls on average.
func (s *search) drift(q question) certificate.Linear {
	clock := &certificate.Average{Bound: q.class}
	return s.keepPace(q, clock, &clock.Weights, s.meanWeights)
}

// noise finds a weighted count that moves, and does not rise on average.
func (s *search) noise(q question) certificate.Linear {
	clock := &certificate.Average{Bound: q.class, Noise: true}
	return s.keepPace(q, clock, &clock.Weights, s.movingWeights)
}

// paced is a clock on one weighted count.
type paced interface {
	certificate.Linear
	Pace() certificate.Pace
}

// weigher returns the weights with the most ticking heads, of those that leave some states
// weightless. There are such weights because valid ones can be added.
type weigher func(q question, weightless []bool) certificate.Weights

// keepPace returns the clock if some weights make it cover the shape, and sets them. A state that
// breaks the pace even under the best weights must have weight zero, and the search repeats.
func (s *search) keepPace(
	q question, clock paced, weights *certificate.Weights, weigh weigher,
) certificate.Linear {
	var ticking [][]protocol.Transition // the enabled heads that may tick
	for head := range certificate.Heads(q.live) {
		if q.shape.Enables(head[0].Head) {
			ticking = append(ticking, head)
		}
	}

	weightless := make([]bool, len(q.shape))
	for len(ticking) > 0 {
		settled := *weights != nil
		for _, state := range lagging(q.shape, ticking, clock.Pace()) {
			weightless[state] = true
			settled = settled && (*weights)[state] == 0
		}
		if settled {
			return clock
		}

		spreadZeros(weightless, q.live)
		ticking = slices.DeleteFunc(ticking, func(head []protocol.Transition) bool {
			return weightless[head[0].Head.A] && weightless[head[0].Head.B]
		})
		if len(ticking) == 0 {
			break
		}

		*weights = weigh(q, weightless)
		ticking = slices.DeleteFunc(ticking, func(head []protocol.Transition) bool {
			return clock.Effect(s.Protocol, head) != certificate.Ticks
		})
	}
	return nil
}

// lagging returns the states of the shape that the pace does not allow to carry weight.
func lagging(sh shape, ticking [][]protocol.Transition, pace certificate.Pace) []protocol.State {
	partners, selfPaired := make([]int, len(sh)), make([]bool, len(sh))
	for _, head := range ticking {
		if pair := head[0].Head; pair.A == pair.B {
			selfPaired[pair.A] = true
		} else {
			partners[pair.A]++
			partners[pair.B]++
		}
	}

	present := sh.Occupied()
	others := len(present) - 1
	return slices.DeleteFunc(present, func(q protocol.State) bool {
		mutual := sh[q] == 1 || selfPaired[q]
		switch pace {
		case certificate.Universal:
			return mutual && partners[q] == others
		case certificate.Mutual:
			return mutual
		case certificate.Partnered:
			return mutual || partners[q] > 0
		}
		return true
	})
}

// spreadZeros marks what weightless states make as weightless too.
func spreadZeros(weightless []bool, live []protocol.Transition) {
	both := func(pair protocol.Pair) bool { return weightless[pair.A] && weightless[pair.B] }

	for changed := true; changed; {
		changed = false
		for i := range live {
			head, result := live[i].Head, live[i].Result
			if both(head) && !both(result) {
				weightless[result.A], weightless[result.B] = true, true
				changed = true
			}
		}
	}
}
