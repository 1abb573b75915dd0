package view

import (
	"slices"
	"strings"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/stagegraph"
)

// maxClocks is how many clocks of a stage are explained.
const maxClocks = 8

// LiveIn lists the transitions that can fire in a region.
func LiveIn(p *protocol.Protocol, region *protocol.Region) []int {
	return transitionsWhere(p, func(t protocol.Transition) bool { return region.Has(t.Head) })
}

// tightStep explains how runs move on from a stage, or why they need not.
func (s *Stages) tightStep(i int) []doc.Block {
	p, stage := s.Protocol, s.Tight.Proof[i]
	var blocks []doc.Block
	if len(stage.Clocks) > 0 {
		blocks = append(blocks, clockList(p, stage))
	}
	blocks = append(blocks, doc.Paragraph(s.conclusion(i)))
	for _, trap := range stage.Traps {
		blocks = append(blocks, doc.P("%v Some agent is always in %v: one starts there, "+
			"and each rule that can ever take one from there puts one back.",
			doc.Strong("Trap."), doc.Code(stateList(p, trap))))
	}

	for _, clock := range stage.Clocks {
		if c, ok := clock.(*certificate.Landscape); ok && len(c.States) == len(mix{}) {
			blocks = append(blocks, landscapeFigure(p, stage, c))
		}
	}
	if live := LiveIn(p, stage.Region); live != nil {
		graph := stagegraph.NewTransformation(p, stage.Region.States(), live)
		blocks = append(blocks, transformationFigure(p, graph))
	}
	return blocks
}

func clockList(p *protocol.Protocol, stage *certificate.Stage) (list doc.List) {
	for _, clock := range stage.Clocks[:min(len(stage.Clocks), maxClocks)] {
		list = append(list, ClockSentence(p, stage, clock))
	}
	if more := len(stage.Clocks) - maxClocks; more > 0 {
		list = append(list, doc.T("And %v, which the certificate lists.", counted(more, "more clock")))
	}
	return list
}

// conclusion says what becomes of the configurations that a stage's clocks do not cover.
func (s *Stages) conclusion(i int) doc.Text {
	stage := s.Tight.Proof[i]
	switch {
	case stage.Kind == stagegraph.Stuck:
		return s.stuckSentence(i)
	case stage.Kind != stagegraph.Transient:
		return s.finalSentence(stage.Kind)
	}

	children := oneOfStages(stage.Children)
	switch len(stage.Clocks) {
	case 0:
		return doc.T("No time passes here: every configuration that a run can reach already "+
			"lies in %v.", children)
	case 1:
		return doc.T("Wherever this does not apply, the run is already in %v.", children)
	}
	return doc.T("Wherever none of these applies, the run is already in %v.", children)
}

// oneOfStages writes "S1, S2 or S3".
func oneOfStages(stages []int) (text string) {
	for k, i := range stages {
		switch {
		case k == 0:
		case k == len(stages)-1:
			text += " or "
		default:
			text += ", "
		}
		text += stagegraph.Name(i)
	}
	return text
}

func (s *Stages) tightStuck(i int) doc.Text {
	p, shape := s.Protocol, s.Tight.Stuck[i]
	canFire := func(t protocol.Transition) bool { return shape.Enables(t.Head) }
	enabled, live := transitionsWhere(p, canFire), LiveIn(p, s.Tight.Proof[i].Region)

	text := doc.T("The proof stops at %v, in configurations with %v: no quantity was found that "+
		"their rules move one way, even on average. The rules still live in the stage are %v",
		stagegraph.Name(i), doc.Strong(shapeText(p, shape)), ruleList(p, live))
	if len(enabled) < len(live) {
		text = doc.T("%v; of those, %v can fire in such a configuration", text, ruleList(p, enabled))
	}
	return doc.T("%v.", text)
}

// tightBottleneck lists the transitions that move one of the slowest clocks.
func (s *Stages) tightBottleneck() []int {
	var tests []func(protocol.Transition) bool
	for _, stage := range s.Tight.Proof {
		for _, clock := range stage.Clocks {
			if clock.Class() == s.Bound {
				tests = append(tests, movers(s.Protocol, stage, clock))
			}
		}
	}

	return transitionsWhere(s.Protocol, func(t protocol.Transition) bool {
		return slices.ContainsFunc(tests, func(moves func(protocol.Transition) bool) bool {
			return moves(t)
		})
	})
}

// shapeText writes a shape, whose counts are 0, 1 or 2 for several.
func shapeText(p *protocol.Protocol, shape protocol.Config) string {
	var parts []string
	for q, count := range shape {
		if count > 0 {
			parts = append(parts, [...]string{"", "one ", "several "}[count]+p.Name(q))
		}
	}
	return strings.Join(parts, ", ")
}
