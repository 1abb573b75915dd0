// Package growth measures how a protocol's time grows with the population. What it finds is
// evidence, never proof.
package growth

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// DefaultUpTo is large enough to tell n² from n² log n.
const DefaultUpTo = 4097

const (
	exactConfigs = 60_000 // the budget of a chain that is solved rather than simulated
	pilotRuns    = 8      // of each likely input
	finalists    = 2
	finalRuns    = 100 // of each finalist
)

// Point is the time of the slowest input found for one size.
type Point struct {
	N     int64
	Input []int64
	simulate.Estimate
	Exact bool // the worst of all inputs, solved; else a mean of simulated runs
}

// Series holds the measurements at growing sizes.
type Series struct {
	Points    []Point
	Fit       *Fit   // may be nil
	Undecided string // why there is no fit, if there are enough points for one
	Stopped   string // why the series ends early, if it does
}

// Measurer times one protocol.
type Measurer struct {
	Protocol *protocol.Protocol
	Seed     uint64
	// OrSilent also ends a run that freezes without agreeing, as a bound on the time to
	// "consensus or silence" does.
	OrSilent bool
	// AtLeast and AtMost are proved classes, or Zero for none. No fit lies outside them.
	AtLeast, AtMost complexity.Class
	// Further, which may be nil, gives more inputs to measure, of about n agents with the leaders.
	Further func(n int64) [][]int64

	plan     *simulate.Plan
	tooLarge bool    // for exact values
	slowest  []int64 // the input of the last point
}

var errTooSlow = errors.New("runs did not end within the simulation's budget")

// Series measures sizes up to a limit. They are odd, so that the slow near ties exist.
func (m *Measurer) Series(ctx context.Context, upTo int64) (*Series, error) {
	result := &Series{}
	var last Point
	for half := int64(1); 2*half+1 <= upTo && result.Stopped == ""; half = nextHalf(half) {
		n := 2*half + 1
		point, err := m.at(ctx, n)
		if err == nil && point == nil { // assume: may allow only even sizes
			point, err = m.at(ctx, n-1)
		}

		switch {
		case err == errTooSlow:
			result.Stopped = fmt.Sprintf("At n = %d, %v.", n, err)
		case err != nil:
			return nil, err
		case point == nil || point.N <= last.N:
		case point.Mean == 0 && !point.Exact && last.Mean > 0:
			result.Stopped = fmt.Sprintf("At n = %d, none of the inputs tried took any time, "+
				"so the slow ones were missed.", n)
		default:
			last, m.slowest = *point, point.Input
			result.Points = append(result.Points, last)
		}
		if math.IsInf(last.Mean, 1) {
			result.Stopped = fmt.Sprintf("From %s some runs never get there, so the expected "+
				"time is infinite.", m.Protocol.InputText(last.Input))
		}
	}

	result.Fit, result.Undecided = m.fit(result.Points)
	return result, nil
}

// nextHalf steps through 1, 2, 3, 4, 6, 8, 12, 16, 24, 32, and then doubles.
func nextHalf(half int64) int64 {
	switch {
	case half >= 32 || half == 1:
		return 2 * half
	case half%3 == 0:
		return half / 3 * 4
	}
	return half / 2 * 3
}

// at measures one size. It returns nil if the protocol is meant for no input of that size.
func (m *Measurer) at(ctx context.Context, n int64) (*Point, error) {
	var further [][]int64
	if m.Further != nil {
		further = m.Further(n)
	}

	if !m.tooLarge {
		point, err := m.solved(ctx, n, further)
		if !errors.Is(err, fault.ErrLimit) {
			return point, err
		}
		m.tooLarge = true
	}
	return m.simulated(ctx, n, further)
}

// solved returns the worst of all inputs that have n agents, or as many as a further input.
func (m *Measurer) solved(ctx context.Context, n int64, further [][]int64) (*Point, error) {
	until, _ := chain.Until("").Resolve(m.Protocol)
	if m.OrSilent {
		until = chain.StableOrSilent
	}
	sizes := []int64{n}
	for _, input := range further {
		sizes = append(sizes, m.Protocol.Initial(input).Size())
	}
	slices.Sort(sizes)

	var worst *Point
	for _, size := range slices.Compact(sizes) {
		exact, err := chain.Worst(ctx, m.Protocol, size, until, exactConfigs)
		switch {
		case errors.Is(err, fault.ErrInput): // no input has this size
		case err != nil:
			return nil, err
		case worst == nil || exact.Expected > worst.Mean:
			worst = &Point{size, exact.Input, simulate.Estimate{Mean: exact.Expected}, true}
		}
	}
	return worst, nil
}

// simulated returns the slowest of some likely inputs of n agents, and of the further ones.
func (m *Measurer) simulated(ctx context.Context, n int64, further [][]int64) (*Point, error) {
	if m.plan == nil {
		until, _ := chain.Until("").Resolve(m.Protocol)
		plan, err := simulate.NewPlan(ctx, m.Protocol, until)
		if err != nil {
			return nil, err
		}
		m.plan = plan
	}

	likely := slowInputs(m.Protocol, n-m.Protocol.Leaders.Size(), m.slowest)
	points, err := m.rank(ctx, likely, pilotRuns, 0)
	if err != nil {
		return nil, err
	}

	// The slowest of a few runs is biased upwards, so the finalists are timed again on new runs.
	inputs := slices.Clone(further)
	for _, point := range points[:min(finalists, len(points))] {
		if !contains(inputs, point.Input) {
			inputs = append(inputs, point.Input)
		}
	}
	points, err = m.rank(ctx, inputs, finalRuns, 1)
	if len(points) == 0 {
		return nil, err
	}
	return &points[0], nil
}

// rank times inputs and puts the slowest first. Each round has random streams of its own.
func (m *Measurer) rank(
	ctx context.Context, inputs [][]int64, runs int, round uint64,
) ([]Point, error) {
	var points []Point
	for _, input := range inputs {
		start := m.Protocol.Initial(input)
		n := start.Size()
		r, err := m.plan.Simulate(ctx, simulate.Options{
			Start: start, Runs: runs,
			Seed: m.Seed<<32 ^ uint64(2*n) ^ round, MaxSteps: 2e6 + 200*float64(n),
		})
		if err != nil {
			return nil, err
		}

		point := Point{N: n, Input: input, Estimate: r.Mean(m.duration)}
		for _, run := range r.Results {
			if !run.Finished() {
				return nil, errTooSlow
			}
			if m.Protocol.HasOutputs() && !m.agreed(run) && !m.OrSilent {
				point.Estimate = simulate.Estimate{Mean: math.Inf(1)}
			}
		}
		points = append(points, point)
	}

	slices.SortStableFunc(points, func(a, b Point) int { return cmp.Compare(b.Mean, a.Mean) })
	return points, nil
}

func (m *Measurer) agreed(run simulate.Run) bool {
	_, agreed := m.Protocol.Consensus(run.Final)
	return agreed
}

// duration counts a run that agrees until its last change of output, which is no later than
// stability, and any other run until silence.
func (m *Measurer) duration(run simulate.Run) simulate.Count {
	if m.agreed(run) {
		return simulate.LastChange(run)
	}
	return simulate.Length(run)
}
