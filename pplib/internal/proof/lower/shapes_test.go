package lower

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/protocoltest"
)

// seeds returns how many random protocols to try: fewer for each of many mutants.
func seeds(all uint64) uint64 {
	if testing.Short() {
		return all / 5
	}
	return all
}

func randomRuns(t *testing.T, p *protocol.Protocol, random *rand.Rand) *Runs {
	family := Family{make(Input, len(p.Inputs)), make(Input, len(p.Inputs))}
	for i := range p.Inputs {
		family.Base[i], family.Step[i] = random.Int64N(3), random.Int64N(3)
	}
	family.Step[0] = max(family.Step[0], 1-slices.Max(family.Step))

	r, err := NewRuns(NewBudget(t.Context(), MaxWork), p, Ends{}, family, nil)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// guessedRuns returns a random family with those of many random facts that the checker accepts.
func guessedRuns(t *testing.T, p *protocol.Protocol, seed uint64) *Runs {
	return runsWithGuesses(t, p, seed, 60)
}

func runsWithGuesses(t *testing.T, p *protocol.Protocol, seed uint64, guesses int) *Runs {
	random := rand.New(rand.NewPCG(seed, 3))
	r := randomRuns(t, p, random)
	for range guesses {
		weights := make(Weights, len(p.States))
		for q := range weights {
			weights[q] = random.Int64N(4) - 2
		}
		congruence := &Congruence{weights, 2 + random.Int64N(2)}
		for _, fact := range []Fact{&Trap{weights.Support()}, &Value{weights}, congruence} {
			_ = r.learn(fact) // most guesses are false
		}
	}
	return r
}

func reachable(p *protocol.Protocol, start protocol.Config) []protocol.Config {
	key := func(c protocol.Config) (key [8]int64) {
		copy(key[:], c)
		return key
	}
	configs, seen := []protocol.Config{start}, map[[8]int64]bool{key(start): true}
	for i := 0; i < len(configs); i++ {
		for _, t := range p.Transitions {
			if !configs[i].Enables(t.Head) {
				continue
			}
			next := slices.Clone(configs[i])
			next.Fire(t)
			if !seen[key(next)] {
				seen[key(next)] = true
				configs = append(configs, next)
			}
		}
	}
	return configs
}

func dot(w Weights, c protocol.Config) (sum int64) {
	for q := range w {
		sum += w[q] * c[q]
	}
	return sum
}

func TestTheRegionIsTheLeastClosedOne(t *testing.T) {
	for seed := range seeds(5000) {
		p := protocoltest.Random(t, seed)
		r := randomRuns(t, p, rand.New(rand.NewPCG(seed, 3)))

		want, start := protocol.NewRegion(len(p.States)), protocol.Config(p.Initial(r.Family.At(2)))
		for a := range p.States {
			for b := range p.States {
				if start.Enables(protocol.MakePair(a, b)) {
					want.Add(protocol.MakePair(a, b))
				}
			}
		}
		for before := ""; before != want.Key(); {
			before = want.Key()
			for _, rule := range p.Transitions {
				if !want.Has(rule.Head) {
					continue
				}
				want.Add(rule.Result)
				for q := range p.States {
					if AgentsIn(want.Row(q), rule.Head) == 2 {
						want.Add(protocol.MakePair(q, rule.Result.A))
						want.Add(protocol.MakePair(q, rule.Result.B))
					}
				}
			}
		}

		holds := r.Region.Equal(want)
		for q := range p.States {
			live := slices.DeleteFunc(slices.Clone(p.Transitions), func(t protocol.Transition) bool {
				return !want.Has(t.Head) || t.Head.Count(q) == 0
			})
			holds = holds && slices.Equal(r.LiveWith(q), live)
		}
		if !holds {
			t.Fatalf("%s: wrong region or rules for %v", protocoltest.Describe(p), r.Family)
		}

		step := make(Shape, len(p.States))
		for q := range r.StepStates().All() {
			step[q] = Unbounded
		}
		if !r.Makeable.Equal(naiveCoverable(r, step)) {
			t.Fatalf("%s: wrong makeable states for %v", protocoltest.Describe(p), r.Family)
		}
	}
}

func TestAcceptedFactsHoldInEveryRun(t *testing.T) {
	for seed := range seeds(300) {
		p := protocoltest.Random(t, seed)
		r := guessedRuns(t, p, seed)

		for _, c := range reachable(p, p.Initial(r.Family.At(2))) {
			holds := r.Region.Contains(c)
			for _, fact := range r.Facts() {
				switch f := fact.(type) {
				case *Trap:
					holds = holds && dot(CountOf(p, f.States), c) > 0
				case *Value:
					holds = holds && dot(f.Weights, c) <= dot(f.Weights, r.Base)
				case *Congruence:
					holds = holds && (dot(f.Weights, c)-dot(f.Weights, r.Base))%f.Modulus == 0
				}
			}
			if !holds {
				t.Fatalf("%s: %v breaks a fact of %v", protocoltest.Describe(p), c, r.Family)
			}
		}
	}
}

// naiveAllows decides a shape by trying it with large numbers: an unbounded count and k dwarf
// several agents, which in turn dwarf the base. It takes the numbers that suit each fact best.
func naiveAllows(r *Runs, shape Shape) bool {
	return r.Region.Contains(shape.config(2)) && naivePasses(r, shape, r.Facts()...)
}

func naivePasses(r *Runs, shape Shape, facts ...Fact) bool {
	const several, k, unbounded = 1_000, 1_000_000, 1_000_000_000
	fewest := protocol.Config{}
	for _, level := range shape {
		fewest = append(fewest, []int64{0, 1, 2, k}[level])
	}
	start := protocol.Config(r.Protocol.Initial(r.Family.At(k)))

	allowed := true
	for _, fact := range facts {
		switch f := fact.(type) {
		case *Trap:
			allowed = allowed && dot(CountOf(r.Protocol, f.States), fewest) > 0
		case *Value:
			lowest := slices.Clone(fewest)
			for q, weight := range f.Weights {
				if weight < 0 {
					lowest[q] = []int64{0, 1, several, unbounded}[shape[q]]
				}
			}
			allowed = allowed && dot(f.Weights, lowest) <= dot(f.Weights, start)
		case *Congruence:
			isFree := false
			for q, weight := range f.Weights {
				isFree = isFree || weight%f.Modulus != 0 && shape[q] > One
			}
			gap := dot(f.Weights, fewest) - dot(f.Weights, start)
			allowed = allowed && (isFree || gap%f.Modulus == 0)
		}
	}
	return allowed
}

func TestFactsRefuteWhatLemma6Says(t *testing.T) {
	shapes := allShapes(4)
	for seed := range seeds(100) {
		r := runsWithGuesses(t, sparse(t, seed), seed, 4)
		for _, fact := range r.facts {
			for _, shape := range shapes {
				if _, refuted := fact.refute(shape); refuted == naivePasses(r, shape, fact.Fact) {
					t.Fatalf("%v on %v: refutes %v: %t", fact.Fact, r.Family, shape, refuted)
				}
			}
		}
	}
}

func allShapes(states int) []Shape {
	shapes := []Shape{{}}
	for range states {
		var longer []Shape
		for _, shape := range shapes {
			for level := range Unbounded + 1 {
				longer = append(longer, append(slices.Clone(shape), level))
			}
		}
		shapes = longer
	}
	return shapes
}

func (s Shape) config(unbounded int64) (c protocol.Config) {
	for _, level := range s {
		c = append(c, []int64{0, 1, 2, unbounded}[level])
	}
	return c
}

// randomEnds returns no ends, or some that no proof stands behind. Lemma 8 takes them on trust.
func randomEnds(p *protocol.Protocol, seed uint64) Ends {
	random := rand.New(rand.NewPCG(seed, 5))
	ends := Ends{Proved: random.IntN(3) > 0}
	for range random.IntN(3) {
		region := protocol.NewRegion(len(p.States))
		for range 4 {
			region.Add(protocol.MakePair(random.IntN(len(p.States)), random.IntN(len(p.States))))
		}
		ends.Stable = append(ends.Stable, region)
	}
	return ends
}

// naiveFinished picks the finished ones among the unrefuted shapes.
func naiveFinished(r *Runs, shapes []Shape) (finished []Shape) {
	p := r.Protocol
	consensuses := map[bool][]Shape{}
	mayAnswer := map[bool]bool{false: !r.ends.Proved, true: !r.ends.Proved}

	for _, shape := range shapes {
		c := shape.config(2)
		if p.Silent(c) {
			finished = append(finished, shape)
		}
		if !p.HasOutputs() || showsBothOutputs(p, naiveCoverable(r, shape)) {
			continue
		}

		output := p.Output[c.Occupied()[0]]
		consensuses[output] = append(consensuses[output], shape)
		holds := func(region *protocol.Region) bool { return region.Contains(c) }
		if p.Silent(c) || slices.ContainsFunc(r.ends.Stable, holds) {
			mayAnswer[output] = true
		}
	}

	for output, may := range mayAnswer {
		if may {
			finished = append(finished, consensuses[output]...)
		}
	}
	return finished
}

// naiveCoverable is the set of Lemma 7.
func naiveCoverable(r *Runs, shape Shape) bitset.Set {
	c := shape.config(3)
	covered, supply := c.Support(), bitset.New(len(c))
	for q, level := range shape {
		supply.Put(q, level == Unbounded)
	}

	addResults := func(to bitset.Set, fires func(head protocol.Pair) bool) {
		for range c {
			for _, t := range r.Live {
				if fires(t.Head) {
					to.Add(t.Result.A)
					to.Add(t.Result.B)
				}
			}
		}
	}
	addResults(supply, func(head protocol.Pair) bool { return AgentsIn(supply, head) == 2 })
	addResults(covered, c.Enables)
	covered.Union(supply)
	addResults(covered, func(head protocol.Pair) bool {
		return AgentsIn(covered, head) == 2 && head.Meets(supply)
	})
	return covered
}

// churning returns a protocol in which a consensus is seldom silent, so that Lemmas 7 and 8 decide.
func churning(t *testing.T, seed uint64) *protocol.Protocol {
	random := rand.New(rand.NewPCG(seed, 8))
	name := func() string { return string(rune('A' + random.IntN(4))) }

	rules := slices.DeleteFunc([]string{"A A -> B B", "B B -> A A", "C C -> D D", "D D -> C C"},
		func(string) bool { return random.IntN(4) == 0 })
	for range random.IntN(3) {
		rules = append(rules, name()+" "+name()+" -> "+name()+" "+name())
	}
	rules = append(rules, "A D -> A D")
	return protocoltest.Spec{Inputs: "C B", True: "A B", Rules: strings.Join(rules, "; ")}.Build(t)
}

func TestQuestionsAgainstAllShapes(t *testing.T) {
	for seed := range seeds(1000) {
		askAllQuestions(t, runsWithGuesses(t, sparse(t, seed), seed, int(seed%8)), seed)
		askAllQuestions(t, runsWithGuesses(t, churning(t, seed), seed, int(seed%8)), seed)
	}
	for seed := uint64(0); seed < 300 && !testing.Short(); seed++ {
		askAllQuestions(t, guessedRuns(t, protocoltest.Plain(t, seed), seed), seed)
	}
}

func askAllQuestions(t *testing.T, r *Runs, seed uint64) {
	p := r.Protocol
	r.ends = randomEnds(p, seed)

	shapes := slices.DeleteFunc(allShapes(len(p.States)), func(shape Shape) bool {
		return !slices.Contains(shape, Unbounded) || !naiveAllows(r, shape)
	})
	finished := naiveFinished(r, shapes)

	expect := func(question string, got bool, among []Shape, a, b int, empty ...int) {
		want := slices.ContainsFunc(among, func(shape Shape) bool {
			occupied := func(q int) bool { return shape[q] != None }
			return min(shape[a], shape[b]) == Unbounded && !slices.ContainsFunc(empty, occupied)
		})
		if got != want {
			t.Fatalf("%s, %v: may %s and %s %s without %v? Got %t", protocoltest.Describe(p),
				r.Family, p.Name(a), p.Name(b), question, empty, got)
		}
	}
	for a := range p.States {
		expect("grow", r.MayGrow(a), shapes, a, a)
		expect("rest", r.MayRest(a), finished, a, a)
		for b := range p.States {
			expect("rest", r.MayRestTogether(a, b), finished, a, b)
			for q := range p.States {
				expect("grow", r.mayGrowWithout([]int{q, 0}, a, b), shapes, a, b, q, 0)
			}
		}
	}
}

// Lemma 8 must try each state of an end, and not only the first.
func TestAnAnswerNeedsAnEndThatTheFamilyReaches(t *testing.T) {
	p := protocoltest.Spec{Inputs: "A B", True: "A B C", Rules: "B B -> C C; C C -> B B"}.Build(t)
	const a, b = 0, 1

	for mayRest, crowds := range map[bool][]protocol.State{false: {a}, true: {a, b}} {
		stable := protocol.NewRegion(len(p.States))
		for _, q := range crowds {
			stable.Add(protocol.MakePair(q, q))
		}
		ends := Ends{Proved: true, Stable: []*protocol.Region{stable}}
		r, _ := NewRuns(NewBudget(t.Context(), MaxWork), p, ends, Family{Input{0, 0}, Input{0, 1}}, nil)
		if r.MayRest(b) != mayRest {
			t.Errorf("with ends in %v, B may rest: want %t", crowds, mayRest)
		}
	}
}

func TestCoverableStatesCanBeFilled(t *testing.T) {
	const plenty = 16 // enough to make any of four states
	for seed := range seeds(60) {
		p := protocoltest.Plain(t, seed)
		if len(p.States) > 4 {
			continue
		}
		r := guessedRuns(t, p, seed)

		for _, shape := range allShapes(len(p.States)) {
			start := shape.config(plenty)
			if start.Size() >= 2*plenty || !r.Region.Contains(start) {
				continue
			}
			if !r.coverable(shape).Equal(naiveCoverable(r, shape)) {
				t.Fatalf("%s: %v has not the set of Lemma 7", protocoltest.Describe(p), shape)
			}
			filled := bitset.New(len(shape))
			for _, c := range reachable(p, start) {
				filled.Union(Weights(c).Support())
			}
			if !r.coverable(shape).SubsetOf(filled) {
				t.Fatalf("%s: no run from %v fills all", protocoltest.Describe(p), start)
			}
		}
	}
}
