package lower

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/proof/complexity"
)

// example is a protocol with a certificate. In its JSON, ' stands for ".
type example struct {
	protocoltest.Spec
	json string
}

// with replaces pieces of the certificate.
func (e example) with(oldAndNew ...string) example {
	for i := 0; i < len(oldAndNew); i += 2 {
		if !strings.Contains(e.json, oldAndNew[i]) {
			panic(fmt.Sprintf("%s lacks %s", e.json, oldAndNew[i]))
		}
		e.json = strings.Replace(e.json, oldAndNew[i], oldAndNew[i+1], 1)
	}
	return e
}

func (e example) withRules(rules string) example {
	e.Rules = rules
	return e
}

func (e example) plusRules(rules string) example { return e.withRules(e.Rules + "; " + rules) }

func (e example) withTrue(states string) example {
	e.True = states
	return e
}

func (e example) assuming(condition string) example {
	e.Assume = condition
	return e
}

func (e example) withLeaders(states string) example {
	e.Leaders = states
	return e
}

// build gives each protocol a state Z that no run fills.
func (e example) build(t testing.TB) (*protocol.Protocol, []byte) {
	return e.plusRules("Z Z -> Z Z").Build(t), []byte(strings.ReplaceAll(e.json, "'", `"`))
}

func (e example) certify(t *testing.T) error {
	p, data := e.build(t)
	proof, err := Unmarshal(p, data)
	if err != nil {
		return err
	}
	return Check(t.Context(), p, Ends{}, proof)
}

func newExample(inputs, trueStates, rules, json string) example {
	return example{protocoltest.Spec{Inputs: inputs, True: trueStates, Rules: rules}, json}
}

const majorityRules = "A B -> a b; A b -> A a; B a -> B b"

