package view

import (
	"fmt"
	"slices"
	"strings"

	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/finite/logic"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/verify"
)

func failed(p *protocol.Protocol, heading string, f *check.Failure) []doc.Block {
	text := doc.T("%v %v", doc.Strong(heading), failureSentence(p, f))
	return slices.Concat(verdict(p, doc.Bad, text), goalAdvice(p, f), failureBlocks(p, f))
}

func loneAgents(p *protocol.Protocol) []doc.Block {
	wrong := check.LoneAgents(p)
	if wrong == nil {
		return nil
	}
	return []doc.Block{doc.P("A single agent never interacts, and has the wrong output for the "+
		"input %v.", doc.Code(strings.Join(atMost(10, wrong), ", ")))}
}

// Check shows the result of checking small inputs.
func Check(p *protocol.Protocol, r check.Result) []doc.Block {
	if r.Failure != nil {
		return append(failed(p, "Fails.", r.Failure),
			doc.Small("No smaller input fails, and no input of this size has a shorter run that "+
				"shows a fault."))
	}

	claim, tone := doc.T("falls silent"), doc.Good
	if p.Predicate != nil || p.Goal != nil {
		claim = claims(p, "stabilises to the value of %v", "reaches the goal %v for good")
	} else if p.HasOutputs() {
		claim = doc.T("stabilises, and to one output only")
	}
	text := doc.T("%v Every input of 2 to %v agents%v %v.", doc.Strong("Passes."), r.UpTo,
		assuming(p), claim)
	if r.Inputs == 0 {
		text = doc.T("%v There is no input of 2 to %v agents%v.",
			doc.Strong("Nothing was checked."), r.UpTo, assuming(p))
		tone = doc.Caution
	}

	blocks := append(verdict(p, tone, text), loneAgents(p)...)
	return append(blocks, doc.Small("%v, %v. This says nothing of larger populations.",
		counted(r.Inputs, "input"), counted(r.Configs, "configuration")))
}

// Verify shows the result of a proof for every size.
func Verify(p *protocol.Protocol, r *verify.Result) []doc.Block {
	switch r.Outcome {
	case verify.Refuted:
		return failed(p, "Refuted.", r.Failure)
	case verify.Unknown:
		blocks := verdict(p, doc.Caution, doc.T("%v %v is neither proved nor refuted: %v.",
			doc.Strong("Unknown."), claims(p, "%v", "%v"), r.Reason))
		if r.CheckedUpTo >= 2 {
			blocks = append(blocks,
				doc.P("It holds on every input of 2 to %v agents%v.", r.CheckedUpTo, assuming(p)))
		}
		return blocks
	}

	claim := claims(p, "computes %v", "reaches the goal %v for good")
	text := doc.T("%v It %v on every input of two or more agents%v.",
		doc.Strong("Proved."), claim, assuming(p))
	blocks := append(verdict(p, doc.Good, text), loneAgents(p)...)

	means := counted(r.Traps, "trap") + ", " + counted(r.Siphons, "siphon")
	if r.InOutline {
		means = "linear invariants, " + counted(r.Traps, "trap") + ", " + counted(r.Splits, "split")
	}
	return append(blocks, doc.Small("%v (%v).", grounds(p, r), means))
}

// grounds says what a proof rests on.
func grounds(p *protocol.Protocol, r *verify.Result) string {
	var sentences []string
	if p.Predicate != nil {
		sentences = append(sentences,
			fmt.Sprintf("The stage graph (%v method) shows that every run ends stable or silent, "+
				"and Z3 that no such end has a wrong output", r.Analysis.Method))
	}
	if p.Goal != nil && r.Silent {
		sentences = append(sentences,
			"A stage graph shows that every run falls silent, and Z3 that the goal is true there")
	} else if p.Goal != nil {
		sentences = append(sentences,
			"Z3 shows that the goal is true in every configuration that a run can keep coming back to")
	}
	return strings.Join(sentences, ". ")
}

// Holds shows the truth of a formula.
func Holds(p *protocol.Protocol, r *logic.Result) []doc.Block {
	word, tone, kind := "holds", doc.Good, "A witness"
	if !r.Holds {
		word, tone, kind = "does not hold", doc.Bad, "A counterexample"
	}
	blocks := verdict(p, tone, doc.T("%v %v in %v.",
		doc.Code(r.Formula.Text(p)), doc.Strong(word), doc.Code(p.ConfigText(r.Start))))

	because := doc.T("%v is %v", doc.Code(r.Because.Text(p)), r.Value)
	if len(r.Run.Transitions) > 0 {
		blocks = append(blocks, doc.P("%v: after this run, %v.", kind, because))
		blocks = append(blocks, runBlocks(p, r.Run)...)
	} else if r.Because != r.Formula {
		blocks = append(blocks, doc.P("At the start already, %v.", because))
	}

	if r.Expected > 0 {
		blocks = append(blocks, doc.P("Expected interactions until %v holds: %v.",
			doc.Code(r.Target.Text(p)), doc.Strong(rounded(r.Expected, 10))))
	}
	return append(blocks, doc.Small("Decided on all %v that the start reaches.",
		counted(r.Configs, "configuration")))
}
