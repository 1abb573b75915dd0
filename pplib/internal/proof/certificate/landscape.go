package certificate

import (
	"math/big"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/poly"
)

// maxLandscapeDegree keeps the number of monomials far from overflow.
const maxLandscapeDegree = 12

// Landscape is a height Ψ = Q(C)/nᵈ that falls on average, where Q is homogeneous of degree d.
// With χ = 1 on the covered shapes and 0 on the other open ones, it claims
//
//	−K·LΨ ≥ χ                          for the class n², and
//	−K·LΨ ≥ χ·(1 + n·|Ψ − v|) + n·ΓΨ   for n log n, at a level v that some leaf names.
type Landscape struct {
	Bound complexity.Class
	Terms []Term // of Q
	Cases
}

// Term is a monomial, given by its exponents, with a coefficient.
type Term struct {
	Coefficient int64 `json:"coefficient"`
	Exponents   []int `json:"exponents"`
}

func (*Landscape) Kind() string              { return "landscape" }
func (c *Landscape) Class() complexity.Class { return c.Bound }

// Degree returns d.
func (c *Landscape) Degree() (degree int) {
	for _, exponent := range c.Terms[0].Exponents {
		degree += exponent
	}
	return degree
}

func (c *Landscape) check(s *scope) error {
	if c.Bound != complexity.NLogN && c.Bound != complexity.Quadratic {
		return wrongClass(c)
	}
	if err := c.checkFrame(s); err != nil {
		return err
	}

	inequalities, err := c.inequalities(s.Protocol, s.live, s.budget)
	if err != nil {
		return err
	}
	return c.checkCases(s, inequalities)
}

// Height returns Q, in a ring that is large enough for the inequalities.
func (c *Landscape) Height() (poly.Poly, error) {
	if len(c.Terms) == 0 || c.Degree() < 1 {
		return poly.Poly{}, Flaw("a landscape is flat")
	}
	if c.Degree() > maxLandscapeDegree || poly.Size(len(c.States), 2*c.Degree()+1) > MaxMonomials {
		return poly.Poly{}, errTooManyMonomials()
	}

	height := poly.NewRing(len(c.States), 2*c.Degree()+1).Zero()
	for _, term := range c.Terms {
		m, ok := monomial(height.Ring, term.Exponents)
		if !ok || m.Degree() != c.Degree() {
			return poly.Poly{}, Flaw("a landscape is not homogeneous")
		}
		height.At(m).Add(height.At(m), big.NewInt(term.Coefficient))
	}
	return height, nil
}

// Inequalities returns the claim, multiplied by the rates' denominator and by nᵈ or n²ᵈ.
func (c *Landscape) Inequalities(
	p *protocol.Protocol, live []protocol.Transition,
) (Inequalities, error) {
	return c.inequalities(p, live, nil)
}

func (c *Landscape) inequalities(
	p *protocol.Protocol, live []protocol.Transition, b *budget,
) (Inequalities, error) {
	height, err := c.Height()
	if err != nil {
		return nil, err
	}
	rates, denominator, err := c.Rates(p, live)
	if err != nil {
		return nil, err
	}

	ring, one := height.Ring, big.NewInt(1)
	fall, spread := ring.Zero(), ring.Zero() // −K·LQ and ΓQ
	for _, rate := range rates {
		step := rate.Step(height)
		mean := rate.Poly(ring).Times(step)
		fall = fall.Minus(mean.Scaled(c.Factor.Int()))
		spread = spread.Plus(one, mean.Times(step))
		if err := b.charge(ring); err != nil {
			return nil, err
		}
	}

	// The claim for n² is linear in Ψ, and is multiplied by nᵈ. That for n log n takes nᵈ twice.
	n := population(ring)
	scale := n.Power(c.Degree())
	unit := scale.Scaled(denominator)
	open, covered := Inequality{fall}, Inequality{fall.Minus(unit)}
	if c.Bound == complexity.NLogN {
		margin := fall.Times(scale).Minus(n.Times(spread))
		open = Inequality{margin}
		covered = Inequality{
			margin.Minus(unit.Times(scale)), unit.Times(n).Times(height), unit.Times(n).Times(scale),
		}
	}

	return func(counts []int64, isCovered bool) (Inequality, error) {
		if isCovered {
			return covered.onShape(counts), nil
		}
		return open.onShape(counts), nil
	}, b.charge(ring)
}

type storedLandscape struct {
	Terms []Term `json:"terms"`
	storedCases
}

func (c *Landscape) store(w writer) any { return storedLandscape{c.Terms, c.stored(w, c)} }

func (c *Landscape) load(r *reader, class complexity.Class) {
	stored := decode[storedLandscape](r)
	*c = Landscape{class, stored.Terms, stored.loaded(r)}
}
