package view

import (
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/notes"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Stages shows the stages of an analysis, with the protocol's notes on them.
type Stages struct {
	*analysis.Result
	Notes []notes.Pinned
	Found Findings
}

// NewStages pins the notes.
func NewStages(r *analysis.Result) *Stages { return &Stages{Result: r, Notes: notes.Pin(r)} }

func (s *Stages) facts(i int) []fact {
	if s.Method == analysis.Paper {
		return paperFacts(s.Protocol, s.Paper.Cases[i].Formula)
	}
	if i == 0 {
		return nil
	}

	region := s.Tight.Proof[i].Region
	facts := describe(s.Protocol, region, s.Tight.Proof[0].Region)
	if len(facts) > 3 && LiveIn(s.Protocol, region) == nil {
		return append(facts[:1], fact{words: silentWords})
	}
	return facts
}

// Describe says in words what holds for good in a stage.
func (s *Stages) Describe(i int) string { return strings.Join(s.words(i, s.facts(i)), "; ") }

// describeBriefly keeps to about a width. It leaves out whole facts, and cuts only a first one.
func (s *Stages) describeBriefly(i, width int) string {
	words := s.words(i, s.facts(i))
	text := shortened(words[0], width)
	for _, next := range words[1:] {
		if utf8.RuneCountInString(text+"; "+next) > width {
			return text + "; ..."
		}
		text += "; " + next
	}
	return text
}

const silentWords = "no rule can fire"

func (s *Stages) words(i int, facts []fact) []string {
	// The facts of a silent stage only restate the rules, unless they are few and are its result.
	restatesRules := s.Method == analysis.Tight && (len(facts) > 2 || s.Protocol.HasOutputs())

	switch {
	case i == 0:
		return startWords(s.Protocol)
	case s.Graph[i].Kind == stagegraph.Silent && (restatesRules || facts == nil):
		return []string{silentWords}
	case facts == nil:
		return []string{"no new restriction"}
	}
	return factWords(facts)
}

func startWords(p *protocol.Protocol) []string {
	words := []string{"any input of " + stateList(p, inputSet(p))}
	if p.HasLeaders() {
		words = append(words, "leaders "+p.ConfigText(p.Leaders))
	}
	return words
}

var roles = [...]string{
	stagegraph.StableFalse: "stable: false",
	stagegraph.StableTrue:  "stable: true",
	stagegraph.Silent:      "silent",
	stagegraph.Stuck:       "proof stops here",
}

// role is empty for a transient stage.
func (s *Stages) role(kind stagegraph.Kind) string {
	switch {
	case kind != stagegraph.Silent || !s.Protocol.HasOutputs():
		return roles[kind]
	case s.Verdict == stagegraph.Consensus, s.provedToAgree() && s.Protocol.Assume == nil:
		return "silent, reached only in agreement"
	case s.provedToAgree():
		return "silent; assumed inputs agree"
	}
	return "silent, may disagree"
}

// finalSentence explains a stable or a silent stage.
func (s *Stages) finalSentence(kind stagegraph.Kind) doc.Text {
	switch {
	case kind.Stable():
		return doc.T("Every state that can still occur outputs %v, so the consensus is stable.",
			kind == stagegraph.StableTrue)
	case s.Verdict == stagegraph.Consensus:
		return doc.T("No rule can fire. The other method shows that runs get here only in agreement.")
	case s.provedToAgree():
		return doc.T("No rule can fire. The proof of the predicate shows that inputs%v get here "+
			"only in agreement.", assuming(s.Protocol))
	case s.Protocol.HasOutputs():
		return doc.T("No rule can fire, but agents of both outputs may be left.")
	}
	return doc.T("No rule can fire.")
}
