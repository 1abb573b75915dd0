// Package lowersearch looks for lower bounds. Nothing in it needs to be trusted: package lower
// checks whatever it proposes.
package lowersearch

import (
	"context"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// NoUpperBound, given to Find as the upper bound, lets it try every class.
const NoUpperBound = complexity.Factorial

// The budget of one search, in the units of lower.MaxWork. Most proofs come from the first few
// families, so the later ones are tried only while that is cheap.
const (
	maxWork        = 600_000_000
	sweepWork      = 20_000_000
	likelyFamilies = 12
)

// attempt proposes an argument of one class for a family, or returns nil.
type attempt struct {
	class   complexity.Class
	propose func(*subject, complexity.Class) lower.Argument
}

// attempts lists the arguments that need only one family, the best first.
func attempts() []attempt {
	return []attempt{
		{complexity.Factorial, (*subject).endless},
		{complexity.Factorial, (*subject).weed},
		{complexity.Exponential, (*subject).barrier},
		{complexity.Cubic, (*subject).countdown},
		{complexity.QuadraticLog, (*subject).countdown},
		{complexity.QuadraticLog, (*subject).lateChange},
		{complexity.Quadratic, (*subject).countdown},
		{complexity.Quadratic, (*subject).fairWalk},
		{complexity.NLogN, (*subject).countdown},
	}
}

// Find returns the best lower bound that it can prove, checked with the given ends, or nil. It
// stops when it meets the upper bound. Its only error is that of the context.
func Find(
	ctx context.Context, p *protocol.Protocol, ends lower.Ends, upper complexity.Class,
) (*lower.Proof, error) {
	s := &search{ctx: ctx, p: p, ends: ends, upper: upper, budget: lower.NewBudget(ctx, maxWork)}
	s.needles()
	s.untouched()

	for step := range s.steps(false) {
		if s.done() || task.Report(ctx, "Looking for a lower bound") != nil {
			break
		}
		s.tryStep(step)
	}

	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.best, nil
}

type search struct {
	ctx    context.Context
	p      *protocol.Protocol
	ends   lower.Ends
	upper  complexity.Class
	budget *lower.Budget
	best   *lower.Proof

	families int                // how many were tried
	kept     []lower.Congruence // see invariants
	coupling *lower.Coupling    // nil until needed
}

// wants reports whether a proof of the class would be news, and can exist.
func (s *search) wants(class complexity.Class) bool {
	return class <= s.upper && (s.best == nil || class > s.best.Class) && s.budget.Err() == nil
}

// done reports whether more families are not worth their cost, or cannot improve the bound.
func (s *search) done() bool {
	if s.families >= likelyFamilies && s.budget.Left() < maxWork-sweepWork {
		return true
	}
	return !slices.ContainsFunc(attempts(), func(a attempt) bool { return s.wants(a.class) })
}

// offer keeps a proof if the checker, starting afresh, accepts it.
func (s *search) offer(proof *lower.Proof) {
	if trimmed, err := lower.Trim(s.ctx, s.p, s.ends, proof); err == nil {
		s.best = trimmed
	}
}

// tryStep tries each argument on each family with the step, and the messenger on each two.
func (s *search) tryStep(step lower.Input) {
	var earlier []*subject
	for _, base := range s.bases(step) {
		s.families++
		f := s.newSubject(lower.Family{Base: base, Step: step})
		if f == nil {
			continue
		}

		for _, a := range attempts() {
			if !s.wants(a.class) {
				continue
			}
			argument := a.propose(f, a.class)
			if argument != nil && f.holds(argument, a.class) {
				s.offer(f.proof(argument, a.class))
			}
		}
		for _, other := range earlier {
			s.messenger(other, f)
		}

		if s.done() {
			return
		}
		earlier = append(earlier, f)
	}
}

func (s *search) noStates() bitset.Set { return bitset.New(len(s.p.States)) }

func (s *search) noInput() lower.Input { return make(lower.Input, len(s.p.Inputs)) }

// untouched stops at the first step that works, since the early ones make the plainest families.
func (s *search) untouched() {
	for step := range s.steps(true) {
		if !s.wants(complexity.NLogN) {
			return
		}
		if bases := s.bases(step); len(bases) > 0 {
			family := lower.Family{Base: bases[0], Step: step}
			s.tryWithoutFacts(family, &lower.Untouched{}, complexity.NLogN)
		}
	}
}

// tryWithoutFacts checks a guess within the search's own budget before it offers it.
func (s *search) tryWithoutFacts(
	family lower.Family, argument lower.Argument, class complexity.Class,
) {
	runs, err := lower.NewRuns(s.budget, s.p, s.ends, family, nil)
	if err == nil && runs.Check(argument, class) == nil {
		s.offer(&lower.Proof{Class: class, Family: family, Argument: argument})
	}
}
