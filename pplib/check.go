package pplib

import (
	"context"
	"errors"
	"fmt"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
	"ppnb/pplib/internal/verify"
)

// CheckResult says whether all small inputs end well.
type CheckResult struct {
	result
	OK             bool            `json:"ok"`    // false too if there was no input to check
	UpTo           int             `json:"up_to"` // all sizes from 2 to this one pass
	Inputs         int             `json:"inputs"`
	Counterexample *Counterexample `json:"counterexample"`
}

// Check tries every input of 2 to upTo agents that the protocol is meant for. Each must
// stabilise to one output, which is the predicate's if there is one; without outputs, fall silent.
// If there is a goal, each must meet that, and need agree only if there is a predicate too.
func Check(p *Protocol, upTo int, options ...Option) (*CheckResult, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*CheckResult, error) {
		if upTo < 2 {
			return nil, fault.Inputf("--up-to needs at least 2 agents, not %d", upTo)
		}
		r, err := check.UpTo(ctx, p.core, int64(upTo), s.maxConfigs)
		if errors.Is(err, ErrLimit) && r.UpTo >= 2 {
			return nil, fmt.Errorf("every input of 2 to %d agents passes, but then %w", r.UpTo, err)
		} else if err != nil {
			return nil, err
		}

		return &CheckResult{
			result: newResult(p.Title(), func() []doc.Block { return view.Check(p.core, r) }),
			OK:     r.Passed(), UpTo: int(r.UpTo), Inputs: r.Inputs,
			Counterexample: p.counterexample(r.Failure),
		}, nil
	})
}

// Verification says whether the protocol computes its predicate, and reaches its goal,
// for every population size.
type Verification struct {
	result
	// Result is "proved", "refuted" or "unknown". It speaks of two or more agents.
	Result         string          `json:"result"`
	Counterexample *Counterexample `json:"counterexample"`
	Reason         string          `json:"reason,omitempty"` // why the result is unknown
	// WrongAlone has the input symbols on which a single agent, which never interacts, is wrong.
	WrongAlone []string `json:"wrong_alone,omitempty"`
}

// Verify proves or refutes the protocol's predicate and goal. A proof needs the program z3.
func Verify(p *Protocol, options ...Option) (*Verification, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*Verification, error) {
		r, err := verify.Run(ctx, p.core, s.analysis, s.maxConfigs)
		if err != nil {
			return nil, err
		}

		return &Verification{
			result: newResult(p.Title(), func() []doc.Block { return view.Verify(p.core, r) }),
			Result: string(r.Outcome), Reason: r.Reason,
			Counterexample: p.counterexample(r.Failure), WrongAlone: check.LoneAgents(p.core),
		}, nil
	})
}
