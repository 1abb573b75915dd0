package protocoltest

import (
	"maps"
	"math/big"
	"slices"
	"strings"
	"testing"

	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// Spec describes a protocol for a test.
type Spec struct {
	Inputs, Leaders   string // names; a repeated leader counts twice
	True              string // empty for a protocol without outputs
	Ordered           bool
	Predicate, Assume string
	Rules             string // such as "A B -> C D; A A -> A B @ 1/3"
}

// Build makes the protocol.
func (s Spec) Build(t testing.TB) *protocol.Protocol {
	t.Helper()
	b := protocol.Builder{Ordered: s.Ordered}
	for _, name := range strings.Fields(s.Inputs) {
		b.Input(name, b.State(name))
	}

	leaders := map[string]int64{}
	for _, name := range strings.Fields(s.Leaders) {
		leaders[name]++
	}
	for _, name := range slices.Sorted(maps.Keys(leaders)) {
		b.Leaders(b.State(name), leaders[name])
	}

	for text := range strings.SplitSeq(s.Rules, ";") {
		if words := strings.Fields(text); len(words) > 0 {
			b.Rule(parseRule(&b, words))
		}
	}
	for _, name := range strings.Fields(s.True) {
		b.Output(true, b.State(name))
	}

	p := build(t, &b)
	p.Predicate, p.Assume = condition(t, p, s.Predicate), condition(t, p, s.Assume)
	return p
}

// parseRule reads the words of "A B -> C D", which "@ 1/3" may follow.
func parseRule(b *protocol.Builder, words []string) protocol.Rule {
	rule := protocol.Rule{
		Left:  [2]int{b.State(words[0]), b.State(words[1])},
		Right: [2]int{b.State(words[3]), b.State(words[4])},
	}
	if len(words) > 5 {
		rule.Probability, _ = new(big.Rat).SetString(words[6])
	}
	return rule
}

func condition(t testing.TB, p *protocol.Protocol, text string) *predicate.Predicate {
	t.Helper()
	if text == "" {
		return nil
	}
	parsed, err := p.ParsePredicate(text)
	if err != nil {
		t.Fatal(err)
	}
	return parsed
}
