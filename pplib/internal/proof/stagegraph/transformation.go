package stagegraph

import (
	"maps"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/scc"
)

// Arrow says that a transition turns an agent in From, which meets one in Partner, into To.
type Arrow struct {
	From, To, Partner protocol.State
	Transition        int
}

// Transformation is the transformation graph of Section 4.2.1 of the paper.
type Transformation struct {
	Vertices  bitset.Set
	Arrows    []Arrow // one for each transition that gives the edge
	Component []int   // by state; arrows lead to equal or lower numbers
}

// NewTransformation builds the graph of the live transitions on the given states.
func NewTransformation(p *protocol.Protocol, vertices bitset.Set, live []int) *Transformation {
	arrows := make([]Arrow, 0, 2*len(live))
	for _, i := range live {
		arrows = appendArrows(arrows, p.Transitions[i], i)
	}
	return (&Transformation{Vertices: vertices, Component: make([]int, len(p.States))}).With(arrows)
}

// appendArrows adds the arrows of the i-th transition. If a state is on both sides, only the other
// agent moves. Otherwise either agent may become either result.
func appendArrows(arrows []Arrow, t protocol.Transition, i int) []Arrow {
	head, result := t.Head, t.Result
	for _, kept := range [...]protocol.State{head.A, head.B} {
		if result.Count(kept) > 0 {
			return append(arrows, Arrow{head.Other(kept), result.Other(kept), kept, i})
		}
	}

	for j, from := range [...]protocol.State{head.A, head.B} {
		for k, to := range [...]protocol.State{result.A, result.B} {
			if (j == 0 || head.A != head.B) && (k == 0 || result.A != result.B) {
				arrows = append(arrows, Arrow{from, to, head.Other(from), i})
			}
		}
	}
	return arrows
}

// With returns the graph that has g's vertices and the given arrows.
func (g *Transformation) With(arrows []Arrow) *Transformation {
	// A counting sort lists the targets by source. It ends with q's from start[q] to start[q+1].
	states := len(g.Component)
	start := make([]int, states+2)
	for _, a := range arrows {
		start[a.From+2]++
	}
	for q := range states {
		start[q+2] += start[q+1]
	}
	targets := make([]int, len(arrows))
	for _, a := range arrows {
		targets[start[a.From+1]] = a.To
		start[a.From+1]++
	}

	component, _ := scc.Components(states, func(q int) []int { return targets[start[q]:start[q+1]] })
	return &Transformation{g.Vertices, arrows, component}
}

// Crosses reports whether an arrow joins two components.
func (g *Transformation) Crosses(a Arrow) bool { return g.Component[a.From] != g.Component[a.To] }

// Upper returns the states of the components that some arrow leaves.
func (g *Transformation) Upper() bitset.Set {
	left, upper := bitset.New(len(g.Component)), bitset.New(len(g.Component))
	for _, a := range g.Arrows {
		if g.Crosses(a) {
			left.Add(g.Component[a.From])
		}
	}
	for q, c := range g.Component {
		if left.Has(c) {
			upper.Add(q)
		}
	}
	return upper
}

// Components lists the components, those that are left before those that are entered.
func (g *Transformation) Components() []bitset.Set {
	byNumber := map[int]bitset.Set{}
	for q := range g.Vertices.All() {
		number := g.Component[q]
		if byNumber[number] == nil {
			byNumber[number] = bitset.New(len(g.Component))
		}
		byNumber[number].Add(q)
	}

	var list []bitset.Set
	for _, number := range slices.Backward(slices.Sorted(maps.Keys(byNumber))) {
		list = append(list, byNumber[number])
	}
	return list
}