var (
	untouched = newExample("I S", "I", "I S -> I I",
		`{'argument':'untouched', 'class':'n log n', 'facts':[],
		  'family':{'base':{}, 'step':{'I':1, 'S':1}}}`)

	needles = newExample("0 1", "2", "1 1 -> 2 0; 2 0 -> 2 2; 2 1 -> 2 2",
		`{'argument':'needles', 'class':'n^2', 'facts':[],
		  'family':{'base':{'1':2}, 'step':{'0':1}},
		  'run':[{'head':['1','1'], 'result':['2','0'], 'times':1}]}`)
	needlesWithoutRun = needles.with(`{'head':['1','1'], 'result':['2','0'], 'times':1}`, "")

	election = newExample("L", "", "L L -> L F",
		`{'argument':'countdown', 'class':'n^2', 'facts':[], 'family':{'base':{}, 'step':{'L':1}},
		  'weights':{'L':1}, 'rare':[]}`)
	epidemic = newExample("I S", "", "I S -> I I",
		`{'argument':'countdown', 'class':'n log n', 'facts':[{'kind':'trap', 'states':['I']}],
		  'family':{'base':{'I':1}, 'step':{'S':1}}, 'weights':{'S':1}, 'rare':[]}`)
	marking = epidemic.withRules("I S -> I M").
		with("n log n", "n^2 log n", "'rare':[", "'rare':['I'")

	cubic = newExample("A B", "", "B B -> D D; A D -> B C",
		`{'argument':'countdown', 'class':'n^3', 'family':{'base':{'B':2}, 'step':{'A':1}},
		  'facts':[{'kind':'value', 'weights':{'B':1, 'D':1}},
		           {'kind':'value', 'weights':{'B':-1, 'D':-1}}],
		  'weights':{'A':1, 'B':2, 'D':1}, 'rare':['B', 'D']}`)

	endless = newExample("A", "", "A A -> B B; B B -> A A",
		`{'argument':'endless', 'class':'exp', 'facts':[], 'family':{'base':{}, 'step':{'A':1}},
		  'weights':{'A':1, 'B':1}}`)

	late = newExample("A B", "A a", majorityRules,
		`{'argument':'late-change', 'class':'n^2 log n',
		  'family':{'base':{'A':1}, 'step':{'A':1, 'B':1}},
		  'facts':[{'kind':'value', 'weights':{'A':1, 'B':-1}},
		           {'kind':'value', 'weights':{'A':-1, 'B':1}}],
		  'potential':{'A':1, 'B':1}, 'wrong':['b'], 'rare':[]}`)
	lateWithC = late.plusRules("A B -> C C; C a -> C b").
			with("'potential':{", "'potential':{'C':1, ")
	lateViaC = lateWithC.plusRules("C C -> a b")

	lateWeed  = late.plusRules("a b -> b b").with("late-change", "weed", "n^2 log n", "exp")
	earlyWeed = newExample("A B", "", "B C -> B B; A B -> A C",
		`{'argument':'weed', 'class':'exp', 'family':{'base':{'A':1}, 'step':{'B':1}},
		  'facts':[{'kind':'trap', 'states':['A']}], 'potential':{}, 'wrong':['B'], 'rare':['A']}`)

	barrier = newExample("I", "", "I S -> I I @ 2/3; I S -> S S @ 1/3; I I -> I S",
		`{'argument':'barrier', 'class':'2^n', 'facts':[], 'family':{'base':{}, 'step':{'I':1}},
		  'weights':{'I':1}, 'rare':[]}`)
	fairBarrier = barrier.withRules("I S -> I I; I S -> S S; I I -> I S")

	walk = newExample("A B", "", "A B -> A A; A B -> B B",
		`{'argument':'fair-walk', 'class':'n^2', 'facts':[],
		  'family':{'base':{}, 'step':{'A':1, 'B':1}}, 'weights':{'A':1, 'B':-1}}`)

	messenger = newExample("T F x", "T t", "T x -> T t; T f -> T t; F x -> F f; F t -> F f",
		`{'argument':'messenger', 'class':'n^2 log n', 'family':{'base':{'T':1}, 'step':{'x':1}},
		  'facts':[{'kind':'trap', 'states':['T']}],
		  'other_base':{'F':1}, 'other_facts':[{'kind':'trap', 'states':['F']}],
		  'twins':[`+listener+informed+carrier+`{'first':'Z', 'second':null, 'weight':0}]}`)
)

const (
	listener = "{'first':'x', 'second':'x', 'weight':0}, "
	informed = "{'first':'t', 'second':'f', 'weight':0}, "
	carrier  = "{'first':'T', 'second':'F', 'weight':1}, "
)

func goodExamples() map[string]example {
	return map[string]example{
		"untouched":           untouched,
		"needles":             needles,
		"needles, no outputs": needlesWithoutRun.withTrue(""),
		"countdown n log n":   epidemic,
		"countdown n²":        election,
		"countdown n² log n":  marking,
		"countdown n³":        cubic,
		"endless":             endless,
		"late change":         late,
		"late change via C":   lateViaC,
		"late weed":           lateWeed,
		"early weed":          earlyWeed,
		"barrier":             barrier,
		"fair walk":           walk,
		"messenger":           messenger,

		"even step":       election.assuming("L mod 2 = 0").with("'step':{'L':1}", "'step':{'L':2}"),
		"largest modulus": withFact("'kind':'congruence', 'weights':{}, 'modulus':281474976710656"),
		"congruence":      withFact("'kind':'congruence', 'weights':{'L':2, 'F':2}, 'modulus':2"),
	}
}

func withFact(fact string) example { return election.with("'facts':[", "'facts':[{"+fact+"}") }

func TestGoodCertificates(t *testing.T) {
	for name, e := range goodExamples() {
		t.Run(name, func(t *testing.T) {
			if err := e.certify(t); err != nil {
				t.Fatal(err)
			}
		})
	}
}

type badExample struct {
	name string
	example
	flaw string
}

