package format

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/unicode/norm"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/catalog"
	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
)

func mustParse(t *testing.T, text string) *protocol.Protocol {
	t.Helper()
	p, err := Parse([]byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	return p
}

func TestSpellingsOfRules(t *testing.T) {
	for want, spellings := range map[string][]string{
		"A B → a b": {"A B -> a b", "A B→a b", "A B ↦ a b", "A, B => a, b", "A+B >> a + b", `(A, B) \mapsto (a, b)`, `$AB \mapsto ab$`,
			"AB->ab", "⟨A, B⟩ → ⟨a, b⟩", `A\,B \mapsto a\,b`, "{A,B} --> {a,b};", "A\tB –> a b # why", `"A" “B” -> a b`, "Rules: A B -> a b"},
		"A A → b b":     {"2A -> 2b", "2*A -> 2 * b", "2 A -> bb", `A+A\xrightarrow{1}b+b`},
		"A \\top → a a": {`A \top \to a a`},
	} {
		for _, text := range spellings {
			p := mustParse(t, `STATES: A B a b \top`+"\nInput: A, B\n"+text)
			if got := strings.ReplaceAll(p.RuleText(p.Rules[0]), `"`, ""); got != want || len(p.Rules) != 1 {
				t.Errorf("%q: got %s", text, got)
			}
		}
	}
	p := mustParse(t, "input: +1 -1\n+1 -1 -> 0 0; 2X -> Y+Y")
	if got := fmt.Sprint(p.States, len(p.Rules)); got != "[+1 -1 0 X Y] 2" {
		t.Errorf("got %s", got)
	}
}

func TestProbabilities(t *testing.T) {
	for rules, want := range map[string]string{
		"A B -> C C":                                        "[1]",
		"A B -> C C; B A -> A B":                            "[0.5]",
		"A B -> C C; B A -> C C; A B -> A A":                "[0.5 0.5]",
		"A B -> C C @ 0.25; A B -> A A @ 1/2; A A -> B B@0": "[0.5 0.25]",
		"A B -> C C @ 10%; A B -> C C @ 010/100 #why":       "[0.2]",
		"ordered: yes; A B -> C C; A A -> C C":              "[1 0.5]",
		"ordered: yes; A B -> C C; B A -> C C":              "[1]",
	} {
		var got []float64
		for _, transition := range mustParse(t, "input: A B\n"+rules).Transitions {
			got = append(got, transition.Probability)
		}
		if fmt.Sprint(got) != want {
			t.Errorf("%s: got %v, want %s", rules, got, want)
		}
	}
}

func TestStrayStatesGetAWarning(t *testing.T) {
	for text, want := range map[string]int{"input: A B\ntrue: b\nA B -> B B": 1, "input: A\nA x -> A A": 1, "states: A x\ninput: A": 0, "input: A\nA A -> A B": 0} {
		if got := mustParse(t, text).Warnings; len(got) != want {
			t.Errorf("%q: got %q", text, got)
		}
	}
}

func TestOutputs(t *testing.T) {
	for lines, want := range map[string]string{"": "[]", "true:": "[false false]", "false: A": "[false true]", "true: A\nfalse: B": "[true false]"} {
		if got := fmt.Sprint(mustParse(t, "input: A B\n"+lines).Output); got != want {
			t.Errorf("%q: got %s, want %s", lines, got, want)
		}
	}
}

var faults = map[string]string{
	"states: Alpha\ninput: Alpha\nAlpha Alpah -> Alpha Alpha": "line 3, column 7: unknown state \"Alpah\"\nhint: did you mean \"Alpha\"?",
	"inptu: A":                                               "line 1, column 1: unknown key",
	"input: A\n[A, A] -> [B, B]":                             "[A looks like punctuation",
	"input: A\nA A -> B B.":                                  "column 10: B. looks like",
	"input: A\nA + A -> A + ∅":                               "∅ is no agent",
	"input: A\ntrue:\npredicate: A > 4//2":                   "no division",
	"input: é è\ntrue: \xe9":                                 "line 2, column 7: the file is UTF-8, but",
	"input A B":                                              "put a colon after input",
	"A B -> C D":                                             "no input states",
	"input: A\nA A -> B":                                     "if B is two states, put a space",
	"input: A\nA A -> A":                                     "line 2, column 8: this rule loses an agent",
	"input: A\nA A A -> B B":                                 "line 2, column 5: only two agents meet",
	"input: A\nA A -> B B B":                                 "line 2, column 12: only two agents meet",
	"input: é\né é <- B B":                                   "line 2, column 5: a rule goes from left to right",
	"input: A AB BC C\nABC -> A A":                           "two readings: A BC, or AB C",
	"input: 1 2\n21 -> 1 1":                                  "two readings",
	"input: A\n2 A -> B B":                                   "two readings",
	"input: A B\n2A + B -> B B":                              "only two agents meet",
	"input: A\nA A -> B B @ 0,5":                             "line 2, column 14: \"0,5\" is not a probability",
	"input: A\nA A -> B B @ 1/0":                             "not a probability",
	"input: A\nAA -> B B @ .6\nAA -> A B @ .6":               "line 3, column 1: the probabilities",
	"input: A\nAA -> B B @ .6\nAA -> A B":                    "some have none",
	"input: A\ntrue: A\nfalse: A":                            "line 3, column 8: state A is listed as both",
	"input: A B C\ntrue: A\nfalse: B":                        "neither true nor false",
	"input: A\ntrue:\npredicate: A > Z":                      "line 3, column 16: \"Z\" is not an input",
	"input: A\npredicate: A > 1":                             "needs outputs",
	"input: \"A":                                             "not closed",
	"input: x=A x=B":                                         "two states",
	"input: A\nnote: S1 too slow":                            "a note is a target and a text in quotes",
	"{\"states\": [\"a\"],\n \"title\": }":                   "line 2, column 11: this is not valid JSON",
	"population protocol \"x\" { states {a}\n initial {b} }": "line 2, column 11: initial names the unknown state",
	`{"states": ["a"], "initialStates": ["a"], "transitions": [{"pre": ["a"], "post": ["a", "a"]}]}`: "transition 1 has 1 states",
	"\x89PNG\x00\x00\x01\x02": "not a text file",
}

func TestFaultsHaveAPlaceAndACause(t *testing.T) {
	for text, want := range faults {
		if _, err := Parse([]byte(text)); !errors.As(err, new(*fault.Input)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	var states strings.Builder
	for i := range protocol.MaxStates + 1 {
		fmt.Fprint(&states, " q", i)
	}
	for name, text := range map[string]string{
		"states": "input: q0\nstates:" + states.String(),
		"rules":  "input: A\n" + strings.Repeat("A A->A A\n", protocol.MaxRules+1),
		"MB":     strings.Repeat(" ", 64<<20+1),
		"deep":   "input: A\ntrue:\npredicate: " + strings.Repeat("(", 100_000),
	} {
		if _, err := Parse([]byte(text)); !errors.As(err, new(*fault.Limit)) || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

const clean = `protocol Café
states: é "(1, 0)" A'
input: x=é "(1, 0)"
true: é
predicate: x - #"(1, 0)" >= 1
é "(1, 0)" -> é A'
note: S1 "it is slow"
`

func TestFilesAsPeopleSaveThem(t *testing.T) {
	encode := func(e encoding.Encoding) string {
		text, _ := e.NewEncoder().String(clean)
		return text
	}
	for name, text := range map[string]string{
		"clean": clean, "Markdown": "```\n" + clean + "```\n", "BOM": "\uFEFF" + clean, "Windows-1252": encode(charmap.Windows1252), "NFD": norm.NFD.String(clean),
		"UTF-16": encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)), "UTF-16BE": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"CRLF": strings.ReplaceAll(clean, "\n", "\r\n"), "CR": strings.ReplaceAll(clean, "\n", "\r"),
		"NBSP": strings.ReplaceAll(clean, " ", "\u00A0"), "tabs": strings.ReplaceAll(clean, ": ", ":\t"),
		"smart": strings.NewReplacer(`"(`, "“(", `)"`, ")”", "'", "’", " - ", " – ").Replace(clean),
	} {
		if got := Print(mustParse(t, text)); got != clean {
			t.Errorf("%s: got\n%s", name, got)
		}
	}
}

const (
	peregrineText = `population protocol "Parity" {
  states {0 1, f} transitions {t1 t2}
  arcs { {1, 1} -> t1 -> {0, f}
         {1 f} -> t2 -> {1 1} }
  initial {0, 1} true {1} false {0 f} }`
	peregrineJSON = `{"protocol": {"title": "Parity", "states": [0, "1", "f"], "initialStates": ["0", 1], "trueStates": ["1"], "colour": 3,
  "transitions": [{"pre": ["1", "1"], "post": ["0", "f"]}, {"name": "t2", "pre": ["1", "f"], "post": ["1", "1"]}],
  "predicate": "0*C[0] + 1*C[1] %=_2 1"}}`
)

func TestPeregrine(t *testing.T) {
	const want = "protocol Parity\nstates: 0 1 f\ninput: 0 1\ntrue: 1\n1 1 -> 0 f\n1 f -> 1 1\n"
	fromJSON := mustParse(t, peregrineJSON)
	if !fromJSON.Predicate.Holds([]int64{4, 3}) || fromJSON.Predicate.Holds([]int64{3, 4}) {
		t.Error("the predicate is not the parity of 1")
	}
	fromJSON.Predicate = nil
	for _, p := range []*protocol.Protocol{fromJSON, mustParse(t, peregrineText)} {
		if got := Print(p); got != want {
			t.Errorf("got\n%s", got)
		}
	}
}

func FuzzPrintRoundTrips(f *testing.F) {
	for _, e := range catalog.Entries() {
		f.Add(Print(pt.Catalog(f, e.Example)))
	}
	for text := range faults {
		f.Add(text)
	}
	for _, text := range []string{clean, peregrineText, peregrineJSON,
		`{"states": ["a;b", "⟨−1⟩"], "initialStates": ["a;b", "⟨−1⟩"], "trueStates": [], "transitions": [], "predicate": "C[a;b] < C[⟨−1⟩]"}`,
		"protocol \"#1 \\\"x\\\" # y\"\ninput: \"protocol\" \"\\end\" \"\\u000A\" $x$ 2 2A A\nordered: yes\n\"protocol\" 2 -> 2A A @ 1/3"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		p, err := Parse([]byte(text))
		if err != nil {
			if !errors.As(err, new(*fault.Input)) && !errors.As(err, new(*fault.Limit)) {
				t.Fatalf("unexplained error %v", err)
			}
			return
		}
		q := mustParse(t, Print(p))
		if Print(q) != Print(p) || fmt.Sprint(p.Title, p.States, p.Transitions, p.Notes) != fmt.Sprint(q.Title, q.States, q.Transitions, q.Notes) {
			t.Fatalf("%q became %q", Print(p), Print(q))
		}
	})
}
