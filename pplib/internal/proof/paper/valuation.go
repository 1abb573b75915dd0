package paper

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// Valuation gives truth values to some of the atoms A and A!. One and Several hold the present
// states whose atom A! is true and false.
type Valuation struct {
	Absent, Present, One, Several bitset.Set
}

func newValuation(states int) Valuation {
	n := bitset.Words(states)
	all := make(bitset.Set, 4*n)
	return Valuation{all[:n], all[n : 2*n], all[2*n : 3*n], all[3*n:]}
}

func (v Valuation) clone() Valuation {
	w := newValuation(64 * len(v.Absent))
	w.conjoin(v)
	return w
}

func (v Valuation) conjoin(w Valuation) {
	v.Absent.Union(w.Absent)
	v.Present.Union(w.Present)
	v.One.Union(w.One)
	v.Several.Union(w.Several)
}

func (v Valuation) equal(w Valuation) bool {
	return v.Absent.Equal(w.Absent) && v.Present.Equal(w.Present) && v.One.Equal(w.One) &&
		v.Several.Equal(w.Several)
}

func (v Valuation) appendKey(key []byte) []byte {
	return v.Several.AppendKey(v.One.AppendKey(v.Present.AppendKey(v.Absent.AppendKey(key))))
}

func (v Valuation) disables(h protocol.Pair) bool {
	return v.Absent.Has(h.A) || v.Absent.Has(h.B) || h.A == h.B && v.One.Has(h.A)
}

// persistentPart computes π_ν of the appendix: the greatest fixed point of the states that stay
// empty and those that keep exactly one agent, and then the states that stay occupied.
// The transitions given are those whose head is not disabled for good.
func persistentPart(into, v Valuation, transitions []protocol.Transition) {
	copy(into.Absent, v.Absent)
	copy(into.One, v.One)
	for changed := true; changed; {
		changed = false
		copy(into.Present, v.Present)
		for _, t := range transitions {
			if into.disables(t.Head) {
				continue
			}

			// What the rule makes neither stays empty nor keeps a lone agent.
			for _, q := range [...]protocol.State{t.Result.A, t.Result.B} {
				if into.Absent.Has(q) || into.One.Has(q) && t.Change(q) > 0 {
					into.Absent.Remove(q)
					into.One.Remove(q)
					changed = true
				}
			}

			// What it uses up may become empty.
			for _, q := range [...]protocol.State{t.Head.A, t.Head.B} {
				if q != t.Result.A && q != t.Result.B {
					changed = changed || into.One.Has(q)
					into.One.Remove(q)
					into.Present.Remove(q)
				}
			}
		}
	}
}
