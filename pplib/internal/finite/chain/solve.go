package chain

import (
	"container/heap"
	"context"
	"math"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/scc"
)

// Outcome says what happens from a configuration until a goal is reached.
type Outcome struct {
	Expected float64 // interactions; +Inf if the goal may be missed
	// The chances that the goal is reached with all agents true, with all false, and that
	// neither happens.
	True, False, Neither float64
}

func (o *Outcome) add(weight float64, other Outcome) {
	o.Expected += weight * other.Expected
	o.True += weight * other.True
	o.False += weight * other.False
	o.Neither += weight * other.Neither
}

// workPerConfig is how many arithmetic steps each configuration of the budget buys.
const workPerConfig = 2000

// leastChance is the smallest chance that is computed with. Not far below it, floats lose digits.
const leastChance = 1e-300

// Solve returns the outcome of each start.
//
// It eliminates configurations one component at a time, in the manner of Grassmann, Taksar and
// Heyman: the chance of leaving a configuration is a sum over its steps, never one minus the
// chance of staying. With no subtraction, even a time of 10³² keeps its digits.
func (c *Chain) Solve(ctx context.Context, goal Set) ([]Outcome, error) {
	hopeless := c.Not(c.CanReach(goal, nil))
	s := &solver{
		Chain: c, ctx: ctx, outcomes: make([]Outcome, c.Len()), local: make([]int32, c.Len()),
		config: make(protocol.Config, len(c.Protocol.States)),
	}
	if err := s.solveAll(goal, hopeless); err != nil {
		return nil, err
	}
	if s.tinyStep {
		return nil, fault.Limitf("a step has a chance below 1e-300, the limit of the arithmetic").
			WithRemedy("scale all the probabilities up by one factor")
	}

	// Infinity is decided on the graph. An overflow shows in the sum of the chances, or in the time.
	mayMiss := c.CanReach(hopeless, goal)
	outcomes := make([]Outcome, len(c.Starts))
	for i, v := range c.Starts {
		o := s.outcomes[v]
		addsUp := math.Abs(o.True+o.False+o.Neither-1) < 1e-9
		if !addsUp || !mayMiss.Has(int(v)) && !(o.Expected < 1e300) {
			return nil, fault.Limitf("the numbers in this chain pass 1e300, the limit of the " +
				"arithmetic").WithRemedy("use fewer agents")
		}
		if mayMiss.Has(int(v)) {
			o.Expected = math.Inf(1)
		}
		outcomes[i] = o
	}
	return outcomes, nil
}

type term struct {
	to     int32
	weight float64
}

// equation is x × (exit + Σ weights) = known + Σ weight × x[to].
type equation struct {
	terms   []term
	users   []int32 // the equations with a term for this one, eliminated ones included
	inbound int     // how many of them are left
	exit    float64 // the chance of leaving the component
	known   Outcome
	done    bool
}

type solver struct {
	*Chain
	ctx       context.Context
	component []Node
	outcomes  []Outcome
	local     []int32 // by node: its position in its component
	config    protocol.Config
	tinyStep  bool // some step is less likely than leastChance

	equations        []equation
	position         []int32 // of each term in the equation being changed, plus one
	queue            candidates
	order            []int32 // of elimination
	work, nextReport int
	fill             int // the terms that elimination has added
}

// solveAll takes the components in their order, in which each comes after those that it leads to.
func (s *solver) solveAll(goal, hopeless Set) error {
	absorbing := func(v Node) bool { return goal.Has(int(v)) || hopeless.Has(int(v)) }
	component, count := scc.Components(s.Len(), func(v Node) []Node {
		if absorbing(v) {
			return nil
		}
		return s.Successors(v)
	})
	s.component = component

	// Members of a component are linked through local, until it holds their positions.
	last := slices.Repeat([]Node{-1}, count)
	for v, own := range component {
		s.local[v], last[own] = last[own], Node(v)
	}

	var members []Node
	for _, v := range last {
		if absorbing(v) {
			s.outcomes[v] = s.ending(v, goal)
			continue
		}
		for members = members[:0]; v >= 0; v = s.local[v] {
			members = append(members, v)
		}
		if err := s.solveComponent(members); err != nil {
			return err
		}
	}
	return nil
}

// ending is the outcome of a configuration that is in the goal or cannot reach it.
func (s *solver) ending(v Node, goal Set) Outcome {
	s.Read(v, s.config)
	switch output, agreed := s.Protocol.Consensus(s.config); {
	case !agreed || !goal.Has(int(v)):
		return Outcome{Neither: 1}
	case output:
		return Outcome{True: 1}
	}
	return Outcome{False: 1}
}

