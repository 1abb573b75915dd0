// Package paper builds the stage tree of Blondin, Esparza and Kučera, "Automatic Analysis of
// Expected Termination Time for Population Protocols" (CONCUR 2018), Sections 4 and 5.
// docs/paper-method.md says how the paper is read and where it is corrected.
package paper

import (
	"context"
	"errors"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

// ErrGaveUp is returned when Options.GiveUp ends the search.
var ErrGaveUp = errors.New("the paper's method cannot improve on the known result")

// Options adjusts the search.
type Options struct {
	// AsPublished leaves out the corrections to K and L. The result is then not a proof.
	AsPublished bool
	MaxStages   int
	// GiveUp, if set, sees the kind and the bound of each case.
	GiveUp func(stagegraph.Kind, complexity.Class) bool
}

// Case is one valuation of a stage and the successor that it leads to.
type Case struct {
	Valuation Valuation // ν
	Step      *Step     // nil at the root
	Formula   *Formula  // S_ν
}

// Tree is a stage graph in which equal stages are not merged.
type Tree struct {
	Protocol *protocol.Protocol
	Graph    stagegraph.Graph
	Cases    []*Case         // by stage: the case that leads to it
	Parents  []int           // by stage; -1 at the root
	Dropped  map[int][]*Case // by stage: the cases dropped as redundant
}

type search struct {
	ctx context.Context
	Options
	*Tree
	steps        map[stepKey]*Step
	regions      map[string]*protocol.Region // one pointer for equal sets of disabled heads
	formulas     map[formulaKey]*Formula
	words, looks int
	nextReport   int
}

type stepKey struct {
	disabled   *protocol.Region
	persistent string
}

type formulaKey struct {
	disabled, anyPair *protocol.Region
	valuations        string
}

// Analyze builds the tree breadth first.
func Analyze(ctx context.Context, p *protocol.Protocol, options Options) (*Tree, error) {
	if options.MaxStages == 0 {
		options.MaxStages = DefaultMaxStages
	}
	if options.GiveUp == nil {
		options.GiveUp = func(stagegraph.Kind, complexity.Class) bool { return false }
	}

	root := &Tree{
		Protocol: p, Graph: stagegraph.Graph{{}}, Cases: []*Case{{Formula: initialFormula(p)}},
		Parents: []int{-1}, Dropped: map[int][]*Case{},
	}
	s := &search{
		ctx: ctx, Options: options, Tree: root,
		steps:    map[stepKey]*Step{},
		regions:  map[string]*protocol.Region{},
		formulas: map[formulaKey]*Formula{},
	}

	for i := 0; i < len(s.Graph); i++ {
		if s.Graph[i].Kind == stagegraph.Transient {
			if err := s.expand(i); err != nil {
				return nil, err
			}
		}
	}
	return s.Tree, nil
}

// initialFormula says that the leaders and some input are there, and nothing else.
func initialFormula(p *protocol.Protocol) *Formula {
	n := len(p.States)
	f := &Formula{
		Persistent: newValuation(n), Disabled: protocol.NewRegion(n), Literals: newValuation(n),
		AnyState: bitset.New(n),
	}
	for q, most := range p.FullStart() {
		f.AnyState.Put(q, most > 0)
		f.Literals.Present.Put(q, p.Leaders[q] > 0)
		f.Literals.One.Put(q, most == 1)
	}
	f.Literals.Absent.Union(f.AnyState.Complement(n))
	return f
}

// expand gives a stage a child for each of its cases.
func (s *search) expand(i int) error {
	cases, err := s.casesOf(s.Cases[i].Formula)
	if err != nil {
		return err
	}

	edges := make([]stagegraph.Edge, 0, len(cases))
	for _, c := range cases {
		// A stable or dead case ends well even if it repeats a stage, so it stays as a leaf.
		if c.Step.Kind == stagegraph.Transient && s.redundant(i, c.Formula) {
			s.Dropped[i] = append(s.Dropped[i], c)
			s.Graph[i].Kind = stagegraph.Stuck
			if s.GiveUp(stagegraph.Stuck, c.Step.Bound) {
				return ErrGaveUp
			}
		} else {
			edges = append(edges, stagegraph.Edge{To: len(s.Graph), Bound: c.Step.Bound})
			s.Graph = append(s.Graph, stagegraph.Stage{Kind: c.Step.Kind})
			s.Cases, s.Parents = append(s.Cases, c), append(s.Parents, i)
		}
	}

	s.Graph[i].Edges = edges
	if len(cases) == 0 {
		s.Graph[i].Kind = stagegraph.Stuck
	}
	return s.spend(len(cases), 10*len(cases))
}

// redundant reports whether a successor says nothing new against one of its ancestors.
func (s *search) redundant(parent int, f *Formula) bool {
	for i := parent; i >= 0; i = s.Parents[i] {
		if s.Cases[i].Formula.makesRedundant(f) {
			return true
		}
	}
	return false
}

// casesOf returns a case for each valuation of a stage.
func (s *search) casesOf(f *Formula) (cases []*Case, err error) {
	if f.cases != nil {
		return f.cases, nil
	}

	var transitions []protocol.Transition
	for _, t := range s.Protocol.Transitions {
		if !f.Disabled.Has(t.Head) && !f.Persistent.disables(t.Head) {
			transitions = append(transitions, t)
		}
	}
	s.looks += len(s.Protocol.Transitions)

	persistent := newValuation(len(s.Protocol.States))
	f.valuations(len(s.Protocol.States), func(v Valuation) bool {
		persistentPart(persistent, v, transitions)
		step := s.step(persistent, f.Disabled)
		cases = append(cases, &Case{v.clone(), step, s.intern(step, step.successor(v))})

		err = s.spend(20+4*len(v.Absent), 50+len(transitions))
		if err == nil && len(s.Graph)+len(cases) > 2*s.MaxStages {
			err = s.overBudget()
		}
		if s.GiveUp(step.Kind, step.Bound) {
			err = ErrGaveUp
		}
		return err == nil
	})

	f.cases = cases
	return cases, err
}

// step computes each step once.
func (s *search) step(persistent Valuation, disabled *protocol.Region) *Step {
	var buffer [64]byte
	key := persistent.appendKey(buffer[:0])
	if step, ok := s.steps[stepKey{disabled, string(key)}]; ok {
		return step
	}

	step := newStep(s.Protocol, persistent.clone(), disabled, s.AsPublished)
	s.steps[stepKey{disabled, string(key)}] = step
	s.words += 60
	if step.Kind == stagegraph.Transient {
		s.words += 5 * len(s.Protocol.States) * len(persistent.Absent)
		s.looks += 20 * len(s.Protocol.Transitions)
	}

	if step.After != disabled {
		if known, ok := s.regions[step.After.Key()]; ok {
			step.After = known
		} else {
			s.regions[step.After.Key()] = step.After
		}
	}
	return step
}

// intern lets equal stages share their cases, which are most of the work.
func (s *search) intern(step *Step, f *Formula) *Formula {
	if step.Kind != stagegraph.Transient {
		return f
	}

	valuations := f.Literals.appendKey(f.Persistent.appendKey(nil))
	key := formulaKey{f.Disabled, f.AnyPair, string(valuations)}
	if known, ok := s.formulas[key]; ok {
		return known
	}
	s.formulas[key] = f
	s.words += 50 + len(key.valuations)/4
	return f
}
