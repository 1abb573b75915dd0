package tight

import (
	"cmp"
	"context"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/landscape"
	"ppnb/pplib/internal/proof/stagegraph"
	"ppnb/pplib/internal/solve/sat"
)

const (
	// fastClocks is how many clocks of a stage are chosen for speed; later ones, for reach.
	fastClocks = 6
	// stuckShapes is how many failures a stage works around, to show what else it can prove.
	stuckShapes = 8
)

// node is a stage under construction.
type node struct {
	kind     stagegraph.Kind
	region   *protocol.Region
	children []*node
	clocks   []certificate.Clock
	traps    []bitset.Set

	expanded bool
	stuck    []shape
	exits    []*protocol.Region // set if one clock alone leads out of the stage, into these
	pending  []shape            // shapes that wait for a costly clock; see small.go

	// unpruned has, from when the stage is finished until it is pruned, the regions that its
	// children had then.
	unpruned map[*node]*protocol.Region
}

type search struct {
	*rules
	maxStages int
	outputs   [2]bitset.Set // the false states and the true ones
	root      *protocol.Region
	rootLive  []protocol.Transition

	// These say what the next graph may use.
	limit      complexity.Class
	twoWay     bool
	plain      bool // see simplified
	persistent bool // go on after a stuck stage, since no higher limit follows

	// These outlast a graph.
	traps     []bitset.Set
	obstacles []shape // the first stuck shape of each failed graph
	finders   map[string]*landscape.Finder
	memo      memo
	solver    *sat.Solver
	scratch   *sat.Formula // lends its memory to one question after another

	nodes      []*node
	failed     bool // some stage is stuck within the limit
	overBudget bool
}

// newSearch returns a search that must run under task.Detach, since a solve cannot be stopped.
func newSearch(ctx context.Context, p *protocol.Protocol, maxStages int) *search {
	s := &search{
		rules: newRules(ctx, p), maxStages: maxStages,
		outputs: [2]bitset.Set{bitset.New(len(p.States)), bitset.New(len(p.States))},
		finders: map[string]*landscape.Finder{},
		memo:    memo{},
		solver:  new(sat.Solver), scratch: new(sat.Formula),
	}
	for q, output := range p.Output {
		s.outputs[0].Put(q, !output)
		s.outputs[1].Put(q, output)
	}
	return s
}

func (s *search) setRoot(root *protocol.Region) { s.root, s.rootLive = root, s.live(root) }

// solve returns nil on an interrupt too, after which the search's results do not count.
func (s *search) solve(f *sat.Formula) sat.Model {
	model, _ := s.solver.Solve(s.ctx, f)
	return model
}

// add returns a stage for a region. One that needs a proof is shared with an equal one.
func (s *search) add(kind stagegraph.Kind, region *protocol.Region) *node {
	for _, n := range s.nodes {
		if n.kind != stagegraph.Silent && !n.kind.Stable() && n.region.Equal(region) {
			return n
		}
	}
	n := &node{kind: kind, region: region}
	s.nodes = append(s.nodes, n)
	return n
}

// prove builds a graph within the limit and reports whether it is complete.
func (s *search) prove() bool {
	s.nodes, s.failed, s.overBudget = nil, false, false

	kind, stable := s.stableKind(s.root)
	switch {
	case stable:
	case len(s.rootLive) == 0:
		kind = stagegraph.Silent
	default:
		kind = stagegraph.Transient
	}

	s.expand(s.add(kind, s.root))
	s.settleAll()
	return !s.failed && !s.overBudget && s.ctx.Err() == nil
}

// stopped reports whether the graph in hand is not worth more work.
func (s *search) stopped(n *node) bool {
	if max(len(s.nodes), len(n.clocks), len(n.traps)) > s.maxStages {
		s.overBudget = true
	}
	interrupted := task.Report(s.ctx, "trying %s: %d stages so far", s.limit.O(), len(s.nodes)) != nil
	return interrupted || s.overBudget || s.failed && !s.persistent
}

