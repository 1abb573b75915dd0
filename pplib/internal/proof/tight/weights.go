package tight

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/solve/lp"
)

// weighing is a linear program whose variables are the weights of some states.
type weighing struct {
	*lp.Program
	variable []int // by state; -1 for one without weight
	row      []lp.Term
}

// newWeighing gives a variable to each state in a live head. Weight on another would not help.
func newWeighing(live []protocol.Transition, weightless []bool) *weighing {
	variable, count := slices.Repeat([]int{-1}, len(weightless)), 0
	for i := range live {
		for _, q := range [...]protocol.State{live[i].Head.A, live[i].Head.B} {
			if !weightless[q] && variable[q] < 0 {
				variable[q] = count
				count++
			}
		}
	}

	program := lp.New(count)
	program.Reserve(len(live), 4*len(live))
	return &weighing{Program: program, variable: variable}
}

// addFall adds a multiple of a rule's fall to the row in hand.
func (w *weighing) addFall(t *protocol.Transition, factor float64) {
	for _, q := range [...]protocol.State{t.Head.A, t.Head.B} {
		if w.variable[q] >= 0 {
			w.row = append(w.row, lp.Term{Variable: w.variable[q], Coefficient: factor})
		}
	}
	for _, q := range [...]protocol.State{t.Result.A, t.Result.B} {
		if w.variable[q] >= 0 {
			w.row = append(w.row, lp.Term{Variable: w.variable[q], Coefficient: -factor})
		}
	}
}

// endRow adds the row in hand to the program, unless it has no variable.
func (w *weighing) endRow(demand float64) {
	if len(w.row) > 0 {
		w.AtLeast(demand, w.row...)
	}
	w.row = w.row[:0]
}

// addMeans adds a row for the mean fall on each head, scaled so that its likeliest rule counts
// once.
func (w *weighing) addMeans(p *protocol.Protocol, live []protocol.Transition, demand float64) {
	for head := range certificate.Heads(live) {
		if len(head) == 1 {
			w.addFall(&head[0], 1)
			w.endRow(demand)
			continue
		}

		likeliest := slices.MaxFunc(head, func(s, t protocol.Transition) int {
			return p.Chance(s).Cmp(p.Chance(t))
		})
		for i := range head {
			share, _ := new(big.Rat).Quo(p.Chance(head[i]), p.Chance(likeliest)).Float64()
			w.addFall(&head[i], share)
		}
		w.endRow(demand)
	}
}

// weights turns a solution into whole weights by state. They are all zero if that fails.
func (w *weighing) weights(point []float64) certificate.Weights {
	weights := make(certificate.Weights, len(w.variable))
	whole := lp.Whole(point)
	if len(whole) == 0 || slices.Min(whole) < 0 {
		return weights
	}

	for q, v := range w.variable {
		if v >= 0 {
			weights[q] = whole[v]
		}
	}
	return weights
}

// sureWeights returns weights that no rule raises, with the most falling rules. Floats find them
// and integers confirm them; they are all zero if that fails.
func (s *search) sureWeights(q question, weightless []bool) certificate.Weights {
	live := q.live
	weights := s.memo.weights(surely, live, weightless, func() certificate.Weights {
		w := newWeighing(live, weightless)
		for i := range live {
			w.addFall(&live[i], 1)
			w.endRow(1)
		}
		return w.weights(w.MostPositive(s.ctx))
	})

	if s.setsBack(&certificate.Potential{Weights: weights}, live) {
		clear(weights)
	}
	return weights
}

// meanWeights is sureWeights for the means of the heads.
func (s *search) meanWeights(q question, weightless []bool) certificate.Weights {
	live := q.live
	return s.memo.weights(onAverage, live, weightless, func() certificate.Weights {
		w := newWeighing(live, weightless)
		w.addMeans(s.Protocol, live, 1)
		return s.confirmedOnAverage(w.weights(w.MostPositive(s.ctx)), live)
	})
}

// confirmedOnAverage clears weights that the checker would not take.
func (s *search) confirmedOnAverage(
	weights certificate.Weights, live []protocol.Transition,
) certificate.Weights {
	if weights.Check(s.Protocol) != nil || s.setsBack(&certificate.Average{Weights: weights}, live) {
		clear(weights)
	}
	return weights
}

// movingWeights returns weights that no head raises on average, and that the most enabled heads
// move. For each head that stands still it adds weights under which one of its rules falls.
func (s *search) movingWeights(q question, weightless []bool) certificate.Weights {
	weights := s.meanWeights(q, weightless)
	for head := range certificate.Heads(q.live) {
		if len(head) == 1 || !q.shape.Enables(head[0].Head) {
			continue
		}
		for i := 0; i < len(head) && !weights.Moves(head); i++ {
			weights = addUncancelled(weights, s.loweredBy(&head[i], q.live, weightless), q.live)
		}
	}
	return s.confirmedOnAverage(weights, q.live)
}

// loweredBy returns weights that no head raises on average, and that one rule lowers.
func (s *search) loweredBy(
	t *protocol.Transition, live []protocol.Transition, weightless []bool,
) certificate.Weights {
	return s.memo.weights(goal(t.Rule), live, weightless, func() certificate.Weights {
		w := newWeighing(live, weightless)
		w.addMeans(s.Protocol, live, 0)
		w.addFall(t, 1)
		w.endRow(1)
		return w.weights(w.Solve(s.ctx))
	})
}

// addUncancelled returns base + k·more, for the least k ≥ 1 under which no rule stops moving.
func addUncancelled(base, more certificate.Weights, live []protocol.Transition) certificate.Weights {
	cancels := map[int64]bool{}
	for _, t := range live {
		if before, added := base.Fall(t), more.Fall(t); added != 0 && before%added == 0 {
			cancels[-before/added] = true
		}
	}
	k := int64(1)
	for cancels[k] {
		k++
	}

	sum := slices.Clone(base)
	for q := range sum {
		sum[q] += k * more[q]
	}
	return sum
}