// setUp writes an equation for each member of a component.
func (s *solver) setUp(members []Node) {
	for len(s.equations) < len(members) {
		s.equations, s.position = append(s.equations, equation{}), append(s.position, 0)
	}
	for i, v := range members {
		e := &s.equations[i]
		*e = equation{terms: e.terms[:0], users: e.users[:0], known: Outcome{Expected: 1}}
		s.local[v] = int32(i)
	}

	for i, v := range members {
		e := &s.equations[i]
		s.Read(v, s.config)
		for step, w := range s.Successors(v) {
			chance := s.Probability(s.config, s.Transitions(v)[step])
			s.tinyStep = s.tinyStep || chance < leastChance
			if s.component[w] == s.component[v] {
				s.addTerm(int32(i), s.local[w], chance)
			} else {
				e.exit += chance
				e.known.add(chance, s.outcomes[w])
			}
		}
		s.release(e)
	}

	s.queue, s.order, s.fill = s.queue[:0], s.order[:0], 0
	for i := range members {
		s.queue = append(s.queue, s.candidate(int32(i)))
	}
	heap.Init(&s.queue)
}

// addTerm drops a term of an equation for itself: that is the chance of staying.
func (s *solver) addTerm(from, to int32, weight float64) {
	e := &s.equations[from]
	if at := s.position[to]; at > 0 {
		e.terms[at-1].weight += weight
	} else if to != from {
		e.terms = append(e.terms, term{to, weight})
		s.position[to] = int32(len(e.terms))
		s.equations[to].users = append(s.equations[to].users, from)
		s.equations[to].inbound++
		s.fill++
	}
}

// release clears position for the next equation.
func (s *solver) release(e *equation) {
	for _, t := range e.terms {
		s.position[t.to] = 0
	}
}

func (s *solver) solveComponent(members []Node) error {
	s.setUp(members)
	for len(s.queue) > 0 {
		// Costs go stale as terms are added, so each is checked when it comes first.
		next := s.queue[0]
		s.queue[0] = s.candidate(next.index)
		if s.queue[0].cost <= next.cost {
			s.eliminate(next.index)
			s.queue[0], s.queue = s.queue[len(s.queue)-1], s.queue[:len(s.queue)-1]
		}
		if len(s.queue) > 0 {
			heap.Fix(&s.queue, 0)
		}

		s.work += 20
		if s.work >= s.nextReport {
			s.nextReport = s.work + 1<<18
			if s.work/workPerConfig > s.budget || s.fill/4 > s.budget {
				return OverBudget(s.budget)
			}
			if err := task.Report(s.ctx, "solving a chain of %d configurations", s.Len()); err != nil {
				return err
			}
		}
	}

	// An eliminated equation has terms only for those that were eliminated after it.
	for _, i := range slices.Backward(s.order) {
		e := &s.equations[i]
		for _, t := range e.terms {
			e.known.add(t.weight, s.outcomes[members[t.to]])
		}
		s.outcomes[members[i]] = e.known
	}
	return nil
}

// eliminate normalises an equation and substitutes it into those that use it.
func (s *solver) eliminate(k int32) {
	e := &s.equations[k]
	leaving := e.exit
	for _, t := range e.terms {
		leaving += t.weight
		s.equations[t.to].inbound--
	}

	for i := range e.terms {
		e.terms[i].weight /= leaving
	}
	var known Outcome
	known.add(1/leaving, e.known)
	e.known, e.exit, e.done = known, e.exit/leaving, true
	s.order = append(s.order, k)

	for _, i := range e.users {
		user := &s.equations[i]
		if user.done {
			continue
		}

		at := slices.IndexFunc(user.terms, func(t term) bool { return t.to == k })
		end := len(user.terms) - 1
		weight := user.terms[at].weight
		user.terms[at], user.terms = user.terms[end], user.terms[:end]

		for j, t := range user.terms {
			s.position[t.to] = int32(j + 1)
		}
		for _, t := range e.terms {
			s.addTerm(i, t.to, weight*t.weight)
		}
		s.release(user)

		user.exit += weight * e.exit
		user.known.add(weight, e.known)
		s.work += len(user.terms) + len(e.terms)
	}
}

// candidate rates an equation by the terms that eliminating it may add (Markowitz's rule).
type candidate struct {
	index int32
	cost  int
}

func (s *solver) candidate(i int32) candidate {
	return candidate{i, s.equations[i].inbound * len(s.equations[i].terms)}
}

type candidates []candidate

func (c candidates) Len() int           { return len(c) }
func (c candidates) Less(i, j int) bool { return c[i].cost < c[j].cost }
func (c candidates) Swap(i, j int)      { c[i], c[j] = c[j], c[i] }
func (c *candidates) Push(x any)        { *c = append(*c, x.(candidate)) }
func (c *candidates) Pop() (x any) {
	x, *c = (*c)[len(*c)-1], (*c)[:len(*c)-1]
	return x
}
