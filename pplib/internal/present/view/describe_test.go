package view

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/proof/analysis"
)

var capital = regexp.MustCompile(`\b[A-G]\b`)

// forbids reads a fact as a reader would, and reports whether it rules out a pair.
func forbids(words, a, b string) bool {
	in := func(text, name string) bool { return slices.Contains(capital.FindAllString(text, -1), name) }
	left, right, between := strings.Cut(words, " never meet")
	stray, _, isStray := strings.Cut(words, ", and no")
	switch {
	case isStray:
		return in(stray, a) && in(words, b) || in(stray, b) && in(words, a)
	case between && right == "":
		return a != b && in(left, a) && in(left, b)
	case between:
		return in(left, a) && in(right, b) || in(left, b) && in(right, a)
	case strings.HasPrefix(words, "only one kind"):
		return a != b && in(words, a) && in(words, b)
	case strings.HasPrefix(words, "only"):
		return !in(words, a) || !in(words, b)
	case strings.HasPrefix(words, "no"):
		return in(words, a) || in(words, b)
	case strings.HasPrefix(words, "at most one of"):
		return in(words, a) && in(words, b)
	}
	return a == b && in(words, a)
}

func TestDescriptionsSayExactlyWhatTheRegionLacks(t *testing.T) {
	p, random := pt.New(t, "A B C D E F G", ""), rand.New(rand.NewPCG(6, 6))
	for range 3000 {
		region := protocol.NewRegion(7)
		for range 1 + random.IntN(50) {
			region.Add(protocol.MakePair(random.IntN(7), random.IntN(7)))
		}
		words := factWords(describe(p, region, nil))
		for i := range 49 {
			ruledOut := slices.ContainsFunc(words, func(w string) bool { return forbids(w, p.States[i/7], p.States[i%7]) })
			if ruledOut == region.Has(protocol.MakePair(i/7, i%7)) {
				t.Fatalf("%q is wrong about %s %s", words, p.States[i/7], p.States[i%7])
			}
		}
	}
}

func TestRangesOnlyWhereTheyMeanWhatTheySay(t *testing.T) {
	for names, want := range map[string]string{"L1 L2 L3 L4 L5 F": "L1…L5, F", "1 2 4 8 16": "1…16", "1 2 4 8 3": "1, 2, 4, 8, 3", "A B C D": "A, B, C, D"} {
		p := pt.New(t, names, "")
		if got := stateList(p, bitset.New(len(p.States)).Complement(len(p.States))); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestNumbers(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 1234567.8: "1,235,000", 0.25: "0.25", 3.99654e32: "3.997·10³²", 2e-9: "2·10⁻⁹"} {
		if got := rounded(x, 4); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestAStrayAgentIsOneFact(t *testing.T) {
	p, region := pt.New(t, "A B U", ""), protocol.NewRegion(3)
	for _, pair := range [][2]int{{0, 0}, {0, 1}, {0, 2}, {2, 2}} {
		region.Add(protocol.MakePair(pair[0], pair[1]))
	}

	facts := describe(p, region, nil)
	if got := factWords(facts); !slices.Equal(got, []string{"at most one B, and no U with it"}) {
		t.Errorf("got %q", got)
	}
	if got := factFormula(facts); got != "□((¬B ∨ ¬U) ∧ (¬B ∨ B!))" {
		t.Errorf("got %s", got)
	}
}

func TestShortDescriptionsKeepFactsWhole(t *testing.T) {
	options := analysis.Options{Method: analysis.Paper}
	r, err := analysis.Run(t.Context(), pt.Catalog(t, "tower(3)"), options)
	if err != nil {
		t.Fatal(err)
	}

	s := NewStages(r)
	for got, want := range map[string]string{
		s.describeBriefly(1, 90): "0, 1, 2 never meet 3; at most one each of 1, 2",
		s.describeBriefly(1, 35): "0, 1, 2 never meet 3; ...",
		s.Describe(2):            "only 0",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
