package lower

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Untouched gives n log n. A run is unfinished while each state of the step has many agents, and
// it takes that long until nearly all agents of one have interacted.
type Untouched struct{}

func (*Untouched) Name() string { return "untouched" }

func (*Untouched) classes() []complexity.Class { return []complexity.Class{complexity.NLogN} }

func (*Untouched) fields() []field { return nil }

func (*Untouched) awaited(*Runs) func(protocol.Transition) bool { return noRule }

func (*Untouched) check(r *Runs, _ complexity.Class) error {
	// Many agents in each state of the step are neither silent nor a stable consensus.
	step := r.StepStates()
	enabled := func(t protocol.Transition) bool { return AgentsIn(step, t.Head) == 2 }
	if !slices.ContainsFunc(r.Live, enabled) {
		return Flaw("the agents of the step enable no rule")
	}
	if r.Protocol.HasOutputs() && !showsBothOutputs(r.Protocol, r.Makeable) {
		return Flaw("all that the agents of the step can make has one output")
	}
	return nil
}
