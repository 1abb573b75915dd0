package lowersearch

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

const (
	maxDifferences = 2   // between the two starts
	maxMessengers  = 600 // kinds of twin with a weight
)

// messenger tries two families with one step, if their runs end differently.
func (s *search) messenger(first, second *subject) {
	if first.resting.Meets(second.resting) {
		return
	}

	// Shifting a family by its step keeps its facts, and may turn an addition into a swap.
	step, a, b := first.Family.Step, first.Family.Base, second.Family.Base
	for _, bases := range [][2]lower.Input{{a, b}, {sum(a, step), b}, {a, sum(b, step)}} {
		if !s.wants(complexity.QuadraticLog) {
			return
		}
		argument := &lower.Messenger{OtherBase: bases[1], OtherFacts: second.Facts()}
		argument.Potential = s.twinPotential(first, bases)
		if argument.Potential == nil {
			continue
		}

		proof := first.proof(argument, complexity.QuadraticLog)
		proof.Family.Base = bases[0]
		s.offer(proof)
	}
}

// twinSearch explores the twins of two runs. A twin joins the crowd if it does no harm there. The
// others are messengers, and a linear program weighs them.
type twinSearch struct {
	*search
	crowd      crowd
	messengers []lower.Twin
	index      map[lower.Twin]int // into messengers
	met        map[[2]lower.Twin]bool
	rows       []row
	hasRow     map[row]bool
}

// row is a meeting, by the indices of the messengers before and after it. The crowd is -1.
type row struct{ before, after [2]int }

// twinPotential weighs and explores in turn, until the weights allow no meeting that is new.
func (s *search) twinPotential(f *subject, bases [2]lower.Input) lower.TwinWeights {
	if s.coupling == nil {
		s.coupling = lower.NewCoupling(s.budget, s.p)
	}
	first, second := s.p.Initial(bases[0]), s.p.Initial(bases[1])
	start, _ := s.coupling.Differences(first, second)
	if len(start) > maxDifferences {
		return nil
	}

	t := &twinSearch{
		search: s, crowd: crowd{coupling: s.coupling, isMember: map[lower.Twin]bool{}},
		index: map[lower.Twin]int{}, met: map[[2]lower.Twin]bool{}, hasRow: map[row]bool{},
	}
	for q := range first {
		if f.Step[q] > 0 || first[q] > 0 && second[q] > 0 {
			t.classify(lower.Twin{First: q, Second: q})
		}
	}
	for _, twin := range start {
		t.classify(twin)
	}

	for len(t.messengers) <= maxMessengers {
		weights := t.weigh()
		if weights == nil {
			return nil
		}
		hasGrown := t.explore(weights, start)
		if !hasGrown {
			return weights
		}
	}
	return nil
}

// classify returns the index of a twin among the messengers, or -1 if it is in the crowd.
func (t *twinSearch) classify(twin lower.Twin) int {
	t.crowd.consider(twin)
	if t.crowd.isMember[twin] {
		return -1
	}
	if _, known := t.index[twin]; !known {
		t.index[twin] = len(t.messengers)
		t.messengers = append(t.messengers, twin)
	}
	return t.index[twin]
}

// weigh returns the least weights that none of the meetings so far raises, or nil.
func (t *twinSearch) weigh() lower.TwinWeights {
	count := len(t.messengers)
	g := newProgram(t.ctx, t.budget, count, bitset.Full(count))
	add := func(indices [2]int, factor float64) {
		for _, i := range indices {
			if i >= 0 {
				g.add(i, factor)
			}
		}
	}
	for _, r := range t.rows {
		add(r.before, 1)
		add(r.after, -1)
		g.atLeast(0)
	}

	solution := g.positive()
	if solution == nil {
		return nil
	}
	weights := lower.TwinWeights{}
	for _, twin := range t.crowd.members {
		weights[twin] = 0
	}
	for i, twin := range t.messengers {
		weights[twin] = solution[i]
	}
	return weights
}

// explore holds the meetings that the weights allow, and reports whether there were new ones. To
// save programs it lets new messengers meet the crowd too, until their number has doubled.
func (t *twinSearch) explore(weights lower.TwinWeights, start []lower.Twin) bool {
	meetings, known := len(t.met), len(t.messengers)
	total, _ := weights.Total(start...)
	for a, b := range weights.Meetings(total) {
		if weights[b] > 0 && len(t.messengers) <= 2*known {
			t.meet(a, b)
		}
	}

	for i := known; i < len(t.messengers) && len(t.messengers) <= 2*known; i++ {
		for _, listener := range t.crowd.members {
			t.meet(listener, t.messengers[i])
		}
	}
	return len(t.met) > meetings
}

func (t *twinSearch) meet(a, b lower.Twin) {
	const lookupWork = 100
	if !t.budget.Spend(lookupWork) || t.met[[2]lower.Twin{a, b}] {
		return
	}
	t.met[[2]lower.Twin{a, b}] = true

	for _, outcome := range t.coupling.Meet(a, b) {
		r := row{
			before: [2]int{t.classify(a), t.classify(b)},
			after:  [2]int{t.classify(outcome[0]), t.classify(outcome[1])},
		}
		slices.Sort(r.before[:])
		slices.Sort(r.after[:])
		if !t.hasRow[r] && r.before != r.after {
			t.hasRow[r] = true
			t.rows = append(t.rows, r)
		}
	}
}
