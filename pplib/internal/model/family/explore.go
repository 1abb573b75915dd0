package family

import (
	"errors"
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// Work is counted in the parts of expressions that are evaluated.
const (
	maxWork      = 100_000_000
	fractionCost = 100 // of one part of a probability
	// scoutedSeeds is how many of the first states each new one meets at once.
	scoutedSeeds = 8
)

var errTooManyStates = errors.New("too many states")

func tooMuchWork(job string) *fault.Limit {
	return fault.Limitf("%s takes more than %d steps, the limit", job, maxWork)
}

// match is a rule on one pair, or on one agent, which then fills both places.
type match struct {
	rule        int32
	left, right [2]int32
	weight      int32 // an index into the weights; 0 for none
}

// explorer finds the states that the rules produce, and all matches among them.
type explorer struct {
	*states
	rules   []*rule
	ordered bool

	matches []match
	weights []*big.Rat
	taken   bitset.Set // the ordered pairs that some rule has matched, for otherwise
	changed bitset.Set // the states that some rule of one agent has matched
	work    int

	seeds   int
	unseen  []birth // new states that have not been scouted
	scouted int     // the number of states that have been, or are in unseen
}

// explore lets each state in turn meet itself and all earlier ones.
func explore(s *states, rules []*rule, ordered bool) (*explorer, error) {
	e := &explorer{states: s, rules: rules, ordered: ordered, scouted: len(s.values)}
	e.weights = []*big.Rat{nil}
	e.seeds = min(len(s.values), scoutedSeeds)
	e.changed = bitset.New(protocol.MaxStates)
	if slices.ContainsFunc(rules, func(r *rule) bool { return r.otherwise }) {
		e.taken = bitset.New(protocol.MaxStates * protocol.MaxStates)
	}

	for q := int32(0); int(q) < len(e.values); q++ {
		for i := range rules {
			if err := e.meetEarlier(int32(i), q); err != nil {
				return nil, err
			}
		}
		if err := e.scout(); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// meetEarlier finds the matches of one rule in which q is the latest state.
func (e *explorer) meetEarlier(index, q int32) error {
	r := e.rules[index]
	r.partners.add(r, q, e.values[q])
	e.work += 50 + r.cost
	if r.alone() {
		return e.meet(index, q, q)
	}

	for side := range r.left {
		for _, partner := range r.partners.of(q, side) {
			if side == 1 && r.partners.allow(q, partner) {
				continue // it fits in both orders, and has been met
			}
			if err := e.meet(index, partner, q); err != nil {
				return err
			}
		}
	}
	return e.withinBudget(r)
}

func (e *explorer) withinBudget(r *rule) error {
	switch {
	case e.work > maxWork:
		return e.overrun(r, tooMuchWork("expanding the rules"))
	case len(e.matches) > protocol.MaxRules:
		return e.overrun(r, protocol.TooMany(protocol.MaxRules, "rules"))
	}
	return nil
}

// meet records the matches of a rule on two states, in both orders.
func (e *explorer) meet(index, a, b int32) error {
	r := e.rules[index]
	if len(e.matches)+2 > cap(e.matches) { // append's smaller steps would copy it many times over
		e.matches = slices.Grow(e.matches, len(e.matches)+2)
	}

	before := len(e.matches)
	for _, left := range [...][2]int32{{a, b}, {b, a}} {
		if r.otherwise && e.isTaken(r, left) {
			continue
		}
		m, found, err := e.try(index, left)
		if err != nil {
			return err
		}
		repeats := found && !e.ordered && len(e.matches) > before &&
			e.sameEffect(m, e.matches[before])
		if found && !repeats {
			e.matches = append(e.matches, m)
		}
		if a == b {
			break
		}
	}

	for _, m := range e.matches[before:] {
		e.take(r, m.left)
	}
	return e.withinBudget(r)
}

func (e *explorer) sameEffect(m, other match) bool {
	sameResult := m.right == other.right || m.right == [2]int32{other.right[1], other.right[0]}
	return sameResult && (m.weight == other.weight ||
		e.weights[m.weight].Cmp(e.weights[other.weight]) == 0)
}

// never reports whether a match has probability or rate 0.
func (e *explorer) never(m match) bool { return m.weight != 0 && e.weights[m.weight].Sign() == 0 }

func pairIndex(a, b int32) int { return int(a)*protocol.MaxStates + int(b) }

func (e *explorer) isTaken(r *rule, left [2]int32) bool {
	if r.alone() {
		return e.changed.Has(int(left[0]))
	}
	return e.taken.Has(pairIndex(left[0], left[1]))
}

func (e *explorer) take(r *rule, left [2]int32) {
	switch {
	case r.alone():
		e.changed.Add(int(left[0]))
	case e.taken == nil:
	case e.ordered:
		e.taken.Add(pairIndex(left[0], left[1]))
	default:
		e.taken.Add(pairIndex(left[0], left[1]))
		e.taken.Add(pairIndex(left[1], left[0]))
	}
}
