package verify

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/solve/smt"
)

func startSolver(t *testing.T) *smt.Solver {
	t.Helper()
	solver, err := smt.Start(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(solver.Close)
	return solver
}

func TestLargeProtocolsAreProvedInOutline(t *testing.T) {
	for _, name := range []string{"flock(60)", "remainder(30)", "avc(11, 2)"} {
		t.Run(name, func(t *testing.T) {
			if r := run(t, pt.Catalog(t, name), analysis.Tight); r.Outcome != Proved || !r.InOutline {
				t.Errorf("got %+v", r)
			}
		})
	}
}

func BenchmarkVerify(b *testing.B) {
	for _, name := range []string{"flock(150)", "remainder(100)", "avc(31, 2)"} {
		b.Run(name, func(b *testing.B) {
			p := pt.Catalog(b, name)
			for b.Loop() {
				if r, err := Run(b.Context(), p, analysis.Options{}, 1000); err != nil || r.Outcome != Proved {
					b.Fatal(r, err)
				}
			}
		})
	}
}

// Every weight with small entries that no transition changes, exactly or modulo a small number,
// must follow from those that are found.
func TestInvariantsAgainstBruteForce(t *testing.T) {
	withRemainders := 0
	for seed := range uint64(300) {
		p := pt.Plain(t, seed)
		found := findInvariants(len(p.States), p.Transitions)
		withRemainders += min(len(found.modular), 1)

		configs := pt.NewSpace(p, 3).Configs
		for _, modulus := range []int64{2, 3, 4} {
			for _, w := range pt.NewSpace(p, modulus).Configs {
				naive := &invariants{modular: []weights{weights(w)}, modulus: modulus}
				if !naive.holdFor(p.Transitions) {
					continue
				}
				for _, c := range configs {
					if naive.tellApart(configs[0], c) && !found.tellApart(configs[0], c) {
						t.Fatalf("%+v misses %v modulo %d in %s", found, w, modulus, pt.Describe(p))
					}
				}
			}
		}
	}
	if withRemainders < 20 {
		t.Errorf("only %d protocols have remainders", withRemainders)
	}
}

func TestAFalseInvariantIsRefused(t *testing.T) {
	p := pt.New(t, "A", pt.NoOutputs, "A A -> B B")
	for _, v := range []invariants{{exact: []weights{{1, 0}}, modulus: 1}, {modular: []weights{{1, 0}}, modulus: 3}} {
		if v.holdFor(p.Transitions) {
			t.Errorf("%+v is accepted", v)
		}
	}
}

// randomRun returns an input and a configuration that its start can reach.
func randomRun(p *protocol.Protocol, random *rand.Rand) (input []int64, end protocol.Config) {
	for range p.Inputs {
		input = append(input, random.Int64N(5))
	}
	input[0] += 2

	end = p.Initial(input)
	for step := random.IntN(40); step > 0 && len(p.Transitions) > 0; step-- {
		if t := p.Transitions[random.IntN(len(p.Transitions))]; end.Enables(t.Head) {
			end.Fire(t)
		}
	}
	return input, end
}

func TestRealRunsAgreeWithEveryFactOfTheOutline(t *testing.T) {
	solver, traps, splits := startSolver(t), 0, 0
	for seed := range uint64(60) {
		p, random := pt.Random(t, seed), rand.New(rand.NewPCG(seed, 7))
		solver.Send("(reset)")
		o := &outline{system: newSystem(solver, p), split: map[string]bool{}}
		o.Send("(assert %s)", share(findInvariants(len(p.States), p.Transitions), o.start, o.end))

		// Any configurations will do to draw facts out.
		for range 12 {
			input, _ := randomRun(p, random)
			_, end := randomRun(p, random)
			random.Shuffle(len(end), func(i, j int) { end[i], end[j] = end[j], end[i] })
			o.addTrap(&solution{start: p.Initial(input), end: end})
			o.addSplit(&solution{start: p.Initial(input), end: end})
		}
		traps, splits = traps+o.traps, splits+o.splits

		for range 8 {
			input, end := randomRun(p, random)
			o.Send("(push)")
			for i, name := range slices.Concat(o.input, o.end) {
				o.Send("(assert (= %s %d))", name, slices.Concat(input, end)[i])
			}
			o.Send("(assert (= %s %v))", o.silent(), p.Silent(end))
			if answer, err := o.Check(); answer != smt.Sat {
				t.Fatalf("the run from %v to %v is %s (%v) in %s", input, end, answer, err, pt.Describe(p))
			}
			o.Send("(pop)")
		}
	}
	if traps < 30 || splits < 30 {
		t.Errorf("only %d traps and %d splits were tried", traps, splits)
	}
}

func TestTheOutlineProvesNoWrongThreshold(t *testing.T) {
	solver := startSolver(t)
	for threshold, want := range map[int]bool{19: false, 20: true, 21: false} {
		p := pt.Catalog(t, "flock(20)")
		p.Predicate, _ = p.ParsePredicate(fmt.Sprint("#1 >= ", threshold))
		r := &Result{}
		r.Analysis, _ = analysis.Run(t.Context(), p, analysis.Options{Method: analysis.Tight})

		if got, err := r.proveInOutline(t.Context(), r.badEnds(solver, p), outlineEffort); got != want || err != nil {
			t.Errorf("for %d: got %v, %v", threshold, got, err)
		}
	}
}

func TestTheFullEquationsTakeOverWhenTheOutlineRunsOut(t *testing.T) {
	solver, p, r := startSolver(t), pt.Catalog(t, "remainder(5)"), &Result{}
	r.Analysis, _ = analysis.Run(t.Context(), p, analysis.Options{})
	if proved, err := r.proveInOutline(t.Context(), r.badEnds(solver, p), 10); proved || err != nil {
		t.Fatalf("got %v, %v", proved, err)
	}

	if _, err := r.search(t.Context(), r.badEnds(solver, p), 1000); r.Outcome != Proved || err != nil {
		t.Errorf("got %+v, %v", r, err)
	}
}
