package paint

import (
	"cmp"
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	vgdraw "gonum.org/v1/plot/vg/draw"

	"ppnb/pplib/internal/present/draw"
)

// layersOf returns what draws a series, and what stands for it in the legend.
func layersOf(s draw.Series) ([]plot.Plotter, plot.Thumbnailer, error) {
	colour := parseColour(s.Colour)
	points := make(plotter.XYs, len(s.Y))
	for i := range points {
		points[i] = plotter.XY{X: s.X[i], Y: s.Y[i]}
	}

	pen := vgdraw.LineStyle{Color: colour, Width: vg.Length(cmp.Or(s.Width, 1.5))}
	line := &plotter.Line{XYs: points, LineStyle: pen}
	switch s.Style {
	case draw.Bars:
		gap := vgdraw.LineStyle{Color: color.White, Width: 0.5}
		bars := &plotter.Histogram{FillColor: colour, LineStyle: gap}
		for i, y := range s.Y {
			bars.Bins = append(bars.Bins, plotter.HistogramBin{Min: s.X[i], Max: s.X[i+1], Weight: y})
		}
		return []plot.Plotter{bars}, bars, nil
	case draw.Dots, draw.Rings:
		return dotLayers(s, points)
	case draw.Segments, draw.Arrows:
		pairs := segments{line, s.Style == draw.Arrows}
		return []plot.Plotter{pairs}, pairs, nil
	case draw.Steps:
		line.StepStyle = plotter.PostStep
	case draw.Dashed:
		line.Dashes = []vg.Length{5, 3}
	}
	return []plot.Plotter{line}, line, nil
}

type errorBars struct {
	plotter.XYs
	plotter.YErrors
}

func dotLayers(s draw.Series, points plotter.XYs) ([]plot.Plotter, plot.Thumbnailer, error) {
	dots := &plotter.Scatter{XYs: points}
	dots.Color, dots.Radius = parseColour(s.Colour), vg.Length(cmp.Or(s.Width, 3))
	dots.Shape = vgdraw.CircleGlyph{}
	if s.Style == draw.Rings {
		dots.Shape = ring{}
	}
	if s.Margin == nil {
		return []plot.Plotter{dots}, dots, nil
	}

	spread := errorBars{points, make(plotter.YErrors, len(points))}
	for i, margin := range s.Margin {
		spread.YErrors[i].Low, spread.YErrors[i].High = min(margin, 0.9*s.Y[i]), margin
	}
	whiskers, err := plotter.NewYErrorBars(spread)
	if err != nil {
		return nil, nil, err
	}
	whiskers.Color = dots.Color
	return []plot.Plotter{dots, whiskers}, dots, nil
}

// ring is twice as thick as the library's, which all but vanishes in a dark theme.
type ring struct{}

func (ring) DrawGlyph(c *vgdraw.Canvas, style vgdraw.GlyphStyle, centre vg.Point) {
	var circle vg.Path
	circle.Arc(centre, style.Radius, 0, 2*math.Pi)
	c.SetLineStyle(vgdraw.LineStyle{Color: style.Color, Width: 1})
	c.Stroke(circle)
}

// segments joins the points of a line in pairs.
type segments struct {
	*plotter.Line
	arrows bool
}

// Plot strokes all pairs as one path, which keeps the picture small.
func (s segments) Plot(c vgdraw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	place := func(xy plotter.XY) vg.Point { return vg.Point{X: toX(xy.X), Y: toY(xy.Y)} }

	var path vg.Path
	for i := 0; i+1 < len(s.XYs); i += 2 {
		s.trace(&path, place(s.XYs[i]), place(s.XYs[i+1]))
	}
	c.SetLineStyle(s.LineStyle)
	c.Stroke(path)
}

// Thumbnail draws one pair in the legend.
func (s segments) Thumbnail(c *vgdraw.Canvas) {
	var path vg.Path
	y := c.Center().Y
	s.trace(&path, vg.Point{X: c.Min.X, Y: y}, vg.Point{X: c.Max.X, Y: y})
	c.SetLineStyle(s.LineStyle)
	c.Stroke(path)
}

func (s segments) trace(path *vg.Path, tail, tip vg.Point) {
	path.Move(tail)
	path.Line(tip)

	back := tail.Sub(tip)
	length := vg.Length(math.Hypot(float64(back.X), float64(back.Y)))
	if !s.arrows || length == 0 {
		return
	}
	back = back.Scale(min(3+s.Width, length/2) / length)
	aside := vg.Point{X: -back.Y, Y: back.X}.Scale(0.5)
	path.Move(tip.Add(back).Add(aside))
	path.Line(tip)
	path.Line(tip.Add(back).Sub(aside))
}

type labels []draw.Label

func labelStyle(p *plot.Plot) text.Style {
	style := p.Legend.TextStyle
	sans(&style, 11)
	style.XAlign, style.YAlign = text.XCenter, text.YCenter
	return style
}

// Plot writes the labels.
func (l labels) Plot(c vgdraw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for _, label := range l {
		at := vg.Point{X: toX(label.X), Y: toY(label.Y)}
		c.FillText(labelStyle(p), at, draw.Printable(label.Text))
	}
}

// DataRange makes room for the labels.
func (l labels) DataRange() (xMin, xMax, yMin, yMax float64) {
	points := make(plotter.XYs, len(l))
	for i, label := range l {
		points[i] = plotter.XY{X: label.X, Y: label.Y}
	}
	return plotter.XYRange(points)
}

type marks []draw.Mark

// Plot draws the lines. Labels that would overlap are joined.
func (m marks) Plot(c vgdraw.Canvas, p *plot.Plot) {
	toX, _ := p.Transforms(&c)
	style := p.X.Tick.Label
	style.XAlign, style.YAlign = text.XRight, text.YBottom
	pen := vgdraw.LineStyle{Color: parseColour(draw.Muted), Width: 0.8, Dashes: []vg.Length{2, 2}}

	pending := ""
	for i, mark := range m {
		x := max(toX(mark.X), c.Min.X)
		c.StrokeLine2(pen, x, c.Min.Y, x, c.Max.Y)
		pending += mark.Label
		if i+1 < len(m) && toX(m[i+1].X)-x < style.Width(m[i+1].Label)+8 {
			pending += ", "
			continue
		}
		c.FillText(style, vg.Point{X: x + 6, Y: c.Max.Y + 2}, pending)
		pending = ""
	}
}
