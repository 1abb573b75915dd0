package view

import (
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/solve/sample"
)

// replayData is what replay.js reads.
type replayData struct {
	Names   []string     `json:"names"`
	Colours []string     `json:"colours"`
	Inks    []string     `json:"inks"` // of a name on its colour
	Start   []int        `json:"start"`
	Stage   int          `json:"stage"`
	Steps   []replayStep `json:"steps"`
	Rules   []string     `json:"rules"`
	Ending  string       `json:"ending"`
}

// replayStep is two agents, their new states, the rule, the interaction's number and the stage.
type replayStep [7]int64

func replay(r *simulate.Result, stages *Stages) doc.Block {
	data := newReplayData(r)
	frames := data.record(r)
	block := doc.Replay{Data: data, Still: doc.Figure{
		Picture: data.still(frames),
		Alt:     "The agents as coloured dots at the start, the middle and the end of the run.",
		Caption: "Stills of the run. In a trusted notebook, they become a player.",
	}}
	if stages != nil {
		graph := stages.figure(stages.fold())
		graph.Caption = strings.TrimSpace("The stages of the tight method. " + graph.Caption)
		block.Stages = []doc.Block{graph}
	}
	return block
}

// newReplayData has everything but the steps.
func newReplayData(r *simulate.Result) *replayData {
	data := &replayData{Stage: stageAt(r, 0), Ending: "The run " + endings[r.Results[0].End] + "."}
	if r.First.Truncated {
		data.Ending = "The replay ends here; the run went on."
	}

	colours := stateColours(r.Protocol, allStates(r.Protocol))
	for q, count := range r.Start {
		data.Names = append(data.Names, r.Protocol.Name(q))
		data.Colours = append(data.Colours, colours[q])
		data.Inks = append(data.Inks, draw.InkOn(colours[q]))
		data.Start = append(data.Start, slices.Repeat([]int{q}, int(count))...)
	}
	return data
}

// record gives the run's steps to agents, and returns the start, the middle and the end.
// The agents in one state are alike, so any of them will do.
func (data *replayData) record(r *simulate.Result) []frame {
	const largestInJavaScript = 1 << 53
	p, steps, agents := r.Protocol, r.First.Steps, slices.Clone(data.Start)
	random := sample.New(r.Seed, math.MaxUint64)
	pick := func(q protocol.State, except int) int {
		for {
			agent := int(random.Below(int64(len(agents))))
			if agents[agent] == q && agent != except {
				return agent
			}
		}
	}

	frames := []frame{{[]string{"the start"}, data.Start}}
	for i, step := range steps {
		rule := p.Rules[p.Transitions[step.Transition].Rule]
		a := pick(rule.Left[0], -1)
		b := pick(rule.Left[1], a)
		agents[a], agents[b] = rule.Right[0], rule.Right[1]

		data.Steps = append(data.Steps, replayStep{
			int64(a), int64(b), int64(agents[a]), int64(agents[b]),
			int64(data.ruleNumber(p.RuleText(rule))),
			int64(min(step.Interactions, largestInJavaScript)),
			int64(stageAt(r, step.Interactions)),
		})
		if last := len(steps) - 1; i == last/2 || i == last {
			caption := []string{"after interaction", rounded(step.Interactions, 9)}
			frames = append(frames, frame{caption, slices.Clone(agents)})
		}
	}
	return frames
}

// ruleNumber adds a rule that is new.
func (data *replayData) ruleNumber(text string) int {
	if !slices.Contains(data.Rules, text) {
		data.Rules = append(data.Rules, text)
	}
	return slices.Index(data.Rules, text)
}

// stageAt returns the stage of the first run after so many interactions.
func stageAt(r *simulate.Result, interactions float64) (stage int) {
	for _, e := range r.First.Entries {
		if e.Interactions <= interactions {
			stage = e.Stage
		}
	}
	return stage
}

type frame struct {
	caption []string // by line
	agents  []int
}

func (f frame) captionAround(centre draw.Point) (group draw.Group) {
	const size, lineHeight = 11, 14
	baseline := centre.Y + 0.35*size - lineHeight*float64(len(f.caption)-1)/2
	for _, line := range f.caption {
		at := draw.Point{X: centre.X, Y: baseline}
		group.Texts = append(group.Texts, draw.Text{Text: line, At: at, Size: size, Colour: draw.Ink})
		baseline += lineHeight
	}
	return group
}

// still draws some frames side by side, for readers whose notebook runs no scripts.
func (data *replayData) still(frames []frame) *draw.Scene {
	const size, ring = 190, 68
	scene := &draw.Scene{Width: float64(size * len(frames)), Height: size - 20}
	for i, f := range frames {
		centre := draw.Point{X: float64(size*i + size/2), Y: scene.Height / 2}
		radius := min(12, 195/float64(len(f.agents)))
		scene.Groups = append(scene.Groups, f.captionAround(centre))

		for agent, q := range f.agents {
			sin, cos := math.Sincos(2 * math.Pi * float64(agent) / float64(len(f.agents)))
			at := draw.Point{X: centre.X + ring*sin, Y: centre.Y - ring*cos}
			scene.Groups = append(scene.Groups, data.dot(q, at, radius))
		}
	}
	return scene
}

// dot draws an agent, with the name of its state if that fits.
func (data *replayData) dot(q int, at draw.Point, radius float64) draw.Group {
	disc := draw.Path{Steps: draw.Ellipse(at, radius, radius), Fill: data.Colours[q]}
	group := draw.Group{Class: "node", Paths: []draw.Path{disc}}
	letters := float64(utf8.RuneCountInString(data.Names[q]))
	if letters > 4 || radius < 7 {
		return group
	}

	name := draw.Text{Text: data.Names[q], At: at, Colour: data.Inks[q]}
	name.Size = radius * min(1.1, 2.6/letters)
	name.At.Y += 0.35 * name.Size
	if letters > 1 {
		name.Width = 0.62 * name.Size * letters
	}
	group.Texts = []draw.Text{name}
	return group
}
