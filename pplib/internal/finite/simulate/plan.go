package simulate

import (
	"context"

	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/tight"
)

// planStages bounds the analysis that comes before a simulation.
const planStages = 120

// Plan is what all runs of a protocol share.
type Plan struct {
	Protocol *protocol.Protocol
	// Proof has the stages that runs are followed through. It may be partial, or nil.
	Proof certificate.Proof

	stops []*protocol.Region // entering one of these ends a run
	heads []head
	index []int32 // by pair of states: the head plus one

	outcomes []outcome // by that index
	flips    []uint8   // by transition: 1 if it changes how many agents output true
}

// outcome is what a meeting does. It lets a batch play one out without a branch to mispredict.
type outcome struct {
	result protocol.Pair
	flips  uint8
	random bool // the other fields do not apply
}

// head is a pair with rules.
type head struct {
	protocol.Pair
	chance      float64 // that a meeting changes something
	first, last int     // its transitions
}

// NewPlan finds out where runs may stop. With no Until, a stable stage ends a run only if
// silence may never come.
func NewPlan(ctx context.Context, p *protocol.Protocol, until chain.Until) (*Plan, error) {
	plan := &Plan{Protocol: p}
	plan.findHeads()
	plan.findOutcomes()

	// Without a proof, runs go on until silence or a limit.
	if found, err := tight.Analyze(ctx, p, tight.Options{MaxStages: planStages}); err == nil {
		plan.Proof = found.Proof
	}
	for _, stage := range plan.Proof {
		if !stage.Kind.Stable() {
			continue
		}
		if until == chain.Stable || until == "" && !tight.FallsSilent(ctx, p, stage.Region) {
			plan.stops = append(plan.stops, stage.Region)
		}
	}
	return plan, ctx.Err()
}

func (plan *Plan) findHeads() {
	transitions, states := plan.Protocol.Transitions, len(plan.Protocol.States)
	plan.index = make([]int32, states*states)

	for i, t := range transitions {
		if i == 0 || transitions[i-1].Head != t.Head {
			plan.heads = append(plan.heads, head{Pair: t.Head, first: i})
			plan.index[t.Head.A*states+t.Head.B] = int32(len(plan.heads))
			plan.index[t.Head.B*states+t.Head.A] = int32(len(plan.heads))
		}
		h := &plan.heads[len(plan.heads)-1]
		h.chance, h.last = h.chance+t.Probability, i
	}
}

func (plan *Plan) findOutcomes() {
	p := plan.Protocol
	plan.flips = make([]uint8, len(p.Transitions))
	for i, t := range p.Transitions {
		if p.HasOutputs() && trueAgents(p, t.Head) != trueAgents(p, t.Result) {
			plan.flips[i] = 1
		}
	}

	plan.outcomes = []outcome{{}}
	for _, h := range plan.heads {
		plan.outcomes = append(plan.outcomes, outcome{
			result: p.Transitions[h.first].Result, flips: plan.flips[h.first],
			random: h.last > h.first || h.chance < 1,
		})
	}
}

func trueAgents(p *protocol.Protocol, pair protocol.Pair) (count int) {
	for _, q := range [...]protocol.State{pair.A, pair.B} {
		if p.Output[q] {
			count++
		}
	}
	return count
}

// on returns the head of two states, or nil if they are idle.
func (plan *Plan) on(a, b protocol.State) *head {
	if i := plan.index[a*len(plan.Protocol.States)+b]; i > 0 {
		return &plan.heads[i-1]
	}
	return nil
}
