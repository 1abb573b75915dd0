// Package view turns results into documents and pictures. It knows nothing of the kernel.
package view

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
)

var numberedName = regexp.MustCompile(`^(\D*)(\d{1,18})$`)

// seriesOf returns, for each state that is one of a rising series such as L1, L2, L4, a name for
// that series, and "" for the others. Only there does a range mean what a reader expects.
func seriesOf(p *protocol.Protocol) []string {
	series := make([]string, len(p.States))
	last, disordered := map[string]int64{}, map[string]bool{}
	for q, name := range p.States {
		parts := numberedName.FindStringSubmatch(name)
		if parts == nil {
			continue
		}
		prefix := parts[1] + "#" // not empty even for 1, 2, 4
		number, _ := strconv.ParseInt(parts[2], 10, 64)
		if number < last[prefix] {
			disordered[prefix] = true
		}
		series[q], last[prefix] = prefix, number
	}

	for q, prefix := range series {
		if disordered[prefix] {
			series[q] = ""
		}
	}
	return series
}

// stateRuns names states, writing four or more neighbours of a series as a range.
func stateRuns(p *protocol.Protocol, states bitset.Set) (items []string) {
	const shortestRange = 4
	rest := slices.Collect(states.All())
	var series []string
	if len(rest) >= shortestRange {
		series = seriesOf(p)
	}

	for len(rest) > 0 {
		first, n := rest[0], 1
		if series != nil && series[first] != "" {
			for n < len(rest) && rest[n] == first+n && series[rest[n]] == series[first] {
				n++
			}
		}

		if n < shortestRange {
			items, rest = append(items, p.Name(first)), rest[1:]
		} else {
			items, rest = append(items, p.Name(first)+"…"+p.Name(rest[n-1])), rest[n:]
		}
	}
	return items
}

func stateList(p *protocol.Protocol, states bitset.Set) string {
	if states.Empty() {
		return "none"
	}
	return strings.Join(atMost(16, stateRuns(p, states)), ", ")
}

func pairList(p *protocol.Protocol, pairs *protocol.Region) doc.Text {
	all := slices.Collect(pairs.Pairs())
	if all == nil {
		return doc.Of("none")
	}
	return codeList(30, all, p.PairText)
}

// atMost cuts a list short, and says by how much.
func atMost(n int, items []string) []string {
	if len(items) <= n {
		return items
	}
	return append(items[:n-1:n-1], "and "+grouped(len(items)-n+1)+" more")
}

// ruleList names the rules of some transitions.
func ruleList(p *protocol.Protocol, transitions []int) doc.Text {
	return codeList(6, transitions, p.TransitionText)
}

// codeList is cut short like atMost. Each item is code of its own, which no line break divides.
func codeList[T any](most int, items []T, write func(T) string) doc.Text {
	var texts []doc.Text
	for _, item := range items[:min(len(items), most)] {
		texts = append(texts, doc.Code(write(item)))
	}
	if len(items) > most {
		texts[most-1] = doc.T("and %v more", grouped(len(items)-most+1))
	}
	return doc.Join(texts, ", ")
}

func transitionsWhere(p *protocol.Protocol, test func(protocol.Transition) bool) []int {
	var found []int
	for i, t := range p.Transitions {
		if test(t) {
			found = append(found, i)
		}
	}
	sortByRule(p, found)
	return found
}

// sortByRule puts transitions into the order in which their rules were written.
func sortByRule(p *protocol.Protocol, transitions []int) {
	slices.SortStableFunc(transitions, func(i, j int) int {
		return p.Transitions[i].Rule - p.Transitions[j].Rule
	})
}

// wrapped breaks text at spaces into lines for a picture, and cuts what would not fit.
func wrapped(text string, width, most int) []string {
	lines := []string{""}
	for _, word := range strings.Fields(text) {
		if letters := []rune(word); len(letters) > width {
			word = string(letters[:width-3]) + "..."
		}
		last := &lines[len(lines)-1]
		switch {
		case *last == "":
			*last = word
		case len([]rune(*last+word)) < width:
			*last += " " + word
		case len(lines) == most:
			*last += " ..."
			return lines
		default:
			lines = append(lines, word)
		}
	}
	return lines
}

// shortened cuts text at a space, to about a width.
func shortened(text string, width int) string { return wrapped(text, width, 1)[0] }

func labelLines(texts []string, small bool) []draw.Line {
	var lines []draw.Line
	for _, text := range texts {
		lines = append(lines, draw.Line{Text: text, Small: small})
	}
	return lines
}
