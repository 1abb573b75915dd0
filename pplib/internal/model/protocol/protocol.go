// Package protocol defines population protocols and their configurations, as in Section 2 of
// Blondin, Esparza and Kučera (CONCUR 2018).
package protocol

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/predicate"
)

// The limits on a protocol's size.
const (
	MaxStates  = 4096
	MaxRules   = 2_000_000
	MaxLeaders = 1_000_000
)

// State is an index into Protocol.States.
type State = int

// Pair is an unordered pair of states, kept with A ≤ B.
type Pair struct{ A, B State }

// MakePair returns the pair of a and b in either order.
func MakePair(a, b State) Pair { return Pair{min(a, b), max(a, b)} }

// Count returns how many of the pair's two agents are in state q.
func (p Pair) Count(q State) int {
	n := 0
	if p.A == q {
		n++
	}
	if p.B == q {
		n++
	}
	return n
}

// Other returns the partner of q, which is one of the pair.
func (p Pair) Other(q State) State { return p.A + p.B - q }

// Meets reports whether an agent of the pair is in one of the states.
func (p Pair) Meets(states bitset.Set) bool { return states.Has(p.A) || states.Has(p.B) }

// Compare orders pairs by A, then B.
func (p Pair) Compare(q Pair) int {
	if p.A != q.A {
		return p.A - q.A
	}
	return p.B - q.B
}

// Rule is a rule as the user wrote it. It may be idle, and may repeat another.
type Rule struct {
	Left, Right [2]State
	Probability *big.Rat // nil when the rules with this left side are equally likely
}

// Transition is what analyses work on: a change that can happen when a pair meets.
type Transition struct {
	Head, Result Pair    // never equal
	Probability  float64 // Protocol.Chance, rounded to a positive float
	Rule         int     // the first of Protocol.Rules that has this effect
}

// Change returns how the number of agents in state q changes.
func (t Transition) Change(q State) int { return t.Result.Count(q) - t.Head.Count(q) }

// Input maps an input symbol to its state.
type Input struct {
	Symbol string
	State  State
}

// Protocol is made by a Builder and never changed afterwards.
type Protocol struct {
	Title     string
	States    []string
	Inputs    []Input
	Leaders   Config // the agents that every start has besides its input; all 0 if none
	Output    []bool // by state; nil when the protocol has no outputs and its goal is silence
	Ordered   bool
	Rules     []Rule
	Predicate *predicate.Predicate // over Inputs; nil when none was given
	Assume    *predicate.Predicate // likewise
	Goal      *predicate.Predicate // over Inputs and then States; nil when none was given
	Notes     []Note

	// Tuples says that states such as (L,0) were written, and so are shown, without quotes.
	Tuples bool
	// RateFactor turned the rates of a reaction network into probabilities. It is nil for others.
	RateFactor *big.Rat
	// Written is nil if Rules are the rules as they were written.
	Written *Written

	// Transitions is sorted by head and then result, with no repeats.
	Transitions []Transition
	// Warnings are about things that are legal but probably not meant.
	Warnings []string

	index   map[string]State
	chances []*big.Rat // the exact probability of each transition
}

// HasOutputs reports whether the goal is consensus rather than silence.
func (p *Protocol) HasOutputs() bool { return p.Output != nil }

// Lookup finds a state by name.
func (p *Protocol) Lookup(name string) (State, bool) {
	q, ok := p.index[Normalize(name)]
	return q, ok
}

// On returns the range of Transitions whose head is the given pair.
func (p *Protocol) On(head Pair) (from, to int) {
	from, _ = slices.BinarySearchFunc(p.Transitions, head, func(t Transition, h Pair) int {
		return t.Head.Compare(h)
	})
	to = from
	for to < len(p.Transitions) && p.Transitions[to].Head == head {
		to++
	}
	return from, to
}

// TransitionsOn returns the transitions whose head is the given pair.
func (p *Protocol) TransitionsOn(head Pair) []Transition {
	from, to := p.On(head)
	return p.Transitions[from:to]
}

// Heads returns a new region of the pairs that some transition changes.
func (p *Protocol) Heads() *Region {
	heads := NewRegion(len(p.States))
	for _, t := range p.Transitions {
		heads.Add(t.Head)
	}
	return heads
}

// Chance returns the exact probability of a transition, given that two agents in the states of its
// head meet, in either order. The caller must not change it.
func (p *Protocol) Chance(t Transition) *big.Rat {
	i, _ := slices.BinarySearchFunc(p.Transitions, t, compareTransitions)
	return p.chances[i]
}

// WithNotes returns a copy of p that has the given notes instead of its own.
func (p *Protocol) WithNotes(notes []Note) *Protocol {
	q := *p
	q.Notes = notes
	return &q
}
