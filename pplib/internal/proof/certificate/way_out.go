package certificate

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/solve/sat"
)

// maxPathLength keeps the total fall along a path far from overflow.
const maxPathLength = 64

// WayOut is a weighted count that rules may raise, with paths that lower it. It covers the shapes
// from which one of the paths can fire.
type WayOut struct {
	Weights Weights
	Paths   []Path
}

// Path lists rules that fire in turn. Only their heads and results matter.
type Path []protocol.Transition

// Start returns the least configuration from which the path can fire.
func (path Path) Start(states int) protocol.Config {
	start, now := make(protocol.Config, states), make(protocol.Config, states)
	for _, t := range path {
		for _, q := range [...]protocol.State{t.Head.A, t.Head.B} {
			missing := max(0, int64(t.Head.Count(q))-now[q])
			start[q] += missing
			now[q] += missing
		}
		now.Fire(t)
	}
	return start
}

func (*WayOut) Kind() string            { return "way-out" }
func (*WayOut) Class() complexity.Class { return complexity.Factorial }

func (c *WayOut) check(s *scope) error {
	waysOut := 0
	for _, other := range s.stage.Clocks {
		if other.Kind() == c.Kind() {
			waysOut++
		}
	}
	if waysOut > 1 {
		return Flaw("it has two ways out, which could undo each other for ever")
	}

	if err := c.Weights.Check(s.Protocol); err != nil {
		return err
	}
	for _, path := range c.Paths {
		if err := cmp.Or(c.checkPath(s.Protocol, path), s.ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// checkPath tests that a path is made of rules, lowers the count, and needs only a shape to fire.
func (c *WayOut) checkPath(p *protocol.Protocol, path Path) error {
	if len(path) > maxPathLength {
		return flawf("a path has more than %d rules", maxPathLength)
	}

	var fall int64
	for _, step := range path {
		if _, ok := transitionOf(p, step); !ok {
			return flawf("a path uses %s → %s, which is no rule",
				p.PairText(step.Head), p.PairText(step.Result))
		}
		fall += c.Weights.Fall(step)
	}
	if fall <= 0 {
		return Flaw("a path does not lower the weight of its way out")
	}

	// A shape promises no more than two agents in a state.
	if slices.Max(path.Start(len(p.States))) > Several {
		return Flaw("a path needs more than two agents in one state")
	}
	return nil
}

// transitionOf returns the protocol's transition with a step's head and result, or else the step.
func transitionOf(p *protocol.Protocol, step protocol.Transition) (protocol.Transition, bool) {
	byChange := func(s, t protocol.Transition) int {
		return cmp.Or(s.Head.Compare(t.Head), s.Result.Compare(t.Result))
	}
	i, found := slices.BinarySearchFunc(p.Transitions, step, byChange)
	if !found {
		return step, false
	}
	return p.Transitions[i], true
}

func (c *WayOut) Escapes(q *Query) []sat.Lit {
	var blocked []sat.Lit
	for _, path := range c.Paths {
		blocked = append(blocked, q.Any(q.fewer(path.Start(len(q.States)))...))
	}
	return []sat.Lit{q.All(blocked...)}
}

type storedWayOut struct {
	header
	Weights storedCounts   `json:"weights"`
	Paths   [][]storedRule `json:"paths"`
}

type storedRule struct {
	Pre  []string `json:"pre"`
	Post []string `json:"post"`
}

func (c *WayOut) store(w writer) any {
	stored := storedWayOut{header: headerOf(c), Weights: w.counts(c.Weights)}
	for _, path := range c.Paths {
		var rules []storedRule
		for _, t := range path {
			pre, post := []protocol.State{t.Head.A, t.Head.B}, []protocol.State{t.Result.A, t.Result.B}
			rules = append(rules, storedRule{w.names(pre), w.names(post)})
		}
		stored.Paths = append(stored.Paths, rules)
	}
	return stored
}

func (c *WayOut) load(r *reader, _ complexity.Class) {
	stored := decode[storedWayOut](r)
	c.Weights = r.counts(stored.Weights)
	for _, rules := range stored.Paths {
		r.spend(len(r.States))
		var path Path
		for _, rule := range rules {
			// What explains a path names the written rules, which the protocol's transitions know.
			step := protocol.Transition{Head: r.pair(rule.Pre), Result: r.pair(rule.Post)}
			step, _ = transitionOf(r.Protocol, step)
			path = append(path, step)
		}
		c.Paths = append(c.Paths, path)
	}
}
