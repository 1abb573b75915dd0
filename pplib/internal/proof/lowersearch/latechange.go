package lowersearch

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
)

// maxPotentials bounds the potentials that are tried for one family.
const maxPotentials = 6

func (f *subject) lateChange(class complexity.Class) lower.Argument {
	for _, potential := range f.dwindlingPotentials() {
		change := f.widestChange(potential, false)
		if !change.Wrong.Empty() && f.holds(&change, class) {
			return &change
		}
	}
	return nil
}

func (f *subject) weed(class complexity.Class) lower.Argument {
	none := make(lower.Weights, len(f.Base))
	for _, potential := range append([]lower.Weights{none}, f.dwindlingPotentials()...) {
		weed := &lower.Weed{LateChange: f.widestChange(potential, true)}
		if !weed.Wrong.Empty() && f.holds(weed, class) {
			return weed
		}
	}
	return nil
}

// dwindlingPotentials lists the widest potential for a late change, and some that lack a state.
func (f *subject) dwindlingPotentials() []lower.Weights {
	if f.potentials != nil {
		return f.potentials
	}
	f.potentials = []lower.Weights{}

	widest := f.potential(f.restless)
	if widest == nil {
		return nil
	}
	f.potentials = append(f.potentials, widest)

	tries := 1
	for q := range lower.Without(widest.Support(), f.rare).All() {
		tries++
		if tries > maxPotentials {
			break
		}
		fewer := widest.Support()
		fewer.Remove(q)
		if narrower := f.potential(fewer); narrower != nil {
			f.potentials = append(f.potentials, narrower)
		}
	}
	return f.potentials
}

// potential finds the widest one that never rises, and falls only when two of the few meet.
func (f *subject) potential(within bitset.Set) lower.Weights {
	return f.widestFixedPoint(within, f.StepStates(), func(g *program, active bitset.Set) {
		few := lower.Union(active, f.rare)
		for _, t := range f.Live {
			g.addChange(t, -1)
			if lower.AgentsIn(few, t.Head) == 2 {
				g.atLeast(0)
			} else {
				g.zero()
			}
		}
	})
}

// widestChange takes all restless states as wrong, and drops those that break a condition.
func (f *subject) widestChange(potential lower.Weights, mustSpread bool) lower.LateChange {
	change := lower.LateChange{Potential: potential, Rare: f.rare}
	few := change.Few()
	change.Wrong = lower.Without(f.restless, few)

	for !change.Wrong.Empty() && f.Budget.Spend(10*len(f.Live)) {
		q, found := f.removedByCrowd(change.Wrong, few)
		if !found && mustSpread {
			q, found = f.notSpreading(change.Wrong, few)
		}
		if !found {
			break
		}
		change.Wrong.Remove(q)
	}
	return change
}

// removedByCrowd finds a wrong state that a rule empties without any of the few. If both agents of
// the rule are wrong, it is not clear which is to blame, so such rules come last.
func (f *subject) removedByCrowd(wrong, few bitset.Set) (blamed protocol.State, found bool) {
	count := lower.CountOf(f.Protocol, wrong)
	for _, t := range f.Live {
		if count.Change(t) >= 0 || lower.AgentsIn(few, t.Head) > 0 {
			continue
		}

		blamed, found = t.Head.A, true
		if !wrong.Has(blamed) || wrong.Has(t.Head.B) && t.Change(t.Head.B) < t.Change(blamed) {
			blamed = t.Head.B
		}
		if lower.AgentsIn(wrong, t.Head) == 1 {
			break
		}
	}
	return blamed, found
}

// notSpreading finds a wrong state that cannot put some state of the crowd wrong.
func (f *subject) notSpreading(wrong, few bitset.Set) (protocol.State, bool) {
	count, spared := lower.CountOf(f.Protocol, wrong), lower.Union(wrong, few)
	for weed := range wrong.All() {
		for q := range lower.Without(f.Region.Row(weed), spared).All() {
			if !count.CanRise(f.Protocol, protocol.MakePair(weed, q)) {
				return weed, true
			}
		}
	}
	return 0, false
}
