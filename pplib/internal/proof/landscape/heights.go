package landscape

import (
	"math"
	"math/big"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/lp"
	"ppnb/pplib/internal/solve/poly"
)

// heights is the family of the landscapes of one degree that are level at the rests.
type heights struct {
	*stage
	class  complexity.Class
	degree int
	basis  []poly.Poly

	// falls holds −LQ for each Q of the basis, as coefficients of the ring's monomials.
	ring  *poly.Ring
	falls [][]lp.Term

	values, speeds []float64 // of the monomials and the rules, at the sample in hand
}

// newHeights leaves the class to be set.
func newHeights(s *stage, degree int) *heights {
	h := &heights{stage: s, degree: degree, ring: poly.NewRing(len(s.states), degree+1)}
	for _, m := range h.ring.Monomials {
		if m.Degree() == degree {
			term := h.ring.Zero()
			term.At(m).SetInt64(1)
			h.basis = append(h.basis, term)
		}
	}

	h.keepSymmetric()

	// At a rest the noise must not change the height, so its slope along each rule that fires there
	// is 0. Rounding would break these equations, so the search stays inside their solutions.
	for _, rest := range s.rests {
		for _, rate := range s.rates {
			if crowdPairs(rate.Head, rest) > 0 {
				h.basis = kernel(h.basis, func(q poly.Poly) *big.Int {
					return slope(q, rest, rate.Change)
				})
			}
		}
	}

	h.findFalls()
	return h
}

// findFalls works in integers, since the leading terms must cancel exactly at the rests.
func (h *heights) findFalls() {
	unit, _ := h.largestChance().Float64()

	var frequencies []poly.Poly
	for _, rate := range h.rates {
		frequencies = append(frequencies, rate.Poly(h.ring))
	}

	for _, q := range h.basis {
		rise := h.ring.Zero()
		for r, rate := range h.rates {
			addProduct(rise, frequencies[r], rate.Step(q))
		}

		var terms []lp.Term
		for i := range rise.Coefficients {
			if value, _ := rise.Coefficients[i].Float64(); value != 0 {
				terms = append(terms, lp.Term{Variable: i, Coefficient: -value / unit})
			}
		}
		h.falls = append(h.falls, terms)
	}
}

// addProduct adds p·q to a sum, in place.
func addProduct(sum, p, q poly.Poly) {
	var product big.Int
	for m, a := range p.Terms() {
		for n, b := range q.Terms() {
			c := sum.At(m.Times(n))
			c.Add(c, product.Mul(a, b))
		}
	}
}

// keepSymmetric restricts the basis to heights with the stage's symmetries. That loses nothing,
// since the sum of a landscape's images is a landscape, and it gives formulas that read well.
func (h *heights) keepSymmetric() {
	for _, renaming := range h.symmetries {
		for _, m := range h.ring.Monomials {
			var image poly.Monomial
			for i, j := range renaming {
				image[j] = m[i]
			}
			if m.Degree() == h.degree && image != m {
				h.basis = kernel(h.basis, func(q poly.Poly) *big.Int {
					return new(big.Int).Sub(q.At(m), q.At(image))
				})
			}
		}
	}
}

// slope returns the derivative of q at a point, along a direction.
func slope(q poly.Poly, point []int64, direction []int) *big.Int {
	sum := new(big.Int)
	for m, c := range q.Terms() {
		for i, step := range direction {
			term := big.NewInt(int64(m[i] * step))
			lower := m
			lower[i]--
			for j, x := range point {
				for range lower[j] {
					term.Mul(term, big.NewInt(x))
				}
			}
			sum.Add(sum, term.Mul(term, c))
		}
	}
	return sum
}

