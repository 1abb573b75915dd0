package pplib

import (
	"cmp"
	"context"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/finite/growth"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
	"ppnb/pplib/internal/proof/lower"
	"ppnb/pplib/internal/proof/stagegraph"
)

// compareUpTo keeps a comparison of several protocols quick.
const compareUpTo = 1025

// GrowthResult is measured time against n, beside the proved bounds. It is evidence, not proof.
type GrowthResult struct {
	result
	Claim
	LowerBound
	// Proved is false if there is no bound, and for [AsPublished].
	Proved bool `json:"proved"`
	States int  `json:"states"`
	// Fit is the class that fits best: "1", "n", "n log n", "n^2", "n^2 log n", "n^3", "poly",
	// "exponential" or "factorial". It is empty if there is too little to go on, or if undecided.
	Fit    string        `json:"fit"`
	Points []Measurement `json:"points"`
	// Stopped says why the measurements end early, if they do.
	Stopped string `json:"stopped,omitempty"`
	// Undecided says why there is no fit, although there are enough measurements for one.
	Undecided string `json:"undecided,omitempty"`

	measured view.Measured
}

// Measurement is the time of the slowest input found for one size.
type Measurement struct {
	N            int64            `json:"n"`
	Input        map[string]int64 `json:"input"`
	Interactions Number           `json:"interactions"`
	Margin       Number           `json:"margin"` // half the 95% confidence interval
	Exact        bool             `json:"exact"`
}

// Growth measures the slow inputs at growing sizes: exactly while that is cheap, then by
// simulation.
func Growth(p *Protocol, options ...Option) (*GrowthResult, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*GrowthResult, error) {
		return p.measure(ctx, s, cmp.Or(s.upTo, growth.DefaultUpTo))
	})
}

func (p *Protocol) measure(ctx context.Context, s *settings, upTo int64) (*GrowthResult, error) {
	if upTo < 3 {
		return nil, fault.Inputf("--up-to needs at least 3 agents, not %d", upTo)
	} else if upTo > protocol.MaxAgents {
		return nil, fault.Limitf("--up-to is more than 10^15 agents, the limit")
	}
	proved, err := p.bothBounds(ctx, s)
	if err != nil {
		return nil, err
	}

	measurer := &growth.Measurer{Protocol: p.core, Seed: s.simulation.Seed}
	if proved.Proved() && !proved.AsPublished {
		measurer.AtMost = proved.Bound
		measurer.OrSilent = proved.Verdict == stagegraph.ConsensusOrSilence
	}
	if proved.Lower != nil {
		measurer.AtLeast = proved.Lower.Class
		measurer.Further = func(n int64) [][]int64 { return p.slowInputs(proved.Lower, n) }
	}

	series, err := measurer.Series(ctx, upTo)
	if err != nil {
		return nil, err
	}

	measured := view.Measured{Result: proved, Series: series}
	g := &GrowthResult{
		result: newResult(p.Title(), func() []doc.Block { return view.Growth(measured) }),
		Claim:  claimOf(proved), LowerBound: p.lowerBound(proved.Lower), States: len(p.core.States),
		Proved: proved.Proved() && !proved.AsPublished,
		Points: []Measurement{}, Stopped: series.Stopped, Undecided: series.Undecided,
		measured: measured,
	}
	if series.Fit != nil {
		g.Fit = series.Fit.Class.FitName()
	}
	for _, point := range series.Points {
		g.Points = append(g.Points, Measurement{
			N: point.N, Input: p.input(point.Input), Exact: point.Exact,
			Interactions: Number(point.Mean), Margin: Number(point.Margin),
		})
	}
	return g, nil
}

// slowInputs returns, from each family of a lower bound, the largest input of at most n agents.
func (p *Protocol) slowInputs(proof *lower.Proof, n int64) [][]int64 {
	var inputs [][]int64
	for _, family := range proof.Families() {
		k := (n - p.core.Initial(family.Base).Size()) / protocol.Config(family.Step).Size()
		if k > 0 && p.core.Assumes(family.At(k)) {
			inputs = append(inputs, family.At(k))
		}
	}
	return inputs
}

func (g *GrowthResult) table() *Table { return growthTable(g) }

// Comparison puts protocols side by side.
type Comparison struct {
	result
	Protocols []*GrowthResult `json:"protocols"`
}

// Compare analyses and measures each protocol as [Growth] does, up to about a thousand agents.
func Compare(protocols []*Protocol, options ...Option) (*Comparison, error) {
	return call(options, func(ctx context.Context, s *settings) (*Comparison, error) {
		c := &Comparison{}
		var all []view.Measured
		for _, p := range protocols {
			if p.isMissing() {
				return nil, errNoProtocol
			}
			g, err := p.measure(ctx, s, cmp.Or(s.upTo, compareUpTo))
			if err != nil {
				return nil, err
			}
			c.Protocols = append(c.Protocols, g)
			all = append(all, g.measured)
		}

		c.result = newResult("", func() []doc.Block { return view.Compare(all) })
		return c, nil
	})
}

func (c *Comparison) table() *Table { return growthTable(c.Protocols...) }

func growthTable(results ...*GrowthResult) *Table {
	table := NewTable("protocol", "states", "reaches", "bound", "fit", "n", "input", "interactions",
		"margin", "exact", "lower")
	for _, g := range results {
		for i, point := range g.Points {
			input := g.measured.Protocol.InputText(g.measured.Points[i].Input)
			table.Add(g.Title, g.States, g.Reaches, g.Bound, g.Fit, point.N, input,
				point.Interactions, point.Margin, point.Exact, g.Lower)
		}
	}
	return table
}