// expand goes depth first, since a limit that is too low mostly shows itself near the leaves.
func (s *search) expand(n *node) {
	if n.kind != stagegraph.Transient || n.expanded {
		return
	}
	n.expanded, n.traps = true, slices.Clone(s.traps)

	live := s.live(n.region)
	s.openQuickly(n, live)
	if s.cover(n, live) {
		n.finish()
	}
}

// cover deals with one shape after another, and reports whether none is left.
func (s *search) cover(n *node, live []protocol.Transition) bool {
	questions := s.newCoverage(n, live)
	for len(n.stuck) < stuckShapes && n.pending == nil && !s.stopped(n) {
		sh := questions.uncovered()
		if sh == nil {
			return true
		}
		s.dealWith(n, live, sh)
	}
	return false
}

// dealWith gives a shape the first of a trap, a clock and a child that there is.
func (s *search) dealWith(n *node, live []protocol.Transition, sh shape) {
	if s.addTrap(n, sh) {
		return
	}
	if clock := s.nextClock(n, live, sh); clock != nil {
		n.clocks = append(n.clocks, clock)
		return
	}

	switch child := s.childFor(n, sh); {
	case child != nil:
		s.adopt(n, child)
	case s.twoWay && s.isSmall(n.region) && s.hopeful(sh):
		s.expandSmall(n, live)
	default:
		s.giveUp(n, sh)
	}
}

func (s *search) addTrap(n *node, sh shape) bool {
	trap := s.emptyTrap(sh)
	if trap != nil {
		n.traps, s.traps = append(n.traps, trap), append(s.traps, trap)
	}
	return trap != nil
}

func (s *search) adopt(parent, child *node) {
	if !slices.Contains(parent.children, child) {
		parent.children = append(parent.children, child)
		s.expand(child)
	}
}

// giveUp records a shape that nothing within the limit deals with.
func (s *search) giveUp(n *node, sh shape) {
	if !s.failed {
		s.obstacles = append(s.obstacles, sh)
	}
	n.kind, n.stuck, s.failed = stagegraph.Stuck, append(n.stuck, sh), true
}

// nextClock returns a further clock of the stage that covers a shape, or nil.
func (s *search) nextClock(n *node, live []protocol.Transition, sh shape) certificate.Linear {
	switch {
	case n.exits != nil:
		return nil
	case len(n.clocks) < fastClocks:
		return s.fastestClock(live, sh)
	}
	return s.anyClock(live, sh)
}

// reachable lists the stages that the root reaches, by their longest distance from it.
// It prunes them on its way.
func (s *search) reachable() []*node {
	depth := map[*node]int{}
	var order []*node

	var visit func(n *node, d int)
	visit = func(n *node, d int) {
		known, seen := depth[n]
		if !seen {
			order = append(order, n)
			s.prune(n)
		} else if known >= d {
			return
		}
		depth[n] = d
		for _, child := range n.children {
			visit(child, d+1)
		}
	}
	visit(s.nodes[0], 0)

	slices.SortStableFunc(order, func(a, b *node) int {
		return cmp.Or(depth[a]-depth[b], cmp.Compare(a.kind, b.kind))
	})
	return order
}

// result writes the graph in hand as a proof.
func (s *search) result() *Result {
	result := &Result{Stuck: map[int]shape{}}
	order := s.reachable()
	for i, n := range order {
		stage := &certificate.Stage{Kind: n.kind, Region: n.region, Clocks: n.clocks, Traps: n.traps}
		for _, child := range n.children {
			stage.Children = append(stage.Children, slices.Index(order, child))
		}
		slices.Sort(stage.Children)

		result.Proof = append(result.Proof, stage)
		if n.stuck != nil {
			result.Stuck[i] = slices.MinFunc(n.stuck, bySize)
		}
	}
	return result
}
