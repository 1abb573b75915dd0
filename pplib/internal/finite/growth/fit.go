package growth

import (
	"fmt"
	"math"
	"slices"

	"ppnb/pplib/internal/proof/complexity"
)

// Fit is the class whose shape is closest to the measurements at the larger sizes.
type Fit struct {
	Class complexity.Class
	Text  string
	// At gives the fitted curve.
	At func(n float64) float64
}

var (
	polynomials = []complexity.Class{
		complexity.Constant, complexity.Linear, complexity.NLogN,
		complexity.Quadratic, complexity.QuadraticLog, complexity.Cubic,
	}
	// In these the factor of the exponent is fitted too.
	steeper = []complexity.Class{
		complexity.Polynomial, complexity.Exponential, complexity.Factorial,
	}
)

func fitText(class complexity.Class, degree float64) string {
	switch {
	case class == complexity.Constant:
		return "a constant"
	case class == complexity.Polynomial:
		return fmt.Sprintf("about n^%.1f", degree)
	case class > complexity.Polynomial:
		return class.FitName() + ", " + class.Formula()
	}
	return class.Formula()
}

// regress fits log time = offset + factor × logShape, and returns the squared error.
func regress(points []Point, class complexity.Class, freeFactor bool) (offset, factor, loss float64) {
	var meanX, meanY float64
	for _, p := range points {
		meanX += class.LogShape(float64(p.N)) / float64(len(points))
		meanY += math.Log(p.Mean) / float64(len(points))
	}

	factor = 1
	if freeFactor {
		var xx, xy float64
		for _, p := range points {
			x := class.LogShape(float64(p.N)) - meanX
			xx, xy = xx+x*x, xy+x*(math.Log(p.Mean)-meanY)
		}
		factor = xy / xx
	}
	offset = meanY - factor*meanX

	for _, p := range points {
		loss += math.Pow(math.Log(p.Mean)-offset-factor*class.LogShape(float64(p.N)), 2)
	}
	return offset, factor, loss
}

// fit returns the best class among those that the proved bounds allow. Without one, it says why
// the measurements are undecided, unless there is simply too little to go on.
func (m *Measurer) fit(all []Point) (best *Fit, undecided string) {
	const fewest = 4
	var points []Point
	for _, p := range all {
		if math.IsInf(p.Mean, 1) {
			return nil, ""
		} else if p.Mean > 0 {
			points = append(points, p)
		}
	}
	if len(points) < fewest {
		return nil, ""
	}
	points = points[min(len(points)/2, len(points)-fewest):] // the larger half

	_, degree, _ := regress(points, complexity.Polynomial, true)
	least := math.Inf(1)
	for _, class := range m.candidates(degree) {
		offset, factor, loss := regress(points, class, !class.HasCurve())
		if loss < least {
			at := func(n float64) float64 { return math.Exp(offset + factor*class.LogShape(n)) }
			least, best = loss, &Fit{class, fitText(class, degree), at}
		}
	}
	if best == nil {
		return nil, "they grow like no class within the proved bounds"
	}

	if doubt := best.doubt(points); doubt != "" {
		return nil, doubt
	}
	return best, ""
}

// candidates lists the classes to try on measurements that grow about as n^degree.
func (m *Measurer) candidates(degree float64) []complexity.Class {
	classes := polynomials
	switch steep := degree > 3.5; {
	case m.AtMost == complexity.Quartic:
		classes = append(slices.Clone(polynomials), complexity.Quartic)
	case steep && m.AtLeast == complexity.Quartic:
		classes = append([]complexity.Class{complexity.Quartic}, steeper...)
	case steep:
		classes = steeper
	}

	return slices.DeleteFunc(slices.Clone(classes), func(class complexity.Class) bool {
		return class < m.AtLeast || m.AtMost != complexity.Zero && class > m.AtMost
	})
}

// doubt compares the curve with the last step of the measurements. A slow term with a small
// factor shows only there, and least squares would average it away.
func (f *Fit) doubt(points []Point) string {
	// The slack is for terms of lower order. A factor n in one doubling is 0.69.
	const slack = 0.15
	if !f.Class.HasCurve() {
		return ""
	}

	before, last := points[len(points)-2], points[len(points)-1]
	measured := last.Mean / before.Mean
	predicted := f.At(float64(last.N)) / f.At(float64(before.N))
	noise := math.Hypot(last.Margin/last.Mean, before.Margin/before.Mean)
	if math.Abs(math.Log(measured/predicted)) <= slack+noise {
		return ""
	}
	return fmt.Sprintf("from n = %d to %d the time grows %.1f-fold, but %s, which fits best, "+
		"would grow %.1f-fold", before.N, last.N, measured, f.Text, predicted)
}
