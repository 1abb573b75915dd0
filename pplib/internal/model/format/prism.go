package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// Prism writes a discrete-time Markov chain in which one step is one interaction. The start
// gives the constants their values; if it is nil, PRISM asks for those of the input states.
// Names appear only in comments, in ASCII.
func Prism(p *protocol.Protocol, start protocol.Config) []byte {
	w := &prismWriter{Protocol: p}
	w.line("// %+q: a population protocol, written by ppnb.", p.Title)
	end := `"silent"`
	if p.HasOutputs() {
		end = `(P>=1 [ G "out0" ]) | (P>=1 [ G "out1" ])`
	}
	w.line(`// Expected interactions: R{"interactions"}=? [ F %s ]`, end)
	w.line("dtmc\n")

	w.constants(start)
	w.module()
	w.line("rewards \"interactions\"\n  true : 1;\nendrewards\n")
	w.labels()
	return w.text
}

type prismWriter struct {
	*protocol.Protocol
	text []byte
}

func (w *prismWriter) line(format string, args ...any) {
	w.text = fmt.Appendf(w.text, format+"\n", args...)
}

// sum adds up the variables that a prefix and a state's number name.
func (w *prismWriter) sum(prefix string) string {
	terms := make([]string, len(w.States))
	for q := range terms {
		terms[q] = fmt.Sprint(prefix, q)
	}
	return strings.Join(terms, " + ")
}

func (w *prismWriter) constants(start protocol.Config) {
	inputs, known := w.InputStates(), start
	if start == nil {
		known = w.Leaders
	}

	for q, name := range w.States {
		switch open := start == nil && slices.Contains(inputs, q); {
		case open && w.Leaders[q] > 0:
			w.line("const int input%d; // agents that start in %+q, besides the leaders", q, name)
			w.line("const int start%d = input%[1]d + %d;", q, w.Leaders[q])
		case open:
			w.line("const int start%d; // agents that start in %+q", q, name)
		default:
			w.line("const int start%d = %d; // agents that start in %+q", q, known[q], name)
		}
	}
	w.line("const int n = %s;\n", w.sum("start"))
}

func (w *prismWriter) module() {
	w.line("module population")
	for q := range w.States {
		w.line("  c%d : [0..n] init start%[1]d;", q)
	}
	w.line("  [] %s = n ->", w.sum("c"))

	// PRISM overflows its stack on thousands of named formulas, so each chance is written out.
	var chances []string
	for i, t := range w.Transitions {
		chances = append(chances, prismChance(t))
		rule := strings.Replace(w.TransitionText(i), "→", "->", 1)
		w.line("    %s : %s + // %+q", chances[i], prismUpdate(t), rule)
	}
	w.line("    max(0, 1 - (%s)) : true;\nendmodule\n", cmp.Or(balanced(chances, " + "), "0"))
}

func (w *prismWriter) labels() {
	var disabled []string
	for _, t := range w.Transitions {
		disabled = append(disabled, prismDisabled(t.Head))
	}
	w.line(`label "silent" = %s;`, cmp.Or(balanced(slices.Compact(disabled), " & "), "true"))
	if !w.HasOutputs() {
		return
	}

	for value, want := range []bool{false, true} {
		var dissent []string
		for q, output := range w.Output {
			if output != want {
				dissent = append(dissent, fmt.Sprintf("c%d=0", q))
			}
		}
		w.line(`label "out%d" = %s;`, value, cmp.Or(strings.Join(dissent, " & "), "true"))
	}
}

// maxPrismAgents leaves room in PRISM's 32-bit integers for the two agents that a step may add.
const maxPrismAgents = math.MaxInt32 - 2

// ParsePrismStart is ParseStart for a start that Prism is to write.
func ParsePrismStart(p *protocol.Protocol, text string) (protocol.Config, error) {
	start, err := ParseStart(p, text)
	if err == nil && start.Size() > maxPrismAgents {
		const cause = "the start has more than %d agents, the limit of PRISM's 32-bit integers"
		return nil, fault.Limitf(cause, maxPrismAgents).WithRemedy("use fewer agents, or simulate")
	}
	return start, err
}

func prismChance(t protocol.Transition) string {
	pairs := fmt.Sprintf("2.0*c%d*c%d", t.Head.A, t.Head.B)
	if t.Head.A == t.Head.B {
		pairs = fmt.Sprintf("1.0*c%d*max(c%[1]d-1, 0)", t.Head.A)
	}
	probability := strconv.FormatFloat(t.Probability, 'f', -1, 64)
	return fmt.Sprintf("%s*%s/(1.0*n*(n-1))", probability, pairs)
}

func prismDisabled(head protocol.Pair) string {
	if head.A == head.B {
		return fmt.Sprintf("c%d<2", head.A)
	}
	return fmt.Sprintf("(c%d=0 | c%d=0)", head.A, head.B)
}

// balanced joins terms with brackets that keep the expression shallow.
func balanced(terms []string, operator string) string {
	const flat = 32
	if len(terms) <= flat {
		return strings.Join(terms, operator)
	}
	half := len(terms) / 2
	left, right := balanced(terms[:half], operator), balanced(terms[half:], operator)
	return "(" + left + ")" + operator + "(" + right + ")"
}

// prismUpdate clamps its counts, since PRISM checks ranges even where the probability is zero.
func prismUpdate(t protocol.Transition) string {
	states := []protocol.State{t.Head.A, t.Head.B, t.Result.A, t.Result.B}
	slices.Sort(states)
	var parts []string
	for _, q := range slices.Compact(states) {
		if change := t.Change(q); change > 0 {
			parts = append(parts, fmt.Sprintf("(c%d'=min(c%[1]d+%d, n))", q, change))
		} else if change < 0 {
			parts = append(parts, fmt.Sprintf("(c%d'=max(c%[1]d%d, 0))", q, change))
		}
	}
	return strings.Join(parts, " & ")
}
