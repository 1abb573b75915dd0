package catalog

import (
	"fmt"

	"ppnb/pplib/internal/base/integer"
)

// opinion is a state of the average-and-conquer protocol. Only weight 1 has levels.
type opinion struct{ sign, weight, level int64 }

func (o opinion) name() string {
	prefix := "p"
	if o.sign < 0 {
		prefix = "n"
	}
	if o.weight == 1 {
		return fmt.Sprintf("%s1_%d", prefix, o.level)
	}
	return fmt.Sprint(prefix, o.weight)
}

func oddOpinion(value int64) opinion {
	o := opinion{sign: value / integer.Abs(value), weight: integer.Abs(value)}
	if o.weight == 1 {
		o.level = 1
	}
	return o
}

func (o opinion) promoted(levels int64) opinion {
	if o.weight == 1 && o.level < levels {
		o.level++
	}
	return o
}

// meet is the transition function.
func meet(x, y opinion, levels int64) (opinion, opinion) {
	switch {
	case x.weight == 0 && y.weight == 0:
		return x, y
	case x.weight == 0:
		return opinion{sign: y.sign}, y.promoted(levels)
	case y.weight == 0:
		return x.promoted(levels), opinion{sign: x.sign}
	case x.weight > 1 || y.weight > 1:
		mean := (x.sign*x.weight + y.sign*y.weight) / 2
		spread := 1 - integer.Abs(mean)%2
		return oddOpinion(mean - spread), oddOpinion(mean + spread)
	case x.sign != y.sign && max(x.level, y.level) == levels:
		return opinion{sign: x.sign}, opinion{sign: y.sign}
	}
	return x.promoted(levels), y.promoted(levels)
}

func averageAndConquer(d *definition, args []int64) {
	m, levels := args[0], args[1]
	d.Title = fmt.Sprintf("Average and conquer %d %d", m, levels)
	states := float64(m) + 2*float64(levels) + 1
	if !d.require(m >= 1 && m%2 == 1 && levels >= 1, "avc(m, d) needs an odd m ≥ 1 and d ≥ 1") ||
		!d.fits(states, allPairs(states)) {
		return
	}

	var opinions []opinion
	for _, sign := range []int64{1, -1} {
		opinions = append(opinions, opinion{sign: sign})
		for level := int64(1); level <= levels; level++ {
			opinions = append(opinions, opinion{sign, 1, level})
		}
		for weight := int64(3); weight <= m; weight += 2 {
			opinions = append(opinions, opinion{sign: sign, weight: weight})
		}
	}

	index := map[opinion]int{}
	for _, o := range opinions {
		index[o] = d.State(o.name())
		d.Output(o.sign > 0, index[o])
	}
	d.Input("x", index[oddOpinion(m)])
	d.Input("y", index[oddOpinion(-m)])
	d.predicate, d.assume = "x > y", "x != y"

	for i, x := range opinions {
		for j := i; j < len(opinions); j++ {
			u, v := meet(x, opinions[j], levels)
			d.rule(i, j, index[u], index[v])
		}
	}
}
