package simulate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
)

func simulate(t *testing.T, p *protocol.Protocol, until chain.Until, o Options) *Result {
	t.Helper()
	plan, err := NewPlan(t.Context(), p, until)
	if err != nil {
		t.Fatal(err)
	}
	r, err := plan.Simulate(t.Context(), o)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func parse(t *testing.T, text string) *protocol.Protocol {
	p, err := format.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return p
}

const weighted = "input: A B\ntrue: A\nordered: yes\nA B -> A U @ 0.7; A B -> U U @ 0.2; B A -> B U; A U -> A A; B U -> B B @ 0.9; U U -> A U @ 0.1"

// agrees allows four standard errors, and insists that those are less than a 5% bias.
func agrees(t *testing.T, name string, got Estimate, want float64) {
	t.Helper()
	if tolerance := 2 * got.Margin; math.Abs(got.Mean-want) > tolerance || tolerance > 0.025*want {
		t.Errorf("%s: got %.6g ± %.2g, want %.6g", name, got.Mean, got.Margin, want)
	}
}

func TestModesAgainstTheExactChain(t *testing.T) {
	for _, c := range []struct {
		p     *protocol.Protocol
		start protocol.Config
	}{
		{pt.Catalog(t, "majority5"), protocol.Config{16, 14, 0, 0, 0}},
		{pt.Catalog(t, "flock(3)"), protocol.Config{10, 30, 0, 0}},
		{pt.Catalog(t, "leader-election"), protocol.Config{30, 0}},
		{parse(t, weighted), protocol.Config{20, 22, 0}},
	} {
		want, err := chain.FromStart(t.Context(), c.p, c.start, chain.Silent, 1e6)
		if err != nil {
			t.Fatal(err)
		}
		for _, m := range []mode{skipsOnly, batchesWherePossible} {
			r := simulate(t, c.p, "", Options{Start: c.start, Runs: 12_000, Seed: 1, mode: m})
			agrees(t, fmt.Sprint(c.p.Title, " in mode ", m), r.Mean(Length), want.Expected)
			share := r.Mean(func(run Run) (c Count) {
				if output, _ := r.Protocol.Consensus(run.Final); output {
					c.add(1)
				}
				return c
			})
			if math.Abs(share.Mean-want.True) > 2*share.Margin+1e-9 {
				t.Errorf("%s in mode %d: true in %v of the runs, want %v", c.p.Title, m, share, want.True)
			}
		}
	}
}

func afterOneInteraction(c *chain.Chain, masses map[chain.Node]float64) map[chain.Node]float64 {
	next := map[chain.Node]float64{}
	for v, mass := range masses {
		next[v] += mass
		for i, w := range c.Successors(v) {
			flow := mass * c.Probability(c.Config(v), c.Transitions(v)[i])
			next[v], next[w] = next[v]-flow, next[w]+flow
		}
	}
	return next
}

// One batch of five interactions among 24 agents is mostly collisions, so any slip in them shows.
func TestDistributionAfterABatch(t *testing.T) {
	const runs, length = 200_000, 5
	p, start := parse(t, weighted), protocol.Config{10, 10, 4}
	c, _ := chain.Explore(t.Context(), p, []protocol.Config{start}, 1e6)
	want := map[chain.Node]float64{0: runs}
	for range length {
		want = afterOneInteraction(c, want)
	}
	for _, m := range []mode{skipsOnly, batchesWherePossible} {
		got := map[[3]int64]float64{}
		for _, run := range simulate(t, p, "", Options{Start: start, Runs: runs, MaxInteractions: Count{high: length}, mode: m}).Results {
			got[[3]int64(run.Final)]++
		}
		var statistic, freedom float64
		for v, expected := range want {
			if expected > 10 {
				statistic, freedom = statistic+math.Pow(got[[3]int64(c.Config(v))]-expected, 2)/expected, freedom+1
			}
		}
		if p := (distuv.ChiSquared{K: freedom}).Survival(statistic); p < 1e-4 {
			t.Errorf("mode %d: p = %g", m, p)
		}
	}
}

func TestMixtureAgainstTheExactChain(t *testing.T) {
	const n = 20_000
	p, start := pt.Catalog(t, "broadcast"), protocol.Config{1, n - 1}
	want, _ := chain.FromStart(t.Context(), p, start, chain.Silent, 1e6)
	mixed := simulate(t, p, "", Options{Start: start, Runs: 1500})
	agrees(t, "broadcast", mixed.Mean(Length), want.Expected)
	if skipping := simulate(t, p, "", Options{Start: start, mode: skipsOnly}); skipping.Results[0].Interactions == mixed.Results[0].Interactions {
		t.Error("the cost model never chose a batch")
	}
}

func TestATrillionAgents(t *testing.T) {
	// In 10⁹ interactions the epidemic follows the logistic curve to six digits.
	r := simulate(t, pt.Catalog(t, "broadcast"), "", Options{Start: protocol.Config{5e11, 5e11}, MaxInteractions: CountOf(big.NewInt(1e9))}).Results[0]
	if want := 1e12 / (1 + math.Exp(-2e-3)); math.Abs(float64(r.Final[0])-want) > 1e5 || r.Final.Size() != 1e12 || r.End != InteractionLimit {
		t.Errorf("got %+v, want about %.0f infected", r, want)
	}
	last := simulate(t, pt.Catalog(t, "leader-election"), "", Options{Start: protocol.Config{2, 1e12 - 2}, Runs: 40_000})
	agrees(t, "two leaders", last.Mean(Length), 5e23)
	if last.Results[0].Interactions.Int().IsInt64() {
		t.Errorf("%v is within 2^63", last.Results[0].Interactions.Int())
	}
}

func TestCountsStayExact(t *testing.T) {
	c := Count{}
	for _, n := range []float64{3, 0x1p80, 1, 1} {
		c.add(n)
	}
	if got := c.Int().String(); got != "1208925819614629174706181" || CountOf(c.Int()).until(c) != 0 {
		t.Errorf("got %s", got)
	}
}

func TestEnds(t *testing.T) {
	restless := parse(t, "input: A B\ntrue: B C\nA B -> B B; B B -> C C; C C -> B B; A C -> C C")
	for want, r := range map[End]*Result{
		Silence:     simulate(t, pt.Catalog(t, "approximate-majority"), "", Options{Start: protocol.Config{9000, 1000, 0}}),
		StableStage: simulate(t, restless, "", Options{Start: protocol.Config{90_000, 2, 0}}),
		StepLimit:   simulate(t, restless, chain.Silent, Options{Start: protocol.Config{9, 2, 0}, MaxSteps: 1e5}),
	} {
		run := r.Results[0]
		if run.End != want || run.Rounded || len(r.First.Samples) > maxSamples {
			t.Errorf("got %+v, want %s", run, want)
		}
		if same := run.LastOutputChange == run.Interactions; same != (want == StableStage) {
			t.Errorf("%s: the output last changed at %v of %v", want, run.LastOutputChange, run.Interactions)
		}
	}
}

func TestSeedGivesTheSameRunsOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	p, o := pt.Catalog(t, "approximate-majority"), Options{Start: protocol.Config{51_000, 49_000, 0}, Runs: 7, Seed: 9}
	one := simulate(t, p, "", o)
	runtime.GOMAXPROCS(4)
	if !reflect.DeepEqual(one.Results, simulate(t, p, "", o).Results) {
		t.Error("the runs differ")
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := one.Plan.Simulate(ctx, o); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestStudentQuantile(t *testing.T) {
	for freedom := 1.0; freedom < 50; freedom++ {
		if got, want := studentQuantile(freedom), (distuv.StudentsT{Sigma: 1, Nu: freedom}).Quantile(0.975); math.Abs(got/want-1) > 1e-3 {
			t.Errorf("%v degrees: got %v, want %v", freedom, got, want)
		}
	}
}
