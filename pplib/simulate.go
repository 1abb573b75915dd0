package pplib

import (
	"context"
	"math/big"

	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
)

// Simulation is a set of random runs.
type Simulation struct {
	result
	Start Config `json:"start"`
	Seed  uint64 `json:"seed"`
	// Mean is that of the runs' interactions, and Margin half its 95% confidence interval.
	Mean   Number `json:"mean"`
	Margin Number `json:"margin"`
	Runs   []Run  `json:"runs"`

	states []string
}

// Run is one random run.
type Run struct {
	Interactions *big.Int `json:"interactions"`
	ParallelTime float64  `json:"parallel_time"`
	Silent       bool     `json:"silent"`
	// End is "silent", "stable" (it entered a stage proved stable), "max-interactions" or
	// "max-steps".
	End    string `json:"end"`
	Output string `json:"output"` // "true", "false", or "none" without agreement
	Final  Config `json:"final"`
	// LastOutputChange is the interaction that last changed how many agents output true. The
	// run may have become stable only later.
	LastOutputChange *big.Int `json:"last_output_change"`
	// Rounded says that this change fell inside a batch, and is given as the batch's end.
	Rounded bool `json:"last_output_change_rounded,omitempty"`
}

// Simulate draws random runs from a start such as "A=51e7, B=49e7". A seed gives the same runs
// on any number of cores.
func Simulate(p *Protocol, start string, options ...Option) (*Simulation, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (_ *Simulation, err error) {
		s.simulation.Start, err = p.startOf(start, s)
		if err != nil {
			return nil, err
		}
		if _, err := s.until.Resolve(p.core); err != nil {
			return nil, err
		}

		plan, err := simulate.NewPlan(ctx, p.core, s.until)
		if err != nil {
			return nil, err
		}
		r, err := plan.Simulate(ctx, s.simulation)
		if err != nil {
			return nil, err
		}

		runs := make([]Run, len(r.Results))
		for i, run := range r.Results {
			runs[i] = Run{
				Interactions:     run.Interactions.Int(),
				ParallelTime:     run.Interactions.Float() / float64(r.Start.Size()),
				Silent:           run.End == simulate.Silence,
				End:              string(run.End),
				Output:           view.OutputName(p.core, run.Final),
				Final:            p.config(run.Final),
				LastOutputChange: run.LastOutputChange.Int(),
				Rounded:          run.Rounded,
			}
		}

		length := r.Mean(simulate.Length)
		shown := newResult(p.Title(), func() []doc.Block { return view.Simulation(r, s.logTime) })
		return &Simulation{
			result: shown, Start: p.config(r.Start), Seed: r.Seed,
			Mean: Number(length.Mean), Margin: Number(length.Margin),
			Runs: runs, states: p.core.States,
		}, nil
	})
}

func (s *Simulation) table() *Table {
	columns := []string{"run", "interactions", "parallel_time", "end", "output", "last_output_change"}
	table := NewTable(append(columns, s.states...)...)
	for i, r := range s.Runs {
		row := []any{i + 1, r.Interactions, r.ParallelTime, r.End, r.Output, r.LastOutputChange}
		for _, state := range s.states {
			row = append(row, r.Final[state])
		}
		table.Add(row...)
	}
	return table
}
