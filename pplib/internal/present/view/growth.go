package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"ppnb/pplib/internal/finite/growth"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/complexity"
)

// Measured is a protocol's proved bound beside its measured times.
type Measured struct {
	*analysis.Result
	*growth.Series
}

// dots keeps the points that a logarithmic axis can show.
func dots(
	points []growth.Point, name string, style draw.Style, colour int, keep func(growth.Point) bool,
) draw.Series {
	series := draw.Series{Name: name, Style: style, Colour: draw.Colour(colour)}
	for _, point := range points {
		if point.Mean > 0 && !math.IsInf(point.Mean, 1) && keep(point) {
			series.X, series.Y = append(series.X, float64(point.N)), append(series.Y, point.Mean)
			if style == draw.Rings {
				series.Margin = append(series.Margin, point.Margin)
			}
		}
	}
	return series
}

func anyPoint(growth.Point) bool          { return true }
func isExact(point growth.Point) bool     { return point.Exact }
func isSimulated(point growth.Point) bool { return !point.Exact }

func growthFigure(series ...draw.Series) []doc.Block {
	plot := &draw.Plot{XLabel: "agents n", YLabel: "expected interactions", LogX: true, LogY: true}
	for _, s := range series {
		if s.X != nil {
			plot.Series = append(plot.Series, s)
		}
	}
	if plot.Series == nil {
		return nil
	}
	return []doc.Block{doc.Figure{
		Picture: plot, Alt: "Measured interactions against the number of agents, on logarithmic axes.",
	}}
}

func curve(
	name string, style draw.Style, colour string, sizes []float64, at func(float64) float64,
) draw.Series {
	series := draw.Series{Name: name, Style: style, Colour: colour, X: sizes}
	for _, n := range sizes {
		series.Y = append(series.Y, min(max(at(n), 1e-300), 1e300))
	}
	return series
}

func (m Measured) fitText() string {
	switch {
	case m.Undecided != "":
		return "undecided"
	case m.Fit == nil:
		return "none"
	}
	return m.Fit.Text
}

// evidenceNote explains those kinds of point and curve that a plot has.
func evidenceNote(points []growth.Point, series []draw.Series) string {
	var sentences []string
	if slices.ContainsFunc(points, isExact) {
		sentences = append(sentences, "Small sizes are solved exactly, on the worst of all inputs.")
	}
	if slices.ContainsFunc(points, isSimulated) {
		sentences = append(sentences, "Large sizes are simulated, on the slowest of some likely "+
			"inputs, and timed to the last change of output (without agreement, to silence), with "+
			"95% confidence intervals.")
	}
	if slices.ContainsFunc(series, func(s draw.Series) bool { return s.Style == draw.Dashed }) {
		sentences = append(sentences,
			"A dashed line is a bound. That has no constant, so only its shape counts.")
	}
	return strings.Join(sentences, " ")
}

// boundCurves returns the shapes of the proved bounds. An upper one passes a gap above the larger
// half of the measurements, and a lower one a gap below.
func (m Measured) boundCurves(colour string, gap float64, named bool) []draw.Series {
	all := dots(m.Points, "", draw.Dots, 0, anyPoint)
	if all.X == nil {
		return nil
	}

	var curves []draw.Series
	add := func(class complexity.Class, sense complexity.Sense) {
		if !class.HasCurve() {
			return
		}
		var constants []float64
		for i := len(all.X) / 2; i < len(all.X); i++ {
			constants = append(constants, all.Y[i]/math.Exp(class.LogShape(all.X[i])))
		}
		constant := slices.Max(constants) * gap
		if sense == complexity.AtLeast {
			constant = slices.Min(constants) / gap
		}

		at := func(n float64) float64 { return constant * math.Exp(class.LogShape(n)) }
		shape := curve("", draw.Dashed, colour, all.X, at)
		if named {
			shape.Name = "shape of " + class.Interactions(sense)
		}
		if sense == complexity.AtLeast {
			shape.Width = 0.7
		}
		curves = append(curves, shape)
	}

	if m.IsTight() {
		add(m.Bound, complexity.Exactly)
		return curves
	}
	if m.Proved() {
		add(m.Bound, complexity.AtMost)
	}
	if m.Lower != nil {
		add(m.Lower.Class, complexity.AtLeast)
	}
	return curves
}

