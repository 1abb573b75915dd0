package view

import (
	"fmt"

	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
)

// assuming is the clause that limits a claim to the inputs that the protocol is meant for.
func assuming(p *protocol.Protocol) doc.Text {
	if p.Assume == nil {
		return nil
	}
	return doc.T(" with %v", doc.Code(p.Assume.Text))
}

func predicateCode(p *protocol.Protocol) doc.Text {
	return doc.Code(shortened(p.Predicate.Text, 100))
}

func goalCode(p *protocol.Protocol) doc.Text {
	return doc.Code(shortened(p.Goal.Text, 100))
}

// claims joins what a protocol says of its predicate and of its goal. Each format takes one %v.
func claims(p *protocol.Protocol, ofPredicate, ofGoal string) doc.Text {
	var parts []doc.Text
	if p.Predicate != nil {
		parts = append(parts, doc.T(ofPredicate, predicateCode(p)))
	}
	if p.Goal != nil {
		parts = append(parts, doc.T(ofGoal, goalCode(p)))
	}
	return doc.Join(parts, " and ")
}

func missedGoalSentence(p *protocol.Protocol, f *check.Failure) doc.Text {
	last, verb := lastConfig(f.Run), "keep coming back to"
	if p.Silent(last) {
		verb = "end at"
	}
	return doc.T("From %v it can %v %v, where the goal %v is false.",
		doc.Code(p.InputText(f.Input)), verb, doc.Code(p.ConfigText(last)), goalCode(p))
}

// merelyDisagrees reports whether a failure is no more than a lack of consensus in a protocol that
// has not said what it computes. It may be meant to elect or to count.
func merelyDisagrees(p *protocol.Protocol, f *check.Failure) bool {
	return f.Kind == check.NeverStabilises && p.HasOutputs() && p.Predicate == nil
}

// goalAdvice suggests a goal after such a failure, with an example that is true at its end.
func goalAdvice(p *protocol.Protocol, f *check.Failure) []doc.Block {
	if !merelyDisagrees(p, f) || p.Goal != nil {
		return nil
	}

	last := lastConfig(f.Run)
	example := last.Occupied()[0]
	for _, q := range last.Occupied() {
		if p.Output[q] {
			example = q
		}
	}
	return []doc.Block{doc.P("If it is meant to elect or to count rather than to agree, say what "+
		"must hold in the end, as in %v.",
		doc.Code(fmt.Sprintf("goal: #%s = %d", p.Name(example), last[example])))}
}
