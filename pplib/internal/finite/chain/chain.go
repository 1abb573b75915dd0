// Package chain explores the finite Markov chain of one population size and solves it.
package chain

import (
	"context"
	"math/bits"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
)

// DefaultMaxConfigs keeps a chain within about a gigabyte.
const DefaultMaxConfigs = 4_000_000

// wordsPerConfig is the memory that each configuration of the budget buys, for counts and steps.
const wordsPerConfig = 12

// Node numbers a configuration, in the order of a breadth-first search from the starts.
type Node = int32

// Chain holds the configurations that the starts reach, and the non-idle steps between them.
type Chain struct {
	Protocol *protocol.Protocol
	Agents   int64
	Starts   []Node

	budget int
	width  int      // bits for one count
	words  int      // for one configuration
	packed []uint64 // the counts of all configurations
	table  []Node   // open addressing; holds a node plus one

	first   []int   // by node: where its steps begin
	targets []Node  // by step
	via     []int32 // by step: its transition

	backFirst []int // the same graph reversed, built on first use
	sources   []Node
}

// OverBudget is the error for a search with too many configurations.
func OverBudget(budget int) error {
	return fault.Limitf("the search used up its budget of %d configurations, or the memory and "+
		"work allowed for that many", budget).
		WithRemedy("use simulate for populations this large, or raise --max-configs")
}

// Explore builds the chain. All starts have the same size.
func Explore(
	ctx context.Context, p *protocol.Protocol, starts []protocol.Config, budget int,
) (*Chain, error) {
	c := &Chain{
		Protocol: p, Agents: starts[0].Size(),
		budget: min(budget, 1<<30), // so that a Node can number them all
		table:  make([]Node, 64), first: []int{0},
	}
	c.width = max(1, bits.Len64(uint64(c.Agents)))
	perWord := 64 / c.width
	c.words = (len(p.States) + perWord - 1) / perWord

	// One agent in state q adds unit[q] to the word[q] of a packed configuration.
	word, unit := make([]int, len(p.States)), make([]uint64, len(p.States))
	byFirstState := make([]int, len(p.States)+1)
	for q := range p.States {
		word[q], unit[q] = q/perWord, 1<<(q%perWord*c.width)
		byFirstState[q+1], _ = p.On(protocol.Pair{A: q + 1, B: q + 1})
	}

	key := make([]uint64, c.words)
	for _, start := range starts {
		clear(key)
		for q, count := range start {
			key[word[q]] += uint64(count) * unit[q]
		}
		c.Starts = append(c.Starts, c.intern(key))
	}

	config := make(protocol.Config, len(p.States))
	for v := Node(0); int(v) < c.Len(); v++ {
		if c.Len() > c.budget || (len(c.packed)+len(c.targets))/wordsPerConfig > c.budget {
			return nil, OverBudget(budget)
		}
		if v%256 == 0 {
			c.packed = roomy(c.packed)
			c.first = roomy(c.first)
			c.targets = roomy(c.targets)
			c.via = roomy(c.via)
			err := task.Report(ctx, "exploring %d agents: %d configurations so far", c.Agents, c.Len())
			if err != nil {
				return nil, err
			}
		}
		c.Read(v, config)
		for a, count := range config {
			for i := byFirstState[a]; count > 0 && i < byFirstState[a+1]; i++ {
				if t := &p.Transitions[i]; config.Enables(t.Head) {
					copy(key, c.key(v))
					key[word[t.Head.A]] -= unit[t.Head.A]
					key[word[t.Head.B]] -= unit[t.Head.B]
					key[word[t.Result.A]] += unit[t.Result.A]
					key[word[t.Result.B]] += unit[t.Result.B]
					c.targets, c.via = append(c.targets, c.intern(key)), append(c.via, int32(i))
				}
			}
		}
		c.first = append(c.first, len(c.targets))
	}

	c.table = nil
	return c, nil
}

// ExploreInputs builds the chain of all inputs of n agents that the protocol is meant for,
// and returns them in the order of Starts. With no such input the chain is nil.
func ExploreInputs(
	ctx context.Context, p *protocol.Protocol, n int64, budget int,
) (*Chain, [][]int64, error) {
	var inputs [][]int64
	var starts []protocol.Config
	seen := 0
	for input := range p.EachInput(n) {
		seen++
		if seen > budget || seen*(len(input)+len(p.States))/wordsPerConfig > budget {
			return nil, nil, OverBudget(budget)
		}
		if err := ctx.Err(); err != nil {
			return nil, nil, err
		}
		if p.Assumes(input) {
			inputs, starts = append(inputs, slices.Clone(input)), append(starts, p.Initial(input))
		}
	}

	if inputs == nil {
		return nil, nil, nil
	}
	c, err := Explore(ctx, p, starts, budget)
	return c, inputs, err
}

// roomy doubles a slice that is nearly full. Append's smaller steps would copy a large one five
// times over.
func roomy[T any](s []T) []T {
	if len(s) > cap(s)/16*15 {
		return slices.Grow(s, len(s))
	}
	return s
}

func (c *Chain) key(v Node) []uint64 { return c.packed[int(v)*c.words : int(v+1)*c.words] }

// slot returns the place in the table that has the key, or else the free one for it.
func (c *Chain) slot(key []uint64) int {
	var hash uint64
	for _, w := range key {
		high, low := bits.Mul64(hash^w, 0x9E3779B97F4A7C15)
		hash = (high ^ low) * 0xBF58476D1CE4E5B9
	}

	mask := len(c.table) - 1
	i := int(hash>>32) & mask
	for c.table[i] != 0 && !slices.Equal(c.key(c.table[i]-1), key) {
		i = (i + 1) & mask
	}
	return i
}

// intern returns the node of a packed configuration, adding it if it is new.
func (c *Chain) intern(key []uint64) Node {
	if halfFull := 2*len(c.packed) > len(c.table)*c.words; halfFull {
		c.table = make([]Node, 4*len(c.table))
		for v := range Node(c.Len()) {
			c.table[c.slot(c.key(v))] = v + 1
		}
	}

	i := c.slot(key)
	if c.table[i] == 0 {
		c.packed = append(c.packed, key...)
		c.table[i] = Node(c.Len())
	}
	return c.table[i] - 1
}

// Len returns the number of configurations.
func (c *Chain) Len() int { return len(c.packed) / c.words }

// Read unpacks a configuration into a buffer.
func (c *Chain) Read(v Node, into protocol.Config) {
	q := 0
	for _, w := range c.key(v) {
		for used := c.width; used <= 64 && q < len(into); used, q = used+c.width, q+1 {
			into[q], w = int64(w&(1<<c.width-1)), w>>c.width
		}
	}
}

// Config returns a configuration.
func (c *Chain) Config(v Node) protocol.Config {
	config := make(protocol.Config, len(c.Protocol.States))
	c.Read(v, config)
	return config
}

// Successors returns where each enabled transition leads.
func (c *Chain) Successors(v Node) []Node { return c.targets[c.first[v]:c.first[v+1]] }

// Transitions returns the enabled transitions, in the order of Successors.
func (c *Chain) Transitions(v Node) []int32 { return c.via[c.first[v]:c.first[v+1]] }

// Probability returns the chance that one interaction in the configuration fires the transition.
func (c *Chain) Probability(config protocol.Config, transition int32) float64 {
	t, n := &c.Protocol.Transitions[transition], float64(c.Agents)
	return t.Probability * config.Meetings(t.Head) / (n * (n - 1))
}
