package view

import (
	"fmt"
	"slices"

	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
)

func configNode(p *protocol.Protocol, id string, c protocol.Config) draw.Node {
	output, agreed := p.Consensus(c)
	node := draw.Node{
		ID: id, Fill: outputFill(output, agreed),
		Lines: labelLines(wrapped(p.ConfigText(c), 30, 3), false),
	}
	if agreed {
		node.Lines = append(node.Lines, draw.Line{Text: fmt.Sprint("all ", output), Small: true})
	}
	return node
}

func lastConfig(run chain.Trace) protocol.Config { return run.Configs[len(run.Configs)-1] }

// turn is a remark on the configuration after so many steps.
type turn struct {
	step   int
	remark string
}

// maxDrawnRun is the most steps of a run that is drawn whole.
const maxDrawnRun = 7

func runBlocks(p *protocol.Protocol, run chain.Trace) []doc.Block {
	return markedRunBlocks(p, run, turn{step: -1})
}

// markedRunBlocks draws a run. A long one has its steps in a fold.
func markedRunBlocks(p *protocol.Protocol, run chain.Trace, marked turn) []doc.Block {
	steps, table := len(run.Transitions), []doc.Block{runTable(p, run, marked)}
	figure := doc.Figure{
		Picture: runPicture(p, run, marked),
		Alt: fmt.Sprintf("A run of %s from %s to %s.",
			counted(steps, "step"), p.ConfigText(run.Configs[0]), p.ConfigText(lastConfig(run))),
	}

	if steps > maxDrawnRun {
		fold := doc.Fold{Summary: doc.T("The %v steps", grouped(steps)), Blocks: table}
		return []doc.Block{figure, fold}
	}
	figure.Fallback = table
	return []doc.Block{figure}
}

func runTable(p *protocol.Protocol, run chain.Trace, marked turn) doc.Table {
	const listed = 300
	table := doc.Table{Header: []string{"step", "rule", "configuration", ""}}
	for i, c := range run.Configs {
		if i >= listed && i != len(run.Transitions) && i != marked.step {
			continue
		}
		rule, remark := "", ""
		if i > 0 {
			rule = p.TransitionText(run.Transitions[i-1])
		}
		if i == marked.step {
			remark = marked.remark
		}
		table.Add(i, rule, p.ConfigText(c), remark)
	}
	return table
}

// runPicture shows of a long run only the first step, the marked one and the last.
func runPicture(p *protocol.Protocol, run chain.Trace, marked turn) *draw.Graph {
	steps := len(run.Transitions)
	landmarks := []int{0, 1, marked.step - 1, marked.step, steps - 1, steps}
	id := func(i int) string { return fmt.Sprint("c", i) }

	picture, previous := &draw.Graph{Sideways: steps <= 2}, 0
	for i, c := range run.Configs {
		if steps > maxDrawnRun && !slices.Contains(landmarks, i) {
			continue
		}

		node := configNode(p, id(i), c)
		node.Double = i == steps
		if i == marked.step {
			node.Fill = draw.AlertFill
			node.Lines = append(node.Lines, labelLines(wrapped(marked.remark, 28, 3), true)...)
		}
		picture.Nodes = append(picture.Nodes, node)
		if i == 0 {
			continue
		}

		label := p.TransitionText(run.Transitions[i-1])
		if i-previous > 1 {
			label = counted(i-previous, "step")
		}
		picture.Edges = append(picture.Edges, draw.Edge{
			From: id(previous), To: id(i), Label: []string{label}, Strong: i == marked.step,
		})
		previous = i
	}
	return picture
}

func failureSentence(p *protocol.Protocol, f *check.Failure) doc.Text {
	input, last := doc.Code(p.InputText(f.Input)), lastConfig(f.Run)
	output, _ := p.Consensus(last)
	switch {
	case f.Kind == check.MissesGoal:
		return missedGoalSentence(p, f)
	case f.Kind == check.WrongAnswer:
		return doc.T("From %v it stabilises to %v, but %v is %v.",
			input, output, predicateCode(p), !output)
	case f.Kind == check.EitherAnswer && p.Predicate != nil:
		return doc.T("From %v it can stabilise to either output, but %v is %v.",
			input, predicateCode(p), !output)
	case f.Kind == check.EitherAnswer:
		return doc.T("From %v it can stabilise to either output.", input)
	case !p.HasOutputs():
		return doc.T("From %v it can reach %v, and then never falls silent.",
			input, doc.Code(p.ConfigText(last)))
	case p.Silent(last):
		return doc.T("From %v it can freeze at %v without agreeing.",
			input, doc.Code(p.ConfigText(last)))
	}
	return doc.T("From %v it can reach %v, and then keeps moving without ever stabilising.",
		input, doc.Code(p.ConfigText(last)))
}

func failureBlocks(p *protocol.Protocol, f *check.Failure) []doc.Block {
	goal := "a stable consensus"
	switch {
	case f.Kind == check.MissesGoal:
		goal = "keeping the goal for good"
	case !p.HasOutputs():
		goal = "silence"
	case f.Kind == check.EitherAnswer && p.Predicate == nil:
		goal = "the output true"
	case f.Kind != check.NeverStabilises:
		goal = "the right answer"
	}
	remark := goal + " is now out of reach"
	if f.Lost == 0 {
		remark = goal + " is out of reach from the start"
	}

	blocks := markedRunBlocks(p, f.Run, turn{f.Lost, remark})
	if f.Kind == check.EitherAnswer {
		blocks = append(blocks, doc.Fold{
			Summary: doc.T("A run to the other output"), Blocks: runBlocks(p, f.Other),
		})
	}
	return blocks
}
