// Package tight searches for proofs with closed regions and clocks. Nothing here needs to be
// trusted: every proof passes package certificate's checker. docs/tight-method.md and
// docs/drift.md have the method.
//
// There are two searches. The first knows only the clocks that never go back. The second also
// knows those that move both ways, and is asked only for a better class. So a protocol's stages,
// which users' notes point at, change only where its bound improves.
package tight

import (
	"cmp"
	"context"
	"fmt"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

// DefaultMaxStages is far more than a readable proof has.
const DefaultMaxStages = 500

// The classes that each search tries as a limit.
var (
	oneWayLimits = []complexity.Class{
		complexity.Zero, complexity.NLogN, complexity.Quadratic, complexity.QuadraticLog,
		complexity.Cubic,
	}
	twoWayLimits = []complexity.Class{
		complexity.NLogN, complexity.Quadratic, complexity.QuadraticLog, complexity.Cubic,
		complexity.Quartic, complexity.Factorial,
	}
)

// Result is a proof that has passed the checker.
type Result struct {
	Proof certificate.Proof
	// Stuck gives, for each stuck stage, a shape without a clock.
	Stuck map[int]certificate.Shape
	// FasterUndecided says that the budget ran out on the next lower class.
	FasterUndecided bool
	// TwoWay says that the second search found the proof.
	TwoWay bool
}

// bound returns the class, if there is one.
func (r *Result) bound() (complexity.Class, bool) {
	if r == nil {
		return 0, false
	}
	verdict, bound := r.Proof.Graph().Conclude(true)
	return bound, verdict != stagegraph.Unknown
}

// Options adjusts a search.
type Options struct {
	MaxStages int  // 0 for the default
	OneWay    bool // leave out the second search
}

// Analyze returns the best proof that it finds, or a partial one with stuck stages.
func Analyze(ctx context.Context, p *protocol.Protocol, o Options) (*Result, error) {
	return task.Detach(ctx, func() (*Result, error) { return analyze(ctx, p, o) })
}

func analyze(ctx context.Context, p *protocol.Protocol, o Options) (*Result, error) {
	maxStages := cmp.Or(o.MaxStages, DefaultMaxStages)
	first := newSearch(ctx, p, maxStages)
	first.setRoot(first.closure(pairsOf(p.FullStart())))
	best := first.searchBoth(o.OneWay)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if best == nil {
		const message = "the tight method used up its budget of %d stages, " +
			"or of as many clocks in one stage"
		return nil, fault.Limitf(message, maxStages).WithRemedy("raise it with --max-stages")
	}

	if err := certificate.Check(ctx, p, best.Proof); err != nil {
		const message = "the proof that was found did not pass the checker, so no bound is claimed"
		return nil, fmt.Errorf("%s: %w", message, err)
	}
	return best, nil
}

// searchBoth tries the classes in rising order. In the first search, a class succeeds exactly when
// each shape of the root is dealt with in its own closure, so the bound does not depend on the
// order of the search. The result is nil if the budget runs out on the last class.
func (s *search) searchBoth(oneWayOnly bool) *Result {
	second := s.newSecondSearch(oneWayOnly)

	undecided := false
	for _, limit := range oneWayLimits {
		s.limit, s.persistent = limit, limit == complexity.Cubic
		if s.prove() || s.persistent {
			break
		}
		undecided = s.overBudget
		if !undecided {
			continue
		}

		// The higher classes would be as costly, and the second search may make them needless.
		if result := second.improve(limit); result != nil {
			return result
		}
	}

	var known *Result
	if !s.overBudget && s.ctx.Err() == nil {
		known = s.simplified(s.result())
		known.FasterUndecided = undecided
	}
	if bound, ok := known.bound(); ok {
		return cmp.Or(second.improve(bound-1), known)
	}

	// Most protocols that are left do not terminate, which the highest class shows soonest.
	if oneWayOnly || !second.try(complexity.Factorial) {
		return known
	}
	return cmp.Or(second.improve(complexity.Factorial), known)
}

// FallsSilent reports whether a short search shows that every run from a closed region ends in
// silence. It tells a simulation what to wait for, and is not checked.
func FallsSilent(ctx context.Context, p *protocol.Protocol, region *protocol.Region) bool {
	const stages = 30

	// With every state as an input, no trap is found.
	anywhere := *p
	anywhere.Output, anywhere.Inputs = nil, nil
	anywhere.Leaders = make(protocol.Config, len(p.States))
	for q := range region.States().All() {
		anywhere.Inputs = append(anywhere.Inputs, protocol.Input{State: q})
	}

	s := newSearch(ctx, &anywhere, stages)
	s.setRoot(region)
	s.limit = complexity.Cubic

	silent, err := task.Detach(ctx, func() (bool, error) { return s.prove(), nil })
	return silent && err == nil
}
