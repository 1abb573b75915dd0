package format

import (
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// ParseCount reads a whole number such as 1000, 1_000, 1e3 or 10^3.
func ParseCount(text string) (*big.Int, error) {
	digits := strings.ReplaceAll(text, "_", "")
	if exponent, ok := strings.CutPrefix(digits, "10^"); ok {
		digits = "1e" + exponent
	}
	if len(digits) < 400 && decimal.MatchString(digits) {
		if value, _ := new(big.Rat).SetString(digits); value.IsInt() {
			return value.Num(), nil
		}
	}
	return nil, fault.Inputf("%.40q is not a whole number", text)
}

// ParseStart reads a configuration such as "A=3, B=2". A name is an input symbol or a state.
// The leaders are added to it.
func ParseStart(p *protocol.Protocol, text string) (protocol.Config, error) {
	example := p.Quote(p.Inputs[0].Symbol) + "=3"
	if len(p.Inputs) > 1 {
		example += "," + p.Quote(p.Inputs[1].Symbol) + "=2"
	}

	var s scanner
	config, total, seen := p.Initial(nil), big.NewInt(p.Leaders.Size()), map[string]bool{}
	for s.start(text, 0); s.token.kind != endToken; s.accept(",") {
		name := s.token
		if s.atTerm() {
			name, _ = s.term(0)
		}
		if name.kind != nameToken || !s.accept("=") && !s.accept(":") {
			s.fail(name, fault.Inputf("a start is a list of name=count").
				WithHint("write %s, with no separators inside a count", example))
		}

		q, err := startState(p, name.text)
		s.fail(name, err)
		if seen[name.text] {
			s.fail(name, fault.Inputf("%s is given twice", protocol.Quote(name.text)))
		}
		seen[name.text] = true

		count, err := ParseCount(s.token.text)
		s.fail(s.token, err)
		if s.err != nil {
			break
		}
		total.Add(total, count)
		if total.Cmp(big.NewInt(protocol.MaxAgents)) > 0 {
			return nil, fault.Limitf("the start has more than 10^15 agents, the limit")
		}
		config[q] += count.Int64()
		s.advance()
	}

	if s.err == nil && (total.Sign() == 0 || len(seen) == 0) {
		return nil, fault.Inputf("the start has no agents").
			WithHint("give one, as in --start %s", example)
	}
	if input, ok := s.err.(*fault.Input); ok {
		input.File = "the start"
	}
	return config, s.err
}

func startState(p *protocol.Protocol, name string) (protocol.State, error) {
	known := slices.Clone(p.States)
	for _, in := range p.Inputs {
		known = append(known, in.Symbol)
		if in.Symbol == name {
			return in.State, nil
		}
	}
	if q, ok := p.Lookup(name); ok {
		return q, nil
	}
	return 0, fault.Inputf("%q is neither an input symbol nor a state", name).
		WithHint("%s", fault.Suggest(name, known))
}

// ParseRule finds the rule of p that text spells.
func ParseRule(p *protocol.Protocol, text string) (int, bool) {
	// The text is read as the one rule of a protocol with p's states.
	r := newTextReader()
	r.building, r.declared, r.builder.Tuples = true, p.States, p.Tuples
	for _, name := range p.States {
		r.known[name] = true
		r.builder.State(name)
	}
	r.listed = r.known
	r.builder.Input(p.States[0], 0)

	r.start(text, 0)
	r.rule()
	if r.err != nil || r.token.kind != endToken || len(r.ruleLines) != 1 {
		return 0, false
	}
	parsed, err := r.builder.Build()
	if err != nil {
		return 0, false
	}

	want := parsed.Rules[0]
	i := slices.IndexFunc(p.Rules, func(rule protocol.Rule) bool {
		return rule.Head() == want.Head() && rule.Result() == want.Result() &&
			(!p.Ordered || rule.Left == want.Left)
	})
	return i, i >= 0
}
