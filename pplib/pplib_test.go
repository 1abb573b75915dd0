package pplib_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"ppnb/pplib"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/model/protocoltest"
)

func html(t testing.TB, value any) string {
	t.Helper()
	bundle, err := pplib.Render(value)
	if err != nil || strings.Contains(bundle["text/html"].(string), "There is no picture") {
		t.Errorf("%v: %.300s", err, bundle["text/html"])
		return ""
	}
	return bundle["text/html"].(string)
}

func TestEveryResultOfRandomProtocolsDisplays(t *testing.T) {
	for seed := range uint64(40) {
		p := pplib.Must(pplib.Parse(format.Print(protocoltest.Random(t, seed))))
		tight, paper := pplib.Must(pplib.Analyze(p, pplib.WithMethod("tight"))), pplib.Must(pplib.Analyze(p, pplib.WithMethod("paper")))
		for _, value := range []any{
			p, tight, paper, pplib.Must(tight.Stage("S0")), pplib.Must(paper.Stage(fmt.Sprint("S", paper.Stages-1))),
			pplib.Must(pplib.Check(p, 4)), pplib.Must(pplib.Worst(p, 3)), pplib.Must(pplib.Holds(p, "A=3", "<> Silent")),
			pplib.Must(pplib.Simulate(p, "A=1", pplib.WithLogTime())), pplib.Must(pplib.Simulate(p, "A=9", pplib.WithLogTime(), pplib.WithMaxSteps(100))),
			pplib.Must(pplib.Simulate(p, "A=2", pplib.WithRuns(3), pplib.WithMaxSteps(100))), pplib.Must(pplib.Growth(p, pplib.WithUpTo(9))),
		} {
			data, err := json.Marshal(value)
			if html(t, value); err != nil || !strings.Contains(string(data), `"schema":1`) {
				t.Fatalf("%T: %v in\n%s", value, err, p)
			}
		}
	}
}

func TestLargeGraphsStayReadable(t *testing.T) {
	tree := pplib.Must(pplib.Analyze(load("tower(13)"), pplib.WithMethod("paper")))
	if text := tree.String(); !strings.Contains(text, "12,294 stages are drawn as") || len(html(t, tree)) > 200_000 {
		t.Errorf("got\n%s", text)
	}
	if page := html(t, pplib.Must(pplib.Analyze(load("flock(60)")))); !strings.Contains(page, "too large to draw state by state") || !strings.Contains(page, "at most one of 1…59") {
		t.Errorf("got %.2000s", page)
	}
}

func TestWithoutAPainterTheFactsRemain(t *testing.T) {
	// The painter that is running retires after some hundred pictures.
	t.Setenv("PPNB_BINARY", "/nonexistent")
	a, page := pplib.Must(pplib.Analyze(load("broadcast"))), ""
	for try := 0; try < 400 && !strings.Contains(page, "There is no picture"); try++ {
		page = pplib.Must(pplib.Render(a))["text/html"].(string)
	}
	if !strings.Contains(page, "PPNB_BINARY") || !strings.Contains(page, "Components of the transformation graph") {
		t.Errorf("got %.3000s", page)
	}
}

func TestCardsClaimNoMoreThanWasProved(t *testing.T) {
	unbounded := pplib.Must(pplib.Parse("input: A B\ntrue: A\nA C -> C B; A C -> B A; B B -> C A; B C -> B B; A A -> C C"))
	vacuous := pplib.Must(load("majority5").WithAssume("A < 0"))
	for want, a := range map[string]*pplib.Analysis{
		"Not a proof.": pplib.Must(pplib.Analyze(load("broadcast"), pplib.AsPublished())),
		"Outside the assumed inputs: From A=1, B=1 it can freeze": pplib.Must(pplib.Analyze(load("majority4-no-tie"))),
		"in configurations with several B":                        pplib.Must(pplib.Analyze(unbounded)),
		"The predicate was not checked":                           pplib.Must(pplib.Analyze(vacuous)),
	} {
		if !strings.Contains(a.String(), want) || a.Proved != (a.Method == "tight" && a.Bound != "") {
			t.Errorf("%q is missing from\n%s", want, a)
		}
	}
}

func TestACardLeadsWithItsCounterexample(t *testing.T) {
	for predicate, isWrong := range map[string]bool{"B >= A": false, "B > A": true} {
		a := pplib.Must(pplib.Analyze(pplib.Must(load("majority5").WithPredicate(predicate))))
		beforeSlowInputs, _, _ := strings.Cut(a.String(), "Slow inputs")
		if strings.HasSuffix(a.Sentence, "The protocol is not correct.") != isWrong ||
			strings.Contains(beforeSlowInputs, "Counterexample") != isWrong {
			t.Errorf("for %s the card is\n%s", predicate, a)
		}
	}
}

