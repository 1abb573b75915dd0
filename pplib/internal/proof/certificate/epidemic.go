package certificate

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// Epidemic watches the number of agents in a set of states, which no live rule lowers. A head
// ticks if a rule of it raises that number (Lemma 3).
type Epidemic struct {
	Infected bitset.Set
}

func (*Epidemic) Kind() string            { return "epidemic" }
func (*Epidemic) Class() complexity.Class { return complexity.NLogN }

// Progress returns how many agents a rule adds to the set.
func (c *Epidemic) Progress(t protocol.Transition) (gain int64) {
	for _, q := range [...]protocol.State{t.Result.A, t.Result.B} {
		if c.Infected.Has(q) {
			gain++
		}
	}
	for _, q := range [...]protocol.State{t.Head.A, t.Head.B} {
		if c.Infected.Has(q) {
			gain--
		}
	}
	return gain
}

func (c *Epidemic) Effect(_ *protocol.Protocol, head []protocol.Transition) Effect {
	return surely(head, c.Progress)
}

func (c *Epidemic) check(s *scope) error { return checkHeads(s, c) }

func (c *Epidemic) Escapes(q *Query) []sat.Lit { return borderEscapes(q, c.Infected, q.ticking(c)) }

// borderEscapes is the coverage of all epidemics: there are agents inside and outside the set, and
// each pair across its border ticks.
func borderEscapes(q *Query, inside bitset.Set, ticking *protocol.Region) []sat.Lit {
	immune := func(pair protocol.Pair) bool {
		return inside.Has(pair.A) != inside.Has(pair.B) && !ticking.Has(pair)
	}
	return []sat.Lit{q.empty(inside), q.empty(inside.Complement(len(q.States))), q.somePair(immune)}
}

type storedEpidemic struct {
	header
	States []string `json:"states"`
}

func (c *Epidemic) store(w writer) any { return storedEpidemic{headerOf(c), w.set(c.Infected)} }

func (c *Epidemic) load(r *reader, _ complexity.Class) {
	c.Infected = r.set(decode[storedEpidemic](r).States)
}
