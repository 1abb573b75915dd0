package logic

import (
	"context"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/protocol"
)

// Result is the truth of a formula in one configuration.
type Result struct {
	Formula *Formula
	Start   protocol.Config
	Holds   bool
	// Run is a witness or a counterexample, and may have no steps. In its last configuration the
	// subformula Because has the value Value, which decides the whole.
	Run     chain.Trace
	Because *Formula
	Value   bool
	// Expected counts the interactions until Target holds: the operand of a leading ◇, or else
	// the whole formula. It is +Inf if Target may never hold.
	Target   *Formula
	Expected float64
	Configs  int
}

type evaluator struct {
	*chain.Chain
	ctx  context.Context
	sets map[*Formula]chain.Set
}

// Evaluate decides a formula on the chain of a start.
func Evaluate(
	ctx context.Context, p *protocol.Protocol, start protocol.Config, f *Formula, budget int,
) (*Result, error) {
	c, err := chain.Explore(ctx, p, []protocol.Config{start}, budget)
	if err != nil {
		return nil, err
	}

	e := evaluator{c, ctx, map[*Formula]chain.Set{}}
	r := &Result{Formula: f, Start: start, Holds: e.holds(f, c.Starts[0]), Target: f, Configs: c.Len()}
	if f.operator == eventually {
		r.Target = f.operands[0]
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}

	outcomes, err := c.Solve(ctx, e.set(r.Target))
	if err != nil {
		return nil, err
	}
	r.Expected = outcomes[0].Expected

	run := chain.Run{Nodes: []chain.Node{c.Starts[0]}}
	r.Because = e.explain(f, &run)
	r.Run, r.Value = c.Trace(run), e.holds(r.Because, run.End())
	return r, ctx.Err()
}

func (e evaluator) holds(f *Formula, v chain.Node) bool { return e.set(f).Has(int(v)) }

func (e evaluator) set(f *Formula) chain.Set {
	if e.sets[f] == nil {
		e.sets[f] = e.compute(f)
	}
	return e.sets[f]
}

func (e evaluator) compute(f *Formula) chain.Set {
	if e.ctx.Err() != nil {
		return bitset.New(e.Len()) // Evaluate returns the error
	}

	switch f.operator {
	case present, single:
		return e.Where(func(c protocol.Config) bool {
			return c[f.state] == 1 || c[f.state] > 1 && f.operator == present
		})
	case truth, falsity:
		return e.Where(func(protocol.Config) bool { return f.operator == truth })
	case allFalse, allTrue:
		return e.Agreeing(f.operator == allTrue)
	case stable:
		set := e.StableOn(false)
		set.Union(e.StableOn(true))
		return set
	case silent:
		return e.Silent()
	case not:
		return e.Not(e.set(f.operands[0]))
	case always:
		return e.Always(e.set(f.operands[0]))
	case eventually:
		return e.AlmostSurely(e.set(f.operands[0]))
	}

	set := e.set(f.operands[0]).Clone()
	for _, operand := range f.operands[1:] {
		right := e.set(operand)
		for v := range e.Len() {
			set.Put(v, f.operator.join(set.Has(v), right.Has(v)))
		}
	}
	return set
}

// join applies a binary operator.
func (op operator) join(a, b bool) bool {
	switch op {
	case and:
		return a && b
	case or:
		return a || b
	case implies:
		return !a || b
	}
	return a == b
}

// explain extends the run to where one subformula decides f, and returns that subformula.
func (e evaluator) explain(f *Formula, run *chain.Run) *Formula {
	value := e.holds(f, run.End())
	walk := func(goal, avoid chain.Set) {
		more := e.ShortestRun([]chain.Node{run.End()}, goal, avoid)
		run.Nodes = append(run.Nodes, more.Nodes[min(1, len(more.Nodes)):]...)
		run.Transitions = append(run.Transitions, more.Transitions...)
	}

	switch {
	case f.operator == not:
		return e.explain(f.operands[0], run)
	case f.operator == always && !value:
		walk(e.Not(e.set(f.operands[0])), nil)
		return e.explain(f.operands[0], run)
	case f.operator == eventually && value:
		walk(e.set(f.operands[0]), nil)
		return f.operands[0]
	case f.operator == eventually: // ◇φ fails by a run that avoids φ until □¬φ holds
		goal := e.set(f.operands[0])
		walk(e.Not(e.CanReach(goal, nil)), goal)
		return &Formula{operator: always, operands: []*Formula{{operator: not, operands: f.operands}}}
	case f.operator == implies && !value:
		return e.explain(f.operands[1], run)
	case f.operator == and && !value, f.operator == or && value:
		for _, operand := range f.operands {
			if e.holds(operand, run.End()) == value {
				return e.explain(operand, run)
			}
		}
	}
	return f
}
