package pplib

import (
	"context"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"sync/atomic"
	"time"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/present/display"
	"ppnb/pplib/internal/proof/analysis"
)

// Option adjusts a call. A call ignores the options that do not concern it.
type Option func(*settings)

type settings struct {
	ctx        context.Context
	timeout    time.Duration
	progress   func(string)
	analysis   analysis.Options
	simulation simulate.Options
	maxConfigs int
	upTo       int64
	until      chain.Until
	logTime    bool
	format     string
	start      string
	from       Config
	err        error // of a bad option

	forCommandLine bool
}

func newSettings(options []Option) *settings {
	s := &settings{
		ctx: context.Background(), maxConfigs: chain.DefaultMaxConfigs,
		simulation: simulate.Options{Seed: 1},
	}
	for _, option := range options {
		option(s)
	}
	return s
}

// begin returns the context of a call, with its time limit and its way to show progress.
func (s *settings) begin() (ctx context.Context, done func()) {
	ctx, cancel := s.limited()
	if s.progress != nil {
		return task.WithProgress(ctx, s.progress), cancel
	}

	// In a notebook, progress is one display that each report replaces, and the end clears.
	displayID := fmt.Sprintf("%x", rand.Uint64())
	var shown atomic.Bool
	show := func(text string) {
		if notebook := display.Notebook(); notebook != nil {
			shown.Store(true)
			notebook.Send(map[string]any{"text/plain": text}, displayID)
		}
	}
	return task.WithProgress(ctx, show), func() {
		cancel()
		if shown.Load() {
			show("")
		}
	}
}

func (s *settings) limited() (context.Context, context.CancelFunc) {
	if s.timeout == 0 {
		return context.WithCancel(s.ctx)
	}
	ranOut := fault.Limitf("the time limit of %v ran out", s.timeout).
		WithRemedy("raise it with --timeout")
	return context.WithTimeoutCause(s.ctx, s.timeout, ranOut)
}

// positive makes an option that fails its call unless the value is positive and finite.
func positive[N int | int64 | float64 | time.Duration](
	flag string, value N, set func(*settings),
) Option {
	return func(s *settings) {
		if value > 0 && float64(value) < 1e300 {
			set(s)
		} else {
			s.err = fault.Inputf("%s needs a positive number, not %v", flag, value)
		}
	}
}

// WithContext makes the call end when ctx does.
func WithContext(ctx context.Context) Option { return func(s *settings) { s.ctx = ctx } }

// WithTimeout makes the call fail with [ErrLimit] after some time. There is no limit by default.
func WithTimeout(limit time.Duration) Option {
	return positive("--timeout", limit, func(s *settings) { s.timeout = limit })
}

// WithProgress has long work describe itself to show, instead of in the notebook.
func WithProgress(show func(string)) Option { return func(s *settings) { s.progress = show } }

// WithMethod chooses "tight" or "paper". By default the better bound of the two is reported.
func WithMethod(method string) Option {
	return func(s *settings) { s.analysis.Method = analysis.Method(method) }
}

// AsPublished runs the paper's method without the corrections that make it a proof.
func AsPublished() Option { return func(s *settings) { s.analysis.AsPublished = true } }

// WithMaxStages sets the budget of an analysis.
func WithMaxStages(stages int) Option {
	return positive("--max-stages", stages, func(s *settings) {
		s.analysis.MaxStages = min(stages, 1<<40)
	})
}

// WithMaxConfigs sets the budget of [Check], [Verify], [Exact], [Worst] and [Holds].
func WithMaxConfigs(configs int) Option {
	return positive("--max-configs", configs, func(s *settings) { s.maxConfigs = configs })
}

// WithUntil chooses what [Exact], [Worst] and [Simulate] wait for: "stable" or "silent".
func WithUntil(goal string) Option { return func(s *settings) { s.until = chain.Until(goal) } }

// WithSeed chooses the random runs. The default is 1.
func WithSeed(seed uint64) Option { return func(s *settings) { s.simulation.Seed = seed } }

// WithRuns sets how many runs [Simulate] draws.
func WithRuns(runs int) Option {
	return positive("--runs", runs, func(s *settings) { s.simulation.Runs = runs })
}

// WithMaxInteractions ends each simulated run after so many interactions.
func WithMaxInteractions(interactions float64) Option {
	return positive("--max-interactions", interactions, func(s *settings) {
		count, _ := big.NewFloat(math.Ceil(interactions)).Int(nil)
		s.simulation.MaxInteractions = simulate.CountOf(count)
	})
}

// WithMaxSteps sets the work allowed for each simulated run, in units of one fired rule.
func WithMaxSteps(steps float64) Option {
	return positive("--max-steps", steps, func(s *settings) { s.simulation.MaxSteps = steps })
}

// WithLogTime gives a simulation's plot a logarithmic time axis.
func WithLogTime() Option { return func(s *settings) { s.logTime = true } }

// WithUpTo sets the largest population that [Growth] and [Compare] measure.
func WithUpTo(agents int) Option {
	return positive("--up-to", agents, func(s *settings) { s.upTo = int64(agents) })
}

// WithFormat names the format for [Export], instead of the file's extension.
func WithFormat(format string) Option { return func(s *settings) { s.format = format } }

// WithStart fixes the start of a PRISM model written by [Export].
func WithStart(start string) Option { return func(s *settings) { s.start = start } }
