package certificate_test

import (
	"slices"
	"strings"
	"testing"

	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
	. "ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lowersearch"
)

func FuzzCertify(f *testing.F) {
	p := pt.Catalog(f, "majority5")
	f.Add(stored(f))
	f.Add(withLowerBound(f, p, stored(f)))
	f.Add(`{"format":"ppnb-certificate","version":1,"fingerprint":"` + Fingerprint(p) +
		`","stages":[{"kind":"transient","children":[-1],"clocks":[{}]}]}`)
	f.Fuzz(func(t *testing.T, text string) { refusedOrSound(t, p, text) })
}

// withLowerBound writes a certificate anew, with a lower bound that may lean on its stages.
func withLowerBound(f *testing.F, p *protocol.Protocol, text string) string {
	c, err := Certify(f.Context(), p, text)
	if err != nil {
		f.Fatal(err)
	}
	c.Lower, err = lowersearch.Find(f.Context(), p, c.Upper.Ends(), complexity.QuadraticLog)
	if c.Lower == nil {
		f.Fatalf("no lower bound: %v", err)
	}

	data, err := Marshal(p, c)
	if err != nil {
		f.Fatal(err)
	}
	return string(data)
}

// FuzzStages tries stages, with every kind of clock, on the protocols of all the examples.
func FuzzStages(f *testing.F) {
	seeds := []example{
		epidemic, duel, election, marking, meeting, drift, noise, biasedEpidemic, fairEpidemic,
		weightedDuel, wayOut, slope, landscape, logarithms,
		slope.with(splitOf("1")...), slope.with(trinomial("1", "[0, 0]", "1", "[0, 0]", "2")...),
	}
	var protocols []*protocol.Protocol
	for i, e := range seeds {
		_, stages, _ := strings.Cut(string(e), "\n")
		protocols = append(protocols, e.protocol(f))
		f.Add(uint8(i), strings.Join(strings.Fields(stages), " "))
	}

	f.Fuzz(func(t *testing.T, which uint8, stages string) {
		p := protocols[int(which)%len(protocols)]
		refusedOrSound(t, p, example("\n"+stages).file(t, p))
	})
}

func refusedOrSound(t *testing.T, p *protocol.Protocol, text string) {
	c, err := Certify(t.Context(), p, text)
	if !slices.Contains([]string{"holds", "flaw", "unreadable", "limit"}, outcome(err)) {
		t.Fatal(err)
	}
	if c.Upper == nil {
		return
	}

	if !naivelySound(p, c.Upper) {
		t.Fatal("an unsound proof was accepted")
	}
	for _, s := range c.Upper {
		for _, clock := range s.Clocks {
			if !quickToEvaluate(clock) {
				continue
			}
			if failure := brokenPolynomial(p, c.Upper, s, clock, 6); failure != "" {
				t.Fatalf("a %s was accepted that fails %s", clock.Kind(), failure)
			}
		}
	}
}

// quickToEvaluate picks the landscapes, and the logarithms whose harmonic numbers are short sums.
func quickToEvaluate(clock Clock) bool {
	if k, ok := clock.(*Logarithms); ok {
		return !slices.ContainsFunc(k.Terms, func(term Harmonic) bool { return term.Offset > 100 })
	}
	return clock.Kind() == "landscape"
}
