package lower

import (
	"cmp"
	"iter"
	"maps"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Messenger gives n² log n, for each k, to one of two families with the same step. Under one
// scheduler their runs agree on nearly all agents at first, and on nearly none in the end. Only a
// few agents, the messengers, can make an agent disagree.
type Messenger struct {
	OtherBase  Input
	OtherFacts []Fact
	// Potential lists all twins that can occur. Those with a weight are the messengers, and the
	// others the crowd.
	Potential TwinWeights
}

// TwinWeights gives some twins a weight.
type TwinWeights map[Twin]int64

// sorted lists the twins, the lightest first.
func (w TwinWeights) sorted() []Twin {
	return slices.SortedFunc(maps.Keys(w), func(a, b Twin) int {
		return cmp.Or(cmp.Compare(w[a], w[b]), a.First-b.First, a.Second-b.Second)
	})
}

// Meetings yields each two twins that can be there together, if all agents weigh at most total.
func (w TwinWeights) Meetings(total int64) iter.Seq2[Twin, Twin] {
	return func(yield func(Twin, Twin) bool) {
		twins := w.sorted()
		for i, lighter := range twins {
			room := total - w[lighter]
			for _, heavier := range twins[i:] {
				if w[heavier] > room {
					break
				}
				if !yield(lighter, heavier) {
					return
				}
			}
		}
	}
}

// Total adds up the weights of some twins, and reports whether all are listed.
func (w TwinWeights) Total(twins ...Twin) (total int64, listed bool) {
	for _, twin := range twins {
		weight, ok := w[twin]
		if !ok {
			return 0, false
		}
		total += weight
	}
	return total, true
}

// Spreads reports whether fewer of two agents agree after they meet.
func Spreads(a, b Twin, outcome [2]Twin) bool { return agreeing(outcome) < agreeing([2]Twin{a, b}) }

func (*Messenger) Name() string { return "messenger" }

func (*Messenger) classes() []complexity.Class {
	return []complexity.Class{complexity.QuadraticLog}
}

func (a *Messenger) fields() []field {
	return []field{
		{"other_base", &a.OtherBase}, {"other_facts", &a.OtherFacts}, {"twins", &a.Potential},
	}
}

// awaited picks the rules by which a messenger makes an agent disagree for good: one that is then
// in the crowd.
func (a *Messenger) awaited(r *Runs) func(protocol.Transition) bool {
	coupling, news := NewCoupling(r.Budget, r.Protocol), protocol.NewRegion(len(r.Base))
	tells := func(outcome [2]Twin) bool {
		return agreeing(outcome) == 0 && min(a.Potential[outcome[0]], a.Potential[outcome[1]]) == 0
	}

	start, _ := coupling.Differences(r.Base, r.Protocol.Initial(a.OtherBase))
	total, _ := a.Potential.Total(start...)
	for listener, messenger := range a.Potential.Meetings(total) {
		if a.Potential[listener] > 0 {
			break
		}
		if !listener.Agrees() || !slices.ContainsFunc(coupling.Meet(listener, messenger), tells) {
			continue
		}
		for _, q := range [...]protocol.State{messenger.First, messenger.Second} {
			if q != Absent {
				news.Add(protocol.MakePair(q, listener.First))
			}
		}
	}
	return func(t protocol.Transition) bool { return news.Has(t.Head) }
}

func (a *Messenger) check(r *Runs, _ complexity.Class) error {
	p := r.Protocol
	other, err := NewRuns(r.Budget, p, r.ends, Family{a.OtherBase, r.Family.Step}, a.OtherFacts)
	if err != nil {
		return err
	}

	// Condition 1: once both runs are finished, nearly no agent agrees.
	for q := range p.States {
		if r.MayRest(q) && other.MayRest(q) {
			return flawf("the facts allow both runs to finish with many agents in %s", p.Name(q))
		}
	}

	// Condition 2: the start is listed, and its weight does not grow with k.
	for q := range p.States {
		isShared := r.Step[q] > 0 || r.Base[q] > 0 && other.Base[q] > 0
		weight, listed := a.Potential[Twin{q, q}]
		if isShared && (!listed || weight > 0) {
			return flawf("the crowd lacks the agents that start in %s", p.Name(q))
		}
	}

	coupling := NewCoupling(r.Budget, p)
	start, few := coupling.Differences(r.Base, other.Base)
	if !few {
		return flawf("the two families differ in more than %d agents", MaxDifferences)
	}
	total, listed := a.Potential.Total(start...)
	if !listed {
		return Flaw("an agent in which the starts differ is not among the twins")
	}
	return a.checkMeetings(coupling, total)
}

// checkMeetings tests conditions 3 and 4: the messengers stay few, and only they spread news.
func (a *Messenger) checkMeetings(coupling *Coupling, total int64) error {
	for first, second := range a.Potential.Meetings(total) {
		before, _ := a.Potential.Total(first, second)
		for _, outcome := range coupling.Meet(first, second) {
			after, listed := a.Potential.Total(outcome[:]...)
			switch {
			case !listed:
				return Flaw("a meeting makes a twin that is not listed")
			case after > before:
				return Flaw("a meeting raises the weight of the messengers")
			case before == 0 && Spreads(first, second, outcome):
				return Flaw("the crowd spreads a disagreement on its own")
			}
		}
		if err := coupling.budget.Err(); err != nil {
			return err
		}
	}
	return nil
}
