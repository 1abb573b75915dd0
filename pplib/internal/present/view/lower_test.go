package view

import (
	"strings"
	"testing"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
	"ppnb/pplib/internal/proof/lowersearch"
)

func TestLowerWording(t *testing.T) {
	type spec = protocoltest.Spec
	entry := func(call string) *protocol.Protocol { return protocoltest.Catalog(t, call) }

	withGoal := spec{Inputs: "L", Rules: "L L -> L F"}.Build(t)
	withGoal.Goal, _ = withGoal.ParseGoal("#F >= 1")

	tests := []struct {
		name        string
		p           *protocol.Protocol
		inputs, why string
	}{
		{"untouched", entry("broadcast"), "t = k, f = k", "each of t, f have never met anyone"},
		{"needles", entry("flock(5)"), "exactly 5 in 1, and all others in 0",
			"two of the few agents in 1 meet, through 1 1 → 0 2,"},
		{"late change", entry("majority5"), "A = k+1, B = k",
			"wait for one of the last agents in A, through A b → A a."},
		{"weed", entry("majority4"), "A = k+1, B = k",
			"only the few agents in A can take them back, through A b → A a."},
		{"messenger", entry("remainder(2)"),
			"#1 = 2k or #1 = 2k+1 (for each k, at least one of the two)", "does not say which"},
		{"countdown n log n", spec{Inputs: "S", Leaders: "I", Rules: "I S -> I I"}.Build(t),
			"S = k, beside the leaders", "only when one of them is picked, through I S → I I."},
		{"countdown n²", entry("leader-election"), "L = k",
			"two of them meet, through L L → L F."},
		{"countdown n² log n", spec{Inputs: "L U", Rules: "L U -> L M"}.Build(t), "L = 1, U = k",
			"starts in U, and the run is not over until only a few are there. Their number falls " +
				"only when one of the few agents in L meets one of them, through L U → L M."},
		{"countdown n³", spec{Inputs: "A B", Rules: "A D -> B C; B B -> D D"}.Build(t),
			"A = k, B = 2", "and it falls only when two of the few agents in B meet, through B B"},
		{"fair walk", spec{Inputs: "A B", Rules: "A B -> A A; A B -> B B"}.Build(t),
			"A = k, B = k", "starts with #A and #B nearly equal"},
		{"barrier", spec{Inputs: "I", Rules: "I S -> I I; I I -> S S"}.Build(t), "I = k",
			"only a few are there. So their number must fall, through I I → S S."},
		{"endless", spec{Inputs: "A", Rules: "A A -> B B; B B -> A A"}.Build(t), "A = k",
			"their number never falls. So some runs never end, and the expected time is infinite"},
		{"goal", withGoal, "L = k", "The goal may hold sooner"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			const upper = lowersearch.NoUpperBound
			proof, err := lowersearch.Find(t.Context(), test.p, lower.Ends{}, upper)
			if proof == nil {
				t.Fatalf("no proof: %v", err)
			}

			if got := SlowInputs(test.p, proof).String(); got != test.inputs {
				t.Errorf("the slow inputs are %q, want %q", got, test.inputs)
			}
			if got := WhySlow(test.p, proof).String(); !strings.Contains(got, test.why) {
				t.Errorf("the reason %q lacks %q", got, test.why)
			}
		})
	}
}

// In each protocol, the number of weighted agents and the proof's count fall by different rules.
func TestWeightsAreNamedWhereAgentsWouldMislead(t *testing.T) {
	tests := []struct {
		name, inputs, rules, json, why string
	}{
		{"endless", "A", "A A -> B C; B B -> B D; B D -> B B; D D -> B B",
			`"argument":"endless", "class":"exp", "weights":{"A":1, "B":2, "D":2}`,
			"their weighted count 2·#{B, D} + #A never falls"},
		{"countdown", "A", "A A -> B C; B B -> C C",
			`"argument":"countdown", "class":"n^2", "weights":{"A":1, "B":2}, "rare":[]`,
			"the count 2·#B + #A must fall to a constant, and it falls only when two of the " +
				"counted agents meet, through B B → C C."},
		{"countdown, same losses", "A", "A A -> A B; B B -> C C",
			`"argument":"countdown", "class":"n^2", "weights":{"A":2, "B":1}, "rare":[]`,
			"starts in the set A, B, and the run is not over until only a few are there. Their " +
				"number falls only when two of them meet, through B B → C C."},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			p := protocoltest.Spec{Inputs: test.inputs, Rules: test.rules}.Build(t)
			stored := `{"family":{"base":{}, "step":{"A":1}}, "facts":[], ` + test.json + `}`
			proof, err := lower.Unmarshal(p, []byte(stored))
			if err == nil {
				err = lower.Check(t.Context(), p, lower.Ends{}, proof)
			}
			if err != nil {
				t.Fatal(err)
			}

			if got := WhySlow(p, proof).String(); !strings.Contains(got, test.why) {
				t.Errorf("the reason %q lacks %q", got, test.why)
			}
		})
	}
}

func TestLowerMeaning(t *testing.T) {
	tests := []struct {
		name       string
		proof      lower.Proof
		meetsUpper bool
		want       string
	}{
		{"Ω", lower.Proof{Class: complexity.Quadratic, Argument: &lower.Needles{}}, false,
			"Ω means that each slow input that is large enough takes at least a constant times " +
				"n² expected interactions to reach silence or a stable consensus."},
		{"Θ", lower.Proof{Class: complexity.QuadraticLog, Argument: &lower.Messenger{}}, true,
			"and that for each large k, at least one of the two slow inputs takes at least"},
		{"exponent", lower.Proof{Class: complexity.Exponential, Argument: &lower.Barrier{}}, false,
			"takes 2^Ω(n) expected interactions"},
		{"infinite", lower.Proof{Class: complexity.Factorial, Argument: &lower.Endless{}}, false,
			"a positive chance never to reach silence"},
	}
	for _, test := range tests {
		t.Run(test.name, func(t *testing.T) {
			got := LowerMeaning(&test.proof, test.meetsUpper).String()
			if !strings.Contains(got, test.want) {
				t.Errorf("the meaning %q lacks %q", got, test.want)
			}
		})
	}
}
