// Package verify proves a protocol's predicate and goal for every population size, after Blondin,
// Esparza, Jaax and Meyer (PODC 2017). docs/correctness.md has the argument.
package verify

import (
	"context"
	"fmt"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/solve/smt"
)

// Outcome is the answer.
type Outcome string

const (
	Proved  Outcome = "proved"
	Refuted Outcome = "refuted"
	Unknown Outcome = "unknown"
)

// Result is the outcome with its grounds.
type Result struct {
	Outcome        Outcome
	Failure        *check.Failure   // when refuted
	Reason         string           // when unknown
	Analysis       *analysis.Result // nil without a predicate, or if a small input refuted it
	Silent         bool             // for a goal: a stage graph shows that every run falls silent
	CheckedUpTo    int64
	Traps, Siphons int
	Suspects       int
	InOutline      bool // invariants and traps were enough
	Splits         int
}

// Run verifies p. The options choose the stage graph; budget bounds the chain of a suspect input.
func Run(
	ctx context.Context, p *protocol.Protocol, options analysis.Options, budget int,
) (*Result, error) {
	return runWith(ctx, p, nil, options, budget)
}

// runWith takes the stage graph from an analysis of p, unless that is nil.
func runWith(
	ctx context.Context, p *protocol.Protocol, known *analysis.Result, options analysis.Options,
	budget int,
) (*Result, error) {
	if p.Predicate == nil && p.Goal == nil {
		return nil, fault.Inputf("the protocol has no predicate and no goal to verify").
			WithHint("add a line such as predicate: B >= A or goal: #L = 1, " +
				"or give --predicate or --goal")
	}
	if options.AsPublished {
		return nil, fault.Inputf("--as-published gives no proof to build on")
	}

	small, err := check.Glance(ctx, p)
	if err != nil {
		return nil, err
	}
	r := &Result{Outcome: Refuted, Failure: small.Failure, CheckedUpTo: small.UpTo}
	if r.Failure != nil {
		return r, nil
	}

	// Stage graphs say where runs end.
	if p.Predicate != nil {
		r.Analysis = known
		if known == nil {
			r.Analysis, err = analysis.Run(ctx, p, options)
		}
		if err != nil {
			return nil, err
		}
		if !r.Analysis.Proved() {
			return r.unknown("no stage graph shows that every run ends; " +
				"analyze says where that proof stops"), nil
		}
	}
	if p.Goal != nil {
		r.Silent, err = fallsSilent(ctx, p, options)
		if err != nil {
			return nil, err
		}
	}

	solver, err := smt.Start(ctx)
	if err != nil {
		return nil, err
	}
	defer solver.Close()

	if small.Inputs == 0 && p.Assume != nil {
		met, err := assumptionIsMet(solver, p)
		if err != nil {
			return nil, err
		}
		if !met {
			r.CheckedUpTo = 1
			return r.unknown("no input of two or more agents meets assume: %s, "+
				"so there is nothing to prove", p.Assume.Text), nil
		}
	}

	proved, err := r.proveInOutline(ctx, r.badEnds(solver, p), outlineEffort)
	if proved || err != nil {
		return r, err
	}
	return r.search(ctx, r.badEnds(solver, p), budget)
}

// badEnds asks for a start, and an end at which a run would break the predicate or the goal.
func (r *Result) badEnds(solver *smt.Solver, p *protocol.Protocol) *system {
	s := newSystem(solver, p)
	var faults []string
	if p.Predicate != nil {
		s.Send("(assert %s)", s.settled(r.Analysis.StableRegions()))
		faults = append(faults, s.wrongOutput())
	}
	if p.Goal != nil {
		faults = append(faults, s.missesGoal(r.Silent))
	}

	s.Send("(assert %s)", anyOf(faults))
	return s
}

func (r *Result) unknown(format string, args ...any) *Result {
	r.Outcome, r.Reason = Unknown, fmt.Sprintf(format, args...)
	return r
}