func expectFlaws(t *testing.T, tests []badExample) {
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			err := test.certify(t)
			if flaw, _ := errors.AsType[Flaw](err); !strings.Contains(string(flaw), test.flaw) {
				t.Errorf("got %v, want a flaw with %q", err, test.flaw)
			}
		})
	}
}

// Each certificate below meets all conditions but one.

func TestBadFamiliesAndFacts(t *testing.T) {
	expectFlaws(t, []badExample{
		{"empty step", needlesWithoutRun.withTrue("").with("{'0':1}", "{}"), "step has no agents"},
		{"negative base", election.with("'base':{}", "'base':{'L':-1}"), "negative count"},
		{"huge base", election.with("'base':{}", "'base':{'L':1000000000000001}"), "10^15"},
		{"assumed for half", election.assuming("L mod 2 = 0"), "breaks assume:"},
		{"assumed for small k", election.assuming("L < 1000000000000"), "breaks assume:"},
		{"assumed but for a late residue", election.assuming("L mod 5 < 4"), "breaks assume:"},
		{"assumed but for a tie", election.assuming("L + 1 < 1 + L"), "breaks assume:"},
		{"class of another argument", walk.with("n^2", "n^3"), "does not give the class"},
		{"class of no argument", endless.with("exp", "poly"), "does not give the class"},

		{"unmarked trap", withFact("'kind':'trap', 'states':['F']"), "leave a trap empty"},
		{"leaking trap", untouched.with("'facts':[", "'facts':[{'kind':'trap', 'states':['S']}"),
			"I S → I I can empty a trap"},
		{"value raised by the step", withFact("'kind':'value', 'weights':{'L':1}"), "step raises"},
		{"value raised by a rule", withFact("'kind':'value', 'weights':{'F':1}"), "L F raises"},
		{"huge weight", withFact("'kind':'value', 'weights':{'Z':281474976710657}"), "±2^48"},
		{"remainder changed by the step",
			withFact("'kind':'congruence', 'weights':{'L':1, 'F':1}, 'modulus':2"), "step changes"},
		{"remainder changed by a rule",
			withFact("'kind':'congruence', 'weights':{'F':1}, 'modulus':2"), "L F changes"},
		{"modulus 1", withFact("'kind':'congruence', 'weights':{}, 'modulus':1"), "modulus"},
		{"huge modulus", withFact("'kind':'congruence', 'weights':{}, 'modulus':281474976710657"),
			"modulus"},
		{"missing fact", epidemic.with("{'kind':'trap', 'states':['I']}", ""), "many agents in S"},
	})
}

func TestBadStarts(t *testing.T) {
	expectFlaws(t, []badExample{
		{"untouched and silent", untouched.withTrue("").with("'I':1, ", ""), "enable no rule"},
		{"untouched and agreed", untouched.withTrue("I S"), "has one output"},

		{"crowd meets a needle", needles.plusRules("0 1 -> 1 1"), "crowd takes part in 0 1"},
		{"crowd meets itself", needles.plusRules("0 0 -> 0 1"), "crowd takes part in 0 0"},
		{"one needle", needlesWithoutRun.withTrue("").with("'1':2", "'1':1"), "start is silent"},
		{"no run", needlesWithoutRun, "may be stable"},
		{"invented rule", needles.with("['2','0']", "['2','2']"), "no rule of the protocol"},
		{"too few needles", needles.with("'1':2", "'1':3", "'times':1", "'times':2"),
			"lacks agents"},
		{"huge repetition", needles.with("'times':1}", `'times':1},
			{'head':['2','0'], 'result':['2','2'], 'times':1000000000000001}`), "repetition"},
	})
}

