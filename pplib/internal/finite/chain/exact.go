package chain

import (
	"context"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// Until names what is waited for.
type Until string

const (
	Stable Until = "stable"
	Silent Until = "silent"
	// StableOrSilent is what a bound is about if runs may freeze. No flag chooses it.
	StableOrSilent Until = "stable-or-silent"
)

// Resolve checks the name. An empty one stands for consensus or, without outputs, for silence.
func (u Until) Resolve(p *protocol.Protocol) (Until, error) {
	switch {
	case u == "" && p.HasOutputs():
		return Stable, nil
	case u == "":
		return Silent, nil
	case u != Stable && u != Silent:
		return "", fault.Inputf("--until takes stable or silent, not %q", u)
	case u == Stable && !p.HasOutputs():
		return "", fault.Inputf("a protocol without outputs has no stable consensus").
			WithHint("use --until silent")
	}
	return u, nil
}

// Exact is the solved chain of one start, or of the slowest start of one size.
type Exact struct {
	Outcome
	Until  Until
	Start  protocol.Config
	Input  []int64 // set when the start is the slowest of several inputs
	Inputs int     // how many were compared
	Size   int     // of the chain

	// These are kept only for a chain that is small enough to draw.
	Chain *Chain
	Goal  Set
	Node  Node // of the start
}

const drawable = 30

// FromStart solves the chain of one start.
func FromStart(
	ctx context.Context, p *protocol.Protocol, start protocol.Config, until Until, budget int,
) (*Exact, error) {
	c, err := Explore(ctx, p, []protocol.Config{start}, budget)
	if err != nil {
		return nil, err
	}
	exact, _, err := c.slowest(ctx, until)
	return exact, err
}

// Worst finds the slowest input of n agents: the paper's InterComplexity(n), under assume:.
func Worst(
	ctx context.Context, p *protocol.Protocol, n int64, until Until, budget int,
) (*Exact, error) {
	c, inputs, err := ExploreInputs(ctx, p, n, budget)
	if err != nil {
		return nil, err
	} else if n < p.Leaders.Size() {
		return nil, fault.Inputf("no start has %d agents: the leaders alone are %d",
			n, p.Leaders.Size())
	} else if c == nil {
		return nil, fault.Inputf("no input of %d agents meets assume: %s", n, p.Assume.Text)
	}

	exact, i, err := c.slowest(ctx, until)
	if err == nil {
		exact.Input, exact.Inputs = inputs[i], len(inputs)
	}
	return exact, err
}

// slowest solves the chain, and returns the slowest start with its index in Starts.
func (c *Chain) slowest(ctx context.Context, until Until) (*Exact, int, error) {
	goal := bitset.New(c.Len())
	if until != Stable {
		goal = c.Silent()
	}
	if until != Silent {
		goal.Union(c.StableOn(false))
		goal.Union(c.StableOn(true))
	}

	outcomes, err := c.Solve(ctx, goal)
	if err != nil {
		return nil, 0, err
	}
	worst := 0
	for i, o := range outcomes {
		if o.Expected > outcomes[worst].Expected*(1+1e-12) { // rounding must not pick among equals
			worst = i
		}
	}

	exact := &Exact{
		Outcome: outcomes[worst], Until: until, Start: c.Config(c.Starts[worst]), Size: c.Len(),
	}
	if c.Len() <= drawable {
		exact.Chain, exact.Goal, exact.Node = c, goal, c.Starts[worst]
	}
	return exact, worst, nil
}
