package simulate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
)

// In this protocol it matters who gets which result, and in which order an agent meets others.
const splitting = "input: A B\nA A -> B C; A B -> C C @ 0.6; A B -> A A @ 0.3; B C -> A B; C C -> A C @ 0.8"

// Given its length, a long batch must leave what so many single interactions do.
func TestDistributionAfterALongBatch(t *testing.T) {
	const runs = 150_000
	for _, c := range []struct {
		name       string
		rules      string
		start      protocol.Config
		mean, most float64
	}{
		{"mostly links", splitting, protocol.Config{4, 1, 0}, 3, 5},
		{"mostly rounds", splitting, protocol.Config{26, 4, 0}, 6, 7},
		{"ordered", weighted, protocol.Config{5, 5, 2}, 4, 6},
	} {
		t.Run(c.name, func(t *testing.T) {
			plan, err := NewPlan(t.Context(), parse(t, c.rules), chain.Silent)
			if err != nil {
				t.Fatal(err)
			}

			type outcome struct {
				length int
				final  [3]int64
			}
			got, byLength := map[outcome]float64{}, make([]float64, int(c.most)+1)
			r := plan.newRunner(&Options{Start: c.start}, 0, nil)
			for range runs {
				r.Run = Run{Final: slices.Clone(c.start)}
				r.refresh()
				r.longBatch(c.mean, c.most)

				length := int(r.Interactions.Float())
				got[outcome{length, [3]int64(r.Final)}]++
				byLength[length]++
			}

			exact, _ := chain.Explore(t.Context(), plan.Protocol, []protocol.Config{c.start}, 1e6)
			want := map[chain.Node]float64{0: 1}
			var statistic, freedom, possible float64
			for length, count := range byLength {
				for v, chance := range want {
					seen, expected := got[outcome{length, [3]int64(exact.Config(v))}], chance*count
					possible += seen
					if expected > 10 {
						statistic += math.Pow(seen-expected, 2) / expected
						freedom++
					}
				}
				want = afterOneInteraction(exact, want)
			}
			if p := (distuv.ChiSquared{K: freedom}).Survival(statistic); p < 1e-4 || possible != runs {
				t.Errorf("p = %g, and %v of %d outcomes are possible", p, possible, runs)
			}
		})
	}
}

// An epidemic from one agent takes (n − 1)·H(n − 1) interactions on average.
func TestLongBatchesInAWholeRun(t *testing.T) {
	const n = 2 * longFrom
	r := simulate(t, pt.Catalog(t, "broadcast"), "", Options{Start: protocol.Config{1, n - 1}, Runs: 20})

	got, want := r.Mean(Length), (n-1)*(math.Log(n)+0.5772157)
	if math.Abs(got.Mean-want) > 2*got.Margin || got.Margin > 0.05*want {
		t.Errorf("got %v, want %.6g", got, want)
	}
}

func TestChanceOfMore(t *testing.T) {
	for _, mean := range []float64{0.01, 0.7, 3} {
		poisson := distuv.Poisson{Lambda: mean}
		for k := range 3 {
			want := poisson.Survival(float64(k)) / (poisson.Survival(float64(k)) + poisson.Prob(float64(k)))
			if got := chanceOfMore(mean, k); math.Abs(got/want-1) > 1e-7 {
				t.Errorf("mean %v, k = %d: got %v, want %v", mean, k, got, want)
			}
		}
	}
}

// The figure comes from commit 2183437, the release.
func TestSeedsKeepTheirRunsBelowLongBatches(t *testing.T) {
	o := Options{Start: protocol.Config{51e6, 49e6, 0}, Seed: 1}
	run := simulate(t, pt.Catalog(t, "approximate-majority"), "", o).Results[0]
	if got := run.Interactions.Float(); got != 1_631_804_351 {
		t.Errorf("got %.0f interactions", got)
	}
}
