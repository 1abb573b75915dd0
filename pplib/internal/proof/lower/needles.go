package lower

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Needles gives n². The start is unfinished, and nothing happens until two of the few agents
// outside the step's states meet.
type Needles struct {
	// Run leads from the start to a configuration with both outputs. A protocol without outputs
	// needs none.
	Run []Firing
}

// Firing fires one transition some times in a row.
type Firing struct {
	Head, Result protocol.Pair
	Times        int64
}

// Needs returns how many agents in a state it takes to fire that often.
func (f Firing) Needs(q protocol.State) int64 {
	used := max(0, f.Head.Count(q)-f.Result.Count(q))
	return int64(f.Head.Count(q)) + (f.Times-1)*int64(used)
}

// Change returns what all the firings add to a state.
func (f Firing) Change(q protocol.State) int64 {
	return f.Times * int64(f.Result.Count(q)-f.Head.Count(q))
}

func (*Needles) Name() string { return "needles" }

func (*Needles) classes() []complexity.Class { return []complexity.Class{complexity.Quadratic} }

func (a *Needles) fields() []field { return []field{{"run", &a.Run}} }

func (*Needles) awaited(r *Runs) func(protocol.Transition) bool {
	start := r.fullStart()
	return func(t protocol.Transition) bool { return start.Enables(t.Head) }
}

func (a *Needles) check(r *Runs, _ complexity.Class) error {
	// The start stays as it is until two needles meet.
	crowd, start := r.StepStates(), r.fullStart()
	enabled := func(t protocol.Transition) bool { return start.Enables(t.Head) }
	for _, t := range r.Live {
		if enabled(t) && AgentsIn(crowd, t.Head) > 0 {
			return flawf("the crowd takes part in %s from the start", r.ruleText(t))
		}
	}

	// It is not finished.
	if !slices.ContainsFunc(r.Live, enabled) {
		return Flaw("the start is silent")
	}
	end, err := a.replay(r)
	if err != nil {
		return err
	}
	present := Union(crowd, end.Support())
	if r.Protocol.HasOutputs() && !showsBothOutputs(r.Protocol, present) {
		return Flaw("the run ends in a consensus, so the start may be stable")
	}
	return nil
}

// replay returns agents that are there after the run. The step's states never run out.
func (a *Needles) replay(r *Runs) (protocol.Config, error) {
	p, config := r.Protocol, slices.Clone(r.Base)
	for i, firing := range a.Run {
		transitions := p.TransitionsOn(firing.Head)
		if !r.Budget.Spend(1 + len(transitions)) {
			return nil, r.Budget.Err()
		}
		matches := func(t protocol.Transition) bool { return t.Result == firing.Result }
		if !slices.ContainsFunc(transitions, matches) {
			return nil, flawf("step %d of the run is no rule of the protocol", i+1)
		}

		touched := []protocol.State{firing.Head.A, firing.Head.B, firing.Result.A, firing.Result.B}
		slices.Sort(touched)
		for _, q := range slices.Compact(touched) {
			if r.Step[q] > 0 {
				continue
			}
			if config[q] < firing.Needs(q) {
				return nil, flawf("step %d of the run lacks agents in %s", i+1, p.Name(q))
			}
			// Forgetting agents is safe, and keeps the count from overflowing.
			config[q] = min(config[q]+firing.Change(q), protocol.MaxAgents)
		}
	}
	return config, nil
}
