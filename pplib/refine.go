package pplib

import (
	"context"
	"errors"
	"iter"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/present/view"
	"ppnb/pplib/internal/solve/smt"
	"ppnb/pplib/internal/verify"
)

// refinement adds to a card what takes too long for its first showing.
type refinement struct {
	applies func(*settings, *view.Stages) bool
	// run writes to the stages, within a budget of its own.
	run func(context.Context, *settings, *view.Stages) error
}

// refinements are run in this order. [Analysis.present] turns their findings into fields.
var refinements = []refinement{
	lowerStep,
	{awaitsVerification, verifyForCard},
}

// Refine returns the analysis with the rest of what the analyze command shows: a proof or a
// refutation of the predicate and the goal for every population size, if one is found within a
// small budget. It is no error to find none, or to lack the program z3. It also adds the lower
// bound to an analysis that was made [WithoutLower].
func (a *Analysis) Refine(options ...Option) (refined *Analysis, err error) {
	for refined, err = range a.Refinements(options...) {
		// Only the last one counts.
	}
	return refined, err
}

// Refinements yields the analysis as it is, and again after each step of [Analysis.Refine].
// A time limit applies to each step, and one that runs into it adds nothing. An error ends the
// sequence, and comes with the last analysis.
func (a *Analysis) Refinements(options ...Option) iter.Seq2[*Analysis, error] {
	return func(yield func(*Analysis, error) bool) {
		if err := a.usable(); err != nil {
			yield(a, err)
			return
		}

		if !yield(a, nil) {
			return
		}

		latest := a
		for _, step := range refinements {
			if !step.applies(newSettings(options), latest.stages) {
				continue
			}
			next, err := latest.refinedBy(step, options)
			if errors.Is(err, ErrLimit) {
				continue
			} else if err != nil {
				yield(latest, err)
				return
			}

			latest = next
			if !yield(latest, nil) {
				return
			}
		}
	}
}

var errNoAnalysis error = fault.Inputf("there is no analysis").
	WithHint("look at the error of the call that should have made it")

// usable returns an error unless the analysis has its proofs.
func (a *Analysis) usable() error {
	switch {
	case a != nil && a.stages != nil:
		return nil
	case a != nil && a.isDecoded():
		return errDecoded
	}
	return errNoAnalysis
}

// refinedBy works on a copy, since the analysis may be in use elsewhere.
func (a *Analysis) refinedBy(step refinement, options []Option) (*Analysis, error) {
	return call(options, func(ctx context.Context, s *settings) (*Analysis, error) {
		refined, stages := *a, *a.stages
		if err := step.run(ctx, s, &stages); err != nil {
			return nil, err
		}
		refined.present(&stages)
		return &refined, nil
	})
}

func awaitsVerification(_ *settings, s *view.Stages) bool {
	switch {
	case s.AsPublished || s.Found.Wrong != nil || s.Found.Verified != nil:
		return false
	case s.Protocol.Predicate != nil:
		return s.Proved() // its proof builds on the stage graph
	}
	return s.Protocol.Goal != nil
}

func verifyForCard(ctx context.Context, s *settings, stages *view.Stages) error {
	r, err := verify.Glance(ctx, stages.Result, s.analysis.MaxStages)
	found := &stages.Found
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == smt.ErrBudget:
		found.NotVerified = "that takes more than a card's budget; the command verify has none"
	case err != nil: // the bound stands, whatever is wrong with z3
		found.NotVerified, _, _ = strings.Cut(err.Error(), "\n")
	default:
		found.Verified, found.Wrong, found.NotVerified = r, r.Failure, r.Reason
	}
	return nil
}
