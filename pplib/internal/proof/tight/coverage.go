package tight

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/stagegraph"
	"ppnb/pplib/internal/solve/sat"
)

// largeStage is the number of states from which a clause for each pair costs more than a second
// question. In the second search, which needs no second question, that comes sooner.
const largeStage = 64

// coverage asks about the shapes of a stage that nothing deals with, while its reasons change.
//
// The solver's models depend on how a question is put, the stages on those models, and users'
// notes on the stages. So the clauses of a question for a shape must never change, not even in
// order. One for a yes or a no is free.
type coverage struct {
	*search
	stage   *node
	live    []protocol.Transition
	large   bool // whether a short question is quicker than a verbatim one
	ticking map[certificate.Linear]*protocol.Region

	// opening has the verbatim clauses for the region, some traps and some clocks. Most questions
	// only add to those of the one before.
	opening *encoding
	traps   []bitset.Set
	clocks  []certificate.Clock
}

func (s *search) newCoverage(n *node, live []protocol.Transition) *coverage {
	states := n.region.States().Count()
	return &coverage{
		search: s, stage: n, live: live,
		large:   states >= largeStage || s.twoWay && states > plainStates,
		ticking: map[certificate.Linear]*protocol.Region{},
	}
}

// complete reports whether every shape of the stage is dealt with.
func (c *coverage) complete() bool { return c.askAfresh() == nil }

// askAfresh returns a shape that nothing deals with, or nil. It asks in the quickest way.
func (c *coverage) askAfresh() shape {
	c.scratch.Reset(&sat.Formula{Verbatim: !c.large})
	e := c.open(c.scratch)
	for _, clock := range c.stage.clocks {
		c.excludeClock(e, clock)
	}
	return c.solveWithChildren(e)
}

// uncovered returns a shape of the stage that nothing deals with yet, or nil. The first search
// takes it from the verbatim question, as it always has.
func (c *coverage) uncovered() shape {
	if c.large {
		if sh := c.askAfresh(); sh == nil || c.twoWay {
			return sh
		}
	}

	c.updateOpening()
	c.scratch.Reset(c.opening.Formula)
	e := *c.opening
	e.Formula = c.scratch
	return c.solveWithChildren(&e)
}

// open returns the clauses for the stage's region and traps.
func (c *coverage) open(f *sat.Formula) *encoding {
	e := newEncoding(f, c.stage.region, len(c.States))
	for _, trap := range c.stage.traps {
		e.Require(e.presence(trap)...)
	}
	return e
}

// updateOpening brings the opening up to the stage's traps and clocks.
func (c *coverage) updateOpening() {
	n := c.stage
	extends := len(c.clocks) <= len(n.clocks) && slices.Equal(c.clocks, n.clocks[:len(c.clocks)])
	if c.opening == nil || !extends || !slices.EqualFunc(c.traps, n.traps, bitset.Set.Equal) {
		c.opening = c.open(&sat.Formula{Verbatim: true})
		c.traps, c.clocks = slices.Clone(n.traps), nil
	}

	for _, clock := range n.clocks[len(c.clocks):] {
		c.excludeClock(c.opening, clock)
		c.clocks = append(c.clocks, clock)
	}
}

// solveWithChildren completes a question that has the traps and the clocks.
func (c *coverage) solveWithChildren(e *encoding) shape {
	n := c.stage
	for _, child := range n.children {
		c.excludeChild(e, child)
	}
	for _, sh := range n.stuck {
		e.excludeShape(sh)
	}

	model := c.solve(e.Formula)
	if model == nil {
		return nil
	}
	return e.shape(model)
}

func (c *coverage) excludeChild(e *encoding, child *node) {
	outside := c.stage.region.Clone()
	outside.Subtract(cmp.Or(c.stage.unpruned[child], child.region))

	escapes := e.meetings(outside)
	if child.kind == stagegraph.Silent && c.HasOutputs() {
		// Silent shapes that agree still deserve a stable stage, which says more.
		escapes = append(escapes, e.empty(c.outputs[0]), e.empty(c.outputs[1]))
	}
	e.Require(escapes...)
}

// excludeClock rules out the shapes that a clock covers. The checker's own clauses would do for
// every clock, but those of the first search have to keep theirs.
func (c *coverage) excludeClock(e *encoding, clock certificate.Clock) {
	switch clock := clock.(type) {
	case *certificate.Epidemic:
		e.excludeEpidemic(clock, c.stage.region, c.tickingHeads(clock))
	case *certificate.Potential:
		e.excludePotential(clock, c.tickingHeads(clock))
	case *certificate.Duel:
		e.forbid(c.tickingHeads(clock), e.Any())
	default:
		never := e.Any()
		q := &certificate.Query{
			Formula: e.Formula, Protocol: c.Protocol, Region: c.stage.region, Live: c.live,
		}
		for state := range c.States {
			q.Some = append(q.Some, cmp.Or(e.present[state], never))
			q.Two = append(q.Two, cmp.Or(e.several[state], never))
		}
		e.Require(clock.Escapes(q)...)
	}
}

func (c *coverage) tickingHeads(clock certificate.Linear) *protocol.Region {
	if c.ticking[clock] == nil {
		c.ticking[clock] = certificate.Ticking(c.Protocol, clock, c.live)
	}
	return c.ticking[clock]
}
