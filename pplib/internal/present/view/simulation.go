package view

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/stagegraph"
)

var endings = map[simulate.End]string{
	simulate.Silence:          "fell silent",
	simulate.StableStage:      "entered a stage proved stable",
	simulate.InteractionLimit: "stopped at the limit set by --max-interactions",
	simulate.StepLimit:        "stopped at the budget that --max-steps raises",
}

// OutputName is "true" or "false" if all agents agree, and else "none".
func OutputName(p *protocol.Protocol, c protocol.Config) string {
	if output, agreed := p.Consensus(c); agreed {
		return fmt.Sprint(output)
	}
	return "none"
}

// Simulation shows random runs.
func Simulation(r *simulate.Result, logTime bool) []doc.Block {
	var stages *Stages
	if r.Proof != nil {
		stages = &Stages{Result: analysis.FromProof(r.Protocol, r.Proof)}
	}

	first := firstRun(r, stages, logTime)
	if r.Runs > 1 {
		fold := doc.Fold{Summary: doc.T("The first run"), Blocks: first, Minor: true}
		return append(manyRuns(r), fold)
	}

	blocks := append(oneRun(r), first...)
	if len(r.First.Steps) > 0 {
		blocks = append(blocks, replay(r, stages))
	}
	return blocks
}

func parallelTime(r *simulate.Result, interactions float64) float64 {
	return interactions / float64(r.Start.Size())
}

// firstRun plots the counts of the first run, and says when it entered which stage.
func firstRun(r *simulate.Result, stages *Stages, logTime bool) []doc.Block {
	figure := doc.Figure{
		Picture: countsPlot(r, logTime),
		Alt:     "The number of agents in each state against parallel time.",
	}
	if len(r.First.Entries) == 0 {
		return []doc.Block{figure}
	}

	var entries []doc.Text
	for _, e := range r.First.Entries {
		name, facts := doc.Strong(stagegraph.Name(e.Stage)), stages.describeBriefly(e.Stage, 60)
		when := rounded(parallelTime(r, e.Interactions), 3)
		entries = append(entries, doc.T("%v (%v) at %v", name, facts, when))
	}
	return []doc.Block{
		figure,
		doc.Small("Stages of the tight method, in parallel time: %v.", doc.Join(entries, "; ")),
	}
}

func oneRun(r *simulate.Result) []doc.Block {
	p, run, tone := r.Protocol, r.Results[0], doc.Neutral
	if !run.Finished() {
		tone = doc.Caution
	}
	text := doc.T("From %v the run %v after %v interactions (parallel time %v).",
		doc.Code(p.ConfigText(r.Start)), endings[run.End], doc.Strong(grouped(run.Interactions.Int())),
		rounded(parallelTime(r, run.Interactions.Float()), 4))

	end := doc.T("It ended in %v", doc.Code(shortened(p.ConfigText(run.Final), 200)))
	if p.HasOutputs() {
		agreement := "no agreement"
		if output, agreed := p.Consensus(run.Final); agreed {
			agreement = fmt.Sprint("output ", output)
		}
		end = doc.T("%v, with %v. %v", end, agreement, lastChange(run))
	}
	return append(verdict(p, tone, text), doc.P("%v. Seed %v.", end, r.Seed))
}

func lastChange(run simulate.Run) string {
	interaction := "interaction " + grouped(run.LastOutputChange.Int())
	switch {
	case run.LastOutputChange.Float() == 0:
		return "No output ever changed"
	case run.Rounded:
		return "The last change of output was shortly before " + interaction
	}
	return "The last change of output was at " + interaction
}

func manyRuns(r *simulate.Result) []doc.Block {
	p, mean := r.Protocol, r.Mean(simulate.Length)
	meanTime := parallelTime(r, mean.Mean)
	text := doc.T("%v runs from %v took %v interactions on average "+
		"(95% confidence; parallel time %v).",
		grouped(r.Runs), doc.Code(p.ConfigText(r.Start)), doc.Strong(estimate(mean)),
		rounded(meanTime, 4))

	ends, outputs, tone := map[string]int{}, map[string]int{}, doc.Neutral
	for _, run := range r.Results {
		ends[endings[run.End]]++
		outputs[OutputName(p, run.Final)]++
		if !run.Finished() {
			tone = doc.Caution
		}
	}
	if tone == doc.Caution {
		text = doc.T("%v Some were cut short, so the true mean is higher.", text)
	}

	var table doc.Table
	table.Add("How they ended", shares(ends, r.Runs))
	if p.HasOutputs() {
		table.Add("Output at the end", shares(outputs, r.Runs))
		table.Add("Last change of output", "interaction "+estimate(r.Mean(simulate.LastChange)))
	}
	table.Add("Seed", r.Seed)

	figure := doc.Figure{
		Picture: histogram(r, meanTime), Alt: "A histogram of the runs' parallel times.",
	}
	return append(verdict(p, tone, text), table, figure)
}

// shares writes "false: 50 (25%); true: 150 (75%)".
func shares(counts map[string]int, total int) string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		percent := rounded(100*float64(counts[name])/float64(total), 3)
		parts = append(parts, fmt.Sprintf("%s: %s (%s%%)", name, grouped(counts[name]), percent))
	}
	return strings.Join(parts, "; ")
}
