package view

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// maxAwaitedRules bounds the rules that the reason for a lower bound names.
const maxAwaitedRules = 4

// WhySlow says in plain words whom the slow inputs wait for, and through which rules.
func WhySlow(p *protocol.Protocol, proof *lower.Proof) doc.Text {
	awaited := proof.Awaited(p)
	sortByRule(p, awaited)

	why := slowWords{p, proof, awaited}.argument()
	if p.Goal != nil {
		return doc.T("%v The goal may hold sooner: this lower bound is not about it.", why)
	}
	return why
}

// slowWords has a method for each kind of argument. In all of them, "a few" is a number that does
// not grow with n.
type slowWords struct {
	p       *protocol.Protocol
	proof   *lower.Proof
	awaited []int
}

func (w slowWords) argument() doc.Text {
	switch argument := w.proof.Argument.(type) {
	case *lower.Untouched:
		return w.untouched()
	case *lower.Needles:
		return w.needles()
	case *lower.Countdown:
		return w.countdown(argument)
	case *lower.LateChange:
		return w.lateChange(argument)
	case *lower.Messenger:
		return w.messenger()
	case *lower.FairWalk:
		return w.fairWalk(argument)
	case *lower.Barrier:
		return w.barrier(argument)
	case *lower.Weed:
		return w.weed(argument)
	case *lower.Endless:
		return w.endless(argument)
	}
	return doc.T("The argument %v proves it.", doc.Code(w.proof.Argument.Name()))
}

func (w slowWords) states(states bitset.Set) doc.Text { return doc.Code(stateList(w.p, states)) }

// sum writes a weighted count.
func (w slowWords) sum(weights []int64) doc.Text {
	return doc.Code(cmp.Or(quantity(w.p, weights), "0"))
}

func (w slowWords) rules() doc.Text {
	return codeList(maxAwaitedRules, w.awaited, w.p.TransitionText)
}

// through names the awaited rules in a clause, if there are any.
func (w slowWords) through() doc.Text {
	if len(w.awaited) == 0 {
		return nil
	}
	return doc.T(", through %v", w.rules())
}

// takingPart returns those of the states that are in the head of an awaited rule. Without any, it
// returns them all.
func (w slowWords) takingPart(states bitset.Set) bitset.Set {
	heads := bitset.New(len(w.p.States))
	for _, i := range w.awaited {
		heads.Add(w.p.Transitions[i].Head.A)
		heads.Add(w.p.Transitions[i].Head.B)
	}

	heads.Intersect(states)
	if heads.Empty() {
		return states
	}
	return heads
}

func (w slowWords) stepStates() bitset.Set {
	step := bitset.New(len(w.p.States))
	for i, count := range w.proof.Family.Step {
		if count > 0 {
			step.Add(w.p.Inputs[i].State)
		}
	}
	return step
}

// task says that some states fill, and must be emptied again.
func (w slowWords) task(states bitset.Set) doc.Text {
	filling := "With constant probability a fixed share of all agents gets into"
	if states.Meets(w.stepStates()) {
		filling = "A fixed share of all agents starts in"
	}
	if states.Count() > 1 {
		filling += " the set"
	}
	return doc.T("%v %v, and the run is not over until only a few are there.",
		filling, w.states(states))
}

// count names a weighted count of the agents that a task has just spoken of.
func (w slowWords) count(weights lower.Weights) doc.Text {
	heaviest := slices.Max(weights)
	isLighter := func(weight int64) bool { return 0 < weight && weight < heaviest }
	if slices.ContainsFunc(weights, isLighter) {
		return doc.T("their weighted count %v", w.sum(weights))
	}
	return doc.T("their number")
}

func (w slowWords) untouched() doc.Text {
	step := w.stepStates()
	where := w.states(step)
	if step.Count() > 1 {
		where = doc.T("each of %v", where)
	}
	return doc.T("The run cannot be over while many agents in %v have never met anyone. "+
		"It takes about n log n interactions until all but a few have had a turn.", where)
}

func (w slowWords) needles() doc.Text {
	needles := w.p.Initial(w.proof.Family.At(2)).Support()
	return doc.T("The run is not over at the start, yet the crowd is idle. Nothing happens until "+
		"two of the few agents in %v meet%v, and two given agents meet only once in about n² "+
		"interactions.", w.states(w.takingPart(needles)), w.through())
}

