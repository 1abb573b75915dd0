package view

import (
	"math"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/landscape"
	"ppnb/pplib/internal/solve/sample"
)

const (
	contourGrid  = 24
	contourCount = 9
	arrowGrid    = 10
	runAgents    = 120
	runPoints    = 150
)

// mix gives each of three states its share of the agents.
type mix [3]float64

// terrain draws a landscape over three states.
type terrain struct {
	*protocol.Protocol
	clock  *certificate.Landscape
	states []protocol.State // the left corner, the right one and the top
	live   []protocol.Transition
}

// landscapeFigure shows the triangle of configurations with contours, the mean flow, its rests and
// one run.
func landscapeFigure(
	p *protocol.Protocol, stage *certificate.Stage, c *certificate.Landscape,
) doc.Figure {
	t := terrain{p, c, slices.Sorted(slices.Values(c.States)), certificate.Live(p, stage.Region)}

	border := draw.Series{Style: draw.Solid, Colour: draw.Muted, Width: 1}
	extend(&border, mix{1, 0, 0}, mix{0, 1, 0}, mix{0, 0, 1}, mix{1, 0, 0})
	plot := &draw.Plot{
		Bare: true, Series: []draw.Series{t.contours(), border, t.flow(), t.run(), t.rests(stage)},
	}

	for i, at := range [][2]float64{{0, -0.07}, {1, -0.07}, {0.5, 0.92}} {
		name := shortened(p.Name(t.states[i]), 14)
		plot.Labels = append(plot.Labels, draw.Label{X: at[0], Y: at[1], Text: "all " + name})
	}
	return doc.Figure{
		Picture: plot,
		Alt: "The triangle of configurations, with contours of the landscape, the mean flow " +
			"and one run.",
		Caption: "Each point is a mix of the three states. The mean flow crosses every contour " +
			"downhill.",
	}
}

// extend adds the places of some mixes in a triangle with sides of length 1.
func extend(series *draw.Series, points ...mix) {
	for _, m := range points {
		series.X = append(series.X, m[1]+m[2]/2)
		series.Y = append(series.Y, m[2]*math.Sqrt(3)/2)
	}
}

func gridPoint(i, j, grid int) mix {
	return mix{float64(grid-i-j) / float64(grid), float64(i) / float64(grid),
		float64(j) / float64(grid)}
}

func (m mix) toward(other mix, share float64) mix {
	for i := range m {
		m[i] += share * (other[i] - m[i])
	}
	return m
}

func (t terrain) share(m mix, q protocol.State) float64 { return m[slices.Index(t.states, q)] }

func (t terrain) height(m mix) (sum float64) {
	for _, term := range t.clock.Terms {
		value := float64(term.Coefficient)
		for i, exponent := range term.Exponents {
			value *= math.Pow(t.share(m, t.clock.States[i]), float64(exponent))
		}
		sum += value
	}
	return sum
}

// contours cuts each small triangle of a grid at evenly spaced heights.
func (t terrain) contours() draw.Series {
	var cells [][3]mix
	low, high := math.Inf(1), math.Inf(-1)
	for i := range contourGrid {
		for j := range contourGrid - i {
			at := func(di, dj int) mix { return gridPoint(i+di, j+dj, contourGrid) }
			cells = append(cells, [3]mix{at(0, 0), at(1, 0), at(0, 1)})
			if i+j+1 < contourGrid {
				cells = append(cells, [3]mix{at(1, 1), at(1, 0), at(0, 1)})
			}
			low, high = min(low, t.height(at(0, 0))), max(high, t.height(at(0, 0)))
		}
	}

	series := draw.Series{
		Name: "contours of Ψ", Style: draw.Segments, Colour: draw.Shade(true, 0, 1), Width: 0.7,
	}
	for _, cell := range cells {
		heights := [3]float64{t.height(cell[0]), t.height(cell[1]), t.height(cell[2])}
		for k := range contourCount {
			level := low + (high-low)*(float64(k)+0.7)/contourCount
			for from, a := range heights {
				to := (from + 1) % len(cell)
				if b := heights[to]; (a < level) != (b < level) {
					extend(&series, cell[from].toward(cell[to], (level-a)/(b-a)))
				}
			}
		}
	}
	return series
}

