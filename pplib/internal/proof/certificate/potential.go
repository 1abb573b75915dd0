package certificate

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// Potential is a weighted count that no live rule raises. A head ticks if a rule of it lowers it.
// Lemmas 3 and 4 give its class.
type Potential struct {
	Bound   complexity.Class
	Weights Weights
}

func (*Potential) Kind() string              { return "potential" }
func (c *Potential) Class() complexity.Class { return c.Bound }

// Pace returns the pace that the class needs.
func (c *Potential) Pace() Pace {
	switch c.Bound {
	case complexity.Quadratic:
		return Mutual
	case complexity.QuadraticLog:
		return Partnered
	case complexity.Cubic:
		return OnePair
	}
	return noPace
}

func (c *Potential) Effect(_ *protocol.Protocol, head []protocol.Transition) Effect {
	return surely(head, c.Weights.Fall)
}

func (c *Potential) check(s *scope) error {
	if c.Pace() == noPace {
		return wrongClass(c)
	}
	if err := c.Weights.Check(s.Protocol); err != nil {
		return err
	}
	return checkHeads(s, c)
}

func (c *Potential) Escapes(q *Query) []sat.Lit {
	return c.Pace().escapes(q, c.Weights, q.ticking(c))
}

type storedPotential struct {
	header
	Weights storedCounts `json:"weights"`
}

func (c *Potential) store(w writer) any { return storedPotential{headerOf(c), w.counts(c.Weights)} }

func (c *Potential) load(r *reader, class complexity.Class) {
	stored := decode[storedPotential](r)
	*c = Potential{class, r.counts(stored.Weights)}
}
