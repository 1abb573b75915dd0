package lower

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// Level says what the count of a state does along a sequence of configurations.
type Level int8

const (
	None      Level = iota
	One             // exactly one agent
	Several         // a constant, at least 2
	Unbounded       // it tends to infinity
)

// Least returns the fewest agents at the level, and 2 for Unbounded.
func (l Level) Least() int64 { return int64(min(l, Several)) }

// Shape is a limit shape: the level of each state along a sequence of configurations that ever
// larger inputs of the family reach.
type Shape []Level

// nodeWork is the least that a look at a shape costs.
const nodeWork = 100

// place is a set of configurations that a question is about.
type place struct {
	region *protocol.Region
	stable bool // only stable consensuses, with the output below
	output bool
}

// MayGrow reports whether the facts allow the state to be unbounded. If not, it is rare.
func (r *Runs) MayGrow(q protocol.State) bool {
	return r.Makeable.Has(q) || r.mayGrowWithout(nil, q)
}

// mayGrowWithout reports whether some states may be unbounded while others are empty.
func (r *Runs) mayGrowWithout(empty []protocol.State, unbounded ...protocol.State) bool {
	least, most := r.shapesWith(unbounded...)
	for _, q := range empty {
		most[q] = None
	}
	return r.allows(place{region: r.Region}, least, most)
}

// MayRest reports whether the facts allow a finished shape in which the state is unbounded.
func (r *Runs) MayRest(q protocol.State) bool { return r.MayRestTogether(q, q) }

// MayRestTogether is MayRest for two states in one shape.
func (r *Runs) MayRestTogether(a, b protocol.State) bool {
	pair := protocol.MakePair(a, b)
	if !r.Budget.Spend(nodeWork) {
		return true
	}
	if may, known := r.mayRest[pair]; known {
		return may
	}

	may := r.Region.Has(pair) && slices.ContainsFunc(r.finishedPlaces(), func(final place) bool {
		least, most := r.shapesWith(a, b)
		return r.allows(final, least, most)
	})
	r.mayRest[pair] = may
	return may
}

// shapesWith returns the least and the greatest shape in which the states are unbounded.
func (r *Runs) shapesWith(unbounded ...protocol.State) (least, most Shape) {
	least = make(Shape, len(r.Base))
	for _, q := range unbounded {
		least[q] = Unbounded
	}
	return least, slices.Repeat(Shape{Unbounded}, len(least))
}

// finishedPlaces returns places that hold every finished configuration that a large input reaches.
func (r *Runs) finishedPlaces() []place {
	if r.finals != nil {
		return r.finals
	}
	silent := r.Region.Clone()
	for _, t := range r.Live {
		silent.Remove(t.Head)
	}

	r.finals = []place{{region: silent}}
	for _, output := range [...]bool{false, true} {
		if r.Protocol.HasOutputs() && r.mayAnswer(output, silent) {
			r.finals = append(r.finals, place{r.Region, true, output})
		}
	}
	return r.finals
}

// mayAnswer reports whether a stable consensus may have the output. One that does can go on to
// where the upper bound's proof ends, and is still such a consensus there (Lemma 8).
func (r *Runs) mayAnswer(output bool, silent *protocol.Region) bool {
	if !r.ends.Proved {
		return true
	}

	for _, region := range append([]*protocol.Region{silent}, r.ends.Stable...) {
		if !r.Budget.Spend(len(r.Base)) {
			return true
		}
		for q := range r.Base { // some state is unbounded
			if r.Protocol.Output[q] != output || !region.Has(protocol.MakePair(q, q)) {
				continue
			}
			least, most := r.shapesWith(q)
			if r.allows(place{region, true, output}, least, most) {
				return true
			}
		}
	}
	return false
}

// allows reports whether some shape between least and most lies in the place and passes all
// facts. It takes the fact that refutes least with the fewest escapes, and tries each of those.
// It changes most.
func (r *Runs) allows(where place, least, most Shape) bool {
	if !r.Budget.Spend(nodeWork + len(least)*(4+len(r.facts))) {
		return true
	}
	if !r.narrow(where, least, most) {
		return false
	}
	if where.stable && shows(r.Protocol, r.coverable(least), !where.output) {
		return false // Lemma 7
	}

	escapes, refuted := r.refute(least, most)
	if !refuted && r.learnAbout(least, most) {
		escapes, refuted = r.refute(least, most)
	}
	if !refuted {
		return true
	}

	for _, e := range escapes {
		raised := slices.Clone(least)
		raised[e.state] = e.level
		if r.allows(where, raised, slices.Clone(most)) {
			return true
		}
		most[e.state] = e.level - 1 // the shapes that take this escape are done with
	}
	return false
}

// narrow lowers most to what may stand beside least, and reports whether least is still below it.
func (r *Runs) narrow(where place, least, most Shape) bool {
	for q, level := range least {
		if where.stable && r.Protocol.Output[q] != where.output {
			most[q] = None
		}
		if level == None {
			continue
		}

		r.Budget.Spend(len(most))
		inPlace, inRuns := where.region.Row(q), r.Region.Row(q)
		for partner := range most {
			switch {
			case inPlace.Has(partner) && inRuns.Has(partner): // any number may stand by
			case partner == q:
				most[q] = min(most[q], One)
			default:
				most[partner] = None
			}
		}
	}

	for q := range least {
		if least[q] > most[q] {
			return false
		}
	}
	return true
}

// coverable returns states that some run can fill from each late configuration of a shape: the set
// of Lemma 7.
func (r *Runs) coverable(shape Shape) bitset.Set {
	supply, covered := bitset.New(len(shape)), bitset.New(len(shape))
	for q, level := range shape {
		if level == None {
			continue
		}
		supply.Put(q, level == Unbounded)
		covered.Add(q)

		for _, t := range r.byState[q] {
			partner := t.Head.Other(q)
			if shape[partner].Least() >= int64(t.Head.Count(partner)) {
				covered.Add(t.Result.A)
				covered.Add(t.Result.B)
			}
		}
	}

	r.spread(supply, supply)
	covered.Union(supply)
	r.spread(covered, supply)
	return covered
}

// refute returns the fewest escapes, up to most, that a fact leaves to least.
func (r *Runs) refute(least, most Shape) (fewest []escape, refuted bool) {
	var best *knownFact
	for _, fact := range r.facts {
		escapes, refutes := fact.refute(least)
		if !refutes {
			continue
		}

		var open []escape
		for _, e := range escapes {
			if e.level <= most[e.state] {
				open = append(open, e)
			}
		}
		if best == nil || len(open) < len(fewest) {
			best, fewest = fact, open
		}
	}

	if best != nil {
		best.used = true
	}
	return fewest, best != nil
}

// learnAbout reports whether Suggest had a true fact.
func (r *Runs) learnAbout(least, most Shape) bool {
	if r.Suggest == nil || len(r.facts) == MaxFacts {
		return false
	}
	fact := r.Suggest(least, most)
	return fact != nil && r.learn(fact) == nil
}
