// Package check tests a protocol on every input up to a size.
package check

import (
	"context"
	"slices"

	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/protocol"
)

// Kind says how a protocol fails on an input.
type Kind string

const (
	NeverStabilises Kind = "never-stabilises" // or, without outputs, never falls silent
	WrongAnswer     Kind = "wrong-answer"
	EitherAnswer    Kind = "either-answer"
	MissesGoal      Kind = "misses-goal"
)

// Failure is an input with a shortest run that shows the fault.
type Failure struct {
	Kind  Kind
	Input []int64
	Run   chain.Trace
	// Lost is the number of steps after which a good end is out of reach. With no predicate, a
	// good end of an EitherAnswer is the other output.
	Lost int
	// Other is, for EitherAnswer, a shortest run to the other output.
	Other chain.Trace
}

// Result says how far a check went.
type Result struct {
	UpTo    int64 // all sizes from 2 to this one pass
	Inputs  int
	Configs int
	Failure *Failure
}

// Passed reports whether some inputs were checked, and none failed.
func (r Result) Passed() bool { return r.Failure == nil && r.Inputs > 0 }

// UpTo checks the sizes from 2 to n and stops at the first failure. All sizes share the budget.
// With an error, the result still says which sizes passed.
func UpTo(ctx context.Context, p *protocol.Protocol, n int64, budget int) (Result, error) {
	return upTo(ctx, p, n, budget, true)
}

// upTo asks only that runs stabilise, unless answers is set.
func upTo(
	ctx context.Context, p *protocol.Protocol, n int64, budget int, answers bool,
) (Result, error) {
	result := Result{UpTo: 1}
	for size := int64(2); size <= n; size++ {
		c, inputs, err := chain.ExploreInputs(ctx, p, size, budget-result.Configs)
		if err != nil && ctx.Err() == nil {
			err = chain.OverBudget(budget) // the whole budget, not what was left of it
		}
		if err != nil {
			return result, err
		}

		if c == nil {
			result.Configs += int(size) // sizes without inputs must use up the budget too
		} else {
			result.Inputs, result.Configs = result.Inputs+len(inputs), result.Configs+c.Len()
			result.Failure, err = failure(ctx, c, inputs, answers, budget)
			if result.Failure != nil || err != nil {
				return result, err
			}
		}
		result.UpTo = size
	}
	return result, nil
}

// Input checks one input, and returns nil if it passes.
func Input(ctx context.Context, p *protocol.Protocol, input []int64, budget int) (*Failure, error) {
	c, err := chain.Explore(ctx, p, []protocol.Config{p.Initial(input)}, budget)
	if err != nil {
		return nil, err
	}
	return failure(ctx, c, [][]int64{input}, true, budget)
}

// failure tests what the protocol claims. A goal takes the place of consensus or silence, but not
// of a predicate. Unless answers is set, all that counts is that runs stabilise.
func failure(
	ctx context.Context, c *chain.Chain, inputs [][]int64, answers bool, budget int,
) (*Failure, error) {
	p := c.Protocol
	if p.Goal == nil || !answers {
		return firstFailure(c, inputs, answers), nil
	}

	missed, err := goalFailure(ctx, c, inputs, budget)
	if p.Predicate == nil || err != nil {
		return missed, err
	}
	wrong := firstFailure(c, inputs, true)
	if wrong == nil || missed != nil && len(missed.Run.Transitions) < len(wrong.Run.Transitions) {
		return missed, nil
	}
	return wrong, nil
}

// LoneAgents returns the input symbols on which a single agent, which never interacts, is wrong.
func LoneAgents(p *protocol.Protocol) []string {
	if p.Predicate == nil || p.HasLeaders() { // beside a leader, no agent is alone
		return nil
	}

	var wrong []string
	for input := range p.EachInput(1) {
		in := p.Inputs[slices.Index(input, 1)]
		if p.Assumes(input) && p.Predicate.Holds(input) != p.Output[in.State] {
			wrong = append(wrong, in.Symbol)
		}
	}
	return wrong
}

// group has the starts for which the same ends are good, and the same are bad.
type group struct {
	good, bad chain.Set
	starts    []chain.Node
	inputs    [][]int64
}

// firstFailure returns the failure with the shortest run among the chain's starts. Unless
// answers is set, any stable output will do.
func firstFailure(c *chain.Chain, inputs [][]int64, answers bool) *Failure {
	groups, adrift := groupStarts(c, inputs, answers)

	var best *Failure
	for _, g := range groups {
		if g.starts == nil {
			continue
		}
		g.bad.Union(adrift)
		run := c.ShortestRun(g.starts, g.bad, nil)
		if run.Nodes == nil || best != nil && len(run.Transitions) >= len(best.Run.Transitions) {
			continue
		}

		best = &Failure{
			Kind: WrongAnswer, Input: g.inputs[slices.Index(g.starts, run.Nodes[0])],
			Run: c.Trace(run), Lost: stepsUntilLost(c, run, g.good),
		}
		if adrift.Has(int(run.End())) {
			best.Kind = NeverStabilises
		} else if best.Lost > 0 {
			best.Kind = EitherAnswer
			best.Other = c.Trace(c.ShortestRun(run.Nodes[:1], g.good, nil))
		}
	}
	return best
}

// groupStarts sorts the starts by the answer that they owe. adrift has the configurations of the
// bottom components in which runs never stabilise.
func groupStarts(c *chain.Chain, inputs [][]int64, answers bool) (groups []group, adrift chain.Set) {
	p := c.Protocol
	onFalse, onTrue := c.StableOn(false), c.StableOn(true)
	finished := c.Silent()
	if p.HasOutputs() {
		finished = onFalse.Clone()
		finished.Union(onTrue)
	}
	adrift = c.Not(c.CanReach(finished, nil))
	if !adrift.Empty() {
		adrift.Intersect(c.Recurrent())
	}

	owesFalse := group{good: onFalse, bad: onTrue.Clone()}
	owesTrue := group{good: onTrue, bad: onFalse.Clone()}
	owesAny := group{good: finished, bad: adrift}
	reachesBoth := c.CanReach(onFalse, nil)
	reachesBoth.Intersect(c.CanReach(onTrue, nil))
	for i, v := range c.Starts {
		g := &owesAny
		switch {
		case !answers:
		case p.Predicate != nil && !p.Predicate.Holds(inputs[i]):
			g = &owesFalse
		case p.Predicate != nil:
			g = &owesTrue
		case reachesBoth.Has(int(v)): // one of the two is a fault, and false is blamed
			g = &owesTrue
		}
		g.starts, g.inputs = append(g.starts, v), append(g.inputs, inputs[i])
	}
	return []group{owesFalse, owesTrue, owesAny}, adrift
}

// stepsUntilLost returns after how many steps of a run the good ends are out of reach.
func stepsUntilLost(c *chain.Chain, run chain.Run, good chain.Set) int {
	hopeful := c.CanReach(good, nil)
	return slices.IndexFunc(run.Nodes, func(v chain.Node) bool { return !hopeful.Has(int(v)) })
}
