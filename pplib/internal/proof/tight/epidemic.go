package tight

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/solve/sat"
)

// epidemic finds a set of states whose epidemic covers the shape, if there is one.
func (s *search) epidemic(q question) certificate.Linear {
	present := q.shape.Occupied()
	if !s.splits(present) {
		return nil
	}

	// A single state is the easiest to read.
	clock := &certificate.Epidemic{Infected: bitset.New(len(s.States))}
	for _, state := range present {
		clock.Infected.Add(state)
		if s.infectsAll(clock, present) && !s.setsBack(clock, q.live) {
			return clock
		}
		clock.Infected.Remove(state)
	}

	if !s.solveEpidemic(clock.Infected, q.live, present) {
		return nil
	}
	return clock
}

// splits reports whether the states fall into two camps with a rule on every pair across.
func (r *rules) splits(states []protocol.State) bool {
	// The first camp takes in every state that one of its own does not react with.
	camp, rest := states[:1:1], slices.Clone(states[1:])
	for i := 0; i < len(camp); i++ {
		rest = slices.DeleteFunc(rest, func(q protocol.State) bool {
			idle := !r.heads.Row(camp[i]).Has(q)
			if idle {
				camp = append(camp, q)
			}
			return idle
		})
	}
	return len(rest) > 0
}

func (r *rules) infectsAll(c *certificate.Epidemic, present []protocol.State) bool {
	infects := func(t protocol.Transition) bool { return c.Progress(t) > 0 }
	for _, a := range present {
		for _, b := range present {
			across := c.Infected.Has(a) && !c.Infected.Has(b)
			if across && !slices.ContainsFunc(r.TransitionsOn(protocol.MakePair(a, b)), infects) {
				return false
			}
		}
	}
	return true
}

// solveEpidemic leaves the choice of a larger set to the SAT solver.
func (s *search) solveEpidemic(
	infected bitset.Set, live []protocol.Transition, present []protocol.State,
) bool {
	f := sat.Formula{Verbatim: true}
	in := make([]sat.Lit, len(s.States))
	for q := range in {
		in[q] = f.Var()
	}

	// No live rule lowers the count.
	involved := bitset.New(len(in))
	for _, t := range live {
		a, b, c, d := in[t.Head.A], in[t.Head.B], in[t.Result.A], in[t.Result.B]
		f.Require(-a, c, d)
		f.Require(-b, c, d)
		f.Require(-a, -b, c)
		f.Require(-a, -b, d)
		for _, q := range [...]protocol.State{t.Head.A, t.Head.B, t.Result.A, t.Result.B} {
			involved.Add(q)
		}
	}

	// Each present pair across the border has a rule that leaves both agents inside.
	var inside, outside []sat.Lit
	for i, a := range present {
		inside, outside = append(inside, in[a]), append(outside, -in[a])
		for _, b := range present[:i] {
			var infections []sat.Lit
			for _, t := range s.TransitionsOn(protocol.MakePair(a, b)) {
				infections = append(infections, f.All(in[t.Result.A], in[t.Result.B]))
			}
			f.Require(append(infections, -in[a], in[b])...)
			f.Require(append(infections, in[a], -in[b])...)
		}
	}
	f.Require(inside...)
	f.Require(outside...)

	model := s.solve(&f)
	for q := range involved.All() {
		infected.Put(q, model != nil && model.Holds(in[q]))
	}
	return model != nil
}
