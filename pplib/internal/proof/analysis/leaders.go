package analysis

import (
	"fmt"
	"iter"
	"math/big"
	"strings"

	"ppnb/pplib/internal/model/predicate"
)

// suggestLeaders points out that a count which assume: pins is no help to a proof, unlike leaders.
func (r *Result) suggestLeaders() {
	p := r.Protocol
	if p.Assume == nil {
		return
	}

	var leaders []string
	for symbol, count := range pinned(p.Assume.Root) {
		leaders = append(leaders, fmt.Sprintf("%s=%v", p.Name(p.Inputs[symbol].State), count))
	}
	if leaders != nil {
		r.remark("A bound has to hold for all inputs, whatever assume: says. " +
			"If these agents are leaders, take them out of input: and write leaders: " +
			strings.Join(leaders, " ") + ".")
	}
}

// pinned yields the input symbols that a condition sets equal to a positive number.
func pinned(e *predicate.Expr) iter.Seq2[int, *big.Int] {
	return func(yield func(int, *big.Int) bool) {
		for parts := []*predicate.Expr{e}; len(parts) > 0; parts = parts[1:] {
			part := parts[0]
			if part.Op == predicate.And {
				parts = append(parts, part.Args...)
			}
			if part.Op != predicate.Equal {
				continue
			}

			count, number := part.Args[0], part.Args[1]
			if number.Op == predicate.Count {
				count, number = number, count
			}
			isPin := count.Op == predicate.Count && number.Op == predicate.Constant &&
				number.Value.Sign() > 0
			if isPin && !yield(count.Symbol, number.Value) {
				return
			}
		}
	}
}
