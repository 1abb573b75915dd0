package simulate

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
)

// ReplayAgents is the largest population whose steps are kept for a replay.
const ReplayAgents = 60

const (
	replaySteps   = 1500
	maxSamples    = 2048
	maxSampleSize = 1 << 21 // counts in all samples together
)

// Sample is a configuration with the interactions so far.
type Sample struct {
	Interactions float64
	Config       protocol.Config
}

// Entry is the moment of entering a stage of the plan's proof.
type Entry struct {
	Stage        int
	Interactions float64
}

// Step is a rule that fired.
type Step struct {
	Transition   int
	Interactions float64
}

// Recording follows one run in bounded memory.
type Recording struct {
	// Samples are evenly spaced on a logarithmic scale, densely enough for a linear one too.
	Samples   []Sample
	Entries   []Entry
	Steps     []Step // the first ones, for a small population
	Truncated bool   // there were more steps

	next, ratio float64
}

func (rec *Recording) observe(r *runner) {
	if rec != nil && r.Interactions.high >= rec.next {
		rec.take(r)
	}
}

func (rec *Recording) take(r *runner) {
	now := r.Interactions.Float()

	// A full recording keeps every other sample, and doubles its spacing.
	if len(rec.Samples) >= min(maxSamples, maxSampleSize/len(r.Final)) {
		for i := range len(rec.Samples) / 2 {
			rec.Samples[i] = rec.Samples[2*i]
		}
		rec.Samples, rec.ratio = rec.Samples[:len(rec.Samples)/2], rec.ratio*rec.ratio
	}

	rec.Samples = append(rec.Samples, Sample{now, slices.Clone(r.Final)})
	rec.next = max(now*rec.ratio, now+1, r.n/500)
}

func (rec *Recording) step(r *runner, transition int) {
	if r.n <= ReplayAgents && len(rec.Steps) < replaySteps {
		rec.Steps = append(rec.Steps, Step{transition, r.Interactions.Float()})
	} else {
		rec.Truncated = true
	}
}

func (rec *Recording) finish(r *runner) {
	if rec != nil && rec.Samples[len(rec.Samples)-1].Interactions < r.Interactions.Float() {
		rec.take(r)
	}
}
