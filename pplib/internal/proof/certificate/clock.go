package certificate

import (
	"iter"
	"math/big"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// Clock bounds the expected number of interactions that a run makes from the shapes that it covers.
type Clock interface {
	// Kind is the clock's name in a file.
	Kind() string
	Class() complexity.Class
	// Escapes lists the ways in which the query's shape can fail to be covered.
	Escapes(q *Query) []sat.Lit

	// check tests the side conditions.
	check(s *scope) error
	// store and load convert the clock's own fields to and from JSON.
	store(w writer) any
	load(r *reader, class complexity.Class)
}

// kinds has an empty clock of each kind. The checker refuses all others.
func kinds() []Clock {
	return []Clock{
		new(Potential), new(Duel), new(Epidemic),
		new(Average), new(RandomEpidemic), new(WeightedDuel),
		new(Landscape), new(Logarithms), new(WayOut),
	}
}

// Linear is a clock that watches weighted counts, and so judges each head by itself.
type Linear interface {
	Clock
	// Effect says what a head, given by all its rules, does to the clock.
	Effect(p *protocol.Protocol, head []protocol.Transition) Effect
}

// Effect is what a head does to a linear clock.
type Effect int8

const (
	SetsBack Effect = iota - 1 // no live head may
	Harmless
	Ticks
)

// Heads splits transitions into the rules of each head. Those must be neighbours, as they are in
// a protocol.
func Heads(transitions []protocol.Transition) iter.Seq[[]protocol.Transition] {
	return func(yield func([]protocol.Transition) bool) {
		for rest := transitions; len(rest) > 0; {
			n := 1
			for n < len(rest) && rest[n].Head == rest[0].Head {
				n++
			}
			if !yield(rest[:n]) {
				return
			}
			rest = rest[n:]
		}
	}
}

// Ticking returns the live heads that move a clock on.
func Ticking(p *protocol.Protocol, c Linear, live []protocol.Transition) *protocol.Region {
	heads := protocol.NewRegion(len(p.States))
	for head := range Heads(live) {
		if c.Effect(p, head) == Ticks {
			heads.Add(head[0].Head)
		}
	}
	return heads
}

// checkHeads is the side condition that all linear clocks have: that X never rises, for Lemma 3, or
// that Φ does not on average, for Lemma 5.
func checkHeads(s *scope, c Linear) error {
	for head := range Heads(s.live) {
		if c.Effect(s.Protocol, head) == SetsBack {
			return flawf("a meeting of %s sets its %s back", s.PairText(head[0].Head), c.Kind())
		}
	}
	return nil
}

// surely is the effect on a clock that no single rule may set back.
func surely(head []protocol.Transition, progress func(protocol.Transition) int64) Effect {
	effect := Harmless
	for _, t := range head {
		switch step := progress(t); {
		case step < 0:
			return SetsBack
		case step > 0:
			effect = Ticks
		}
	}
	return effect
}

// onAverage returns the sign of the mean progress at a meeting of a head.
func onAverage(
	p *protocol.Protocol, head []protocol.Transition, progress func(protocol.Transition) int64,
) int {
	gains := slices.ContainsFunc(head, func(t protocol.Transition) bool { return progress(t) > 0 })
	loses := slices.ContainsFunc(head, func(t protocol.Transition) bool { return progress(t) < 0 })
	switch {
	case gains && loses:
		var mean, term big.Rat
		for _, t := range head {
			mean.Add(&mean, term.Mul(term.SetInt64(progress(t)), p.Chance(t)))
		}
		return mean.Sign()
	case gains:
		return +1
	case loses:
		return -1
	}
	return 0
}

func wrongClass(c Clock) error {
	return flawf("no such %s gives the class %s", c.Kind(), c.Class())
}
