package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/proof/stagegraph"
)

// maxSeries is the most states that one plot shows.
const maxSeries = 10

func histogram(r *simulate.Result, mean float64) *draw.Plot {
	var times []float64
	for _, run := range r.Results {
		times = append(times, parallelTime(r, run.Interactions.Float()))
	}
	bins, low := min(40, 1+int(1.5*math.Sqrt(float64(r.Runs)))), slices.Min(times)
	width := cmp.Or(slices.Max(times)-low, max(low, 1)) / float64(bins)

	// The bars are light, so that the line of the mean shows on them.
	bars := draw.Series{Style: draw.Bars, Colour: draw.Colour(4), Y: make([]float64, bins)}
	for i := range bins + 1 {
		bars.X = append(bars.X, low+float64(i)*width)
	}
	for _, t := range times {
		bars.Y[min(bins-1, int((t-low)/width))]++
	}

	return &draw.Plot{
		XLabel: "parallel time", YLabel: "runs", Series: []draw.Series{bars},
		Marks: []draw.Mark{{X: mean, Label: "mean"}},
	}
}

// countsPlot draws the states that were ever the most crowded.
func countsPlot(r *simulate.Result, logTime bool) *draw.Plot {
	p, samples := r.Protocol, r.First.Samples
	plot := &draw.Plot{XLabel: "parallel time", YLabel: "agents", LogX: logTime && len(samples) > 2}
	if plot.LogX {
		samples = samples[1:] // the axis has no place for the time 0
	}

	states := byPeak(p, samples)
	if len(states) > maxSeries {
		plot.YLabel = fmt.Sprintf("agents (%d of %d states)", maxSeries, len(states))
		states = states[:maxSeries]
	}
	slices.Sort(states)
	colours := stateColours(p, states)
	if len(p.States) <= maxSeries {
		colours = stateColours(p, allStates(p)) // as in the replay
	}

	samples = thinned(samples, plot.LogX)
	for _, q := range states {
		series := draw.Series{Name: shortened(p.Name(q), 20), Colour: colours[q]}
		if r.Start.Size() <= 1000 {
			series.Style = draw.Steps
		}
		for _, s := range samples {
			series.X = append(series.X, parallelTime(r, s.Interactions))
			series.Y = append(series.Y, float64(s.Config[q]))
		}
		plot.Series = append(plot.Series, series)
	}

	for _, e := range r.First.Entries {
		if e.Interactions > 0 {
			mark := draw.Mark{X: parallelTime(r, e.Interactions), Label: stagegraph.Name(e.Stage)}
			plot.Marks = append(plot.Marks, mark)
		}
	}
	return plot
}

// byPeak lists the states that were ever occupied, the most crowded first.
func byPeak(p *protocol.Protocol, samples []simulate.Sample) []protocol.State {
	peak := make(protocol.Config, len(p.States))
	for _, s := range samples {
		for q, count := range s.Config {
			peak[q] = max(peak[q], count)
		}
	}

	states := peak.Occupied()
	slices.SortStableFunc(states, func(a, b int) int { return cmp.Compare(peak[b], peak[a]) })
	return states
}

// thinned keeps about one sample a pixel.
func thinned(samples []simulate.Sample, logTime bool) []simulate.Sample {
	const resolution = 300
	position := func(i int) float64 {
		if logTime {
			return math.Log(samples[i].Interactions)
		}
		return samples[i].Interactions
	}
	last := len(samples) - 1
	gap := (position(last) - position(0)) / resolution

	var kept []simulate.Sample
	previous := 0
	for i, s := range samples {
		if i == 0 || i == last || position(i+1)-position(previous) > gap {
			kept, previous = append(kept, s), i
		}
	}
	return kept
}
