package certificate

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// RandomEpidemic watches the number of agents in a set of states, which may rise and fall. A head
// ticks if it can change that number. Each such head must raise it on average or, in a Fair
// epidemic, keep its mean exactly. Neither use of Lemma 5 allows heads of the other sort.
type RandomEpidemic struct {
	Fair     bool
	Infected bitset.Set
}

func (*RandomEpidemic) Kind() string { return "random-epidemic" }

func (c *RandomEpidemic) Class() complexity.Class {
	if c.Fair {
		return complexity.Quadratic
	}
	return complexity.NLogN
}

func (c *RandomEpidemic) Effect(p *protocol.Protocol, head []protocol.Transition) Effect {
	progress := (&Epidemic{c.Infected}).Progress
	if surely(head, progress) == Harmless {
		return Harmless
	}

	gain := onAverage(p, head, progress)
	if c.Fair && gain == 0 || !c.Fair && gain > 0 {
		return Ticks
	}
	return SetsBack
}

func (c *RandomEpidemic) check(s *scope) error { return checkHeads(s, c) }

func (c *RandomEpidemic) Escapes(q *Query) []sat.Lit {
	return borderEscapes(q, c.Infected, q.ticking(c))
}

func (c *RandomEpidemic) store(w writer) any { return storedEpidemic{headerOf(c), w.set(c.Infected)} }

func (c *RandomEpidemic) load(r *reader, class complexity.Class) {
	*c = RandomEpidemic{class == complexity.Quadratic, r.set(decode[storedEpidemic](r).States)}
}
