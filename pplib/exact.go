package pplib

import (
	"context"
	"encoding/json"
	"math"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/finite/logic"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
)

// Number is a float that may be +Inf, which JSON writes as null.
type Number float64

// MarshalJSON writes infinity as null.
func (n Number) MarshalJSON() ([]byte, error) {
	if math.IsInf(float64(n), 0) {
		return []byte("null"), nil
	}
	return json.Marshal(float64(n))
}

// UnmarshalJSON reads null as infinity.
func (n *Number) UnmarshalJSON(data []byte) error {
	if string(data) == "null" {
		*n = Number(math.Inf(1))
		return nil
	}
	return json.Unmarshal(data, (*float64)(n))
}

// ExactResult is the solved Markov chain of one start.
type ExactResult struct {
	result
	Expected Number `json:"expected"` // interactions
	Until    string `json:"until"`
	Start    Config `json:"start"`
	// Probabilities has the chances of ending with the output "true", with "false", and with
	// "none".
	Probabilities  map[string]float64 `json:"probabilities"`
	Configurations int                `json:"configurations"`
}

// Exact computes the expected interactions from a start such as "A=3, B=2", whose names are
// input symbols or states. The leaders are added to it. [From] starts in a [Config] instead.
func Exact(p *Protocol, start string, options ...Option) (*ExactResult, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*ExactResult, error) {
		until, err := s.until.Resolve(p.core)
		if err != nil {
			return nil, err
		}
		config, err := p.startOf(start, s)
		if err != nil {
			return nil, err
		}

		solved, err := chain.FromStart(ctx, p.core, config, until, s.maxConfigs)
		if err != nil {
			return nil, err
		}
		return p.exactResult(solved, until), nil
	})
}

// Worst is [Exact] for the slowest start of n agents, leaders included, that the protocol is
// meant for.
func Worst(p *Protocol, n int, options ...Option) (*ExactResult, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*ExactResult, error) {
		if n < 1 {
			return nil, fault.Inputf("--n needs at least one agent, not %d", n)
		} else if int64(n) > protocol.MaxAgents {
			return nil, fault.Limitf("--n is more than 10^15 agents, the limit")
		}
		until, err := s.until.Resolve(p.core)
		if err != nil {
			return nil, err
		}

		solved, err := chain.Worst(ctx, p.core, int64(n), until, s.maxConfigs)
		if err != nil {
			return nil, err
		}
		return p.exactResult(solved, until), nil
	})
}

func (p *Protocol) exactResult(e *chain.Exact, until chain.Until) *ExactResult {
	return &ExactResult{
		result:   newResult(p.Title(), func() []doc.Block { return view.Exact(p.core, e) }),
		Expected: Number(e.Expected),
		Until:    string(until),
		Start:    p.config(e.Start),
		Probabilities: map[string]float64{ // rounding can take a sum past 1
			"true": min(e.True, 1), "false": min(e.False, 1), "none": min(e.Neither, 1),
		},
		Configurations: e.Size,
	}
}

// Truth is the value of a formula in one configuration.
type Truth struct {
	result
	Holds   bool   `json:"holds"`
	Formula string `json:"formula"`
	// Witness is a run that shows why the formula holds or fails. It may have no steps.
	Witness Path `json:"witness"`
	// Expected counts the interactions until the formula Until holds. That is the operand of a
	// leading ◇, or else the whole formula.
	Expected Number `json:"expected"`
	Until    string `json:"until"`
}

// Holds evaluates a formula of the paper's modal logic, such as "<> [] Out1", at a start.
func Holds(p *Protocol, start, formula string, options ...Option) (*Truth, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*Truth, error) {
		config, err := p.startOf(start, s)
		if err != nil {
			return nil, err
		}
		f, err := logic.Parse(p.core, formula)
		if err != nil {
			return nil, err
		}

		r, err := logic.Evaluate(ctx, p.core, config, f, s.maxConfigs)
		if err != nil {
			return nil, err
		}
		return &Truth{
			result: newResult(p.Title(), func() []doc.Block { return view.Holds(p.core, r) }),
			Holds:  r.Holds, Formula: f.Text(p.core), Witness: p.path(r.Run),
			Expected: Number(r.Expected), Until: r.Target.Text(p.core),
		}, nil
	})
}
