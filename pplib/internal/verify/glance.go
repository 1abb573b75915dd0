package verify

import (
	"context"
	"time"

	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/solve/smt"
)

// The budget of a glance.
const (
	glanceTransitions = 1500
	glanceUnits       = 1_000_000
	glanceConfigs     = 20_000
	// glancePatience is for the work that Z3 does not count.
	glancePatience = 10 * time.Second
)

// Glance is Run within a budget that suits a card, on the stage graph of an analysis.
// Past that budget it returns [smt.ErrBudget].
func Glance(ctx context.Context, known *analysis.Result, maxStages int) (*Result, error) {
	if len(known.Protocol.Transitions) > glanceTransitions {
		return nil, smt.ErrBudget
	}

	limited, cancel := context.WithTimeout(smt.WithBudget(ctx, glanceUnits), glancePatience)
	defer cancel()
	options := analysis.Options{Method: known.Method, MaxStages: maxStages}
	r, err := runWith(limited, known.Protocol, known, options, glanceConfigs)
	if err != nil && limited.Err() != nil && ctx.Err() == nil {
		return nil, smt.ErrBudget
	}
	return r, err
}