// kernel returns a basis of the combinations on which a linear form is 0.
func kernel(basis []poly.Poly, form func(poly.Poly) *big.Int) []poly.Poly {
	values, pivot := make([]*big.Int, len(basis)), -1
	for i, q := range basis {
		values[i] = form(q)
		if values[i].Sign() != 0 && (pivot < 0 || values[i].CmpAbs(values[pivot]) < 0) {
			pivot = i
		}
	}
	if pivot < 0 {
		return basis
	}

	var smaller []poly.Poly
	for i, q := range basis {
		if values[i].Sign() == 0 {
			smaller = append(smaller, q)
		} else if i != pivot {
			cancelled := q.Scaled(values[pivot]).Minus(basis[pivot].Scaled(values[i]))
			smaller = append(smaller, primitive(cancelled))
		}
	}
	return smaller
}

// primitive divides a polynomial, in place, by the greatest common divisor of its coefficients.
func primitive(q poly.Poly) poly.Poly {
	divisor := new(big.Int)
	for _, c := range q.Terms() {
		divisor.GCD(nil, nil, divisor, c)
	}
	for _, c := range q.Terms() {
		c.Quo(c, divisor)
	}
	return q
}

func (h *heights) size() int    { return len(h.basis) }
func (h *heights) sparse() bool { return false }

func (h *heights) row(at sample, falls []float64) (demand float64) {
	n := float64(at.counts.Size())
	h.evaluateMonomials(at.counts, math.Pow(n, -float64(h.degree)))
	for i, terms := range h.falls {
		falls[i] = lp.Value(terms, h.values)
	}

	if at.covered {
		demand = 1
	}
	if h.class == complexity.NLogN {
		demand += h.unrest(at) / n
	}
	return demand
}

// evaluateMonomials multiplies all values by a scale. It follows the order of the ring, in which
// each variable in turn extends the monomials of those before it.
func (h *heights) evaluateMonomials(counts protocol.Config, scale float64) {
	h.values = append(h.values[:0], scale)
	for _, count := range counts {
		for k, value := range h.values {
			for range h.ring.Degree - h.ring.Monomials[k].Degree() {
				value *= float64(count)
				h.values = append(h.values, value)
			}
		}
	}
}

// unrest sums (L C(q))²/Γ C(q) over the states. Divided by n, it grows near a rest as the true
// demand does, and unlike that one it does not depend on the candidate.
func (h *heights) unrest(at sample) (sum float64) {
	h.speeds = h.appendSpeeds(h.speeds[:0], at.counts)
	for i := range at.counts {
		var mean, spread float64
		for r, speed := range h.speeds {
			change := float64(h.rates[r].Change[i])
			mean += speed * change
			spread += speed * change * change
		}
		if spread > 0 {
			sum += mean * mean / spread
		}
	}
	return sum
}

// grounded adds a constant to the height, so that its lowest corner is at 0.
func grounded(height poly.Poly, degree int) poly.Poly {
	var corners []*big.Int
	all := make([]int, height.Ring.Variables)
	for i := range all {
		var power poly.Monomial
		power[i], all[i] = degree, i
		corners = append(corners, height.At(power))
	}

	lowest := slices.MinFunc(corners, (*big.Int).Cmp)
	return height.Minus(height.Ring.Linear(0, all...).Power(degree).Scaled(lowest))
}

func (h *heights) clock(coefficients []int64) candidate {
	height := h.ring.Zero()
	for i, c := range coefficients {
		height = height.Plus(big.NewInt(c), h.basis[i])
	}

	height = grounded(height, h.degree)

	clock := &certificate.Landscape{Bound: h.class, Cases: h.cases()}
	for m, c := range primitive(height).Terms() {
		clock.Terms = append(clock.Terms, certificate.Term{
			Coefficient: c.Int64(), Exponents: m[:len(h.states)],
		})
	}

	c := candidate{Clock: clock, cases: &clock.Cases, inequalities: clock.Inequalities}
	if h.class == complexity.NLogN {
		c.level = func(rest []int64) *big.Rat {
			total := big.NewInt(protocol.Config(rest).Size())
			power := total.Exp(total, big.NewInt(int64(h.degree)), nil)
			return new(big.Rat).SetFrac(height.Value(rest), power)
		}
	}
	return c
}
