package view

import (
	"fmt"
	"slices"
	"strings"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/notes"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

// maxDrawnSteps bounds the transformation graphs of one card, and with them its size and time.
const maxDrawnSteps = 12

// Card is the answer to a protocol.
func (s *Stages) Card() []doc.Block {
	p, groups := s.Protocol, s.fold()
	sentence, tone := s.Headline()
	telling := s.tellingStage()

	// How fast it is matters less if it is wrong.
	first, second := append(slowInputs(s.Result), s.obstacle()...), s.findings()
	if s.Found.Wrong != nil {
		first, second = second, first
	}

	return slices.Concat(
		verdict(p, tone, sentence),
		warnings(p),
		rateFactor(p),
		first,
		second,
		[]doc.Block{s.graphs(groups, telling)},
		s.noteList(func(notes.Pinned) bool { return true }),
		s.otherSteps(groups, telling),
		lowerMeaning(s.Result),
		[]doc.Block{s.footer()},
	)
}

// verdict opens an output.
func verdict(p *protocol.Protocol, tone doc.Tone, text doc.Text) []doc.Block {
	return []doc.Block{doc.Verdict{Title: p.Title, Tone: tone, Text: text}}
}

// obstacle says what stops the proof, if anything does.
func (s *Stages) obstacle() []doc.Block {
	stuck := s.firstStuck()
	if stuck < 0 {
		return nil
	}
	return []doc.Block{doc.P("%v", s.stuckSentence(stuck))}
}

// slowInputs names the inputs of the lower bound, and says why they are slow.
func slowInputs(r *analysis.Result) []doc.Block {
	if r.Lower == nil {
		return nil
	}
	inputs, why := SlowInputs(r.Protocol, r.Lower), WhySlow(r.Protocol, r.Lower)
	return []doc.Block{doc.P("%v %v. %v", doc.Strong("Slow inputs:"), inputs, why)}
}

// lowerMeaning is the small print that says exactly what the lower bound claims.
func lowerMeaning(r *analysis.Result) []doc.Block {
	if r.Lower == nil {
		return nil
	}
	return []doc.Block{doc.Small("%v", LowerMeaning(r.Lower, r.IsTight()))}
}

// graphs shows the stage graph, and one stage's picture and reasons beside it.
func (s *Stages) graphs(groups []*group, telling int) doc.Block {
	details := pictureFirst(s.stepFold(telling))
	if s.Graph[telling].Kind == stagegraph.Stuck {
		said := s.stuckSentence(telling).String() // as the obstacle
		details.Blocks = slices.DeleteFunc(details.Blocks, func(block doc.Block) bool {
			paragraph, ok := block.(doc.Paragraph)
			return ok && doc.Text(paragraph).String() == said
		})
	} else if s.Bound != complexity.Zero {
		details.Summary = doc.T("The slowest step, %v", details.Summary)
	}
	return doc.Beside{Graph: s.figure(groups), Details: details}
}

// pictureFirst keeps a long list of reasons from pushing a step's picture out of sight.
func pictureFirst(fold doc.Fold) doc.Fold {
	for i, block := range fold.Blocks {
		if _, isFigure := block.(doc.Figure); isFigure {
			fold.Blocks = slices.Concat([]doc.Block{block}, fold.Blocks[:i], fold.Blocks[i+1:])
			break
		}
	}
	return fold
}

// otherSteps has a fold for each node of the stage graph but one.
func (s *Stages) otherSteps(groups []*group, shown int) []doc.Block {
	var blocks []doc.Block
	steps, finals := 1, doc.Fold{Summary: doc.T("The final stages"), Minor: true}
	for _, g := range groups {
		switch i := g.first(); {
		case i == shown:
		case len(s.Graph[i].Edges) == 0 && s.Graph[i].Kind != stagegraph.Stuck:
			finals.Blocks = append(finals.Blocks, pictureFirst(s.stepFold(i)))
		default:
			steps++
			if steps <= maxDrawnSteps {
				blocks = append(blocks, pictureFirst(s.stepFold(i)))
			}
		}
	}

	if finals.Blocks != nil {
		blocks = append(blocks, finals)
	}
	if steps > maxDrawnSteps {
		blocks = append(blocks, doc.Small("The command %v shows any other step.", doc.Code("stage")))
	}
	return blocks
}

func (s *Stages) footer() doc.Block {
	method := "Tight method, proof checked"
	if s.Method == analysis.Paper {
		method = "Method of Blondin, Esparza and Kučera (CONCUR 2018)"
	} else if !s.Proved() {
		method = "Tight method"
	}

	size := fmt.Sprintf("%s: %s (%s final), depth %d.",
		method, counted(len(s.Graph), "stage"), grouped(s.Graph.Leaves()), s.Graph.Depth())
	return doc.Small("%v", strings.Join(append([]string{size}, s.Remarks...), " "))
}