func TestGrowthExplainsOnlyWhatItPlots(t *testing.T) {
	for name, hasAll := range map[string]bool{"majority4": false, "majority5": true} {
		text := pplib.Must(pplib.Growth(load(name), pplib.WithUpTo(129))).String()
		for _, words := range []string{"are simulated", "A dashed line"} {
			if strings.Contains(text, words) != hasAll {
				t.Errorf("%q in\n%s", words, text)
			}
		}
	}
}

func TestExports(t *testing.T) {
	dir := t.TempDir()
	p := pplib.Must(load("majority5").Note("S1", "a remark"))
	for name, want := range map[string]string{
		"a.svg": "a remark", "a.dot": "a remark", "a.tex": "a remark", "a.html": "a remark", "a.json": "a remark", "a.pp": "a remark", "a.prism": "dtmc",
	} {
		pplib.Must(pplib.Export(p, filepath.Join(dir, name)))
		if data := pplib.Must(os.ReadFile(filepath.Join(dir, name))); !strings.Contains(string(data), want) {
			t.Errorf("%s lacks %q", name, want)
		}
	}
	if notes := pplib.Must(pplib.Analyze(load(filepath.Join(dir, "a.pp")))).Notes; len(notes) != 1 || notes[0].Stale != "" {
		t.Errorf("the note came back as %v", notes)
	}
	ordered, path := pplib.Must(pplib.NewBuilder("").Input("=A1").Ordered().Build()), filepath.Join(dir, "a.json")
	before := pplib.Must(os.ReadFile(path))
	if _, err := pplib.Export(ordered, path, pplib.WithFormat("peregrine")); err == nil || string(pplib.Must(os.ReadFile(path))) != string(before) {
		t.Errorf("a failed export gave %v, or changed the file", err)
	}
	path = filepath.Join(dir, "runs.csv")
	pplib.Must(pplib.Export(pplib.Must(pplib.Simulate(ordered, `"=A1"=2`)), path))
	if got := string(pplib.Must(os.ReadFile(path))); got != "run,interactions,parallel_time,end,output,last_output_change,'=A1\n1,0,0,silent,none,0,2\n" {
		t.Errorf("got %q", got)
	}
}

// These digests are stored in users' files, so they must keep their meaning.
func TestVersion1Notes(t *testing.T) {
	for _, method := range []string{"tight", "paper"} {
		for _, n := range pplib.Must(pplib.Analyze(load("testdata/noted.v1.pp"), pplib.WithMethod(method))).Notes {
			if (n.Stale == "") != (n.Text == method || n.Text == "rule") {
				t.Errorf("%s: %+v", method, n)
			}
		}
	}
}

func TestKindsOfError(t *testing.T) {
	second := func(_ any, err error) error { return err }
	for i, err := range []error{
		second(pplib.Analyze(nil)), second(pplib.Load("no/file")), second(pplib.Exact(load("broadcast"), "t=1,000")),
		second(pplib.Simulate(load("broadcast"), "t=2", pplib.WithRuns(0))), second(pplib.NewBuilder("").Input(1).RuleAt(1, 1, 2, 2, 1.5).Build()),
	} {
		if !errors.Is(err, pplib.ErrInput) {
			t.Errorf("case %d: got %v", i, err)
		}
	}
	if _, err := pplib.Worst(load("majority5"), 900, pplib.WithTimeout(time.Millisecond)); !errors.Is(err, pplib.ErrLimit) || !strings.Contains(err.Error(), "--timeout") {
		t.Errorf("got %v", err)
	}
}

func TestParallelCallsAgree(t *testing.T) {
	shared := []*pplib.Protocol{load("majority5"), load("majority4"), load("remainder(3)")}
	pages := make([]string, 4)
	var group sync.WaitGroup
	for i := range pages {
		group.Go(func() {
			for _, p := range shared {
				pages[i] += html(t, pplib.Must(pplib.Analyze(p))) + pplib.Must(pplib.Verify(p)).Result + pplib.Must(pplib.Growth(p, pplib.WithUpTo(9))).String()
			}
			pages[i] += pplib.Must(pplib.Simulate(shared[0], "A=900, B=2000", pplib.WithRuns(4))).String()
		})
	}
	group.Wait()
	for _, page := range pages {
		if page != pages[0] {
			t.Error("two calls gave different results")
		}
	}
}
