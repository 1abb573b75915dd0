package simulate

import (
	"context"
	"math"
	"slices"

	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/sample"
)

// End says why a run stopped.
type End string

const (
	Silence          End = "silent"
	StableStage      End = "stable"
	InteractionLimit End = "max-interactions"
	StepLimit        End = "max-steps"
)

// Run is one random run.
type Run struct {
	End          End
	Interactions Count
	Final        protocol.Config
	// LastOutputChange is when the number of agents that output true last changed. If that was
	// inside a batch, it is the batch's end and Rounded is set.
	LastOutputChange Count
	Rounded          bool
}

// mode forces one way of advancing, so that tests can judge each alone.
type mode int

const (
	cheapest mode = iota
	skipsOnly
	batchesWherePossible
)

// runner advances one run. The choice between skipping and batching depends on the
// configuration alone, so it changes neither the distribution nor what a seed gives.
type runner struct {
	*Plan
	Run
	options  *Options
	random   *sample.Source
	recorder *Recording // nil for all runs but the first
	n        float64

	present []protocol.State
	active  []head    // the enabled heads
	weights []float64 // by active head: running totals of its chance times its meetings
	stale   bool      // some count has moved to or from 0 or 1
	lonely  bool      // some count is 1
	stage   int
	steps   float64

	batcher
	longBatcher
}

func (plan *Plan) newRunner(o *Options, index int, recorder *Recording) *runner {
	return &runner{
		Plan: plan, Run: Run{Final: slices.Clone(o.Start)}, options: o,
		random: sample.New(o.Seed, uint64(index)), recorder: recorder,
		n: float64(o.Start.Size()), stale: true,
	}
}

// stepsPerReport spreads the cost of reporting progress and of looking for an interrupt.
const stepsPerReport = 1 << 16

func (plan *Plan) run(ctx context.Context, o *Options, index int, recorder *Recording) (Run, error) {
	r := plan.newRunner(o, index, recorder)
	for nextReport := 0.0; ; {
		if r.stale {
			r.refresh()
		}
		recorder.observe(r)

		switch {
		case r.End != "":
			recorder.finish(r)
			return r.Run, nil
		case r.steps >= o.MaxSteps:
			r.End = StepLimit
		case r.remaining() <= 0:
			r.End = InteractionLimit
		default:
			r.advance()
		}

		if r.steps >= nextReport {
			nextReport = r.steps + stepsPerReport
			time := r.Interactions.Float() / r.n
			err := task.Report(ctx, "run %d of %d: parallel time %.3g", index+1, o.Runs, time)
			if err != nil {
				return Run{}, err
			}
		}
	}
}

func (r *runner) remaining() float64 { return r.Interactions.until(r.options.MaxInteractions) }

// refresh finds the enabled heads and tests whether the run is over.
func (r *runner) refresh() {
	r.stale, r.present, r.active = false, r.present[:0], r.active[:0]
	r.lonely = slices.Contains(r.Final, 1)
	for q, count := range r.Final {
		if count > 0 {
			r.present = append(r.present, q)
		}
	}

	for i, a := range r.present {
		for _, b := range r.present[i:] {
			if h := r.on(a, b); h != nil && r.Final.Enables(h.Pair) {
				r.active = append(r.active, *h)
			}
		}
	}
	r.weights = slices.Grow(r.weights[:0], len(r.active))[:len(r.active)]
	r.steps += float64(len(r.Final)+len(r.present)*len(r.present)) / 16

	if len(r.active) == 0 {
		r.End = Silence
	} else if slices.ContainsFunc(r.stops, r.inside) {
		r.End = StableStage
	}
	if r.recorder != nil && r.Proof != nil {
		r.followStages()
	}
}

func (r *runner) inside(region *protocol.Region) bool { return r.distance(region) == 0 }

// distance is a least number of agents that must change state before the run is in the region.
func (r *runner) distance(region *protocol.Region) (most int64) {
	for i, a := range r.present {
		for _, b := range r.present[i:] {
			if pair := (protocol.Pair{A: a, B: b}); !region.Has(pair) {
				most = max(most, r.supply(pair))
			}
		}
	}
	return most
}

