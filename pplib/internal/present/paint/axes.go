package paint

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

func setUp(axis *plot.Axis, logarithmic bool) {
	sans(&axis.Tick.Label, 9.5)
	axis.Tick.Marker = plot.TickerFunc(linearTicks)
	if logarithmic {
		axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
		axis.Min, axis.Max = axis.Min/1.1, axis.Max*1.1
	}
}

// labelled writes all ticks in one notation: with powers of ten if any would be long without.
func labelled(values []float64) []plot.Tick {
	isLong := func(x float64) bool { return x >= 1e5 || 0 < x && x < 0.001 }
	withPowers := slices.ContainsFunc(values, isLong)

	var ticks []plot.Tick
	for _, x := range values {
		label := strconv.FormatFloat(x, 'g', 6, 64)
		if withPowers && x != 0 {
			label = scientific(x)
		}
		ticks = append(ticks, plot.Tick{Value: x, Label: label})
	}
	return ticks
}

// scientific writes 2.5·10^6, or 10^6.
func scientific(x float64) string {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 5, 64), "e")
	mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	power, _ := strconv.Atoi(exponent)
	return strings.TrimPrefix(fmt.Sprint(mantissa, "·10^", power), "1·")
}

// linearTicks keeps to multiples of 1, 2 and 5, which the library's own choice does not.
func linearTicks(low, high float64) []plot.Tick {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/7)))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 7 {
			step *= factor
		}
	}

	var values []float64
	for i := range 8 {
		if x := (math.Ceil(low/step) + float64(i)) * step; x <= high {
			values = append(values, x)
		}
	}
	return labelled(values)
}

// logTicks labels at most about eight powers of ten, however many the axis spans.
func logTicks(low, high float64) []plot.Tick {
	decades := math.Log10(high) - math.Log10(low)
	stride, multiples := math.Ceil(decades/8), []float64{1}
	if decades < 2.5 {
		multiples = []float64{1, 2, 5}
	}

	var values []float64
	for e := stride * math.Floor(math.Log10(low)/stride); e <= math.Log10(high); e += stride {
		for _, m := range multiples {
			if x := m * math.Pow(10, e); x >= low && x <= high {
				values = append(values, x)
			}
		}
	}
	return labelled(values)
}