func TestBadCounts(t *testing.T) {
	const negative, unloaded = "'weights':{'Z':-1, ", "'weights':{'Z':1}"
	expectFlaws(t, []badExample{
		{"countdown, negative", election.with("'weights':{", negative), "Z is negative"},
		{"countdown, not loaded", election.with("'weights':{'L':1}", unloaded), "can be made"},
		{"countdown, resting", election.with("'weights':{'L'", "'weights':{'F'"), "agents in F"},
		{"countdown, not n²", epidemic.with("n log n", "n^2"), "too often"},
		{"countdown, not n² log n", election.with("n^2", "n^2 log n"), "too often"},
		{"countdown, not n³", marking.with("n^2 log n", "n^3"), "too often"},
		{"countdown, not rare", marking.withRules("I S -> I I"), "I is rare"},

		{"endless, negative", endless.with("'weights':{", negative), "Z is negative"},
		{"endless, not loaded", endless.with("'weights':{'A':1, 'B':1}", unloaded), "can be made"},
		{"endless, lowered", endless.plusRules("A B -> C C"), "lowers the count"},
		{"endless, resting", endless.withRules("A A -> B B"), "agents in B"},

		{"barrier, negative", barrier.with("'weights':{", negative), "Z is negative"},
		{"barrier, not loaded", barrier.with("'weights':{'I':1}", unloaded), "can be made"},
		{"barrier, no drift", fairBarrier, "does not rise"},
		{"barrier, idle pair", barrier.plusRules("I I -> I R"),
			"does not rise on average when I R"},
		{"barrier, not rare", fairBarrier.with("'rare':[", "'rare':['S'"), "S is rare"},
		{"barrier, resting", barrier.withRules("I S -> I I"), "agents in I"},

		{"walk, leaning step", walk.with("'step':{'A':1", "'step':{'A':2"),
			"step changes the walk"},
		{"walk, barely unfair",
			walk.withRules("A B -> A A @ 1/2; A B -> B B @ 0.49999999999999999999"), "not fair"},
		{"walk, unfair after a fair head", walk.plusRules("B B -> A B"), "not fair when B B"},
		{"walk, resting at 0", walk.withRules("A B -> C C"), "finish near 0"},
		{"walk, both signs rest",
			walk.withRules("A B -> a b").with("'B':-1", "'B':-1, 'a':1, 'b':-1"), "finish near 0"},
	})
}

func TestBadLateChanges(t *testing.T) {
	const potential, withoutFilling = "'potential':{'A':1, 'B':1}", "A B -> a b; A b -> A a"
	expectFlaws(t, []badExample{
		{"negative", late.with("'potential':{", "'potential':{'Z':-1, "), "Z is negative"},
		{"no active start", late.with(potential, "'potential':{'Z':1}", "['b']", "[]"),
			"no active"},
		{"potential rises", lateViaC.with("'C':1", "'C':2"), "raises the potential"},
		{"potential falls fast", lateViaC.plusRules("C b -> b b"), "with an agent of the crowd"},
		{"active state rests", lateWithC, "many agents in C"},
		{"wrong and rare", late.with("['b']", "['b', 'Z']", "'rare':[", "'rare':['Z'"),
			"also active"},
		{"crowd removes", late.plusRules("a b -> a a"), "empties a wrong state"},
		{"not rare", late.with("'rare':[", "'rare':['a'"), "a is rare"},
		{"wrong state rests", late.with("['b']", "['a', 'b']"),
			"finished run with many agents in a"},
		{"no filling", late.withRules(withoutFilling), "none to put a wrong"},

		{"weed does not spread", lateWeed.withRules(majorityRules), "b does not spread to a"},
		{"weed, no filling", lateWeed.withRules(withoutFilling + "; a b -> b b"), "none to put"},
		{"weed, not loaded", earlyWeed.with("['B']", "['Z']"), "can be made"},
		{"weed removes itself", earlyWeed.plusRules("B B -> B C"), "empties a wrong state"},
		{"weed rests", earlyWeed.withRules("B C -> B B"), "many agents in B"},
	})
}

