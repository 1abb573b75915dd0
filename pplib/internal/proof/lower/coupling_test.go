package lower

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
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

// Any way to hand out the results is sound, but a stored proof lists the twins of this one.
func TestResultsAreMatchedAsTheDocsSay(t *testing.T) {
	for seed := range seeds(500) {
		p, random := sparse(t, seed), rand.New(rand.NewPCG(seed, 4))
		coupling, heads := NewCoupling(NewBudget(t.Context(), MaxWork), p), p.Heads()
		state := func() protocol.State { return random.IntN(len(p.States)) }
		names := append([]string{""}, p.States...) // from Absent on

		reacts := func(a, b protocol.State) bool { return a != Absent && heads.Row(a).Has(b) }
		cost := func(way [2]Twin) []int {
			disagree, distance := 0, 0
			for _, twin := range way {
				if !twin.Agrees() {
					disagree++
				}
				for q := range p.States {
					if reacts(twin.First, q) != reacts(twin.Second, q) {
						distance++
					}
				}
			}
			inFirst := cmp.Compare(names[way[0].First+1], names[way[1].First+1])
			inSecond := cmp.Compare(names[way[0].Second+1], names[way[1].Second+1])
			return []int{disagree, distance, -inFirst * inSecond}
		}

		for range 20 {
			first, second := protocol.MakePair(state()-1, state()), protocol.MakePair(state(), state())
			got := coupling.match(first, second)
			other := [2]Twin{{got[0].First, got[1].Second}, {got[1].First, got[0].Second}}
			if slices.Compare(cost(got), cost(other)) > 0 {
				t.Fatalf("%s: got %v, want %v", protocoltest.Describe(p), got, other)
			}
		}
	}
}

func TestDifferences(t *testing.T) {
	const c, b, d, a = 0, 1, 2, 3
	coupling := NewCoupling(NewBudget(t.Context(), MaxWork), sparse(t, 0))
	first, second := protocol.Config{c: 2, b: 2, d: 1, a: 0}, protocol.Config{1, 0, 2, 1}

	got, _ := coupling.Differences(first, second)
	if want := []Twin{{b, a}, {b, d}, {c, Absent}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	got, _ = coupling.Differences(second, first)
	if want := []Twin{{a, b}, {d, b}, {Absent, c}}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}

	for _, extra := range []int64{MaxDifferences, MaxDifferences + 1} {
		_, few := coupling.Differences(protocol.Config{extra, 0, 0, 0}, make(protocol.Config, 4))
		if few != (extra == MaxDifferences) {
			t.Errorf("%d differences: got %t", extra, few)
		}
	}
}
