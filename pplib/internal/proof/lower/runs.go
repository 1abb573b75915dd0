package lower

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// Runs is what is known of the runs from the large inputs of one family.
//
// Its questions err on the safe side: with too few facts, or once the budget has run out, they
// answer that a thing may happen.
type Runs struct {
	Protocol *protocol.Protocol
	Family   Family
	Budget   *Budget

	Base, Step protocol.Config       // the family by state, with the leaders in Base
	Region     *protocol.Region      // the least closed region that holds the starts
	States     bitset.Set            // those in Region
	Live       []protocol.Transition // those with a head in Region
	Makeable   bitset.Set            // what rules make from an unlimited supply of Step

	// Suggest, if set, is asked for a fact that refutes the shape least, and if it can, all
	// shapes up to most. It returns nil if it has none. Its facts are checked like any other.
	Suggest func(least, most Shape) Fact

	ends    Ends
	byState [][]protocol.Transition // Live, under each state of the head
	facts   []*knownFact
	finals  []place // where finished configurations may lie; nil until asked for
	mayRest map[protocol.Pair]bool
}

// NewRuns checks a family and some facts about it.
func NewRuns(
	budget *Budget, p *protocol.Protocol, ends Ends, family Family, facts []Fact,
) (*Runs, error) {
	if len(facts) > MaxFacts {
		return nil, tooManyFacts()
	}
	if err := family.check(budget, p); err != nil {
		return nil, err
	}

	r := newRuns(budget, p, ends, family)
	for _, fact := range facts {
		if err := r.learn(fact); err != nil {
			return nil, cmp.Or(budget.Err(), err)
		}
	}
	if err := budget.Err(); err != nil {
		return nil, err
	}
	return r, nil
}

func tooManyFacts() error {
	return fault.Limitf("the lower bound has more than %d facts, the limit", MaxFacts)
}

func newRuns(budget *Budget, p *protocol.Protocol, ends Ends, family Family) *Runs {
	r := &Runs{Protocol: p, Family: family, Budget: budget, ends: ends}
	r.mayRest = map[protocol.Pair]bool{}
	r.Base = p.Initial(family.Base)
	r.Step = make(protocol.Config, len(p.States))
	for i, count := range family.Step {
		r.Step[p.Inputs[i].State] += count
	}

	r.Region = r.closure(r.fullStart())
	r.States = r.Region.States()
	r.byState = make([][]protocol.Transition, len(p.States))
	for _, t := range p.Transitions {
		if !r.Region.Has(t.Head) {
			continue
		}
		r.Live = append(r.Live, t)
		r.byState[t.Head.A] = append(r.byState[t.Head.A], t)
		if t.Head.B != t.Head.A {
			r.byState[t.Head.B] = append(r.byState[t.Head.B], t)
		}
	}

	r.Makeable = r.StepStates()
	r.spread(r.Makeable, r.Makeable)
	return r
}

// fullStart returns a start with every pair that any start of the family has.
func (r *Runs) fullStart() protocol.Config { return r.Protocol.Initial(r.Family.At(2)) }

// StepStates returns a new set of the states that the step fills.
func (r *Runs) StepStates() bitset.Set { return r.Step.Support() }

// closure returns the least closed region that holds a configuration. By Lemma 1 it holds all that
// the configuration reaches.
func (r *Runs) closure(start protocol.Config) *protocol.Region {
	region := protocol.NewRegion(len(start))
	occupied := start.Occupied()
	for i, a := range occupied {
		for _, b := range occupied[i:] {
			if pair := protocol.MakePair(a, b); start.Enables(pair) {
				region.Add(pair)
			}
		}
	}

	bystanders := bitset.New(len(start))
	passWork := nodeWork + 4*len(r.Protocol.Transitions) + len(occupied)*len(occupied)
	for grown := true; grown && r.Budget.Spend(passWork); {
		grown = false
		for _, t := range r.Protocol.Transitions {
			if !region.Has(t.Head) || !r.Budget.Spend(20+4*len(bystanders)) {
				continue
			}
			grown = grown || !region.Has(t.Result)
			region.Add(t.Result)

			for _, made := range [...]protocol.State{t.Result.A, t.Result.B} {
				copy(bystanders, region.Row(t.Head.A))
				bystanders.Intersect(region.Row(t.Head.B))
				bystanders.Subtract(region.Row(made))
				for q := range bystanders.All() {
					region.Add(protocol.MakePair(made, q))
					grown = true
				}
			}
		}
	}
	return region
}

// spread adds to a set whatever its states become by meeting a supply, which may be the set itself.
func (r *Runs) spread(states, supply bitset.Set) {
	waiting := slices.Collect(states.All())
	for len(waiting) > 0 {
		q := waiting[0]
		waiting = waiting[1:]
		r.Budget.Spend(1 + len(r.byState[q]))

		for _, t := range r.byState[q] {
			if !supply.Has(t.Head.Other(q)) {
				continue
			}
			for _, made := range [...]protocol.State{t.Result.A, t.Result.B} {
				if !states.Has(made) {
					states.Add(made)
					waiting = append(waiting, made)
				}
			}
		}
	}
}

// LiveWith lists the live transitions that have the state in their head.
func (r *Runs) LiveWith(q protocol.State) []protocol.Transition { return r.byState[q] }

func (r *Runs) ruleText(t protocol.Transition) string {
	return r.Protocol.RuleText(r.Protocol.Rules[t.Rule])
}

// lowering picks the live transitions that lower a weighted sum.
func (r *Runs) lowering(w Weights) func(protocol.Transition) bool {
	return func(t protocol.Transition) bool { return r.Region.Has(t.Head) && w.Change(t) < 0 }
}

func noRule(protocol.Transition) bool { return false }
