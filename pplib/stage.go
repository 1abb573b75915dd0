package pplib

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Stage is one stage of an analysis.
type Stage struct {
	result
	StageOutline
	// Clocks explain a stage of the tight method, in a sentence each.
	Clocks []string `json:"clocks,omitempty"`
	// Paper has the intermediate results for a stage of the paper's method, and is nil otherwise.
	Paper *PaperStage `json:"paper,omitempty"`
	// Edges and Components make up the transformation graph: that of the stage for the tight
	// method, and that of the step into it for the paper's.
	Edges      [][2]string `json:"edges"`
	Components [][]string  `json:"components"`
}

// StageOutline places a stage in its graph.
type StageOutline struct {
	Name string `json:"name"`
	// Kind is "transient", "stable-true", "stable-false", "silent" or "stuck".
	Kind        string      `json:"kind"`
	Description string      `json:"description"`
	Successors  []Successor `json:"successors"`
}

// Successor is an edge of the stage graph.
type Successor struct {
	Name  string `json:"name"`
	Bound Bound  `json:"bound"`
}

// PaperStage holds a stage (Φ, π, T) and the sets of the step into it, under the paper's names.
type PaperStage struct {
	Phi       string      `json:"phi"`
	Pi        string      `json:"pi"`
	T         [][2]string `json:"T"`
	Valuation string      `json:"valuation"` // ν; empty at the root
	Exp       [][2]string `json:"Exp"`
	J         [][2]string `json:"J"`
	K         [][2]string `json:"K"`
	I         []string    `json:"I"`
	L         [][2]string `json:"L"`
	Fast      bool        `json:"fast"`
	VeryFast  bool        `json:"very_fast"`
	Redundant []string    `json:"redundant"` // the stage's valuations that were dropped
}

func (a *Analysis) outline(i int) StageOutline {
	stage := a.stages.Graph[i]
	outline := StageOutline{
		Name: stagegraph.Name(i), Kind: stage.Kind.String(),
		Description: a.stages.Describe(i), Successors: []Successor{},
	}
	for _, e := range stage.Edges {
		next := Successor{Name: stagegraph.Name(e.To)}
		if stage.Kind != stagegraph.Stuck || a.stages.Method == analysis.Paper {
			next.Bound = Bound(e.Bound.String())
		}
		outline.Successors = append(outline.Successors, next)
	}
	return outline
}

// Stage returns a stage by its name, from "S0" on. The names are the same on every run.
func (a *Analysis) Stage(name string) (*Stage, error) {
	if err := a.usable(); err != nil {
		return nil, err
	}

	i, err := a.stages.Graph.Find(name)
	if err != nil {
		return nil, err
	}

	p := a.protocol
	s := &Stage{
		result:       newResult(a.Title, func() []doc.Block { return a.stages.Stage(i) }),
		StageOutline: a.outline(i), Edges: [][2]string{}, Components: [][]string{},
	}

	if a.stages.Method == analysis.Tight {
		stage := a.stages.Tight.Proof[i]
		for _, clock := range stage.Clocks {
			s.Clocks = append(s.Clocks, view.ClockSentence(p.core, stage, clock).String())
		}
		live := view.LiveIn(p.core, stage.Region)
		s.setGraph(p, stagegraph.NewTransformation(p.core, stage.Region.States(), live))
		return s, nil
	}

	s.Paper = a.paperStage(i)
	if i > 0 { // no step leads into the root
		s.setGraph(p, a.stages.Paper.Cases[i].Step.Graph(p.core))
	}
	return s, nil
}

func (s *Stage) setGraph(p *Protocol, graph *stagegraph.Transformation) {
	slices.SortFunc(graph.Arrows, func(x, y stagegraph.Arrow) int {
		return cmp.Or(x.From-y.From, x.To-y.To)
	})
	for _, arrow := range graph.Arrows {
		s.Edges = append(s.Edges, p.twoNames(arrow.From, arrow.To))
	}
	s.Edges = slices.Compact(s.Edges)

	for _, component := range graph.Components() {
		s.Components = append(s.Components, p.stateNames(component))
	}
}

func (a *Analysis) paperStage(i int) *PaperStage {
	p, c := a.protocol, a.stages.Paper.Cases[i]
	s := &PaperStage{
		Phi: view.FormulaText(p.core, c.Formula),
		Pi:  view.ValuationText(p.core, c.Formula.Persistent),
		T:   p.pairNames(c.Formula.Disabled),
	}
	for _, dropped := range a.stages.Paper.Dropped[i] {
		s.Redundant = append(s.Redundant, view.ValuationText(p.core, dropped.Valuation))
	}

	if step := c.Step; step != nil {
		s.Valuation = view.ValuationText(p.core, c.Valuation)
		s.Fast = step.Fast
		s.VeryFast = step.VeryFast
		s.Exp = p.pairNames(step.Expiring)
		s.J = p.pairNames(step.Permanent)
		if step.Drained == nil {
			s.K = p.pairNames(step.Last)
		} else {
			s.I, s.L = p.stateNames(step.Drained), p.pairNames(step.Last)
		}
	}
	return s
}

func (p *Protocol) stateNames(states bitset.Set) []string {
	names := []string{}
	for q := range states.All() {
		names = append(names, p.core.States[q])
	}
	return names
}

func (p *Protocol) twoNames(a, b protocol.State) [2]string {
	return [2]string{p.core.States[a], p.core.States[b]}
}

// pairNames returns nil for a set that was not computed.
func (p *Protocol) pairNames(pairs *protocol.Region) [][2]string {
	if pairs == nil {
		return nil
	}
	names := [][2]string{}
	for pair := range pairs.Pairs() {
		names = append(names, p.twoNames(pair.A, pair.B))
	}
	return names
}
