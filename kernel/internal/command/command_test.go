package command

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
)

func shell(t *testing.T, line string) (status int, output string) {
	var b strings.Builder
	return Shell(t.Context(), Texts(SplitLine(line)), &b, &b), b.String()
}

func TestStatusesAndMessages(t *testing.T) {
	home := t.TempDir()
	t.Chdir(home)
	t.Setenv("HOME", home)
	os.WriteFile("p.pp", []byte("input: A B\ntrue: B\nA B -> B B\nnote: S0 \"inline\""), 0o644)
	os.WriteFile("restless.pp", []byte("input: A\n2A <=> 2B"), 0o644)
	os.WriteFile("bad.pp", []byte("input: A\nA -> B B"), 0o644)
	for _, c := range [][2]string{
		{"analyze restless.pp --no-lower", "0 No bound found"}, {"analyze restless.pp --no-lower --certificate c", "0 c was not written"},
		{"exact majority5 --start A=3 B=2", "0 30.8194"}, {"holds broadcast --start t=1,f=1 [] f", "0 does not hold"}, {"check --help", "0 --up-to N"},
		{"check approximate-majority --up-to=4", "1 either output"},
		{"analyze", "2 name a protocol"}, {"analyze bad.pp", "2 bad.pp, line 2, column 1"}, {"analyze flok(5)", `2 did you mean "flock(5)"`},
		{"analyze p.pp --seed 1", "2 no flag --seed"}, {"analyze p.pp --method", "2 needs a value"}, {"analyze p.pp --method best", "2 no method"},
		{"analyze p.pp --method paper --certificate c", "2 tight method"}, {"analyze p.pp --certificate ./p.pp", "2 would overwrite"},
		{"export ~/p.pp --to ~/p.pp", "2 would overwrite"}, {"note broadcast S0 -- try --json", "0 Note [1] on S0: try --json"},
		{"stage p.pp S9", "2 S0 to S2"}, {"exact p.pp", "2 either --start or --n"}, {"exact p.pp --n 1.5", "2 not a whole number"},
		{"simulate p.pp", "2 --start A=3,B=2"}, {"simulate p.pp --start A=-1", "2 not a whole number"}, {"verify p.pp", "2 no predicate"},
		{"export p.pp --to a.pdf", "2 no format"}, {"note p.pp S0 --remove", "2 stored with p.pp itself"}, {"frobnicate", "2 no command"},
		{"analyze majority5 --max-stages 2", "3 --max-stages"}, {"check majority5 --up-to 99 --max-configs 100", "3 agents passes, but then"},
		{"exact majority5 --n 900 --timeout 1ms", "3 --timeout"},
	} {
		status, output := shell(t, c[0])
		if wantStatus, want, _ := strings.Cut(c[1], " "); fmt.Sprint(status) != wantStatus || !strings.Contains(output, want) {
			t.Errorf("%s: got status %d and\n%s", c[0], status, output)
		}
	}
}

func TestJSONFields(t *testing.T) {
	t.Chdir(t.TempDir())
	os.WriteFile("restless.pp", []byte("input: A\n2A <=> 2B"), 0o644)
	for line, want := range map[string]string{
		"analyze majority4":                    "bound=exp reaches=consensus method=paper stages=11 leaves=6 depth=3",
		"analyze approximate-majority":         "reaches=consensus",
		"analyze restless.pp":                  "bound=<nil> reaches=unknown",
		"check broadcast --up-to 3":            "ok=true counterexample=<nil>",
		"verify broadcast":                     "result=proved counterexample=<nil>",
		"exact leader-election --n 2":          "expected=1",
		"simulate leader-election --start L=2": "mean=1 margin=<nil>",
		"show flock(0)":                        "status=2",
		"catalog":                              "", "help": "", "stage broadcast S1": "name=S1",
	} {
		var stdout, stderr strings.Builder
		Shell(t.Context(), Texts(SplitLine(line+" --json")), &stdout, &stderr)
		var fields map[string]any
		if err := json.Unmarshal([]byte(stdout.String()), &fields); err != nil {
			t.Fatalf("%s: %v", line, err)
		}
		for _, field := range strings.Fields("schema=1 " + want) {
			name, value, _ := strings.Cut(field, "=")
			if got, ok := fields[name]; !ok || fmt.Sprint(got) != value {
				t.Errorf("%s: %s is %v, want %s", line, name, got, value)
			}
		}
	}
}

var lines = map[string]string{
	`avc(3, 1) --start "(1, 0)"=3,b=1`: `avc(3, 1)|--start|"(1, 0)"=3,b=1`,
	`"a \"b\"" 'c d' it's (x y)`:       `a "b"|c d|it's|(x|y)`,
	`f(a "b ""`:                        `f(a|"b ""`,
}

func TestSplitLine(t *testing.T) {
	for line, want := range lines {
		if got := strings.Join(Texts(SplitLine(line)), "|"); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func FuzzCommandLine(f *testing.F) {
	for line := range lines {
		f.Add(line)
	}
	f.Fuzz(func(t *testing.T, line string) {
		words, raw := SplitLine(line), ""
		for _, word := range words {
			raw += word.Raw + " "
		}
		if strings.Join(strings.Fields(raw), "") != strings.Join(strings.Fields(line), "") {
			t.Errorf("%q became %q", line, raw)
		}
		for _, c := range Table() {
			values, _, _ := c.parse(words, true)
			options(values)
		}
	})
}

func TestHelpDescribesEveryCommandThatItLists(t *testing.T) {
	_, overview := shell(t, "help")
	for line := range strings.Lines(overview) {
		if words := strings.Fields(line); words[0] == "ppnb" {
			status, text := shell(t, "help "+words[1])
			if status != Answered || !strings.HasPrefix(text, words[1]) {
				t.Errorf("help %s gives status %d and\n%s", words[1], status, text)
			}
		}
	}
}
