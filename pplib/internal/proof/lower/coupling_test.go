package lower

import (
	"maps"
	"math/rand/v2"
	"testing"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/protocoltest"
)

// draw picks what a head becomes: one number says whether it changes, and another into what.
func draw(p *protocol.Protocol, head protocol.Pair, whether, what float64) protocol.Pair {
	from, to := p.On(head)
	chance := 0.0
	for _, t := range p.Transitions[from:to] {
		chance += t.Probability
	}
	if whether >= chance {
		return head
	}
	return p.Transitions[from+int(what*float64(to-from))].Result
}

func TestMeetListsWhatTheCouplingCanDraw(t *testing.T) {
	for seed := range seeds(200) {
		p, random := protocoltest.Random(t, 2*seed+1), rand.New(rand.NewPCG(seed, 4))
		coupling := NewCoupling(NewBudget(t.Context(), MaxWork), p)
		state := func() protocol.State { return random.IntN(len(p.States)) }

		for range 10 {
			a, b := Twin{state() - 1, state()}, Twin{state(), state()}
			first := protocol.MakePair(a.First, b.First)
			second := protocol.MakePair(a.Second, b.Second)

			// All chances are multiples of 1/24, or shares of a few rules.
			drawn := map[[2]protocol.Pair]bool{}
			for i := range 48 * 36 {
				whether := (float64(i/36) + 0.5) / 48
				what, otherWhat := (float64(i%6)+0.5)/6, (float64(i/6%6)+0.5)/6
				if first == second {
					otherWhat = what
				}
				drawn[[2]protocol.Pair{
					draw(p, first, whether, what), draw(p, second, whether, otherWhat),
				}] = true
			}
			delete(drawn, [2]protocol.Pair{first, second})

			listed := map[[2]protocol.Pair]bool{}
			for _, made := range coupling.Meet(a, b) {
				listed[[2]protocol.Pair{
					protocol.MakePair(made[0].First, made[1].First),
					protocol.MakePair(made[0].Second, made[1].Second),
				}] = true
			}
			if !maps.Equal(drawn, listed) {
				t.Fatalf("%s: %v and %v: drew %v, listed %v",
					protocoltest.Describe(p), a, b, drawn, listed)
			}
		}
	}
}
