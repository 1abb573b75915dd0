package certificate

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/poly"
)

// The limits on a sum of logarithms.
const (
	maxHarmonics = 16
	maxOffset    = 1 << 20
)

// Logarithms is a sum Φ of harmonic numbers that falls on average. With χ = 1 on the covered
// shapes and 0 on the other open ones, it claims −K·LΦ ≥ χ·n for the class n log n, and
// −K·LΦ ≥ χ for n² log n.
type Logarithms struct {
	Bound complexity.Class
	Terms []Harmonic
	Cases
}

// Harmonic is Coefficient·H(Z + Offset), where Z is the sum of some variables.
type Harmonic struct {
	Coefficient int64 `json:"coefficient"`
	Variables   []int `json:"variables"` // in rising order
	Offset      int64 `json:"offset"`
}

func (*Logarithms) Kind() string              { return "logarithms" }
func (c *Logarithms) Class() complexity.Class { return c.Bound }

func (c *Logarithms) check(s *scope) error {
	if c.Bound != complexity.NLogN && c.Bound != complexity.QuadraticLog {
		return wrongClass(c)
	}
	if err := c.checkFrame(s); err != nil {
		return err
	}

	if len(c.Terms) > maxHarmonics {
		return fault.Limitf("a clock has more than %d logarithms, the limit", maxHarmonics)
	}
	for _, term := range c.Terms {
		if term.Offset < 0 || term.Offset > maxOffset {
			return Flaw("the offset of a logarithm is not between 0 and 2^20")
		}
		previous := -1
		for _, i := range term.Variables {
			if i <= previous || i >= len(c.States) {
				return Flaw("a logarithm does not list its variables in rising order")
			}
			previous = i
		}
	}

	inequalities, err := c.inequalities(s.Protocol, s.live, s.budget)
	if err != nil {
		return err
	}
	return c.checkCases(s, inequalities)
}

// unitFraction is 1/(Z + offset), with the rules that add it to Φ or take it away.
type unitFraction struct {
	variables []int
	offset    int64
	uses      []use
}

type use struct {
	rate   Rate
	amount *big.Int
}

// fractions lists the unit fractions by which the enabled rules change Φ. Each denominator is
// positive on the shape, since a rule that lowers Z by k needs k agents in Z.
func (c *Logarithms) fractions(rates []Rate, counts protocol.Config) []unitFraction {
	var list []unitFraction
	for _, rate := range rates {
		if !counts.Enables(rate.Head) {
			continue
		}
		for _, term := range c.Terms {
			var change int64
			for _, i := range term.Variables {
				change += int64(rate.Change[i])
			}
			amount := big.NewInt(term.Coefficient)
			if change < 0 {
				amount.Neg(amount)
			}

			// H(z + change) and H(z) differ by the fractions 1/(z + k) between them.
			for k := min(change, 0) + 1; k <= max(change, 0); k++ {
				i := slices.IndexFunc(list, func(f unitFraction) bool {
					return f.offset == term.Offset+k && slices.Equal(f.variables, term.Variables)
				})
				if i < 0 {
					i = len(list)
					list = append(list, unitFraction{term.Variables, term.Offset + k, nil})
				}
				list[i].uses = append(list[i].uses, use{rate, amount})
			}
		}
	}
	return list
}

// Inequalities returns the claim, multiplied by the denominators of the rates and of the fractions.
func (c *Logarithms) Inequalities(
	p *protocol.Protocol, live []protocol.Transition,
) (Inequalities, error) {
	return c.inequalities(p, live, nil)
}

func (c *Logarithms) inequalities(
	p *protocol.Protocol, live []protocol.Transition, b *budget,
) (Inequalities, error) {
	rates, denominator, err := c.Rates(p, live)
	if err != nil {
		return nil, err
	}

	rings := map[int]*poly.Ring{}
	return func(counts []int64, covered bool) (Inequality, error) {
		fractions := c.fractions(rates, counts)
		degree := len(fractions) + 2
		if poly.Size(len(counts), degree) > MaxMonomials {
			return nil, errTooManyMonomials()
		}
		if rings[degree] == nil {
			rings[degree] = poly.NewRing(len(counts), degree)
		}
		ring := rings[degree]
		ring.Work += int64(len(rates) * len(c.Terms)) // for the list of fractions

		// LΦ is top/bottom, to which the fractions are added one by one.
		top, bottom := ring.Zero(), ring.Linear(1)
		for _, f := range fractions {
			above, below := ring.Zero(), ring.Linear(f.offset, f.variables...)
			for _, u := range f.uses {
				above = above.Plus(u.amount, u.rate.Poly(ring))
				if err := b.charge(ring); err != nil {
					return nil, err
				}
			}
			top = top.Times(below).Plus(big.NewInt(1), bottom.Times(above))
			bottom = bottom.Times(below)
		}

		demand := ring.Zero()
		if covered {
			demand = bottom.Scaled(denominator)
		}
		if c.Bound == complexity.NLogN {
			demand = demand.Times(population(ring))
		}
		fall := ring.Zero().Minus(top.Scaled(c.Factor.Int()))
		return Inequality{fall.Minus(demand)}.onShape(counts), nil
	}, nil
}

type storedLogarithms struct {
	Terms []Harmonic `json:"terms"`
	storedCases
}

func (c *Logarithms) store(w writer) any { return storedLogarithms{c.Terms, c.stored(w, c)} }

func (c *Logarithms) load(r *reader, class complexity.Class) {
	stored := decode[storedLogarithms](r)
	*c = Logarithms{class, stored.Terms, stored.loaded(r)}
}
