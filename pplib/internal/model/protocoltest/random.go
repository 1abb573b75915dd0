package protocoltest

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"ppnb/pplib/internal/model/protocol"
)

// Plain returns a protocol of 3 to 5 states and 2 to 7 unordered rules, without probabilities or
// leaders. One in eight has no outputs.
func Plain(t testing.TB, seed uint64) *protocol.Protocol {
	t.Helper()
	return draw(t, seed, features{states: 3, moreStates: 3, moreRules: 6})
}

// Random returns a Plain protocol for an even seed. For an odd one it has 2 to 7 states and up to
// 12 rules, and is ordered, is weighted and has leaders, each with some chance.
func Random(t testing.TB, seed uint64) *protocol.Protocol {
	t.Helper()
	if seed%2 == 0 {
		return Plain(t, seed)
	}

	random := rand.New(rand.NewPCG(seed, 2))
	f := features{states: 2, moreStates: 4, moreRules: 7}
	if random.IntN(4) == 0 {
		f = features{states: 6, moreStates: 2, moreRules: 11}
	}
	f.ordered, f.weighted = random.IntN(3) == 0, random.IntN(2) == 0
	f.leaders = max(0, random.IntN(5)-2)
	return draw(t, seed, f)
}

type features struct {
	states, moreStates int // at least the first, and fewer than their sum
	moreRules          int // likewise, from 2 on
	ordered, weighted  bool
	leaders            int
}

func draw(t testing.TB, seed uint64, f features) *protocol.Protocol {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	b := protocol.Builder{Title: fmt.Sprint("random ", seed), Ordered: f.ordered}

	states, hasOutputs := f.states+random.IntN(f.moreStates), random.IntN(8) > 0
	for q := range states {
		name := string(rune('A' + q))
		b.State(name)
		if q == 0 || q == 1 && random.IntN(4) > 0 {
			b.Input(name, q)
		}
		if hasOutputs {
			b.Output(random.IntN(2) == 0, q)
		}
	}

	pair := func() [2]int { return [2]int{random.IntN(states), random.IntN(states)} }
	used := map[protocol.Pair]int64{} // twelfths of each head's probability
	for range 2 + random.IntN(f.moreRules) {
		rule := protocol.Rule{Left: pair(), Right: pair()}
		if f.weighted {
			twelfths := min(1+random.Int64N(8), 12-used[rule.Head()])
			used[rule.Head()] += twelfths
			rule.Probability = big.NewRat(twelfths, 12)
		}
		b.Rule(rule)
	}

	leaders := make(protocol.Config, states)
	for range f.leaders {
		leaders[random.IntN(states)]++
	}
	for _, q := range leaders.Occupied() {
		b.Leaders(q, leaders[q])
	}
	return build(t, &b)
}

// Shuffled returns p with its states renamed and its states and rules in a random order.
func Shuffled(t testing.TB, p *protocol.Protocol, seed uint64) *protocol.Protocol {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 1))
	b := protocol.Builder{Title: p.Title, Ordered: p.Ordered}
	for q := range p.States {
		b.State(fmt.Sprint("q", q))
	}

	to := random.Perm(len(p.States))
	for _, in := range p.Inputs {
		b.Input(in.Symbol, to[in.State])
	}
	for _, q := range p.Leaders.Occupied() {
		b.Leaders(to[q], p.Leaders[q])
	}
	for q, output := range p.Output {
		b.Output(output, to[q])
	}
	for _, i := range random.Perm(len(p.Rules)) {
		r := p.Rules[i]
		r.Left, r.Right = [2]int{to[r.Left[0]], to[r.Left[1]]}, [2]int{to[r.Right[0]], to[r.Right[1]]}
		b.Rule(r)
	}
	return build(t, &b)
}
