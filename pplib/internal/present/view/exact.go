package view

import (
	"fmt"
	"math"

	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
)

var untilWords = map[chain.Until]string{chain.Stable: "a stable consensus", chain.Silent: "silence"}

// Exact shows a solved chain.
func Exact(p *protocol.Protocol, e *chain.Exact) []doc.Block {
	blocks := exactVerdict(p, e)
	if p.HasOutputs() {
		chances := doc.T("Probability of ending with output true: %v; false: %v",
			rounded(e.True, 9), rounded(e.False, 9))
		if e.Neither > 0 {
			chances = doc.T("%v; neither: %v", chances, rounded(e.Neither, 9))
		}
		blocks = append(blocks, doc.P("%v.", chances))
	}

	if e.Chain != nil {
		blocks = append(blocks, chainFigure(p, e))
	}
	size := counted(e.Size, "configuration")
	return append(blocks, doc.Small("Solved on a Markov chain of %v.", size))
}

// exactVerdict calls no finite time good, since it may be astronomical.
func exactVerdict(p *protocol.Protocol, e *chain.Exact) []doc.Block {
	n, start := e.Start.Size(), doc.T("From %v", doc.Code(p.ConfigText(e.Start)))
	if e.Input != nil {
		start = doc.T("From %v, the slowest start of %v%v,",
			doc.Code(p.InputText(e.Input)), counted(n, "agent"), assuming(p))
	}

	end := untilWords[e.Until]
	if math.IsInf(e.Expected, 1) {
		return verdict(p, doc.Bad, doc.T("%v it may never reach %v: the expected time is %v.",
			start, end, doc.Strong("infinite")))
	}
	text := doc.T("%v it reaches %v in %v expected interactions (parallel time %v).",
		start, end, doc.Strong(rounded(e.Expected, 10)), rounded(e.Expected/float64(n), 4))
	return verdict(p, doc.Neutral, text)
}

// chainFigure draws what the start reaches before the goal.
func chainFigure(p *protocol.Protocol, e *chain.Exact) doc.Figure {
	c, picture := e.Chain, &draw.Graph{}
	id := func(v chain.Node) string { return fmt.Sprint("c", v) }
	seen := map[chain.Node]bool{e.Node: true}
	for queue := []chain.Node{e.Node}; len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		node := configNode(p, id(v), c.Config(v))
		node.Double = e.Goal.Has(int(v))
		picture.Nodes = append(picture.Nodes, node)
		if node.Double {
			continue
		}

		// Rules that lead to the same configuration share one arrow.
		chances := map[chain.Node]float64{}
		for step, w := range c.Successors(v) {
			chances[w] += c.Probability(c.Config(v), c.Transitions(v)[step])
		}
		for _, w := range c.Successors(v) {
			if chance, ok := chances[w]; ok {
				picture.Edges = append(picture.Edges, draw.Edge{
					From: id(v), To: id(w), Label: []string{rounded(chance, 3)},
				})
			}
			delete(chances, w)
			if !seen[w] {
				seen[w], queue = true, append(queue, w)
			}
		}
	}

	picture.Sideways = len(picture.Nodes) <= 5
	return doc.Figure{
		Picture: picture,
		Alt:     "The Markov chain, with " + counted(len(picture.Nodes), "configuration") + ".",
		Caption: "Labels are the probabilities of one interaction; the rest is idle. " +
			"A double outline marks " + untilWords[e.Until] + ".",
		Zoomable: true,
	}
}
