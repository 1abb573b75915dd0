// Package simulate draws random runs with exactly the paper's distribution.
// docs/simulation.md explains the ways of advancing and the choice between them.
package simulate

import (
	"cmp"
	"context"
	"math"
	"runtime"

	"golang.org/x/sync/errgroup"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
)

// maxCounts bounds the final configurations of all runs together.
const maxCounts = 1 << 25

// MaxRuns is the limit on the runs of one simulation.
const MaxRuns = 1_000_000

// Options describes a simulation.
type Options struct {
	Start           protocol.Config
	Seed            uint64
	Runs            int     // 0 for one
	MaxInteractions Count   // 0 for no limit
	MaxSteps        float64 // the work allowed for each run, counted in skips; 0 for a default

	mode mode
}

// Result holds the runs in order, and the recording of the first.
type Result struct {
	*Plan
	Options
	Results []Run
	First   *Recording
}

// Simulate uses all cores. Each run has its own random stream, so their number does not matter.
func (plan *Plan) Simulate(ctx context.Context, o Options) (*Result, error) {
	o.Runs = max(o.Runs, 1)
	if most := min(MaxRuns, maxCounts/len(o.Start)); o.Runs > most {
		return nil, fault.Limitf("%d runs are more than %d, the limit for this protocol", o.Runs, most)
	}
	o.MaxInteractions = cmp.Or(o.MaxInteractions, Count{high: 1e300})
	o.MaxSteps = cmp.Or(o.MaxSteps, min(3e7+100*float64(o.Start.Size()), 4e9))

	result := &Result{plan, o, make([]Run, o.Runs), &Recording{ratio: 1.003}}
	group, ctx := errgroup.WithContext(ctx)
	workers := min(runtime.GOMAXPROCS(0), o.Runs)
	for worker := range workers {
		share := func() (err error) {
			for i := worker; i < o.Runs && err == nil; i += workers {
				var recorder *Recording
				if i == 0 {
					recorder = result.First
				}
				result.Results[i], err = plan.run(ctx, &o, i, recorder)
			}
			return err
		}
		group.Go(func() error { return task.Shield(share) })
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return result, nil
}

// Finished reports whether the run ended by itself, not at a limit.
func (r Run) Finished() bool { return r.End == Silence || r.End == StableStage }

// Estimate is a mean with the half-width of its 95% confidence interval.
type Estimate struct{ Mean, Margin float64 }

// Mean estimates the mean of some quantity of a run. The margin of a single run is +Inf.
func (r *Result) Mean(quantity func(Run) Count) Estimate {
	var mean, squares float64
	for i, run := range r.Results {
		x := quantity(run).Float()
		previous := mean
		mean += (x - mean) / float64(i+1)
		squares += (x - previous) * (x - mean)
	}
	if r.Runs == 1 {
		return Estimate{mean, math.Inf(1)}
	}
	freedom := float64(r.Runs - 1)
	return Estimate{mean, studentQuantile(freedom) * math.Sqrt(squares/freedom/float64(r.Runs))}
}

// studentQuantile is the 97.5% point of Student's t to three digits. A statistics library would
// have to be linked into every Go cell for this one number.
func studentQuantile(freedom float64) float64 {
	if freedom <= 5 {
		return [...]float64{12.706, 4.303, 3.182, 2.776, 2.571}[int(freedom)-1]
	}
	return 1.95996 + (2.37227+(2.8225+2.5558/freedom)/freedom)/freedom
}

// Length and LastChange are quantities for Mean.
func Length(r Run) Count     { return r.Interactions }
func LastChange(r Run) Count { return r.LastOutputChange }
