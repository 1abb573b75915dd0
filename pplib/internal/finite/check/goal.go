package check

import (
	"context"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/protocol"
)

// visitsPerConfig is how many visits of the search for each input one configuration of the budget
// buys.
const visitsPerConfig = 100

// goalSearch decides the goal on a chain. Runs end up in bottom components and visit all of one
// again and again, so the goal holds exactly if it is true throughout those that the start reaches.
type goalSearch struct {
	*chain.Chain
	recurrent chain.Set
	visitor   []int32 // by node: the last start that reached it, plus one
	visits    int
	config    protocol.Config
}

// goalFailure returns an input that misses the goal, with the shortest run that any input has.
func goalFailure(
	ctx context.Context, c *chain.Chain, inputs [][]int64, budget int,
) (*Failure, error) {
	s := &goalSearch{Chain: c, recurrent: c.Recurrent(), visitor: make([]int32, c.Len())}
	s.config = make(protocol.Config, len(c.Protocol.States))

	// If the goal does not speak of the input, one search serves all starts.
	if !c.Protocol.Goal.CountsBelow(len(c.Protocol.Inputs)) {
		return s.failure(c.Starts, inputs), nil
	}

	worst, steps := -1, c.Len()
	for i := range c.Starts {
		if distance, found := s.distanceToMiss(i, inputs[i], steps); found {
			worst, steps = i, distance
		}
		if s.visits/visitsPerConfig > budget {
			return nil, chain.OverBudget(budget)
		} else if ctx.Err() != nil {
			return nil, ctx.Err()
		}
	}
	if worst < 0 {
		return nil, nil
	}
	return s.failure(c.Starts[worst:worst+1], inputs[worst:worst+1]), nil
}

func (s *goalSearch) misses(input []int64, v chain.Node) bool {
	if !s.recurrent.Has(int(v)) {
		return false
	}
	s.Read(v, s.config)
	s.visits += len(s.config)
	return !s.Protocol.Meets(input, s.config)
}

// distanceToMiss searches from the i-th start for a miss that is fewer than so many steps away.
func (s *goalSearch) distanceToMiss(i int, input []int64, fewer int) (distance int, found bool) {
	mark, level := int32(i+1), []chain.Node{s.Starts[i]}
	s.visitor[s.Starts[i]] = mark

	for ; len(level) > 0 && distance < fewer; distance++ {
		var next []chain.Node
		for _, v := range level {
			if s.misses(input, v) {
				return distance, true
			}
			for _, w := range s.Successors(v) {
				if s.visitor[w] != mark {
					s.visitor[w], next = mark, append(next, w)
				}
			}
		}
		s.visits += len(level)
		level = next
	}
	return 0, false
}

// failure looks for a miss from some starts, for all of whose inputs the goal says the same.
func (s *goalSearch) failure(starts []chain.Node, inputs [][]int64) *Failure {
	missed := bitset.New(s.Len())
	for v := range s.recurrent.All() {
		missed.Put(v, s.misses(inputs[0], chain.Node(v)))
	}
	run := s.ShortestRun(starts, missed, nil)
	if run.Nodes == nil {
		return nil
	}

	safe := s.Not(s.CanReach(missed, nil))
	return &Failure{
		Kind: MissesGoal, Input: inputs[slices.Index(starts, run.Nodes[0])], Run: s.Trace(run),
		Lost: stepsUntilLost(s.Chain, run, safe),
	}
}
