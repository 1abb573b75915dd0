package verify

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/integer"
	"ppnb/pplib/internal/model/protocol"
)

// maxWeight keeps every product of two weights, and small sums of these, within 64 bits.
const maxWeight = 1 << 28

// weights gives each state a number. A configuration weighs the sum of its agents' numbers.
type weights []int64

func (w weights) change(t protocol.Transition) int64 {
	return w[t.Result.A] + w[t.Result.B] - w[t.Head.A] - w[t.Head.B]
}

// invariants are weights whose sums some transitions never change: at all, or modulo a number.
type invariants struct {
	exact, modular []weights
	modulus        int64
	overflowed     bool
}

// findInvariants starts from the count of each state, and lets each transition in turn cut down
// the weights to those that it preserves. If the numbers grow too large, it finds none.
func findInvariants(states int, transitions []protocol.Transition) *invariants {
	v := &invariants{modulus: 1}
	for q := range states {
		v.exact = append(v.exact, make(weights, states))
		v.exact[q][q] = 1
	}

	for _, t := range transitions {
		v.restrict(t)
		if v.overflowed {
			break
		}
	}

	v.tidy(states)

	// The proof rests on this test alone, not on the elimination above.
	if v.overflowed || !v.holdFor(transitions) {
		return &invariants{modulus: 1}
	}
	return v
}

// restrict cuts the weights down to those that one more transition preserves.
func (v *invariants) restrict(t protocol.Transition) {
	change := func(w weights) int64 { return w.change(t) }
	pivot := v.isolate(v.exact, change, 0)
	if pivot >= 0 {
		v.weaken(pivot, t)
		return
	}

	pivot = v.isolate(v.modular, change, v.modulus)
	if pivot >= 0 {
		w := v.modular[pivot]
		v.scale(w, v.modulus/integer.GCD(w.change(t), v.modulus), v.modulus)
		v.simplify()
	}
}

// tidy brings the weights into echelon form. They are then those that a person would write, such as
// i for the state i, and the solver finds the predicate's own sums among them.
func (v *invariants) tidy(states int) {
	done := 0
	for q := 0; q < states && !v.overflowed; q++ {
		pivot := v.isolate(v.exact[done:], func(w weights) int64 { return w[q] }, 0)
		if pivot < 0 || v.overflowed {
			continue
		}
		w := v.exact[done+pivot]
		v.exact[done+pivot], v.exact[done] = v.exact[done], w
		done++

		if w[q] < 0 {
			v.scale(w, -1, 0)
		}
		for _, other := range v.modular {
			v.combine(other, 1, w, -other[q]/w[q], v.modulus)
		}
	}

	// The first weight that has an inverse becomes 1.
	for _, w := range v.modular {
		isUnit := func(weight int64) bool { return integer.GCD(weight, v.modulus) == 1 }
		if q := slices.IndexFunc(w, isUnit); q >= 0 && v.modulus > 1 {
			inverse := new(big.Int).ModInverse(big.NewInt(w[q]), big.NewInt(v.modulus))
			v.scale(w, inverse.Int64(), v.modulus)
		}
	}
}

func (v *invariants) holdFor(transitions []protocol.Transition) bool {
	for _, t := range transitions {
		changes := func(w weights) bool { return w.change(t) != 0 }
		changesRemainder := func(w weights) bool { return w.change(t)%v.modulus != 0 }
		if slices.ContainsFunc(v.exact, changes) ||
			slices.ContainsFunc(v.modular, changesRemainder) {
			return false
		}
	}
	return true
}

// isolate combines weights, as Euclid's algorithm does, until a linear measure is 0 for all but one
// of them. It returns that one's index, or -1. The modulus is 0 for exact weights.
func (v *invariants) isolate(all []weights, measure func(weights) int64, modulus int64) int {
	change := func(i int) int64 { return reduced(measure(all[i]), modulus) }
	pivot := -1
	for i := range all {
		if change(i) == 0 {
			continue
		}
		if pivot < 0 {
			pivot = i
			continue
		}

		for other := i; change(other) != 0 && !v.overflowed; {
			v.combine(all[other], 1, all[pivot], -change(other)/change(pivot), modulus)
			if change(other) != 0 {
				pivot, other = other, pivot
			}
		}
	}
	return pivot
}

// weaken takes out an exact weight that the transition changes by g. It still holds modulo g, and
// multiples of it mend the other modular weights.
func (v *invariants) weaken(pivot int, t protocol.Transition) {
	w := v.exact[pivot]
	v.exact = slices.Delete(v.exact, pivot, pivot+1)
	if w.change(t) < 0 {
		v.scale(w, -1, 0)
	}

	g, old := w.change(t), v.modulus
	if v.overflowed || g*old > maxWeight {
		v.overflowed = true
		return
	}
	v.modulus *= g
	for _, other := range v.modular {
		v.combine(other, g, w, -other.change(t), v.modulus)
	}
	v.scale(w, old, v.modulus)
	v.modular = append(v.modular, w)
	v.simplify()
}

// combine sets w to a·w + b·other.
func (v *invariants) combine(w weights, a int64, other weights, b, modulus int64) {
	for q := range w {
		w[q] = reduced(a*w[q]+b*other[q], modulus)
		v.overflowed = v.overflowed || max(w[q], -w[q]) > maxWeight
	}
}

func (v *invariants) scale(w weights, factor, modulus int64) { v.combine(w, factor, w, 0, modulus) }

// simplify drops the modular weights that say nothing, and cancels the others' common factor.
func (v *invariants) simplify() {
	v.modular = slices.DeleteFunc(v.modular, func(w weights) bool { return slices.Max(w) == 0 })
	common := v.modulus
	for _, w := range v.modular {
		for _, weight := range w {
			common = integer.GCD(common, weight)
		}
	}

	v.modulus /= common
	for _, w := range v.modular {
		for q := range w {
			w[q] /= common
		}
	}
}

// tellApart reports whether the invariants show that no run leads from one configuration to the
// other. With huge counts it may be wrong, which costs a needless refinement at worst.
func (v *invariants) tellApart(from, to []int64) bool {
	difference := func(w weights) (sum int64) {
		for q, weight := range w {
			sum += weight * (to[q] - from[q])
		}
		return sum
	}
	return slices.ContainsFunc(v.exact, func(w weights) bool { return difference(w) != 0 }) ||
		slices.ContainsFunc(v.modular, func(w weights) bool { return difference(w)%v.modulus != 0 })
}

// reduced returns x modulo a positive modulus, and x itself for 0.
func reduced(x, modulus int64) int64 {
	if modulus == 0 {
		return x
	}
	return (x%modulus + modulus) % modulus
}
