package catalog

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// numbered adds the states 0..last, so that each state's index is its name.
func (d *definition) numbered(last int) {
	for i := 0; i <= last; i++ {
		d.State(strconv.Itoa(i))
	}
}

// atLeast sets what the three flock families share.
func (d *definition) atLeast(c int64) {
	d.predicate = fmt.Sprintf("#1 >= %d", c)
	d.inputs("0 1")
	d.Output(true, d.State(fmt.Sprint(c)))
}

func allPairs(states float64) float64 { return states * (states + 1) / 2 }

func flock(d *definition, args []int64) {
	c := int(args[0])
	d.Title = fmt.Sprintf("Flock of birds %d", c)
	if !d.require(c >= 1, "flock(c) needs c ≥ 1") || !d.fits(float64(c+1), allPairs(float64(c+1))) {
		return
	}
	d.numbered(c)
	d.atLeast(args[0])
	for i := 0; i <= c; i++ {
		for j := i; j <= c; j++ {
			if i+j < c {
				d.rule(i, j, 0, i+j)
			} else {
				d.rule(i, j, c, c)
			}
		}
	}
}

func tower(d *definition, args []int64) {
	c := int(args[0])
	d.Title = fmt.Sprintf("Tower flock %d", c)
	if !d.require(c >= 1, "tower(c) needs c ≥ 1") || !d.fits(float64(c+1), 2*float64(c)-1) {
		return
	}
	d.numbered(c)
	d.atLeast(args[0])
	for i := range c {
		if i > 0 {
			d.rule(i, i, i, i+1)
		}
		d.rule(i, c, c, c)
	}
}

func logFlock(d *definition, args []int64) {
	c := args[0]
	d.Title = fmt.Sprintf("Logarithmic flock %d", c)
	if !d.require(c >= 1, "logflock(c) needs c ≥ 1") {
		return
	}

	// The states are 0, the powers of two, and the numbers that the leading bits of c make.
	values := []int64{0}
	for power := int64(1); power <= c; power *= 2 {
		values = append(values, power, c&^(power-1))
	}
	slices.Sort(values)
	values = slices.Compact(values)
	for _, v := range values {
		d.State(fmt.Sprint(v))
	}
	d.atLeast(c)

	top := len(values) - 1
	for i, x := range values {
		for j := i; j <= top; j++ {
			sum, isState := slices.BinarySearch(values, x+values[j])
			if x+values[j] >= c {
				d.rule(i, j, top, top)
			} else if x > 0 && isState {
				d.rule(i, j, 0, sum)
			}
		}
	}
}

func remainder(d *definition, args []int64) {
	m := int(args[0])
	d.Title = fmt.Sprintf("Remainder %d", m)
	if !d.require(m >= 2, "remainder(m) needs m ≥ 2") ||
		!d.fits(float64(m+2), allPairs(float64(m))+2*float64(m)) {
		return
	}

	d.numbered(m - 1)
	yes, no := d.State("t"), d.State("f")
	d.Output(true, 0, yes)
	flag := func(i int) int {
		if i == 0 {
			return yes
		}
		return no
	}

	var terms []string
	for i := range m {
		if i > 0 {
			d.inputs(strconv.Itoa(i))
			terms = append(terms, fmt.Sprintf("%d*#%d", i, i))
		}
		for j := i; j < m; j++ {
			d.rule(i, j, (i+j)%m, flag((i+j)%m))
		}
		d.rule(i, yes, i, flag(i))
		d.rule(i, no, i, flag(i))
	}
	d.predicate = fmt.Sprintf("(%s) mod %d = 0", strings.Join(terms, " + "), m)
}
