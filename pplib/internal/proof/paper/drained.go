package paper

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/stagegraph"
)

// drainedStates computes I and L for a graph in which no edge joins two components.
func drainedStates(
	p *protocol.Protocol, graph *stagegraph.Transformation, persistent Valuation, asPublished bool,
) (bitset.Set, *protocol.Region) {
	var stable []stagegraph.Arrow
	for _, a := range graph.Arrows {
		// A lone agent cannot be its own partner, which the paper's definition overlooks.
		if persistent.Present.Has(a.Partner) && a.Partner != a.From {
			stable = append(stable, a)
		}
	}
	drained := graph.With(stable).Upper()

	// The paper takes the last rule to lie on a stable edge, but any rule may move the last agent.
	candidates := graph.Arrows
	if asPublished {
		candidates = stable
	}
	results := protocol.NewRegion(len(p.States))
	for _, a := range candidates {
		result := p.Transitions[a.Transition].Result
		if drained.Has(a.From) && !drained.Has(result.A) && !drained.Has(result.B) {
			results.Add(result)
		}
	}
	return drained, results
}
