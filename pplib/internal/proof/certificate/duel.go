package certificate

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// Duel watches the smaller of two counts, neither of which a live rule raises. It covers the
// shapes in which the rivals can meet, if a rule on that head lowers both (Lemma 3).
type Duel struct {
	Rivals protocol.Pair
}

func (*Duel) Kind() string            { return "duel" }
func (*Duel) Class() complexity.Class { return complexity.Quadratic }

// Progress is negative for a rule that raises a count, and positive for one that settles a duel.
func (c *Duel) Progress(t protocol.Transition) int64 {
	gain := max(t.Change(c.Rivals.A), t.Change(c.Rivals.B))
	if t.Head != c.Rivals {
		gain = max(gain, 0) // only the rivals' own head ticks
	}
	return int64(-gain)
}

func (c *Duel) Effect(_ *protocol.Protocol, head []protocol.Transition) Effect {
	return surely(head, c.Progress)
}

func (c *Duel) check(s *scope) error { return checkHeads(s, c) }

func (c *Duel) Escapes(q *Query) []sat.Lit { return []sat.Lit{q.noPair(q.ticking(c).Has)} }

type storedDuel struct {
	header
	States []string `json:"states"`
}

func (c *Duel) store(w writer) any {
	return storedDuel{headerOf(c), w.names([]protocol.State{c.Rivals.A, c.Rivals.B})}
}

func (c *Duel) load(r *reader, _ complexity.Class) {
	c.Rivals = r.pair(decode[storedDuel](r).States)
}
