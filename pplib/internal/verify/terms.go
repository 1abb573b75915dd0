package verify

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// This file writes terms and formulas in SMT-LIB.

func apply(operator, neutral string, args []string) string {
	switch len(args) {
	case 0:
		return neutral
	case 1:
		return args[0]
	}
	return "(" + operator + " " + strings.Join(args, " ") + ")"
}

func sum(terms []string) string   { return apply("+", "0", terms) }
func anyOf(parts []string) string { return apply("or", "false", parts) }
func allOf(parts []string) string { return apply("and", "true", parts) }
func positive(term string) string { return "(> " + term + " 0)" }

func number(value *big.Int) string {
	if value.Sign() < 0 {
		return fmt.Sprintf("(- %v)", new(big.Int).Neg(value))
	}
	return value.String()
}

// extreme writes the least or the greatest of some terms, each of them once.
func extreme(op predicate.Op, args []string) string {
	relation := map[predicate.Op]string{predicate.Min: "<", predicate.Max: ">"}[op]
	term := args[0]
	for _, arg := range args[1:] {
		term = fmt.Sprintf("(let ((a %s) (b %s)) (ite (%s a b) a b))", term, arg, relation)
	}
	return term
}

// someMeet says that two agents of a configuration form a chosen pair. It sums over sets of states
// where it can, which spares the solver a case for each of them.
func someMeet(counts []string, chosen func(protocol.Pair) bool) string {
	var cases []string
	clique := cliques(len(counts), chosen)
	for a, count := range counts {
		var members, partners []string
		for b := a; b < len(counts); b++ {
			together := clique[a] >= 0 && clique[a] == clique[b]
			if clique[b] == a {
				members = append(members, counts[b])
			} else if !together && chosen(protocol.Pair{A: a, B: b}) {
				partners = append(partners, counts[b])
			}
		}

		if members != nil {
			cases = append(cases, "(> "+sum(members)+" 1)")
		}
		if partners != nil {
			cases = append(cases, allOf([]string{positive(count), positive(sum(partners))}))
		}
	}
	return anyOf(cases)
}

// cliques groups the states so that any two agents in one group form a chosen pair. It returns the
// first state of each state's group, or -1 if two agents in that state form none.
func cliques(states int, chosen func(protocol.Pair) bool) []protocol.State {
	first := slices.Repeat([]protocol.State{-1}, states)
	var groups [][]protocol.State
	for q := range states {
		if !chosen(protocol.Pair{A: q, B: q}) {
			continue
		}

		apart := func(other protocol.State) bool { return !chosen(protocol.Pair{A: other, B: q}) }
		i := slices.IndexFunc(groups, func(group []protocol.State) bool {
			return !slices.ContainsFunc(group, apart)
		})
		if i < 0 {
			i, groups = len(groups), append(groups, nil)
		}
		groups[i] = append(groups[i], q)
		first[q] = groups[i][0]
	}
	return first
}
