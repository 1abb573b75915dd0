package lower

import (
	"math/big"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// Weights gives each state a whole number. It stands for the weighted sum of the counts.
type Weights []int64

// CountOf returns the weights that count the agents in some of a protocol's states.
func CountOf(p *protocol.Protocol, states bitset.Set) Weights {
	w := make(Weights, len(p.States))
	for q := range states.All() {
		w[q] = 1
	}
	return w
}

// Change returns what a transition adds to the sum.
func (w Weights) Change(t protocol.Transition) int64 {
	return w[t.Result.A] + w[t.Result.B] - w[t.Head.A] - w[t.Head.B]
}

// Support returns the states whose weight is not 0.
func (w Weights) Support() bitset.Set {
	support := bitset.New(len(w))
	for q, weight := range w {
		support.Put(q, weight != 0)
	}
	return support
}

func (w Weights) sum(c protocol.Config) *big.Int {
	sum := new(big.Int)
	for q, count := range c {
		if count != 0 && w[q] != 0 {
			term := big.NewInt(count)
			sum.Add(sum, term.Mul(term, big.NewInt(w[q])))
		}
	}
	return sum
}

// driftWork is what drift costs for each transition.
const driftWork = 200

// drift returns the sign of the mean change of the sum when a pair meets.
func (w Weights) drift(p *protocol.Protocol, head protocol.Pair) int {
	mean := new(big.Rat)
	for _, t := range p.TransitionsOn(head) {
		term := new(big.Rat).SetInt64(w.Change(t))
		mean.Add(mean, term.Mul(term, p.Chance(t)))
	}
	return mean.Sign()
}

// CanRise reports whether some rule on a head raises the sum.
func (w Weights) CanRise(p *protocol.Protocol, head protocol.Pair) bool {
	for _, t := range p.TransitionsOn(head) {
		if w.Change(t) > 0 {
			return true
		}
	}
	return false
}

// AgentsIn counts the agents of a pair that are in one of the states.
func AgentsIn(states bitset.Set, pair protocol.Pair) int {
	agents := 0
	if states.Has(pair.A) {
		agents++
	}
	if states.Has(pair.B) {
		agents++
	}
	return agents
}

// Union returns a new set with the states of both.
func Union(a, b bitset.Set) bitset.Set {
	both := a.Clone()
	both.Union(b)
	return both
}

// Without returns a new set with the states of a that are not in b.
func Without(a, b bitset.Set) bitset.Set {
	rest := a.Clone()
	rest.Subtract(b)
	return rest
}
