package view

import (
	"cmp"
	"slices"
	"strings"

	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/notes"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

func (s *Stages) stuckSentence(i int) doc.Text {
	if s.Method == analysis.Paper {
		return s.paperStuck(i)
	}
	return s.tightStuck(i)
}

// Bottleneck returns the transitions behind the slowest step.
func (s *Stages) Bottleneck() []int {
	switch {
	case !s.Proved() || s.Bound == complexity.Zero:
		return nil
	case s.Method == analysis.Paper:
		return s.paperBottleneck()
	}
	return s.tightBottleneck()
}

// tellingStage returns the stage that says most about the result: where the proof stops, or
// else one with the slowest step. If it can, that is the one in which the slow inputs wait.
func (s *Stages) tellingStage() int {
	if stuck := s.firstStuck(); stuck >= 0 {
		return stuck
	}

	var slowest []int
	for i := range s.Graph {
		if bound, isStep := s.stepBound(i); isStep && bound == s.Bound {
			slowest = append(slowest, i)
		}
	}
	if slowest == nil {
		return 0
	}
	if s.Method != analysis.Tight || !s.IsTight() {
		return slowest[0]
	}

	awaited := s.Lower.Awaited(s.Protocol)
	return slices.MaxFunc(slowest, func(i, j int) int {
		return cmp.Compare(s.shareAwaited(i, awaited), s.shareAwaited(j, awaited))
	})
}

// shareAwaited returns the share of a stage's live rules that are among the awaited ones.
func (s *Stages) shareAwaited(i int, awaited []int) float64 {
	region, count := s.Tight.Proof[i].Region, 0
	for _, t := range awaited {
		if region.Has(s.Protocol.Transitions[t].Head) {
			count++
		}
	}
	return float64(count) / float64(len(LiveIn(s.Protocol, region)))
}

// firstStuck returns -1 if the proof stops nowhere.
func (s *Stages) firstStuck() int {
	return slices.IndexFunc(s.Graph, func(stage stagegraph.Stage) bool {
		return stage.Kind == stagegraph.Stuck
	})
}

// stepBound is for the step out of a stage of the tight method, or into one of the paper's.
func (s *Stages) stepBound(i int) (bound complexity.Class, isStep bool) {
	if s.Method == analysis.Tight {
		return s.Tight.Proof[i].Bound(), s.Graph[i].Kind == stagegraph.Transient
	}
	if step := s.Paper.Cases[i].Step; i > 0 && step.Kind == stagegraph.Transient {
		return step.Bound, true
	}
	return complexity.Zero, false
}

// stepFold explains the step that stepBound times.
func (s *Stages) stepFold(i int) doc.Fold {
	name, gist := stagegraph.Name(i), s.role(s.Graph[i].Kind)
	fold := doc.Fold{Key: name}
	bound, isStep := s.stepBound(i)

	switch {
	case s.Method == analysis.Tight:
		fold.Blocks = s.tightStep(i)
		if isStep && bound == complexity.Zero {
			gist = "splits into cases at once"
		} else if isStep {
			gist = "moves on within " + bound.O()
		}
	case i == 0:
		gist = counted(len(s.Graph[0].Edges), "case")
		formula := doc.Code(FormulaText(s.Protocol, s.Paper.Cases[0].Formula))
		fold.Blocks = []doc.Block{doc.P("Φ is %v. Each valuation that satisfies it "+
			"is a case with a successor of its own.", formula)}
	default:
		fold.Blocks = s.paperStep(i)
		if isStep {
			name, gist = stagegraph.Name(s.Paper.Parents[i])+" → "+name, "within "+bound.O()
		}
	}

	fold.Summary = doc.T("%v (%v): %v", doc.Strong(name), s.describeBriefly(i, 90), gist)
	return fold
}

// Stage shows one stage in full.
func (s *Stages) Stage(i int) []doc.Block {
	p, role := s.Protocol, cmp.Or(s.role(s.Graph[i].Kind), "transient")
	heading := doc.T("%v (%v): %v", doc.Strong(stagegraph.Name(i)), role, s.Describe(i))
	blocks := verdict(p, doc.Neutral, heading)
	isHere := func(n notes.Pinned) bool { return n.Stage == i || n.To == i }
	blocks = append(blocks, s.noteList(isHere)...)
	if s.AsPublished {
		blocks = append(blocks, doc.P("%v This is the algorithm as published, which misses cases.",
			doc.Strong("Not a proof.")))
	}

	if s.Method == analysis.Paper {
		return append(blocks, s.paperStage(i)...)
	}
	if always := factWords(describe(p, s.Tight.Proof[0].Region, nil)); always != nil {
		blocks = append(blocks, doc.P("In every stage: %v.", strings.Join(always, "; ")))
	}
	if live := LiveIn(p, s.Tight.Proof[i].Region); live != nil {
		blocks = append(blocks, doc.P("Live rules: %v.", codeList(60, live, p.TransitionText)))
	}
	return append(blocks, s.tightStep(i)...)
}