func TestBadMessengers(t *testing.T) {
	sameEnd := messenger.with("{'F':1}", "{'T':1}", "['F']", "['T']", carrier,
		"{'first':'T', 'second':'T', 'weight':0}, {'first':'t', 'second':'t', 'weight':0}, ")
	weighted := func(twin string) example {
		return messenger.with(twin, strings.Replace(twin, "0", "1", 1))
	}

	expectFlaws(t, []badExample{
		{"same end", sameEnd, "both runs to finish with many agents in t"},
		{"second family not assumed", messenger.assuming("T = 1"), "breaks assume:"},
		{"second family's fact", messenger.with("'other_facts':[",
			"'other_facts':[{'kind':'trap', 'states':['Z']}, "), "leave a trap empty"},
		{"crowd not listed", messenger.with(listener, ""), "agents that start in x"},
		{"crowd has weight", weighted(listener), "agents that start in x"},
		{"leader not listed", messenger.withLeaders("Z"), "agents that start in Z"},
		{"many differences", messenger.with("'T':1", "'T':101", "'F':1", "'F':101"),
			"more than 100"},
		{"difference not listed", messenger.with(carrier, ""), "starts differ"},
		{"result not listed", messenger.with(informed, ""), "twin that is not listed"},
		{"weight rises", weighted(informed), "raises the weight"},
		{"crowd spreads", messenger.with("'weight':1", "'weight':0"), "spreads a disagreement"},
		{"negative weight", messenger.with("null, 'weight':0", "null, 'weight':-1"),
			"between 0 and"},
		{"absent from both", messenger.with("'first':'Z'", "'first':null"), "does not fit"},
	})
}

func TestProofsThatDoNotFitTheProtocol(t *testing.T) {
	p, _ := election.build(t)
	family := Family{Input{0}, Input{1}}
	for name, proof := range map[string]*Proof{
		"nothing":       nil,
		"no argument":   {Family: family},
		"no family":     {Class: complexity.NLogN, Argument: &Untouched{}},
		"nil fact":      {complexity.NLogN, family, []Fact{nil}, &Untouched{}},
		"short set":     {complexity.NLogN, family, []Fact{&Trap{}}, &Untouched{}},
		"short weights": {complexity.Quadratic, family, nil, &FairWalk{}},
		"unknown class": {complexity.Class(99), family, nil, &Untouched{}},
	} {
		t.Run(name, func(t *testing.T) {
			err := Check(t.Context(), p, Ends{}, proof)
			if _, isFlaw := errors.AsType[Flaw](err); !isFlaw {
				t.Errorf("got %v, want a flaw", err)
			}
		})
	}
}

func TestSizesAtTheirLimits(t *testing.T) {
	p, _ := untouched.build(t) // two input symbols and three states
	const most = protocol.MaxAgents

	for fits, values := range map[bool][]any{
		true: {
			&Input{most - 1, 1}, &Weights{-MaxWeight, 0, MaxWeight}, &bitset.Set{0b111},
			&[]Firing{{Times: 1}, {Times: most}},
			&TwinWeights{{Absent, 2}: 0, {2, Absent}: MaxWeight},
		},
		false: {
			&Input{most, 1}, &Input{0, -1}, &Weights{-MaxWeight - 1, 0, 0}, &bitset.Set{0b1000},
			&[]Firing{{Times: 0}},
			&TwinWeights{{Absent - 1, 0}: 0}, &TwinWeights{{0, 3}: 0},
			&TwinWeights{{0, 0}: MaxWeight + 1},
		},
	} {
		for _, value := range values {
			if err := checkSizes(p, []field{{"value", value}}); (err == nil) != fits {
				t.Errorf("%T %[1]v: got %v", value, err)
			}
		}
	}
}

func TestTrimKeepsTheFactsThatAreNeeded(t *testing.T) {
	p, data := late.with("'facts':[", "'facts':[{'kind':'value', 'weights':{}}, ").build(t)
	proof, _ := Unmarshal(p, data)

	trimmed, err := Trim(t.Context(), p, Ends{}, proof)
	if err != nil || !slices.Equal(trimmed.Facts, proof.Facts[1:]) {
		t.Errorf("got %v, %v", trimmed, err)
	}
}

