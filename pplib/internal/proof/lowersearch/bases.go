package lowersearch

import (
	"iter"
	"math"
	"math/big"
	"slices"

	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/lower"
)

const (
	maxBases       = 12 // for one step
	maxComparisons = 8  // that are read from the conditions
	maxExtraAgents = 3  // of one symbol in a base that no comparison suggests
)

// bases lists bases that meet assume: with the step, the likeliest first.
func (s *search) bases(step lower.Input) []lower.Input {
	candidates := append([]lower.Input{s.noInput()}, s.boundary(step)...)
	candidates = append(candidates, s.turningPoints(step, s.p.Assume)...)
	candidates = append(candidates, s.turningPoints(step, s.p.Predicate)...)
	for count := int64(1); count <= maxExtraAgents; count++ {
		for _, single := range s.singles() {
			candidates = append(candidates, times(single, count))
		}
	}
	candidates = append(candidates, s.couples()...)

	var bases []lower.Input
	for _, candidate := range candidates {
		base, ok := s.allowedBase(candidate, step)
		isBase := func(other lower.Input) bool { return slices.Equal(other, base) }
		if ok && !slices.ContainsFunc(bases, isBase) {
			bases = append(bases, base)
		}
		if len(bases) == maxBases {
			break
		}
	}
	return bases
}

// allowedBase returns the base, with the agents that assume: calls for if it lacks them, and
// without any whole steps.
func (s *search) allowedBase(base, step lower.Input) (lower.Input, bool) {
	if !s.meetsAssumption(base, step) {
		for _, c := range s.comparisons(s.p.Assume) {
			if ties := c.ties(base, step); len(ties) > 0 {
				base = plus(base, ties[0].symbol, ties[0].count)
			}
		}
		if !s.meetsAssumption(base, step) {
			return nil, false
		}
	}

	whole := int64(math.MaxInt64) // how many steps fit into the base
	for i, count := range step {
		if count > 0 {
			whole = min(whole, base[i]/count)
		}
	}
	return lower.Family{Base: base, Step: step}.At(-whole), true
}

func (s *search) meetsAssumption(base, step lower.Input) bool {
	meets, _ := lower.Family{Base: base, Step: step}.Eventually(s.budget, s.p.Assume)
	return meets
}

// boundary lists bases at which a comparison that the step leaves in doubt is about to tip.
func (s *search) boundary(step lower.Input) []lower.Input {
	var bases []lower.Input
	for _, c := range s.comparisons(s.p.Predicate, s.p.Assume) {
		for _, tie := range c.ties(s.noInput(), step) {
			for count := max(1, tie.count-1); count <= tie.count+1; count++ {
				bases = append(bases, plus(s.noInput(), tie.symbol, count))
			}
		}
	}
	return bases
}

// turningPoints returns two neighbouring bases on which a condition with remainders differs.
func (s *search) turningPoints(step lower.Input, condition *predicate.Predicate) []lower.Input {
	period := int64(0)
	for e := range nodes(condition) {
		if e.Op == predicate.Mod && e.Value.IsInt64() {
			period = withOrder(max(1, period), 1, e.Value.Int64())
		}
	}
	holds := func(base lower.Input) bool {
		value, _ := lower.Family{Base: base, Step: step}.Eventually(s.budget, condition)
		return value
	}

	atFirst := holds(s.noInput())
	for count := int64(1); count < period && s.budget.Err() == nil; count++ {
		for _, single := range s.singles() {
			if holds(times(single, count)) != atFirst {
				return []lower.Input{times(single, count-1), times(single, count)}
			}
		}
	}
	return nil
}

// comparison is the difference of the two sides of a comparison without remainders.
type comparison struct {
	constant     int64
	coefficients []int64
}

// addition is some agents of one symbol.
type addition struct {
	symbol int
	count  int64
}

// ties lists additions to a base that bring the sides about level, if the step keeps them so.
func (c comparison) ties(base, step lower.Input) []addition {
	gap, slope := float64(c.constant), 0.0
	for i, coefficient := range c.coefficients {
		gap += float64(coefficient) * float64(base[i])
		slope += float64(coefficient) * float64(step[i])
	}

	var additions []addition
	for i, coefficient := range c.coefficients {
		if slope != 0 || coefficient == 0 || len(additions) == maxBases {
			continue
		}
		if count := -gap / float64(coefficient); count >= 0 && count < protocol.MaxAgents {
			additions = append(additions, addition{i, int64(math.Ceil(count))})
		}
	}
	return additions
}

// comparisons returns the first linear comparisons of some conditions, which may be nil.
func (s *search) comparisons(conditions ...*predicate.Predicate) []comparison {
	var found []comparison
	for e := range nodes(conditions...) {
		if e.Op != predicate.Less && e.Op != predicate.AtMost && e.Op != predicate.Equal {
			continue
		}

		c := comparison{coefficients: make([]int64, len(s.p.Inputs))}
		s.budget.Spend(len(c.coefficients))
		if c.add(e.Args[0], big.NewInt(1)) && c.add(e.Args[1], big.NewInt(-1)) {
			found = append(found, c)
		}
		if len(found) == maxComparisons {
			break
		}
	}
	return found
}

// add adds a multiple of a term, and reports false for a remainder or a huge number.
func (c *comparison) add(term *predicate.Expr, factor *big.Int) bool {
	const mostBits = 48
	if term.Value != nil {
		factor = new(big.Int).Mul(factor, term.Value)
	}
	if term.Op == predicate.Mod || factor.BitLen() > mostBits {
		return false
	}

	switch term.Op {
	case predicate.Constant:
		c.constant += factor.Int64()
	case predicate.Count:
		c.coefficients[term.Symbol] += factor.Int64()
	}
	for _, arg := range term.Args {
		if !c.add(arg, factor) {
			return false
		}
	}
	return true
}

// nodes yields all parts of some conditions, which may be nil.
func nodes(conditions ...*predicate.Predicate) iter.Seq[*predicate.Expr] {
	return func(yield func(*predicate.Expr) bool) {
		var waiting []*predicate.Expr
		for _, condition := range conditions {
			if condition != nil {
				waiting = append(waiting, condition.Root)
			}
		}
		for len(waiting) > 0 && yield(waiting[0]) {
			waiting = append(waiting[1:], waiting[0].Args...)
		}
	}
}
