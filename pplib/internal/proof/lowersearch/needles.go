package lowersearch

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// needles tries each input symbol as the crowd.
func (s *search) needles() {
	for symbol, in := range s.p.Inputs {
		if !s.wants(complexity.Quadratic) {
			return
		}
		inputs, ok := s.idleWith(in.State)
		if !ok {
			continue
		}

		// A leader is free, but cannot be had twice: if that fails, do without the leaders.
		withLeaders := lower.Union(inputs, s.p.Leaders.Support())
		s.tryNeedles(symbol, withLeaders)
		if s.wants(complexity.Quadratic) && !withLeaders.Equal(inputs) {
			s.tryNeedles(symbol, inputs)
		}
	}
}

// idleWith returns the input states that are idle with a crowd, and whether the crowd itself and
// all leaders are.
func (s *search) idleWith(crowd protocol.State) (bitset.Set, bool) {
	isIdle := func(q protocol.State) bool {
		return len(s.p.TransitionsOn(protocol.MakePair(crowd, q))) == 0
	}
	reacts := func(q protocol.State) bool { return !isIdle(q) }
	if reacts(crowd) || slices.ContainsFunc(s.p.Leaders.Occupied(), reacts) {
		return nil, false
	}

	idle := s.noStates()
	for _, in := range s.p.Inputs {
		idle.Put(in.State, isIdle(in.State))
	}
	return idle, s.budget.Spend(20 * len(s.p.Inputs))
}

// tryNeedles looks for needles, taken from the sources, that keep a crowd unfinished.
func (s *search) tryNeedles(crowdSymbol int, sources bitset.Set) {
	crowd := s.p.Inputs[crowdSymbol].State
	need := make(protocol.Config, len(s.p.States))
	var run []lower.Firing

	if s.p.HasOutputs() {
		recipes := s.cheapestRecipes(crowd, sources)
		if recipes == nil {
			return
		}
		run = plan(recipes, crowd, need)
	}
	if len(run) == 0 && !s.needEnabledRule(sources, need) {
		return
	}

	base := s.noInput()
	for i, in := range s.p.Inputs {
		if in.State != crowd {
			base[i] = max(0, need[in.State]-s.p.Leaders[in.State])
			need[in.State] = 0 // another symbol may have the same state
		}
	}
	s.offerNeedles(base, plus(s.noInput(), crowdSymbol, 1), run)
}

// offerNeedles adds a few agents to the base if assume: calls for them.
func (s *search) offerNeedles(least, step lower.Input, run []lower.Firing) {
	if !s.meetsAssumption(least, step) {
		step = times(step, s.predicatePeriod(step))
	}
	candidates := []lower.Input{least}
	for count := int64(1); count <= maxExtraAgents && s.p.Assume != nil; count++ {
		for _, single := range s.singles() {
			candidates = append(candidates, sum(least, times(single, count)))
		}
	}

	for _, candidate := range candidates {
		base, ok := s.allowedBase(candidate, step)
		if ok && s.wants(complexity.Quadratic) {
			family := lower.Family{Base: base, Step: step}
			s.tryWithoutFacts(family, &lower.Needles{Run: run}, complexity.Quadratic)
		}
	}
}

// needEnabledRule adds the head of some rule to the agents that are needed.
func (s *search) needEnabledRule(sources bitset.Set, need protocol.Config) bool {
	inputs := s.p.InputStates()
	canStart := func(q protocol.State, head protocol.Pair) bool {
		isInput := slices.Contains(inputs, q)
		return sources.Has(q) && (isInput || s.p.Leaders[q] >= int64(head.Count(q)))
	}

	for _, t := range s.p.Transitions {
		if canStart(t.Head.A, t.Head) && canStart(t.Head.B, t.Head) {
			for _, q := range [...]protocol.State{t.Head.A, t.Head.B} {
				need[q] = max(need[q], int64(t.Head.Count(q)))
			}
			return true
		}
	}
	return false
}

// recipe says how to get an agent in a state.
type recipe struct {
	state protocol.State
	rule  *protocol.Transition // nil if the start has it
}

// cheapestRecipes makes states in the order of how many needles they take, as in Knuth's version
// of Dijkstra's algorithm. It stops at one that disagrees with the crowd, or returns nil.
func (s *search) cheapestRecipes(crowd protocol.State, sources bitset.Set) []recipe {
	p := s.p
	cost, rule := make([]float64, len(p.States)), make([]*protocol.Transition, len(p.States))
	for q := range sources.All() {
		cost[q] = 1
	}
	cost[crowd] = 0

	var recipes []recipe
	open, found := sources.Clone(), sources.Clone()
	for !open.Empty() {
		if !s.budget.Spend(30 * len(p.States)) {
			return nil
		}
		next := slices.MinFunc(slices.Collect(open.All()), func(a, b protocol.State) int {
			return cmp.Compare(cost[a], cost[b])
		})
		open.Remove(next)
		recipes = append(recipes, recipe{next, rule[next]})
		if p.Output[next] != p.Output[crowd] {
			return recipes
		}

		for _, partner := range recipes {
			total := cost[next] + cost[partner.state]
			transitions := p.TransitionsOn(protocol.MakePair(next, partner.state))
			for i := range transitions {
				t := &transitions[i]
				for _, made := range [...]protocol.State{t.Result.A, t.Result.B} {
					if !found.Has(made) || open.Has(made) && total < cost[made] {
						cost[made], rule[made] = total, t
						found.Add(made)
						open.Add(made)
					}
				}
			}
		}
	}
	return nil
}

// plan works back from one agent of the last recipe. It returns the run, and leaves in need what
// the start must have. Counts stop just past the limit, where the checker refuses them.
func plan(recipes []recipe, crowd protocol.State, need protocol.Config) []lower.Firing {
	need[recipes[len(recipes)-1].state] = 1

	var run []lower.Firing
	for _, r := range slices.Backward(recipes) {
		if r.rule == nil || need[r.state] == 0 {
			continue
		}
		each := int64(r.rule.Change(r.state))
		firing := lower.Firing{
			Head: r.rule.Head, Result: r.rule.Result, Times: (need[r.state] + each - 1) / each,
		}

		for q := range need {
			before := max(need[q]-firing.Change(q), firing.Needs(q))
			need[q] = min(before, protocol.MaxAgents+1)
		}
		need[crowd] = 0
		run = append(run, firing)
	}

	slices.Reverse(run)
	return run
}