func TestASuggestedFactIsChecked(t *testing.T) {
	p, _ := epidemic.build(t)
	const infected, susceptible = 0, 1

	for _, test := range []struct {
		name    string
		fact    Fact
		mayRest bool
	}{
		{"none", nil, true},
		{"false", &Value{Weights{-1, 2, 0}}, true},
		{"true", &Trap{bitset.Set{1 << infected}}, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			family := Family{Input{1, 0}, Input{0, 1}}
			r, _ := NewRuns(NewBudget(t.Context(), MaxWork), p, Ends{}, family, nil)
			r.Suggest = func(_, _ Shape) Fact { return test.fact }
			if got := r.MayRest(susceptible); got != test.mayRest {
				t.Errorf("may rest: got %t", got)
			}
		})
	}
}

func TestAnUnknownOperatorIsRefused(t *testing.T) {
	count, unknown := &predicate.Expr{Op: predicate.Count}, &predicate.Expr{Op: 99}
	comparison := &predicate.Expr{Op: predicate.Less, Args: []*predicate.Expr{unknown, count}}

	for _, root := range []*predicate.Expr{unknown, comparison} {
		budget, family := NewBudget(t.Context(), MaxWork), Family{Input{0}, Input{1}}
		if holds, err := family.Eventually(budget, &predicate.Predicate{Root: root}); err == nil {
			t.Errorf("got %t", holds)
		}
	}
}

func TestLimits(t *testing.T) {
	const trap = "{'kind':'trap', 'states':['L']}"
	manyFacts := strings.Join(slices.Repeat([]string{trap}, MaxFacts+1), ",")

	tests := map[string]example{
		"facts":  election.with("'facts':[", "'facts':["+manyFacts),
		"period": election.assuming("L mod 10001 >= 0"),
	}
	if !testing.Short() {
		tests["bytes"] = election.with("{", "{"+strings.Repeat(" ", MaxBytes))
	}

	for name, e := range tests {
		t.Run(name, func(t *testing.T) {
			if err := e.certify(t); !errors.Is(err, fault.ErrLimit) {
				t.Errorf("got %v, want a limit", err)
			}
		})
	}

	if err := election.assuming("L mod 10000 >= 0").certify(t); err != nil {
		t.Errorf("the longest period: %v", err)
	}

	// The reader and the checker each count the facts.
	for _, count := range []int{MaxFacts, MaxFacts + 1} {
		listed := strings.Join(slices.Repeat([]string{trap}, count), ",")
		p, data := election.with("'facts':[", "'facts':["+listed).build(t)
		_, ofReader := Unmarshal(p, data)

		facts := slices.Repeat([]Fact{&Trap{bitset.Set{1}}}, count)
		family := Family{Input{0}, Input{1}}
		_, ofChecker := NewRuns(NewBudget(t.Context(), MaxWork), p, Ends{}, family, facts)
		if fits := count == MaxFacts; (ofReader == nil) != fits || (ofChecker == nil) != fits {
			t.Errorf("%d facts: got %v and %v", count, ofReader, ofChecker)
		}
	}
}

// Wherever the budget runs out, a check neither accepts nor blames the proof.
func TestAnUnfinishedCheckHasNoVerdict(t *testing.T) {
	for name, e := range goodExamples() {
		p, data := e.build(t)
		proof, _ := Unmarshal(p, data)

		for work := int64(0); ; work += 37 {
			budget := NewBudget(t.Context(), work)
			r, err := NewRuns(budget, p, Ends{}, proof.Family, proof.Facts)
			if err == nil {
				err = r.Check(proof.Argument, proof.Class)
			}
			if budget.Err() == nil {
				break
			}
			if !errors.Is(err, fault.ErrLimit) {
				t.Fatalf("%s with %d units: got %v, want a limit", name, work, err)
			}
		}

		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		if err := Check(cancelled, p, Ends{}, proof); !errors.Is(err, context.Canceled) {
			t.Errorf("%s, cancelled: got %v", name, err)
		}
	}
}
