package chain

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/scc"
)

// Set is a set of a chain's configurations.
type Set = bitset.Set

// Where returns the configurations that pass a test.
func (c *Chain) Where(test func(protocol.Config) bool) Set {
	set, config := bitset.New(c.Len()), make(protocol.Config, len(c.Protocol.States))
	for v := range c.Len() {
		c.Read(Node(v), config)
		set.Put(v, test(config))
	}
	return set
}

// Not returns the configurations outside a set.
func (c *Chain) Not(set Set) Set { return set.Complement(c.Len()) }

// Silent returns the configurations in which no rule can fire.
func (c *Chain) Silent() Set {
	set := bitset.New(c.Len())
	for v := range c.Len() {
		set.Put(v, c.first[v] == c.first[v+1])
	}
	return set
}

// Agreeing returns the configurations in which all agents have the output.
func (c *Chain) Agreeing(want bool) Set {
	return c.Where(func(config protocol.Config) bool {
		output, agreed := c.Protocol.Consensus(config)
		return agreed && output == want
	})
}

// StableOn returns the configurations that agree on the output for good.
func (c *Chain) StableOn(output bool) Set { return c.Always(c.Agreeing(output)) }

// reverse sorts the steps by target, by counting. The counts are kept two places late, so that
// filling in the sources leaves backFirst[w] at the beginning of those of w.
func (c *Chain) reverse() {
	c.backFirst, c.sources = make([]int, c.Len()+2), make([]Node, len(c.targets))
	for _, w := range c.targets {
		c.backFirst[w+2]++
	}
	for v := range c.Len() {
		c.backFirst[v+2] += c.backFirst[v+1]
	}

	for v := range Node(c.Len()) {
		for _, w := range c.Successors(v) {
			c.sources[c.backFirst[w+1]] = v
			c.backFirst[w+1]++
		}
	}
}

// CanReach returns the configurations with a run to goal that avoids a set, which may be nil.
func (c *Chain) CanReach(goal, avoid Set) Set {
	if c.backFirst == nil {
		c.reverse()
	}

	set := goal.Clone()
	for pending := slices.Collect(goal.All()); len(pending) > 0; {
		w := pending[len(pending)-1]
		pending = pending[:len(pending)-1]
		for _, source := range c.sources[c.backFirst[w]:c.backFirst[w+1]] {
			if v := int(source); !set.Has(v) && (avoid == nil || !avoid.Has(v)) {
				set.Add(v)
				pending = append(pending, v)
			}
		}
	}
	return set
}

// Always is □: the configurations from which no run leaves the set.
func (c *Chain) Always(set Set) Set { return c.Not(c.CanReach(c.Not(set), nil)) }

// AlmostSurely is ◇: the configurations from which runs visit the set with probability one.
func (c *Chain) AlmostSurely(set Set) Set {
	hopeless := c.Not(c.CanReach(set, nil))
	return c.Not(c.CanReach(hopeless, set))
}

// Recurrent returns the configurations of bottom components, in which runs end up.
func (c *Chain) Recurrent() Set {
	component, count := scc.Components(c.Len(), c.Successors)
	hasExit := bitset.New(count)
	for v, own := range component {
		outside := func(w Node) bool { return component[w] != own }
		if slices.ContainsFunc(c.Successors(Node(v)), outside) {
			hasExit.Add(int(own))
		}
	}

	set := bitset.New(c.Len())
	for v, own := range component {
		set.Put(v, !hasExit.Has(int(own)))
	}
	return set
}
