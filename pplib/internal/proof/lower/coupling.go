package lower

import (
	"cmp"
	"math/big"
	"math/bits"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// Absent is the state of an agent in the run that lacks it. It is idle with every state.
const Absent protocol.State = -1

// Twin is the states of one agent in two runs.
type Twin struct{ First, Second protocol.State }

// Agrees reports whether the agent has the same state in both runs.
func (t Twin) Agrees() bool { return t.First == t.Second }

// Coupling runs a protocol twice under one scheduler. Nothing in it depends on the order of the
// states, so a stored proof outlives a reordering.
type Coupling struct {
	p        *protocol.Protocol
	budget   *Budget
	partners *protocol.Region // the heads of the transitions
	heads    map[protocol.Pair]*reaction
}

// reaction is what a head can do.
type reaction struct {
	results []protocol.Pair
	chance  *big.Rat // of any change
	certain bool     // chance is 1
}

// NewCoupling prepares the coupling of two runs.
func NewCoupling(budget *Budget, p *protocol.Protocol) *Coupling {
	budget.Spend(len(p.Transitions))
	return &Coupling{p, budget, p.Heads(), map[protocol.Pair]*reaction{}}
}

func (c *Coupling) reaction(head protocol.Pair) *reaction {
	if known := c.heads[head]; known != nil {
		return known
	}

	found := &reaction{chance: new(big.Rat)}
	transitions := c.p.TransitionsOn(head)
	for _, t := range transitions {
		found.results = append(found.results, t.Result)
		found.chance.Add(found.chance, c.p.Chance(t))
	}
	found.certain = found.chance.IsInt() && found.chance.Sign() > 0

	c.budget.Spend(driftWork * (1 + len(transitions)))
	c.heads[head] = found
	return found
}

// Meet lists what two agents can become, unless both runs stay idle.
//
// Equal heads fire the same rule. Otherwise one random number decides for both runs whether they
// change, so a run changes alone only if its head is the likelier to.
func (c *Coupling) Meet(a, b Twin) [][2]Twin {
	firstHead := protocol.MakePair(a.First, b.First)
	secondHead := protocol.MakePair(a.Second, b.Second)
	first, second := c.reaction(firstHead), c.reaction(secondHead)

	const outcomeWork = 60
	if !c.budget.Spend(outcomeWork * (1 + len(first.results)) * (1 + len(second.results))) {
		return nil
	}

	var outcomes [][2]Twin
	if firstHead == secondHead {
		for _, result := range first.results {
			outcomes = append(outcomes, c.match(result, result))
		}
		return outcomes
	}

	likelier := 0 // positive if the first head is likelier to change, negative if the second is
	if !first.certain || !second.certain {
		likelier = first.chance.Cmp(second.chance)
	}
	for _, firstResult := range first.results {
		for _, secondResult := range second.results {
			outcomes = append(outcomes, c.match(firstResult, secondResult))
		}
		if likelier > 0 {
			outcomes = append(outcomes, c.match(firstResult, secondHead))
		}
	}
	if likelier < 0 {
		for _, secondResult := range second.results {
			outcomes = append(outcomes, c.match(firstHead, secondResult))
		}
	}
	return outcomes
}

// match hands the results of the two runs to the two agents. Either way is sound. It prefers
// agents that agree, then states that react with the same partners, then the order of the names.
func (c *Coupling) match(first, second protocol.Pair) [2]Twin {
	straight := [2]Twin{{first.A, second.A}, {first.B, second.B}}
	crossed := [2]Twin{{first.A, second.B}, {first.B, second.A}}

	preference := agreeing(straight) - agreeing(crossed)
	if preference == 0 {
		preference = c.distance(crossed) - c.distance(straight)
	}
	if preference == 0 {
		preference = c.compareNames(first) * c.compareNames(second)
	}

	if preference < 0 {
		return crossed
	}
	return straight
}

func agreeing(twins [2]Twin) int {
	count := 0
	for _, twin := range twins {
		if twin.Agrees() {
			count++
		}
	}
	return count
}

// distance counts the states that react with an agent in only one of the runs.
func (c *Coupling) distance(twins [2]Twin) int {
	count := 0
	for _, twin := range twins {
		first, second := c.partnersOf(twin.First), c.partnersOf(twin.Second)
		for i := range first {
			count += bits.OnesCount64(first[i] ^ second[i])
		}
	}
	return count
}

func (c *Coupling) partnersOf(q protocol.State) bitset.Set {
	if q == Absent {
		return bitset.New(len(c.p.States))
	}
	return c.partners.Row(q)
}

func (c *Coupling) compareNames(pair protocol.Pair) int {
	if pair.A == Absent {
		return cmp.Compare(pair.A, pair.B)
	}
	return cmp.Compare(c.p.States[pair.A], c.p.States[pair.B])
}

// MaxDifferences bounds the agents in which the two starts of a coupling differ.
const MaxDifferences = 100

// Differences matches the agents of two starts that the other lacks, in the order of their states'
// names. It reports false if there are more than MaxDifferences.
func (c *Coupling) Differences(first, second protocol.Config) ([]Twin, bool) {
	surplus := func(of, over protocol.Config) []protocol.State {
		var agents []protocol.State
		for q := range of {
			extra := min(max(0, of[q]-over[q]), MaxDifferences+1)
			agents = append(agents, slices.Repeat([]protocol.State{q}, int(extra))...)
		}
		slices.SortFunc(agents, func(a, b protocol.State) int {
			return cmp.Compare(c.p.States[a], c.p.States[b])
		})
		return agents
	}
	onlyFirst, onlySecond := surplus(first, second), surplus(second, first)

	twins := slices.Repeat([]Twin{{Absent, Absent}}, max(len(onlyFirst), len(onlySecond)))
	for i, q := range onlyFirst {
		twins[i].First = q
	}
	for i, q := range onlySecond {
		twins[i].Second = q
	}
	return twins, len(twins) <= MaxDifferences
}
