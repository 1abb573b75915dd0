package format

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

func repeated(count int, line func(i int) string) string {
	var b strings.Builder
	for i := range count {
		b.WriteString(line(i))
	}
	return b.String()
}

// testCensus wants each text refused with an error that holds want, or for "" let through.
func testCensus(t *testing.T, refuse func(string) error, cases []reading) {
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			err := refuse(c.text)
			if (err == nil) != (c.want == "") || !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("got %v, want %q", err, c.want)
			}
		})
	}
}

func numbered(format string, count int) string {
	return repeated(count, func(i int) string { return fmt.Sprintf(format, i) })
}

func TestCensus(t *testing.T) {
	const past = protocol.MaxRules + 1
	// What follows this is in the sample only for its key or its names.
	head := "input: q0\n" + strings.Repeat("#"+strings.Repeat(" ", 1<<10)+"\n", censusBytes>>10) +
		strings.Repeat("#\n", 1<<10)
	arrows := strings.Repeat("->", past)

	testCensus(t, func(text string) error { return refuseLargeText(head + text) }, []reading{
		{"rules on one line", strings.Repeat("A A→B B;", past), "rules"},
		{"rules in both directions", strings.Repeat("rules: A<=>B\n", past/2+1), "rules"},
		{"rules of one agent", numbered("q%d q0 -> q0 q0\n", 2000) + numbered("q%[1]d -> p%[1]d\n", 1000), "rules"},
		{"states", numbered("q%d q0 -> q0 q0\n", 4097), "states"},
		{"pasted rules", numbered("“q %d” q0 –> q0 q0\n", 4096), "states"},
		{"tuples with rates", numbered("(α, %d) + q0 ->{2} q0 + q0\n", 4096), "states"},
		{"a list of states", "states: 1..4096 q0", "states"},
		{"input symbols", numbered("input: x%d=q0\n", 4097), "input symbols"},
		{"leaders", "leaders: L=1000001", "leaders"},
		{"a long predicate", "predicate: " + strings.Repeat("1", 1<<20+1), "longer"},
		{"a deep goal", "goal: " + strings.Repeat("(", 300), "nested"},
		{"a family", "true: q0; var: i", "family"},

		{"as many rules as fit", strings.Repeat("A<=>B;", past/2) + "[k->r = 1]", ""},
		{"as many states as fit", numbered("q%d q0 -> 2*q0\n", 4096), ""},
		{"words that are cut", "states: q0" + numbered(" a%[1]d b%[1]d", 99) + "\n" +
			repeated(5000, func(i int) string { return fmt.Sprintf("a%db%d -> q0q0\n", i/99, i%99) }), ""},
		{"parts of tuples", numbered("(a, q%d) -> (a, b)\n", 4100), ""},
		{"a name like a range", "true: 1..4000\nfalse: (a,1..100)\nq0 q0 -> 1..4000 (a,1..100)", ""},
		{"comments", numbered("# q%d A -> A A\n", 4100) + "//" + arrows + "\ntrue: q0 #a; " + arrows, ""},
		{"quotes and titles", `"` + arrows + "\"\n“" + arrows + "”\nprotocol " + arrows, ""},
	})
}

func TestCensusOfJSON(t *testing.T) {
	list := func(count int) string { return "[" + numbered(`[%d, "\","], `, count-1) + "0]" }
	head := `{"transitions": [` + strings.Repeat(" ", censusBytes) + `], "initialStates": [0], `
	small := `"states": [0], "trueStates": [], `

	testCensus(t, func(text string) error { return refuseLargeJSON(head + text + "}") }, []reading{
		{"states", `"states" : ` + list(4097), "states"},
		{"inside protocol", `"protocol": {"x": {}, "States": ` + list(4097) + "}", "states"},
		{"after protocol", `"protocol": {"x": {}}, "trueStates": ` + list(4097), "states"},
		{"transitions", `"protocol": {"transitions": [` + strings.Repeat("{},", protocol.MaxRules) + "{}]}", "rules"},
		{"leaders", small + `"leaders": {"0": 1000001}`, "leaders"},
		{"a long predicate", small + `"predicate": "` + strings.Repeat("1", censusBytes) + `"`, "longer"},

		{"as many states as fit", `"states": ` + list(4096), ""},
		{"a field for display", small + `"layout": {"states": ` + list(4097) + "}", ""},
		{"escapes", small + `"predicate": "true` + strings.Repeat(`\u0020`, 1<<19) + `"`, ""},
		{"broken", `"states": ]]], "`, ""},
	})
}

func BenchmarkRefuse60MB(b *testing.B) {
	text := []byte(repeated(2_600_000, func(i int) string { return fmt.Sprintf("q%d q%d → q%d A\r\n", i%999, i%997, i%991) }))
	for b.Loop() {
		if _, err := Parse(text); !errors.Is(err, fault.ErrLimit) {
			b.Fatal(err)
		}
	}
}
