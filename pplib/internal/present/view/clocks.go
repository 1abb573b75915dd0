package view

import (
	"fmt"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
)

// ClockSentence says, in two sentences, what a clock watches and why that gives its class.
func ClockSentence(
	p *protocol.Protocol, stage *certificate.Stage, clock certificate.Clock,
) doc.Text {
	rules := ruleList(p, transitionsWhere(p, movers(p, stage, clock)))

	var name string
	var text doc.Text
	switch c := clock.(type) {
	case *certificate.Potential:
		name, text = "Potential", potentialWords(p, c, rules)
	case *certificate.Duel:
		name, text = "Duel", duelWords(p, c, rules)
	case *certificate.Epidemic:
		name, text = "Epidemic", epidemicWords(p, c, rules)
	case *certificate.Average:
		name, text = averageWords(p, c, rules)
	case *certificate.RandomEpidemic:
		name, text = randomEpidemicWords(p, c, rules)
	case *certificate.WeightedDuel:
		name, text = "Weighted duel", weightedDuelWords(p, c, rules)
	case *certificate.Landscape:
		name, text = "Landscape", landscapeWords(p, c)
	case *certificate.Logarithms:
		name, text = "Logarithms", logarithmsWords(p, c)
	case *certificate.WayOut:
		name, text = "Way out", wayOutWords(p, c, len(stage.Clocks) == 1)
	}
	return doc.T("%v %v", doc.Strong(name+", "+clock.Class().O()+"."), text)
}

// movers tells which transitions move a clock on.
func movers(
	p *protocol.Protocol, stage *certificate.Stage, clock certificate.Clock,
) func(protocol.Transition) bool {
	moves := func(protocol.Transition) bool { return true }
	switch c := clock.(type) {
	case *certificate.Potential:
		moves = func(t protocol.Transition) bool { return c.Weights.Fall(t) > 0 }
	case *certificate.Duel:
		moves = func(t protocol.Transition) bool { return c.Progress(t) > 0 }
	case *certificate.Epidemic:
		moves = func(t protocol.Transition) bool { return c.Progress(t) > 0 }
	case certificate.Linear:
		ticking := certificate.Ticking(p, c, certificate.Live(p, stage.Region))
		moves = func(t protocol.Transition) bool { return ticking.Has(t.Head) }
	case *certificate.WayOut:
		steps := slices.Concat(c.Paths...)
		moves = func(t protocol.Transition) bool { return slices.Contains(steps, t) }
	}
	return func(t protocol.Transition) bool { return stage.Region.Has(t.Head) && moves(t) }
}

func alpha(p *protocol.Protocol, weights certificate.Weights) doc.Text {
	return doc.Code("α = " + quantity(p, weights))
}

// paceWords gives the condition of a pace, and the chance of a step that follows from it.
func paceWords(pace certificate.Pace) (condition, chance string) {
	const enabled = "While such a rule can fire,"
	switch pace {
	case certificate.Partnered:
		return enabled + " and each state in α with several agents can take part in one,", "c·α/n²"
	case certificate.Mutual:
		return enabled + " and any two agents that share a state in α can fire one,", "c·α²/n²"
	case certificate.Universal:
		return "While every agent that α counts can fire one with anyone it meets,", "c·α/n"
	}
	return enabled, "c/n²"
}

func potentialWords(p *protocol.Protocol, c *certificate.Potential, rules doc.Text) doc.Text {
	condition, chance := paceWords(c.Pace())
	return doc.T("The quantity %v never rises, and falls through %v. "+
		"%v a step lowers α with chance at least %v, and those waits add up to %v.",
		alpha(p, c.Weights), rules, condition, chance, c.Bound.Formula())
}

func duelWords(p *protocol.Protocol, c *certificate.Duel, rules doc.Text) doc.Text {
	a, b := doc.Code("#"+p.Name(c.Rivals.A)), doc.Code("#"+p.Name(c.Rivals.B))
	counts := doc.T("Neither %v nor %v ever rises, and both fall", a, b)
	if c.Rivals.A == c.Rivals.B {
		counts = doc.T("The count %v never rises, and falls", a)
	}
	return doc.T("%v through %v. With at least m agents on each side, that fires with chance at least "+
		"c·m²/n², and those waits add up to n².", counts, rules)
}

func epidemicWords(p *protocol.Protocol, c *certificate.Epidemic, rules doc.Text) doc.Text {
	return doc.T("The number α of agents in %v never falls, and rises through %v. While each of "+
		"them can convert every agent outside, a step does so with chance at least "+
		"c·α(n−α)/n², and those waits add up to n log n.", doc.Code(stateList(p, c.Infected)), rules)
}

