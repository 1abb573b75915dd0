package pplib_test

import (
	"encoding/json"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"ppnb/pplib"
	"ppnb/pplib/internal/proof/complexity"
)

func throughJSON[T any](value *T) *T {
	decoded := new(T)
	pplib.Must(0, json.Unmarshal(pplib.Must(json.Marshal(value)), decoded))
	return decoded
}

func TestResultsThatWereReadFromJSON(t *testing.T) {
	stuck := pplib.Must(pplib.Parse("input: A B\ntrue: A\nA A -> A B"))
	endless := throughJSON(pplib.Must(pplib.Exact(stuck, "A=1, B=1")))
	if !math.IsInf(float64(endless.Expected), 1) {
		t.Errorf("an infinite time became %v", endless.Expected)
	}
	if got := throughJSON(pplib.Must(pplib.Exact(load("broadcast"), "t=1, f=1"))); got.Expected != 1 {
		t.Errorf("a time of 1 became %v", got.Expected)
	}

	a := throughJSON(pplib.Must(pplib.Analyze(load("broadcast"))))
	g := throughJSON(pplib.Must(pplib.Growth(load("broadcast"), pplib.WithUpTo(5))))
	folder := t.TempDir()
	for name, use := range map[string]func() (any, error){
		"Stage":            func() (any, error) { return a.Stage("S0") },
		"Refine":           func() (any, error) { return a.Refine() },
		"WriteCertificate": func() (any, error) { return a.WriteCertificate(filepath.Join(folder, "c")) },
		"Export":           func() (any, error) { return pplib.Export(g, filepath.Join(folder, "g.csv")) },
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := use(); !errors.Is(err, pplib.ErrInput) || !strings.Contains(err.Error(), "JSON") {
				t.Errorf("got %v", err)
			}
		})
	}
	if !strings.Contains(pplib.Text(a), "JSON") {
		t.Errorf("it shows as %q", pplib.Text(a))
	}
}

func TestTheNilOfAFailedCall(t *testing.T) {
	for _, value := range []any{(*pplib.Analysis)(nil), (*pplib.Protocol)(nil), (*pplib.Table)(nil)} {
		bundle, err := pplib.Render(value)
		if text := pplib.Text(value); text != "<nil>" || err != nil || bundle["text/plain"] != text {
			t.Errorf("a nil %T gives %q and %v, %v", value, text, bundle, err)
		}
	}
	if _, err := pplib.Compare([]*pplib.Protocol{{}}); !errors.Is(err, pplib.ErrInput) {
		t.Errorf("an empty protocol gives %v", err)
	}
}

func TestBoundsAreOrdered(t *testing.T) {
	order := []pplib.Bound{"0", "1", "n", "n log n", "n^2", "n^2 log n", "n^3", "n^4", "poly", "2^n", "exp", ""}
	for class := complexity.Zero; class <= complexity.Factorial; class++ {
		if !slices.Contains(order, pplib.Bound(class.String())) {
			t.Errorf("%v is not tested", class)
		}
	}

	for i, a := range order {
		for j, b := range order {
			if got := a.Compare(b); got != max(-1, min(i-j, 1)) {
				t.Errorf("%q against %q gives %d", a, b, got)
			}
		}
	}
}

func TestAConfigAsAStart(t *testing.T) {
	p := pplib.Must(pplib.Parse("input: A\nleaders: L\nL A -> L B"))
	first := pplib.Must(pplib.Exact(p, "A=3"))
	again := pplib.Must(pplib.Exact(p, "", pplib.From(first.Start)))
	if again.Expected != first.Expected || again.Start["L"] != 1 {
		t.Errorf("got %v from %v, want %v", again.Expected, again.Start, first.Expected)
	}

	final := pplib.Must(pplib.Simulate(p, "", pplib.From(first.Start))).Runs[0].Final
	if final["B"] != 3 || !pplib.Must(pplib.Holds(p, "", "!A", pplib.From(final))).Holds {
		t.Errorf("the run ended in %v", final)
	}

	for name, config := range map[string]pplib.Config{
		"no agents": nil, "not a state": {"X": 1}, "-1 agents": {"A": -1}, "limit": {"A": 1, "B": math.MaxInt64},
	} {
		t.Run(name, func(t *testing.T) {
			if _, err := pplib.Exact(p, "", pplib.From(config)); err == nil || !strings.Contains(err.Error(), name) {
				t.Errorf("got %v", err)
			}
		})
	}
	if _, err := pplib.Exact(p, "A=1", pplib.From(final)); !errors.Is(err, pplib.ErrInput) {
		t.Errorf("two starts gave %v", err)
	}
}

func TestErrorsGiveTheirPlaceAndTheirOption(t *testing.T) {
	_, err := pplib.Parse("input: A\nA A A -> B")
	if input, ok := errors.AsType[*pplib.InputError](err); !ok || input.Line != 2 || input.Column != 5 {
		t.Errorf("got %#v", err)
	}

	_, err = pplib.Exact(load("majority5"), "A=9, B=9", pplib.WithMaxConfigs(2))
	_, isLimit := errors.AsType[*pplib.LimitError](err)
	if !isLimit || !strings.HasSuffix(err.Error(), "in Go, --max-configs is WithMaxConfigs") {
		t.Errorf("got %v", err)
	}
	_, err = pplib.Analyze(load("majority5"), pplib.WithMaxStages(0))
	if !errors.Is(err, pplib.ErrInput) || !strings.Contains(err.Error(), "WithMaxStages") {
		t.Errorf("got %v", err)
	}
	_, err = pplib.Analyze(load("majority5"), pplib.WithMaxStages(0), pplib.ForCommandLine())
	if strings.Contains(err.Error(), "in Go") {
		t.Errorf("got %v", err)
	}
}

func TestGrowthAsPublishedIsNotProved(t *testing.T) {
	published := pplib.Must(pplib.Growth(load("broadcast"), pplib.WithUpTo(5), pplib.AsPublished()))
	if published.Proved || published.Bound == "" || !strings.Contains(published.String(), "not a proof") {
		t.Errorf("got %v: %v", published.Proved, published)
	}
	if !pplib.Must(pplib.Growth(load("broadcast"), pplib.WithUpTo(5))).Proved {
		t.Error("the default is not proved")
	}
}
