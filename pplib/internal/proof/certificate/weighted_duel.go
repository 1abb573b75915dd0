package certificate

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// WeightedDuel watches the smaller of two weighted counts, neither of which a live head raises on
// average. A head ticks if it lowers both on average. The clock covers the shapes in which both are
// positive, and each present state of the one forms an enabled, ticking head with each of the
// other (Lemma 5).
type WeightedDuel struct {
	Sides [2]Weights
}

func (*WeightedDuel) Kind() string            { return "weighted-duel" }
func (*WeightedDuel) Class() complexity.Class { return complexity.Quadratic }

func (c *WeightedDuel) Effect(p *protocol.Protocol, head []protocol.Transition) Effect {
	switch least := min(c.Sides[0].MeanFall(p, head), c.Sides[1].MeanFall(p, head)); {
	case least < 0:
		return SetsBack
	case least > 0:
		return Ticks
	}
	return Harmless
}

func (c *WeightedDuel) check(s *scope) error {
	for _, side := range c.Sides {
		if err := side.Check(s.Protocol); err != nil {
			return err
		}
	}
	return checkHeads(s, c)
}

func (c *WeightedDuel) Escapes(q *Query) []sat.Lit {
	left, right, ticking := c.Sides[0].Support(), c.Sides[1].Support(), q.ticking(c)
	peaceful := func(pair protocol.Pair) bool {
		opposed := left.Has(pair.A) && right.Has(pair.B) || left.Has(pair.B) && right.Has(pair.A)
		return opposed && !ticking.Has(pair)
	}
	ways := []sat.Lit{q.empty(left), q.empty(right), q.somePair(peaceful)}

	// A lone agent that counts for both sides cannot meet itself.
	for s := range left.All() {
		if right.Has(s) {
			ways = append(ways, q.All(q.Some[s], -q.Two[s]))
		}
	}
	return ways
}

type storedWeightedDuel struct {
	header
	Left  storedCounts `json:"left"`
	Right storedCounts `json:"right"`
}

func (c *WeightedDuel) store(w writer) any {
	return storedWeightedDuel{headerOf(c), w.counts(c.Sides[0]), w.counts(c.Sides[1])}
}

func (c *WeightedDuel) load(r *reader, _ complexity.Class) {
	stored := decode[storedWeightedDuel](r)
	c.Sides = [2]Weights{r.counts(stored.Left), r.counts(stored.Right)}
}