func averageWords(p *protocol.Protocol, c *certificate.Average, rules doc.Text) (string, doc.Text) {
	condition, chance := paceWords(c.Pace())
	if c.Noise {
		return "Random walk", doc.T("No meeting raises %v on average, and it moves through %v. "+
			"%v it moves with chance at least %v, and a walk between 0 and O(n) can keep that up for "+
			"only about %v steps.", alpha(p, c.Weights), rules, condition, chance, c.Bound.Formula())
	}
	return "Drift", doc.T("No meeting raises %v on average, and meetings with the rules %v lower it. "+
		"%v a step lowers its mean by at least %v, which can last only about %v steps.",
		alpha(p, c.Weights), rules, condition, chance, c.Bound.Formula())
}

const borderWords = "While every meeting of one of them with an agent outside can change α, " +
	"a step does so with chance at least c·α(n−α)/n², and "

func randomEpidemicWords(
	p *protocol.Protocol, c *certificate.RandomEpidemic, rules doc.Text,
) (string, doc.Text) {
	states := doc.Code(stateList(p, c.Infected))
	if c.Fair {
		return "Fair epidemic", doc.T("The number α of agents in %v goes up and down through %v, "+
			"and no meeting changes its mean. "+borderWords+
			"a fair walk reaches 0 or n within about n² interactions.", states, rules)
	}
	return "Biased epidemic", doc.T("The number α of agents in %v may fall, but each meeting "+
		"that can change it raises it on average: %v. "+borderWords+
		"α reaches 0 or n within about n log n interactions, as in a plain epidemic.", states, rules)
}

func weightedDuelWords(p *protocol.Protocol, c *certificate.WeightedDuel, rules doc.Text) doc.Text {
	return doc.T("No meeting raises %v or %v on average, and meetings with the rules %v lower "+
		"both. While each agent of one side can fight each of the other, and both sides weigh "+
		"at least m, that happens with chance at least c·m²/n², and those waits add up to n².",
		alpha(p, c.Sides[0]), doc.Code("β = "+quantity(p, c.Sides[1])), rules)
}

// inCoveredShapes limits a claim to the shapes that a clock covers, unless those are all the open
// ones.
func inCoveredShapes(c *certificate.Cases) (where, ending string) {
	if slices.ContainsFunc(c.List, func(one certificate.Case) bool { return !one.Covered }) {
		return "wherever no other clock runs, and never rises elsewhere in this step",
			"that can last only"
	}
	return "until the run moves on", "that takes at most"
}

func landscapeWords(p *protocol.Protocol, c *certificate.Landscape) doc.Text {
	where, ending := inCoveredShapes(&c.Cases)
	why := "The height is bounded and falls by at least c/n² a step, so " + ending + " about n² steps."
	if c.Bound == complexity.NLogN {
		why = "Roughly, noise pushes the run off any level spot, and its distance from one " +
			"doubles or halves every O(n) steps, so " + ending + " about n log n steps."
	}
	return doc.T("Single steps may raise the height %v, but on average it falls %v. %v",
		doc.Code(heightText(p, c)), where, why)
}

func logarithmsWords(p *protocol.Protocol, c *certificate.Logarithms) doc.Text {
	var factors []int64
	var terms []string
	for _, term := range c.Terms {
		states := bitset.New(len(p.States))
		for _, i := range term.Variables {
			states.Add(c.States[i])
		}
		argument := count(p, states)
		if term.Offset > 0 {
			argument += fmt.Sprint(" + ", term.Offset)
		}
		factors, terms = append(factors, term.Coefficient), append(terms, "H("+argument+")")
	}

	fall := "c/n²"
	if c.Bound == complexity.NLogN {
		fall = "c/n"
	}
	where, ending := inCoveredShapes(&c.Cases)
	return doc.T("With the harmonic number H(m) ≈ log m, the sum %v falls on average by at least "+
		"%v a step %v. Its values differ by only O(log n), so %v about %v steps.",
		doc.Code("Φ = "+signedSum(factors, terms)), fall, where, ending, c.Bound.Formula())
}

func wayOutWords(p *protocol.Protocol, c *certificate.WayOut, alone bool) doc.Text {
	const mostPaths = 4
	var paths []doc.Text
	for _, path := range c.Paths[:min(len(c.Paths), mostPaths)] {
		var steps []doc.Text
		for _, t := range path {
			steps = append(steps, doc.Code(p.RuleText(p.Rules[t.Rule])))
		}
		paths = append(paths, doc.Join(steps, " then "))
	}
	if len(c.Paths) > mostPaths {
		paths = append(paths, doc.Of(counted(len(c.Paths)-mostPaths, "other path")))
	}

	where := "wherever no other clock runs"
	if alone {
		where = "until the run moves on"
	}
	return doc.T("Rules may raise %v, but %v, it can be lowered: by %v. So O(n) lucky steps in "+
		"a row are enough, each with chance at least c/n², and the wait for such luck is %v.",
		alpha(p, c.Weights), where, doc.Join(paths, ", or "), c.Class().O())
}
