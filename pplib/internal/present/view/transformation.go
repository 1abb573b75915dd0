package view

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Past these sizes a transformation graph is unreadable, and is drawn by components.
const (
	maxVertices = 24
	maxArrows   = 60
	maxBands    = 10
)

// maxLabels is the most arrows that still leave room for their labels.
const maxLabels = 20

func inputSet(p *protocol.Protocol) bitset.Set {
	states := bitset.New(len(p.States))
	for _, q := range p.InputStates() {
		states.Add(q)
	}
	return states
}

// producible returns the states that rules can make from the inputs and the leaders, given any
// number of each. No run reaches another.
func producible(p *protocol.Protocol) bitset.Set {
	states := p.FullStart().Support()
	for known := 0; known < states.Count(); {
		known = states.Count()
		for _, t := range p.Transitions {
			if states.Has(t.Head.A) && states.Has(t.Head.B) {
				states.Add(t.Result.A)
				states.Add(t.Result.B)
			}
		}
	}
	return states
}

// transformationFigure draws a graph without the states that no input reaches, and names those.
func transformationFigure(p *protocol.Protocol, g *stagegraph.Transformation) doc.Figure {
	reached := producible(p)
	unreached := g.Vertices.Clone()
	unreached.Subtract(reached)
	if unreached.Empty() {
		return wholeTransformationFigure(p, g)
	}

	part := g.With(slices.DeleteFunc(slices.Clone(g.Arrows), func(a stagegraph.Arrow) bool {
		return !reached.Has(a.From) || !reached.Has(a.Partner)
	}))
	part.Vertices = g.Vertices.Clone()
	part.Vertices.Intersect(reached)

	figure := wholeTransformationFigure(p, part)
	figure.Caption = fmt.Sprintf("Left out, because no input reaches them: %s. %s",
		stateList(p, unreached), figure.Caption)
	return figure
}

func wholeTransformationFigure(p *protocol.Protocol, g *stagegraph.Transformation) doc.Figure {
	parts := g.Components()
	var names []string
	for _, part := range parts {
		names = append(names, "{"+strings.Join(atMost(12, stateRuns(p, part)), ", ")+"}")
	}
	summary := "Components of the transformation graph: " + strings.Join(atMost(12, names), " ")

	figure := doc.Figure{Alt: summary, Zoomable: true, Fallback: []doc.Block{doc.P("%v", summary)}}
	if picture := detailedTransformation(p, g, parts); picture != nil {
		figure.Picture, figure.Caption = picture, legend(picture, drawsBothWays(g))
	} else {
		figure.Picture, figure.Caption = bandedTransformation(p, g, parts)
	}
	return figure
}

// drawsBothWays reports whether some rule gives four arrows, of which its author may expect two.
func drawsBothWays(g *stagegraph.Transformation) bool {
	arrows := map[int]int{} // by transition
	for _, a := range g.Arrows {
		arrows[a.Transition]++
		if arrows[a.Transition] == 4 {
			return true
		}
	}
	return false
}

// legend explains those marks that a detailed graph has.
func legend(picture *draw.Graph, bothWays bool) string {
	text := "An arrow turns one state into another"
	if slices.ContainsFunc(picture.Edges, func(e draw.Edge) bool { return e.Label != nil }) {
		text += "; its label is the partner that it meets"
	}
	if picture.Clusters != nil {
		text += ". A box is a strongly connected component"
	}
	if slices.ContainsFunc(picture.Edges, func(e draw.Edge) bool { return e.Strong }) {
		text += ". Bold arrows have no way back"
	}
	if bothWays {
		text += ". If a rule changes both agents, either may become either result"
	}
	return text + "."
}

// move is the two ends of an arrow.
type move struct{ from, to protocol.State }

func compareMoves(a, b move) int { return cmp.Or(a.from-b.from, a.to-b.to) }

// partnersByMove returns nil if there are too many moves to draw.
func partnersByMove(p *protocol.Protocol, g *stagegraph.Transformation) map[move]bitset.Set {
	partners := map[move]bitset.Set{}
	for _, a := range g.Arrows {
		m := move{a.From, a.To}
		if partners[m] == nil {
			partners[m] = bitset.New(len(p.States))
		}
		partners[m].Add(a.Partner)
		if len(partners) > maxArrows {
			return nil
		}
	}
	return partners
}

// detailedTransformation returns nil if the graph is too large.
func detailedTransformation(
	p *protocol.Protocol, g *stagegraph.Transformation, parts []bitset.Set,
) *draw.Graph {
	partners := partnersByMove(p, g)
	if partners == nil || g.Vertices.Count() > maxVertices {
		return nil
	}

	id := func(q protocol.State) string { return fmt.Sprint("q", q) }
	picture := &draw.Graph{Sideways: true}
	for _, part := range parts {
		var members []string
		for q := range part.All() {
			members = append(members, id(q))
			picture.Nodes = append(picture.Nodes, draw.Node{
				ID:    id(q),
				Lines: labelLines(wrapped(p.Name(q), 20, 2), false),
				Shape: draw.Round,
				Fill:  outputFill(p.HasOutputs() && p.Output[q], p.HasOutputs()),
			})
		}
		if len(members) > 1 {
			picture.Clusters = append(picture.Clusters, members)
		}
	}

	for _, m := range slices.SortedFunc(maps.Keys(partners), compareMoves) {
		crosses := g.Component[m.from] != g.Component[m.to]
		edge := draw.Edge{From: id(m.from), To: id(m.to), Strong: crosses}
		if len(partners) <= maxLabels {
			edge.Label = wrapped(stateList(p, partners[m]), 14, 1)
		}
		picture.Edges = append(picture.Edges, edge)
	}
	return picture
}

// bandedTransformation draws one node for each component, or for each band of neighbouring ones.
func bandedTransformation(
	p *protocol.Protocol, g *stagegraph.Transformation, parts []bitset.Set,
) (*draw.Graph, string) {
	perBand := (len(parts) + maxBands - 1) / maxBands
	picture, band := &draw.Graph{Sideways: len(parts) <= 5}, make([]int, len(p.States))
	for chunk := range slices.Chunk(parts, perBand) {
		states := bitset.New(len(p.States))
		for _, part := range chunk {
			states.Union(part)
		}
		for q := range states.All() {
			band[q] = len(picture.Nodes)
		}
		picture.Nodes = append(picture.Nodes, draw.Node{
			ID: fmt.Sprint("c", len(picture.Nodes)), Fill: draw.Neutral,
			Lines: labelLines(wrapped(stateList(p, states), 30, 3), false),
		})
	}

	// Bit j of joined[i] is an arrow from band i to band j, and of implied[i] a longer path.
	var joined, implied [maxBands]uint
	for _, a := range g.Arrows {
		if band[a.From] != band[a.To] {
			joined[band[a.From]] |= 1 << band[a.To]
		}
	}
	for from := len(picture.Nodes) - 1; from >= 0; from-- {
		for to := from + 1; to < len(picture.Nodes); to++ {
			if needed := joined[from] &^ implied[from]; needed&(1<<to) != 0 {
				implied[from] |= joined[to] | implied[to]
				picture.Edges = append(picture.Edges, draw.Edge{
					From: picture.Nodes[from].ID, To: picture.Nodes[to].ID, Strong: true,
				})
			}
		}
	}

	each := "one component"
	if perBand > 1 {
		each = fmt.Sprintf("up to %d of its %s", perBand, counted(len(parts), "component"))
	}
	return picture, fmt.Sprintf("The transformation graph is too large to draw state by state. "+
		"Each box is %s; arrows that follow from others are left out.", each)
}
