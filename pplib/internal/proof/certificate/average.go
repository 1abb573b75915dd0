package certificate

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// Average is a weighted count that no live head raises on average. A head ticks if it lowers the
// count on average or, for a clock that lives on Noise, if any of its rules changes it.
// Lemmas 4 and 5 give its class.
type Average struct {
	Bound   complexity.Class
	Noise   bool
	Weights Weights
}

func (*Average) Kind() string              { return "average" }
func (c *Average) Class() complexity.Class { return c.Bound }

// Pace returns the pace that the class needs.
func (c *Average) Pace() Pace {
	if c.Noise {
		return noisePaces[c.Bound]
	}
	return driftPaces[c.Bound]
}

var (
	driftPaces = map[complexity.Class]Pace{
		complexity.NLogN:        Universal,
		complexity.Quadratic:    Mutual,
		complexity.QuadraticLog: Partnered,
		complexity.Cubic:        OnePair,
	}
	noisePaces = map[complexity.Class]Pace{
		complexity.Quadratic:    Universal,
		complexity.QuadraticLog: Mutual,
		complexity.Cubic:        Partnered,
		complexity.Quartic:      OnePair,
	}
)

func (c *Average) Effect(p *protocol.Protocol, head []protocol.Transition) Effect {
	switch fall := c.Weights.MeanFall(p, head); {
	case fall < 0:
		return SetsBack
	case fall > 0, c.Noise && c.Weights.Moves(head):
		return Ticks
	}
	return Harmless
}

func (c *Average) check(s *scope) error {
	if c.Pace() == noPace {
		return wrongClass(c)
	}
	if err := c.Weights.Check(s.Protocol); err != nil {
		return err
	}
	return checkHeads(s, c)
}

func (c *Average) Escapes(q *Query) []sat.Lit {
	return c.Pace().escapes(q, c.Weights, q.ticking(c))
}

type storedAverage struct {
	header
	Noise   bool         `json:"noise"`
	Weights storedCounts `json:"weights"`
}

func (c *Average) store(w writer) any {
	return storedAverage{headerOf(c), c.Noise, w.counts(c.Weights)}
}

func (c *Average) load(r *reader, class complexity.Class) {
	stored := decode[storedAverage](r)
	*c = Average{class, stored.Noise, r.counts(stored.Weights)}
}