func (t terrain) meanChange(at mix) (change mix) {
	for _, rule := range t.live {
		rate := rule.Probability * t.share(at, rule.Head.A) * t.share(at, rule.Head.B)
		if rule.Head.A != rule.Head.B {
			rate *= 2 // the two can be picked in either order
		}
		for k, q := range t.states {
			change[k] += rate * float64(rule.Change(q))
		}
	}
	return change
}

func speed(change mix) float64 { return math.Hypot(change[0], math.Hypot(change[1], change[2])) }

// flow has an arrow along the mean change at each inner point of a grid, longer where it is fast.
func (t terrain) flow() draw.Series {
	var points, changes []mix
	fastest := math.SmallestNonzeroFloat64

	for i := 1; i < arrowGrid; i++ {
		for j := 1; i+j < arrowGrid; j++ {
			at := gridPoint(i, j, arrowGrid)
			change := t.meanChange(at)
			points, changes = append(points, at), append(changes, change)
			fastest = max(fastest, speed(change))
		}
	}

	series := draw.Series{Name: "mean flow", Style: draw.Arrows, Colour: draw.Muted, Width: 0.8}
	for i, from := range points {
		if speed(changes[i]) < fastest/50 {
			continue
		}
		to, stretch := from, 0.1/math.Sqrt(speed(changes[i])*fastest)
		for k := range to {
			to[k] += stretch * changes[i][k]
		}
		extend(&series, from, to)
	}
	return series
}

func (t terrain) mixOf(c protocol.Config) (m mix) {
	for k, q := range t.states {
		m[k] = float64(c[q]) / float64(c.Size())
	}
	return m
}

func (t terrain) rests(stage *certificate.Stage) draw.Series {
	series := draw.Series{Name: "where the flow rests", Style: draw.Dots, Colour: draw.Colour(1)}
	for _, rest := range landscape.Rests(t.Protocol, stage.Region, &t.clock.Cases) {
		extend(&series, t.mixOf(rest))
	}
	return series
}

// run follows one seeded run from an even split of the covered shape with the fewest crowds, of
// those with more than one.
func (t terrain) run() draw.Series {
	crowds := func(one certificate.Case) int {
		n := len(slices.DeleteFunc(slices.Clone(one.Counts), func(count int64) bool {
			return count < certificate.Several
		}))
		if n < 2 || !one.Covered {
			return len(t.states) + 1
		}
		return n
	}
	start := slices.MinFunc(t.clock.List, func(a, b certificate.Case) int {
		return crowds(a) - crowds(b)
	})

	config := t.clock.Shape(t.Protocol, start.Counts)
	for _, q := range t.states {
		if config[q] == certificate.Several {
			config[q] = runAgents / int64(crowds(start))
		}
	}

	series := draw.Series{
		Name: "a run of " + counted(config.Size(), "agent"), Colour: draw.Accent, Width: 1.2,
	}
	random := sample.New(1, 0)
	for range runPoints {
		extend(&series, t.mixOf(config))
		if t.Silent(config) {
			break
		}
		for range runAgents / 15 {
			t.step(config, random)
		}
	}
	return series
}

// step fires one enabled rule, if there is one.
func (t terrain) step(config protocol.Config, random *sample.Source) {
	total := 0.0
	for _, rule := range t.live {
		total += rule.Probability * config.Meetings(rule.Head)
	}

	left := total * random.Float()
	for _, rule := range t.live {
		left -= rule.Probability * config.Meetings(rule.Head)
		if left < 0 {
			config.Fire(rule)
			return
		}
	}
}