// supply is how many agents must change state before a pair is gone.
func (r *runner) supply(pair protocol.Pair) int64 {
	if pair.A == pair.B {
		return r.Final[pair.A] - 1
	}
	return min(r.Final[pair.A], r.Final[pair.B])
}

// followStages records the stages that the run has entered, and prefers a stable one.
func (r *runner) followStages() {
	for {
		next := -1
		for _, child := range r.Proof[r.stage].Children {
			if r.inside(r.Proof[child].Region) && (next < 0 || r.Proof[child].Kind.Stable()) {
				next = child
			}
		}
		if next < 0 {
			return
		}
		r.stage = next
		r.recorder.Entries = append(r.recorder.Entries, Entry{next, r.Interactions.Float()})
	}
}

// weigh returns the chance that the next interaction changes something.
func (r *runner) weigh() float64 {
	total := 0.0
	for i := range r.active {
		total += r.active[i].chance * r.Final.Meetings(r.active[i].Pair)
		r.weights[i] = total
	}
	return total / (r.n * (r.n - 1))
}

// skipCost is the work of one skip, in the steps that the budget counts.
func (r *runner) skipCost() float64 { return 1 + float64(len(r.active))/12 }

// skipsPerDecision spreads the cost of choosing how to advance.
const skipsPerDecision = 64

func (r *runner) advance() {
	chance := r.weigh()
	if mean, most := r.longBatchLength(chance); mean > 0 {
		r.longBatch(mean, most)
		return
	}
	if length := r.batchLength(chance); length > 0 {
		r.batch(length)
		return
	}

	for range skipsPerDecision {
		r.skip(chance)
		if r.stale || r.End != "" || r.options.mode == batchesWherePossible {
			return
		}
		r.recorder.observe(r)
		chance = r.weigh()
	}
}

// skip jumps over the idle interactions in one draw, and fires the next rule.
func (r *runner) skip(chance float64) {
	r.steps += r.skipCost()
	wait := r.random.Failures(sample.Rate(chance)) + 1
	if wait > r.remaining() || math.IsNaN(wait) {
		r.Interactions, r.End = r.options.MaxInteractions, InteractionLimit
		return
	}
	r.Interactions.add(wait)

	fired := r.drawTransition()
	t, c := &r.Protocol.Transitions[fired], r.Final
	c.Fire(*t)

	// A rule moves a count by at most 2, so larger counts cannot have changed the shape.
	fewest := min(c[t.Head.A], c[t.Head.B], c[t.Result.A], c[t.Result.B])
	r.stale = fewest < 4 && r.crossed(t)
	if r.flips[fired] != 0 {
		r.LastOutputChange, r.Rounded = r.Interactions, false
	}
	if r.recorder != nil {
		r.recorder.step(r, fired)
	}
}

// drawTransition picks the rule that fires, given that one does.
func (r *runner) drawTransition() int {
	last := len(r.weights) - 1
	target, i := r.random.Float()*r.weights[last], 0
	for _, total := range r.weights[:last] {
		if total <= target {
			i++
		}
	}

	h := &r.active[i]
	if h.last == h.first {
		return h.first
	}
	return min(r.choose(h, r.random.Float()*h.chance), h.last)
}

// crossed reports whether the transition just fired changed the shape of the configuration.
func (r *runner) crossed(t *protocol.Transition) bool {
	for _, q := range [...]protocol.State{t.Head.A, t.Head.B, t.Result.A, t.Result.B} {
		if min(r.Final[q], 2) != min(r.Final[q]-int64(t.Change(q)), 2) {
			return true
		}
	}
	return false
}

// choose returns the transition of a head on which a number falls, or last+1 for none.
func (r *runner) choose(h *head, number float64) int {
	i := h.first
	for ; i <= h.last; i++ {
		number -= r.Protocol.Transitions[i].Probability
		if number < 0 {
			break
		}
	}
	return i
}
