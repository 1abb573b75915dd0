package lower

import (
	"math/big"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// Fact is something that all runs of a family keep: a *Trap, a *Value or a *Congruence. Each is a
// row of Lemma 6.
type Fact interface {
	kind() string
	fields() []field
	// confirm checks the fact, and returns its test of shapes.
	confirm(r *Runs) (refuter, error)
}

func newFacts() []Fact { return []Fact{&Trap{}, &Value{}, &Congruence{}} }

// A refuter reports whether a fact refutes a shape. If so, every larger shape that the fact
// allows takes one of the escapes.
type refuter func(Shape) (escapes []escape, refuted bool)

// escape says that a state has at least some level.
type escape struct {
	state protocol.State
	level Level
}

type knownFact struct {
	Fact
	refute refuter
	used   bool
}

func (r *Runs) learn(fact Fact) error {
	if fact == nil {
		return Flaw("a fact is empty")
	}
	if !r.Budget.Spend(len(r.Live) + len(r.Base)) {
		return r.Budget.Err()
	}
	if err := checkSizes(r.Protocol, fact.fields()); err != nil {
		return err
	}

	refute, err := fact.confirm(r)
	if err == nil {
		r.facts = append(r.facts, &knownFact{Fact: fact, refute: refute})
	}
	return err
}

// Facts returns all facts that are known, the suggested ones included.
func (r *Runs) Facts() []Fact {
	var facts []Fact
	for _, known := range r.facts {
		facts = append(facts, known.Fact)
	}
	return facts
}

func (r *Runs) usedFacts() []Fact {
	var facts []Fact
	for _, known := range r.facts {
		if known.used {
			facts = append(facts, known.Fact)
		}
	}
	return facts
}

// Trap says that some agent is always in one of the states.
type Trap struct{ States bitset.Set }

func (*Trap) kind() string { return "trap" }

func (f *Trap) fields() []field { return []field{{"states", &f.States}} }

func (f *Trap) confirm(r *Runs) (refuter, error) {
	if !f.States.Meets(r.Base.Support()) && !f.States.Meets(r.StepStates()) {
		return nil, Flaw("the family's starts leave a trap empty")
	}
	for _, t := range r.Live {
		if t.Head.Meets(f.States) && !t.Result.Meets(f.States) {
			return nil, flawf("%s can empty a trap", r.ruleText(t))
		}
	}

	var escapes []escape
	for q := range f.States.All() {
		escapes = append(escapes, escape{q, One})
	}
	return func(shape Shape) ([]escape, bool) {
		for _, e := range escapes {
			if shape[e.state] != None {
				return nil, false
			}
		}
		return escapes, true
	}, nil
}

// Value says that neither a live rule nor the step raises a weighted sum.
type Value struct{ Weights Weights }

func (*Value) kind() string { return "value" }

func (f *Value) fields() []field { return []field{{"weights", &f.Weights}} }

func (f *Value) confirm(r *Runs) (refuter, error) {
	ofStep, ofBase := f.Weights.sum(r.Step), f.Weights.sum(r.Base)
	if ofStep.Sign() > 0 {
		return nil, Flaw("the family's step raises a value")
	}
	for _, t := range r.Live {
		if f.Weights.Change(t) > 0 {
			return nil, flawf("%s raises a value", r.ruleText(t))
		}
	}

	var negative []protocol.State
	var growing []escape
	for q, weight := range f.Weights {
		if weight < 0 {
			negative = append(negative, q)
			growing = append(growing, escape{q, Unbounded})
		}
	}

	return func(shape Shape) ([]escape, bool) {
		highestNegative := None
		for _, q := range negative {
			highestNegative = max(highestNegative, shape[q])
		}
		least, unbounded := f.Weights.least(shape)

		switch {
		case highestNegative < Unbounded && (unbounded || ofStep.Sign() < 0): // (a) in Lemma 6
			return growing, true
		case highestNegative <= One && ofBase.Cmp(big.NewInt(least)) < 0: // (b)
			return oneLevelUp(shape, negative), true
		}
		return nil, false
	}, nil
}

// least returns the sum when each state has the fewest agents that its level allows, taking two
// for an unbounded one. It also reports whether a state of positive weight is unbounded.
func (w Weights) least(shape Shape) (sum int64, unbounded bool) {
	for q, weight := range w {
		sum += weight * shape[q].Least()
		unbounded = unbounded || weight > 0 && shape[q] == Unbounded
	}
	return sum, unbounded
}

func oneLevelUp(shape Shape, states []protocol.State) []escape {
	escapes := make([]escape, len(states))
	for i, q := range states {
		escapes[i] = escape{q, shape[q] + 1}
	}
	return escapes
}

// Congruence says that the live rules and the step keep the remainder of a weighted sum.
type Congruence struct {
	Weights Weights
	Modulus int64
}

func (*Congruence) kind() string { return "congruence" }

func (f *Congruence) fields() []field {
	return []field{{"weights", &f.Weights}, {"modulus", &f.Modulus}}
}

func (f *Congruence) confirm(r *Runs) (refuter, error) {
	if f.Modulus < 2 || f.Modulus > MaxWeight {
		return nil, Flaw("a modulus is not between 2 and 2^48")
	}
	remainder := func(c protocol.Config) int64 {
		return new(big.Int).Mod(f.Weights.sum(c), big.NewInt(f.Modulus)).Int64()
	}
	if remainder(r.Step) != 0 {
		return nil, Flaw("the family's step changes a remainder")
	}
	for _, t := range r.Live {
		if f.Weights.Change(t)%f.Modulus != 0 {
			return nil, flawf("%s changes a remainder", r.ruleText(t))
		}
	}

	var counted []protocol.State
	for q, weight := range f.Weights {
		if weight%f.Modulus != 0 {
			counted = append(counted, q)
		}
	}
	kept := remainder(r.Base)

	return func(shape Shape) ([]escape, bool) {
		sum := int64(0)
		for _, q := range counted {
			if shape[q] > One {
				return nil, false // the shape does not fix the remainder
			}
			sum += f.Weights[q] * shape[q].Least()
		}
		if (sum-kept)%f.Modulus == 0 {
			return nil, false
		}
		return oneLevelUp(shape, counted), true
	}, nil
}