func (m Measured) headline() doc.Text {
	proved := doc.T("Proved: %v.", doc.Strong(Claim(m.Result)))
	if !m.Proved() && m.Lower == nil {
		proved = doc.T("No bound was proved.")
	} else if m.AsPublished {
		proved = doc.T("Claimed: %v.", doc.Strong(Claim(m.Result)))
	}

	measured := doc.T("The measurements fit %v best", doc.Strong(m.fitText()))
	switch {
	case m.Undecided != "":
		measured = doc.T("The measurements are %v: %v", doc.Strong("undecided"), m.Undecided)
	case m.Fit == nil:
		measured = doc.T("No class fits the measurements")
	case m.Proved() && !m.IsTight() && m.Fit.Class == m.Bound:
		measured = doc.T("%v, which suggests that the upper bound is tight", measured)
	}

	if m.IsTight() {
		return doc.T("%v %v.", proved, measured)
	}
	return doc.T("%v %v. That is evidence, not proof.", proved, measured)
}

// Growth shows measured time against n, beside the proved bounds.
func Growth(m Measured) []doc.Block {
	p := m.Protocol
	blocks := verdict(p, doc.Neutral, m.headline())
	if m.Lower != nil {
		blocks = append(blocks,
			doc.P("The inputs tried include those proved slow: %v.", SlowInputs(p, m.Lower)))
	}
	if m.Stopped != "" {
		blocks = append(blocks, doc.P("%v", m.Stopped))
	}

	series := []draw.Series{
		dots(m.Points, "exact", draw.Dots, 1, isExact),
		dots(m.Points, "simulated", draw.Rings, 1, isSimulated),
	}
	if m.Fit != nil {
		sizes := dots(m.Points, "", draw.Dots, 0, anyPoint).X
		series = append(series, curve("best fit: "+m.Fit.Text, draw.Solid, draw.Colour(4),
			sizes[len(sizes)/3:], m.Fit.At))
	}
	series = append(series, m.boundCurves(draw.Colour(0), 2, true)...)

	table := doc.Table{Header: []string{"n", "slowest input found", "interactions, rounded", "how"}}
	for _, point := range m.Points {
		how := "simulated"
		if point.Exact {
			how = "exact"
		}
		table.Add(grouped(point.N), p.InputText(point.Input), estimate(point.Estimate), how)
	}

	numbers := doc.Fold{Summary: doc.T("The numbers"), Blocks: []doc.Block{table}}
	return slices.Concat(blocks, growthFigure(series...),
		[]doc.Block{numbers, doc.Small("%v", evidenceNote(m.Points, series))})
}

// Compare puts protocols side by side.
func Compare(all []Measured) []doc.Block {
	table := doc.Table{
		Header: []string{"protocol", "states", "rules", "proved", "best fit", "measured interactions"},
	}
	var series []draw.Series
	var points []growth.Point
	for i, m := range all {
		points = append(points, m.Points...)
		p, last := m.Protocol, "none"
		title := cmp.Or(p.Title, fmt.Sprint("protocol ", i+1))
		if n := len(m.Points); n > 0 {
			last = fmt.Sprintf("%s at n = %s", estimate(m.Points[n-1].Estimate),
				grouped(m.Points[n-1].N))
		}
		table.Add(title, grouped(len(p.States)), grouped(len(p.Rules)), doc.Strong(Claim(m.Result)),
			m.fitText(), last)

		series = append(series, dots(m.Points, shortened(title, 40), draw.Dots, i, anyPoint))
		if curves := m.boundCurves(draw.Colour(i), 1, false); curves != nil {
			series = append(series, curves...)
		} else {
			series = append(series, dots(m.Points, "", draw.Solid, i, anyPoint))
		}
	}

	note := doc.Small("Dots are measurements, which are evidence, not proof. %v",
		evidenceNote(points, series))
	return slices.Concat([]doc.Block{table}, growthFigure(series...), []doc.Block{note})
}
