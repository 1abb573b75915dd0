package view

import (
	"slices"
	"strings"

	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Headline is the sentence that leads the card, given all that was found.
func (s *Stages) Headline() (doc.Text, doc.Tone) {
	if !s.Proved() {
		return s.withoutUpperBound(), doc.Bad
	}

	time := s.timeClause()
	text, tone := doc.T("Reaches a stable consensus %v.", time), doc.Good
	switch {
	case s.Verdict == stagegraph.Silence:
		text = doc.T("Falls silent %v.", time)
	case s.Verdict == stagegraph.Consensus:
	case !s.provedToAgree():
		text = doc.T("Reaches a stable consensus or falls silent %v. "+
			"It may freeze without agreeing.", time)
		tone = doc.Caution
	case s.Protocol.Assume != nil:
		text = doc.T("Given %v, reaches a stable consensus %v.", doc.Code(s.Protocol.Assume.Text), time)
	}

	if s.AsPublished {
		return doc.T("%v The algorithm as published, which misses cases, says: %v",
			doc.Strong("Not a proof."), text), doc.Caution
	}
	if s.Found.Wrong != nil {
		return doc.T("%v %v", text, doc.Strong("The protocol is not correct.")), doc.Caution
	}
	if s.Bound > complexity.Polynomial {
		tone = doc.Caution
	}
	return text, tone
}

func isEndless(r *analysis.Result) bool {
	if r.Lower == nil {
		return false
	}
	_, endless := r.Lower.Argument.(*lower.Endless)
	return endless
}

func (s *Stages) withoutUpperBound() doc.Text {
	switch {
	case s.Lower == nil:
		return doc.Strong("No bound found.")
	case isEndless(s.Result):
		return doc.T("%v Some runs never finish.", doc.Strong("There is no bound."))
	}

	atLeast := doc.T("%v expected interactions",
		doc.Strong(s.Lower.Class.Interactions(complexity.AtLeast)))
	if s.Lower.Class > complexity.Polynomial {
		atLeast = doc.T("at least exponential time, %v", atLeast)
	}
	return doc.T("%v Some inputs take %v.", doc.Strong("No upper bound found."), atLeast)
}

// bounds writes both bounds, as in "Θ(n²)" or "between Ω(n²) and O(n³)".
func bounds(r *analysis.Result, write func(complexity.Class, complexity.Sense) string) string {
	switch {
	case r.IsTight():
		return write(r.Bound, complexity.Exactly)
	case r.Lower != nil:
		return "between " + write(r.Lower.Class, complexity.AtLeast) + " and " +
			write(r.Bound, complexity.AtMost)
	}
	return write(r.Bound, complexity.AtMost)
}

// timeClause states the bounds.
func (s *Stages) timeClause() doc.Text {
	if s.Bound == complexity.Zero {
		return doc.T("%v, with 0 interactions", doc.Strong("from the start"))
	}

	time := doc.T("in %v expected interactions",
		doc.Strong(bounds(s.Result, complexity.Class.Interactions)))
	if s.Bound >= complexity.Polynomial { // dividing by n changes nothing
		return time
	}
	return doc.T("%v (parallel time %v)", time, bounds(s.Result, complexity.Class.ParallelTime))
}

// Claim is the verdict in a few words.
func Claim(r *analysis.Result) string {
	switch {
	case isEndless(r):
		return "some runs never finish"
	case !r.Proved() && r.Lower != nil:
		return "at least " + r.Lower.Class.Interactions(complexity.AtLeast)
	case !r.Proved():
		return "no bound found"
	}

	joint := " in "
	if r.Lower != nil && !r.IsTight() {
		joint = ", "
	}
	claim := strings.ReplaceAll(string(r.Verdict), "-", " ") + joint +
		bounds(r, complexity.Class.Interactions)
	if r.AsPublished {
		claim += " (as published; not a proof)"
	}
	return claim
}

// Certified shows the verdict on a certificate. flaw is empty if it holds.
func Certified(r *analysis.Result, flaw string) []doc.Block {
	if flaw != "" {
		refusal := doc.T("%v %v.", doc.Strong("The certificate is refused:"), flaw)
		return verdict(r.Protocol, doc.Bad, refusal)
	}

	sentence, tone := (&Stages{Result: r}).Headline()
	var checked []string
	if r.Proved() {
		checked = append(checked,
			"the closure, clocks, traps and coverage of "+counted(len(r.Graph), "stage"))
	} else {
		tone = doc.Caution
	}
	if r.Lower != nil {
		checked = append(checked, "the argument for the lower bound")
	}

	return slices.Concat(
		verdict(r.Protocol, tone, doc.T("%v %v", doc.Strong("The certificate holds."), sentence)),
		slowInputs(r),
		lowerMeaning(r),
		[]doc.Block{doc.Small("Checked %v.", strings.Join(checked, ", and "))},
	)
}
