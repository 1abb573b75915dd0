package catalog

import (
	"fmt"
	"strings"

	"ppnb/pplib/internal/base/integer"
)

// holder is a state of the threshold protocol.
type holder struct {
	leader, output bool
	value          int64
}

// name is L (leader) or P (passive), T or F, and the value with m for minus.
func (h holder) name() string {
	role, output := "P", "F"
	if h.leader {
		role = "L"
	}
	if h.output {
		output = "T"
	}
	return role + output + strings.Replace(fmt.Sprint(h.value), "-", "m", 1)
}

func threshold(d *definition, args []int64) {
	weights, c := args[:len(args)-1], args[len(args)-1]
	d.Title = fmt.Sprintf("Threshold %s < %d", strings.ReplaceAll(fmt.Sprint(weights), " ", ", "), c)

	most := integer.Abs(c) + 1
	for _, a := range weights {
		most = max(most, integer.Abs(a))
	}
	leaders := 2 * (2*float64(most) + 1)
	if !d.fits(2*leaders, allPairs(leaders)+leaders*leaders) {
		return
	}

	var holders []holder
	index := map[holder]int{}
	for _, leader := range []bool{true, false} {
		for value := -most; value <= most; value++ {
			for _, output := range []bool{false, true} {
				h := holder{leader, output, value}
				holders, index[h] = append(holders, h), d.State(h.name())
				d.Output(output, index[h])
			}
		}
	}

	var terms []string
	for i, a := range weights {
		symbol := fmt.Sprintf("x%d", i+1)
		d.Input(symbol, index[holder{true, a < c, a}])
		terms = append(terms, fmt.Sprintf("%d*%s", a, symbol))
	}
	d.predicate = fmt.Sprintf("%s < %d", strings.ReplaceAll(strings.Join(terms, " + "), "+ -", "- "), c)

	// The first half are the leaders. One keeps as much of the sum as fits.
	for i, first := range holders[:len(holders)/2] {
		for j := i; j < len(holders); j++ {
			sum := first.value + holders[j].value
			kept := max(-most, min(most, sum))
			leader, passive := holder{true, kept < c, kept}, holder{false, kept < c, sum - kept}
			d.rule(i, j, index[leader], index[passive])
		}
	}
}
