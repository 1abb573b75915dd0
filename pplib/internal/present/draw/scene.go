package draw

import (
	"context"
	"math"
	"strconv"
)

// Scene is a picture that has been laid out, from which its SVG and its LaTeX are written.
// Lengths are in points, from the top left corner.
type Scene struct {
	Width, Height float64
	Groups        []Group
}

// Group is a node, an edge, a cluster or a whole plot. Its texts lie over its paths.
type Group struct {
	ID, Class string
	Paths     []Path
	Texts     []Text
}

// Point is a place in a scene.
type Point struct{ X, Y float64 }

// Step is a part of a path, under its letter in SVG: M moves to a point, L draws a line to one,
// C draws a curve by three, and Z closes the path.
type Step struct {
	Letter byte
	Points []Point
}

// Path is an outline. A colour is "#rrggbb", or empty for none.
type Path struct {
	Steps        []Step
	Fill, Stroke string
	Width        float64
	Dashes       []float64
}

// Text is set to exactly its Width, so that it fits whichever font the reader has.
type Text struct {
	Text                   string
	At                     Point   // the middle of its baseline
	Width                  float64 // 0 leaves it to the font
	Size                   float64
	Colour                 string
	Bold, Italic, Vertical bool
}

// Scene returns the scene itself, which needs no painter.
func (s *Scene) Scene(context.Context) (*Scene, error) { return s, nil }

// Ellipse returns four curves around a centre.
func Ellipse(centre Point, across, down float64) []Step {
	const reach = 0.5523 // of a control point, for a quarter of the unit circle
	at := func(x, y float64) Point { return Point{centre.X + x*across, centre.Y + y*down} }

	steps := []Step{{'M', []Point{at(1, 0)}}}
	x, y := 1.0, 0.0
	for range 4 {
		curve := []Point{at(x-reach*y, y+reach*x), at(reach*x-y, reach*y+x), at(-y, x)}
		steps = append(steps, Step{'C', curve})
		x, y = -y, x
	}
	return append(steps, Step{Letter: 'Z'})
}

// decimal writes a number with at most so many places. Adding 0 turns −0 into 0.
func decimal(x float64, places int) string {
	unit := math.Pow10(places)
	return strconv.FormatFloat(math.Round(x*unit)/unit+0, 'f', -1, 64)
}

// length writes a length to a tenth of a point, which is finer than the eye.
func length(x float64) string { return decimal(x, 1) }

func choose(condition bool, yes, no string) string {
	if condition {
		return yes
	}
	return no
}
