package chain

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
)

// Run is a path through a chain: Transitions[i] leads from Nodes[i] to Nodes[i+1].
type Run struct {
	Nodes       []Node
	Transitions []int
}

// End returns the run's last configuration.
func (r Run) End() Node { return r.Nodes[len(r.Nodes)-1] }

// ShortestRun finds a shortest run from one of the given configurations to goal, avoiding a set
// that may be nil. It has no nodes if there is none.
func (c *Chain) ShortestRun(from []Node, goal, avoid Set) Run {
	const none = -1
	parent := slices.Repeat([]Node{none}, c.Len())
	for _, v := range from {
		parent[v] = v
	}

	for queue := slices.Clone(from); len(queue) > 0; queue = queue[1:] {
		v := queue[0]
		if goal.Has(int(v)) {
			return c.runTo(v, parent)
		}
		for _, w := range c.Successors(v) {
			if parent[w] == none && (avoid == nil || !avoid.Has(int(w))) {
				parent[w], queue = v, append(queue, w)
			}
		}
	}
	return Run{}
}

// runTo follows the parents back from v to a node that is its own.
func (c *Chain) runTo(v Node, parent []Node) Run {
	run := Run{Nodes: []Node{v}}
	for ; parent[v] != v; v = parent[v] {
		step := slices.Index(c.Successors(parent[v]), v)
		run.Nodes = append(run.Nodes, parent[v])
		run.Transitions = append(run.Transitions, int(c.Transitions(parent[v])[step]))
	}

	slices.Reverse(run.Nodes)
	slices.Reverse(run.Transitions)
	return run
}

// Trace is a run with its configurations written out, so that it outlives the chain.
type Trace struct {
	Configs     []protocol.Config
	Transitions []int
}

// Trace writes out a run.
func (c *Chain) Trace(run Run) Trace {
	trace := Trace{Transitions: run.Transitions}
	for _, v := range run.Nodes {
		trace.Configs = append(trace.Configs, c.Config(v))
	}
	return trace
}
