package verify

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/smt"
)

// This file is the first attempt at a proof. It knows a run only in outline, by what its two ends
// must share, and so needs no variable for each transition. The facts are numbered as in
// docs/correctness.md.

const (
	maxOutlineFacts = 24
	// outlineEffort bounds each query, in Z3's own units of work.
	outlineEffort = 3_000_000
	// maxTrapWork bounds the transitions that are looked at to make one trap smaller.
	maxTrapWork = 5_000_000
)

type outline struct {
	*system
	split         map[string]bool // the sets of states that a run has been split at
	traps, splits int
}

// proveInOutline reports whether no start and bad end agree with all that it can find out.
func (r *Result) proveInOutline(ctx context.Context, s *system, effort int) (bool, error) {
	defer s.Send("(reset)")
	o := &outline{system: s, split: map[string]bool{}}
	everywhere := findInvariants(len(s.end), s.p.Transitions)
	s.Send("(assert %s)", share(everywhere, s.start, s.end)) // fact 1

	for o.traps+o.splits <= maxOutlineFacts {
		err := task.Report(ctx, "verifying: %d traps and %d splits so far", o.traps, o.splits)
		if err != nil {
			return false, err
		}

		s.Send("(set-option :rlimit %d)", effort)
		found, answer, err := s.solve(0)
		s.Send("(set-option :rlimit 0)")
		if answer == smt.Unsat {
			r.Outcome, r.InOutline, r.Traps, r.Splits = Proved, true, o.traps, o.splits
			return true, nil
		}
		if found == nil {
			return false, err
		}

		learned := o.addTrap(found) || o.addSplit(found)
		if !learned {
			break
		}
	}
	return false, nil
}

// share says that two configurations agree on the invariants.
func share(v *invariants, from, to []string) string {
	weighed := func(w weights, counts []string) string {
		var terms []string
		for q, weight := range w {
			if weight != 0 {
				factor := number(big.NewInt(weight))
				terms = append(terms, fmt.Sprintf("(* %s %s)", factor, counts[q]))
			}
		}
		return sum(terms)
	}

	var parts []string
	for _, w := range v.exact {
		parts = append(parts, fmt.Sprintf("(= %s %s)", weighed(w, from), weighed(w, to)))
	}
	for _, w := range v.modular {
		const congruent = "(= (mod %s %[3]d) (mod %[2]s %[3]d))"
		parts = append(parts, fmt.Sprintf(congruent, weighed(w, from), weighed(w, to), v.modulus))
	}
	return allOf(parts)
}

// avoiding returns the invariants of the runs in which no agent is ever in one of the states.
// Among them is the count of each of those states.
func (o *outline) avoiding(states bitset.Set) *invariants {
	involved := func(t protocol.Transition) bool {
		return t.Head.Meets(states) || t.Result.Meets(states)
	}
	return findInvariants(len(o.end), slices.DeleteFunc(slices.Clone(o.p.Transitions), involved))
}

// vacant says that a configuration has no agent in any of the states.
func vacant(states bitset.Set, counts []string) string {
	var terms []string
	for q := range states.All() {
		terms = append(terms, counts[q])
	}
	return "(= 0 " + sum(terms) + ")"
}

// addTrap looks for a trap that is empty at the solution's end, and so all along, although the
// solution needs it. That is fact 2.
func (o *outline) addTrap(found *solution) bool {
	needed := func(trap bitset.Set) bool {
		if trap.Meets(protocol.Config(found.start).Support()) {
			return true
		}
		return !trap.Empty() && o.avoiding(trap).tellApart(found.start, found.end)
	}

	trap := largestTrap(emptyStates(found.end), o.p.Transitions)
	if !needed(trap) {
		return false
	}

	// A smaller trap is empty at more ends.
	work := 0
	for q := 0; q < len(found.end) && work < maxTrapWork; q++ {
		if !trap.Has(q) {
			continue
		}
		smaller := trap.Clone()
		smaller.Remove(q)
		smaller = largestTrap(smaller, o.p.Transitions)
		if needed(smaller) {
			trap = smaller
		}
		work += len(o.p.Transitions)
	}

	never := allOf([]string{vacant(trap, o.start), share(o.avoiding(trap), o.start, o.end)})
	o.Send("(assert (=> %s %s))", vacant(trap, o.end), never)
	o.traps++
	return true
}

// addSplit takes states that the solution ends in but does not start in, all together or one of
// them, and asks for the configuration just before an agent first enters them.
func (o *outline) addSplit(found *solution) bool {
	candidates := []bitset.Set{bitset.New(len(found.end))}
	for q, count := range found.end {
		if count > 0 && found.start[q] == 0 {
			alone := bitset.New(len(found.end))
			alone.Add(q)
			candidates[0].Add(q)
			candidates = append(candidates, alone)
		}
	}

	for _, states := range candidates {
		key := string(states.AppendKey(nil))
		if !states.Empty() && !o.split[key] {
			o.split[key] = true
			o.splitAt(states)
			return true
		}
	}
	return false
}

// splitAt asserts fact 3.
func (o *outline) splitAt(states bitset.Set) {
	entrances := protocol.NewRegion(len(o.end))
	for _, t := range o.p.Transitions {
		if !t.Head.Meets(states) && t.Result.Meets(states) {
			entrances.Add(t.Head)
		}
	}

	middle := o.declare(fmt.Sprintf("m%d_", o.splits), len(o.end))
	reached := share(o.avoiding(states), o.start, middle)
	enters := allOf([]string{reached, someMeet(middle, entrances.Has)})
	o.Send("(assert (or (not %s) %s %s))", vacant(states, o.start), vacant(states, o.end), enters)
	o.splits++
}
