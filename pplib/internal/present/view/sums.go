package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
)

// count writes the number of agents in some states.
func count(p *protocol.Protocol, states bitset.Set) string {
	if states.Count() > 1 {
		return "#{" + stateList(p, states) + "}"
	}
	return "#" + stateList(p, states)
}

// quantity writes a weighted count, heaviest states first.
func quantity(p *protocol.Protocol, weights certificate.Weights) string {
	const mostTerms = 6
	byWeight := map[int64]bitset.Set{}
	for q := range weights.Support().All() {
		if byWeight[weights[q]] == nil {
			byWeight[weights[q]] = bitset.New(len(weights))
		}
		byWeight[weights[q]].Add(q)
	}
	if len(byWeight) > mostTerms {
		return fmt.Sprintf("a weighted count of %s (weights up to %d)",
			stateList(p, weights.Support()), slices.Max(weights))
	}

	var terms []string
	for _, w := range slices.Backward(slices.Sorted(maps.Keys(byWeight))) {
		terms = append(terms, times(w, count(p, byWeight[w])))
	}
	return strings.Join(terms, " + ")
}

func times(factor int64, term string) string {
	if factor == 1 {
		return term
	}
	return fmt.Sprint(factor, "·", term)
}

// signedSum writes a sum whose factors may be negative.
func signedSum(factors []int64, terms []string) string {
	var text string
	for i, factor := range factors {
		switch {
		case factor < 0 && i == 0:
			text += "−"
		case factor < 0:
			text += " − "
		case i > 0:
			text += " + "
		}
		text += times(max(factor, -factor), terms[i])
	}
	return text
}

// heightText writes a landscape's Ψ.
func heightText(p *protocol.Protocol, c *certificate.Landscape) string {
	const mostTerms = 12
	degree := superscripts.Replace(fmt.Sprint(c.Degree()))
	if len(c.Terms) > mostTerms {
		return fmt.Sprintf("Ψ = (a polynomial of %d terms)/n%s", len(c.Terms), degree)
	}

	byState := func(term certificate.Term) []int {
		exponents := make([]int, len(p.States))
		for i, q := range c.States {
			exponents[q] = term.Exponents[i]
		}
		return exponents
	}
	inOrder := func(a, b certificate.Term) int { return slices.Compare(byState(b), byState(a)) }

	var factors []int64
	var terms []string
	for _, term := range slices.SortedFunc(slices.Values(c.Terms), inOrder) {
		var powers []string
		for q, exponent := range byState(term) {
			switch {
			case exponent == 1:
				powers = append(powers, "#"+p.Name(q))
			case exponent > 1:
				powers = append(powers, "#"+p.Name(q)+superscripts.Replace(fmt.Sprint(exponent)))
			}
		}
		factors, terms = append(factors, term.Coefficient), append(terms, strings.Join(powers, "·"))
	}
	return "Ψ = (" + signedSum(factors, terms) + ")/n" + degree
}