func (w slowWords) countdown(a *lower.Countdown) doc.Text {
	many := lower.Without(a.Weights.Support(), a.Rare)
	falling, them := doc.T("%v Their number falls", w.task(many)), "them"
	if w.awaitsEachLoss(many) {
		number := lower.CountOf(w.p, many)
		isNoLoss := func(i int) bool { return number.Change(w.p.Transitions[i]) >= 0 }
		w.awaited = slices.DeleteFunc(w.awaited, isNoLoss)
	} else {
		falling = doc.T("%v So the count %v must fall to a constant, and it falls",
			w.task(many), w.sum(a.Weights))
		them = "the counted agents"
	}
	rare := w.states(w.takingPart(a.Rare))

	switch w.proof.Class {
	case complexity.NLogN:
		return doc.T("%v only when one of %v is picked%v. It takes about n log n interactions to "+
			"pick all but a few.", falling, them, w.through())

	case complexity.Quadratic:
		meeting := doc.T("two of %v meet", them)
		if w.awaitsAmong(a.Rare, 1) {
			meeting = doc.T("two meet among %v and the few in %v", them, rare)
		}
		return doc.T("%v only when %v%v. The last few take about n² interactions to find each "+
			"other.", falling, meeting, w.through())

	case complexity.QuadraticLog:
		if w.awaitsAmong(a.Rare, 2) {
			them += " or another of the few"
		}
		return doc.T("%v only when one of the few agents in %v meets one of %v%v. Those few take "+
			"about n² log n interactions to meet them all.", falling, rare, them, w.through())
	}
	return doc.T("%v only when two of the few agents in %v meet%v. They meet once in about n² "+
		"interactions, and must do so about n times.", falling, rare, w.through())
}

// awaitsEachLoss reports whether only awaited rules lower the number of agents in the states.
// With weights, other rules may do so and still keep the proof's count.
func (w slowWords) awaitsEachLoss(states bitset.Set) bool {
	number := &lower.Countdown{Weights: lower.CountOf(w.p, states)}
	losses := (&lower.Proof{Family: w.proof.Family, Argument: number}).Awaited(w.p)

	others := bitset.New(len(w.p.Transitions))
	for _, i := range losses {
		others.Add(i)
	}
	for _, i := range w.awaited {
		others.Remove(i)
	}
	return others.Empty()
}

// awaitsAmong reports whether an awaited rule has at least so many agents in the states.
func (w slowWords) awaitsAmong(states bitset.Set, agents int) bool {
	return slices.ContainsFunc(w.awaited, func(i int) bool {
		return lower.AgentsIn(states, w.p.Transitions[i].Head) >= agents
	})
}

// filling says how the wrong states come to have many agents.
func (w slowWords) filling(a *lower.LateChange) doc.Text {
	if a.Potential.Support().Empty() {
		return w.task(a.Wrong)
	}
	return doc.T("Late in the run only a few agents are left in %v, while a fixed share of all "+
		"agents can be in %v, where they cannot stay.", w.states(a.Few()), w.states(a.Wrong))
}

func (w slowWords) lateChange(a *lower.LateChange) doc.Text {
	return doc.T("%v To leave %v, they must wait for one of the last agents in %v%v. Those take "+
		"about n² log n interactions to meet them all.",
		w.filling(a), w.states(a.Wrong), w.states(w.takingPart(a.Few())), w.through())
}

func (w slowWords) weed(a *lower.Weed) doc.Text {
	if len(w.awaited) == 0 {
		return doc.T("%v But their number never falls.", w.filling(&a.LateChange))
	}
	return doc.T("%v But the agents in %v spread like an epidemic, and only the few agents in %v "+
		"can take them back%v. While the epidemic has a minority, a step back is about n times "+
		"less likely than a step forward, yet the run needs about n more steps back than forward.",
		w.filling(&a.LateChange), w.states(a.Wrong), w.states(w.takingPart(a.Few())), w.through())
}

func (w slowWords) messenger() doc.Text {
	var example doc.Text // a messenger's awaited rules are not all that carry the news
	if len(w.awaited) > 0 {
		example = doc.T(", for instance through %v", w.rules())
	}
	return doc.T("The two inputs differ in only a few agents, yet all but a few must end in "+
		"different states in the two runs. Only a few agents at a time carry that news, and the "+
		"others must hear it from them%v. A few agents need about n² log n interactions to meet "+
		"all others. So one of the two inputs takes at least that long; the proof does not say "+
		"which.", example)
}

func (w slowWords) fairWalk(a *lower.FairWalk) doc.Text {
	positive, negative := slices.Clone(a.Weights), slices.Clone(a.Weights)
	for q, weight := range a.Weights {
		positive[q], negative[q] = max(0, weight), max(0, -weight)
	}

	return doc.T("The run starts with %v and %v nearly equal, and is not over until one leads by "+
		"a fixed share of n. The lead changes%v, but on average neither side gains. Such a fair "+
		"walk needs about n² steps or more to go that far.",
		w.sum(positive), w.sum(negative), w.through())
}

func (w slowWords) barrier(a *lower.Barrier) doc.Text {
	return doc.T("%v So %v must fall%v. But it rises on average while they are a small share, so "+
		"that takes an exponentially unlikely streak of luck.",
		w.task(a.Weights.Support()), w.count(a.Weights), w.through())
}

func (w slowWords) endless(a *lower.Endless) doc.Text {
	return doc.T("%v But %v never falls. So some runs never end, and the expected time is "+
		"infinite.", w.task(a.Weights.Support()), w.count(a.Weights))
}
