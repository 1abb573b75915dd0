package format

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/protocol"
)

var plainTitle = textfile.LazyPattern(`^[\pL\pN][\pL\pN ,.()<>=+\-\[\]']*$`)

// Print writes a protocol so that Parse reads the same one back.
func Print(p *protocol.Protocol) string {
	names := make([]string, len(p.States))
	for q, name := range p.States {
		names[q] = p.Name(q)
		if strings.EqualFold(name, "protocol") { // or its rules would be read as titles
			names[q] = textfile.Quoted(name)
		}
	}

	var b strings.Builder
	printTitle(&b, p.Title)
	printLists(&b, p, names)
	if p.Predicate != nil {
		fmt.Fprintln(&b, "predicate:", p.Predicate.Text)
	}
	if p.Assume != nil {
		fmt.Fprintln(&b, "assume:", p.Assume.Text)
	}
	if p.Goal != nil {
		fmt.Fprintln(&b, "goal:", p.Goal.Text)
	}
	if p.Ordered {
		fmt.Fprintln(&b, "ordered: yes")
	}

	pair := func(side [2]protocol.State) string { return names[side[0]] + " " + names[side[1]] }
	for _, r := range p.Rules {
		b.WriteString(pair(r.Left) + " -> " + pair(r.Right))
		if r.Probability != nil {
			b.WriteString(" @ " + ProbabilityText(r.Probability))
		}
		b.WriteByte('\n')
	}
	printNotes(&b, p.Notes)
	return b.String()
}

// printLists writes the lines states:, input:, leaders: and true:.
func printLists(b *strings.Builder, p *protocol.Protocol, names []string) {
	fmt.Fprintln(b, "states:", strings.Join(names, " "))

	b.WriteString("input:")
	for _, in := range p.Inputs {
		b.WriteByte(' ')
		if in.Symbol != p.States[in.State] {
			b.WriteString(protocol.Quote(in.Symbol) + "=")
		}
		b.WriteString(names[in.State])
	}

	if p.HasLeaders() {
		b.WriteString("\nleaders:")
	}
	for _, q := range p.Leaders.Occupied() {
		b.WriteString(" " + names[q])
		if p.Leaders[q] > 1 {
			fmt.Fprintf(b, "=%d", p.Leaders[q])
		}
	}

	if p.HasOutputs() {
		b.WriteString("\ntrue:")
	}
	for q, output := range p.Output {
		if output {
			b.WriteString(" " + names[q])
		}
	}
	b.WriteByte('\n')
}

// Source is Print for a protocol whose rules are those that were written. For any other it returns
// the text that they were expanded from, with the title and the notes that have been added since.
func Source(p *protocol.Protocol) string {
	if p.Written == nil || p.Written.Replaced != nil {
		return Print(p)
	}

	var b strings.Builder
	if p.Written.Title == "" {
		printTitle(&b, p.Title)
	}
	for line := range strings.SplitSeq(strings.Trim(p.Written.Text, "\n"), "\n") {
		if isTitle(line) && p.Title != p.Written.Title {
			printTitle(&b, p.Title)
		} else {
			fmt.Fprintln(&b, line)
		}
	}

	isWritten := func(n protocol.Note) bool { return slices.Contains(p.Written.Notes, n) }
	printNotes(&b, slices.DeleteFunc(slices.Clone(p.Notes), isWritten))
	return b.String()
}

func printTitle(b *strings.Builder, title string) {
	if plainTitle().MatchString(title) && !strings.HasSuffix(title, " ") {
		fmt.Fprintln(b, "protocol", title)
	} else if title != "" {
		fmt.Fprintln(b, "protocol", textfile.Quoted(title))
	}
}

func printNotes(b *strings.Builder, notes []protocol.Note) {
	for _, n := range notes {
		line := fmt.Sprintln("note:", protocol.Quote(n.Target), textfile.Quoted(n.Text), n.Anchor)
		fmt.Fprintln(b, strings.TrimSpace(line))
	}
}

// ProbabilityText writes a short decimal where that is exact, and else a fraction.
func ProbabilityText(p *big.Rat) string {
	if digits, exact := p.FloatPrec(); exact && digits <= 20 {
		return p.FloatString(digits)
	}
	return p.RatString()
}
