package view

import (
	"slices"

	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/stagegraph"
	"ppnb/pplib/internal/verify"
)

// Findings is what a card knows beside the upper bound. Any part may be missing.
type Findings struct {
	CheckedUpTo  int64          // the predicate and the goal hold on all inputs up to this size
	Wrong        *check.Failure // a run that contradicts either
	Stall        *check.Failure // a run that never stabilises
	EitherAnswer *check.Failure // of a protocol that claims neither

	Verified *verify.Result
	// NotVerified says why the proof for every size gave no result.
	NotVerified string
}

func (f Findings) provedRight() bool {
	return f.Verified != nil && f.Verified.Outcome == verify.Proved
}

// provedToAgree reports that no assumed input freezes without agreeing. A proved predicate shows
// that, since every end has its value as the only output. A proved goal does not.
func (s *Stages) provedToAgree() bool { return s.Protocol.Predicate != nil && s.Found.provedRight() }

// findings says whether the protocol is right.
func (s *Stages) findings() []doc.Block {
	p, found := s.Protocol, s.Found
	var blocks []doc.Block
	switch {
	case found.Wrong != nil:
		blocks = s.counterexample(found.Wrong)
	case found.EitherAnswer != nil:
		blocks = eitherAnswer(p, found.EitherAnswer)
	case found.provedRight():
		claim := claims(p, "computes %v", "reaches the goal %v for good")
		blocks = []doc.Block{doc.P("%v it %v on every input of two or more agents%v.",
			doc.Strong("Correct for every n:"), claim, assuming(p))}
	case p.Predicate != nil || p.Goal != nil:
		blocks = s.checkedOnly()
	}

	stallIsShown := found.Wrong != nil && found.Wrong.Kind == check.NeverStabilises
	if found.Stall != nil && !stallIsShown {
		blocks = append(blocks, s.counterexample(found.Stall)...)
		if !s.everAgrees() {
			blocks = append(blocks, goalAdvice(p, found.Stall)...)
		}
	} else if s.provedToAgree() && p.Assume != nil && s.Verdict == stagegraph.ConsensusOrSilence {
		blocks = append(blocks, doc.Small("Other inputs may freeze without agreeing."))
	}
	return blocks
}

func (s *Stages) checkedOnly() []doc.Block {
	p, found := s.Protocol, s.Found
	subject, claim := "predicate", claims(p, "Computes %v", "reaches the goal %v for good")
	if p.Predicate == nil {
		subject, claim = "goal", doc.T("Reaches the goal %v for good", goalCode(p))
	}

	checked := doc.P("%v on every input of 2 to %v agents%v.", claim, found.CheckedUpTo, assuming(p))
	if found.CheckedUpTo == 0 {
		checked = doc.P("The %v was not checked: "+
			"there is no input%v that is small enough for this card.", subject, assuming(p))
	}

	if found.NotVerified == "" {
		return []doc.Block{checked}
	}
	return []doc.Block{checked, doc.Small("Not proved for every n: %v.", found.NotVerified)}
}

// everAgrees reports whether the graph has a stable stage. A protocol without one is probably not
// meant to agree.
func (s *Stages) everAgrees() bool {
	isStable := func(stage stagegraph.Stage) bool { return stage.Kind.Stable() }
	return slices.ContainsFunc(s.Graph, isStable)
}

func (s *Stages) counterexample(f *check.Failure) []doc.Block {
	p, heading := s.Protocol, "Counterexample."
	switch {
	case !p.Assumes(f.Input):
		heading = "Outside the assumed inputs:"
	case merelyDisagrees(p, f) && s.everAgrees():
		heading = "It does not always agree."
	case merelyDisagrees(p, f):
		heading = "It does not agree."
	}

	return []doc.Block{
		doc.P("%v %v", doc.Strong(heading), failureSentence(p, f)),
		doc.Fold{Summary: doc.T("A shortest run that shows it"), Blocks: failureBlocks(p, f)},
	}
}

// eitherAnswer is no fault where no predicate is claimed, so neither run is marked as one.
func eitherAnswer(p *protocol.Protocol, f *check.Failure) []doc.Block {
	runs := append(runBlocks(p, f.Run), runBlocks(p, f.Other)...)
	return []doc.Block{
		doc.P("%v %v", doc.Strong("Either answer can win."), failureSentence(p, f)),
		doc.Fold{Summary: doc.T("A shortest run to each answer"), Blocks: runs},
	}
}
