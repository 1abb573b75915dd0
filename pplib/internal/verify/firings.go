package verify

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/smt"
)

// This file is the second attempt at a proof. It asks how often each transition fires, and can also
// refute.

const (
	maxSuspects    = 30   // inputs that solve the equations and yet behave
	maxRefinements = 5000 // traps and siphons
	maxShrinking   = 200  // queries spent on making a suspect smaller
)

// countFirings asks for numbers of firings that lead from the start to the end.
func (s *system) countFirings() {
	s.firings = s.declare("f", len(s.p.Transitions))
	for q, change := range s.changes(s.firings) {
		s.Send("(assert (= %s %s))", s.end[q], sum(append(change, s.start[q])))
	}
}

// search rules out one solution after another, until none is left or one is a real fault.
func (r *Result) search(ctx context.Context, s *system, budget int) (*Result, error) {
	// Bisection between floor and a surviving solution finds the smallest one, whose chain is
	// the cheapest to check. A size of 0 sets no upper end.
	size, floor, patience := int64(0), max(1, r.CheckedUpTo), maxShrinking
	var smallest *solution
	s.countFirings()
	s.Send("(assert (> %s %d))", s.agents(), floor)

	for r.Suspects < maxSuspects && r.Traps+r.Siphons < maxRefinements {
		err := task.Report(ctx, "verifying: %d traps and %d siphons so far", r.Traps, r.Siphons)
		if err != nil {
			return nil, err
		}
		found, answer, err := s.solve(size)
		if size > 0 {
			patience--
		}

		var suspect *solution
		switch {
		case err != nil:
			return nil, err
		case size > 0 && patience < 0:
			suspect, size = smallest, 0
		case answer == smt.Unknown:
			return r.unknown("z3 could not decide the equations"), nil
		case found == nil && size == 0:
			r.Outcome = Proved
			return r, nil
		case found == nil:
			floor, size = size, 0
		case s.excludeByTrap(found):
			r.Traps++
		case s.excludeBySiphon(found):
			r.Siphons++
		case found.size() > floor+1 && floor < protocol.MaxAgents && patience > 0:
			smallest, size = found, (floor+found.size())/2
		default:
			suspect = found
		}

		if suspect != nil {
			done, err := r.examine(ctx, s, suspect, budget)
			if done || err != nil {
				return r, err
			}
		}
	}
	return r.unknown("the equations keep having solutions that are no runs: "+
		"%d inputs solved them and behaved well", r.Suspects), nil
}

// examine checks a suspect input on its chain, and excludes it if it behaves.
func (r *Result) examine(
	ctx context.Context, s *system, suspect *solution, budget int,
) (done bool, err error) {
	if suspect.size() > protocol.MaxAgents {
		r.unknown("the equations have a solution with more than 10^15 agents")
		return true, nil
	}

	r.Failure, err = check.Input(ctx, s.p, suspect.input, budget)
	if errors.Is(err, fault.ErrLimit) {
		r.unknown("the input %s may end wrongly, but its chain is too large to tell; "+
			"try simulate on it, or raise --max-configs", s.p.InputText(suspect.input))
		return true, nil
	}

	var same []string
	for i, count := range suspect.input {
		same = append(same, fmt.Sprintf("(= %s %d)", s.input[i], count))
	}
	s.Send("(assert (not %s))", allOf(same))
	r.Suspects++
	return r.Failure != nil, err
}

func (s *system) excludeByTrap(found *solution) bool {
	return s.exclude(s.p.Transitions, found.firings, found.end, s.end)
}

// excludeBySiphon looks for a trap of the run that goes backwards, and so ends at the start.
func (s *system) excludeBySiphon(found *solution) bool {
	backwards := slices.Clone(s.p.Transitions)
	for i, t := range backwards {
		backwards[i].Head, backwards[i].Result = t.Result, t.Head
	}
	return s.exclude(backwards, found.firings, found.start, s.start)
}

// exclude looks for a trap of the fired transitions that one of them fills, and that is yet empty
// at the end. If there is one, it asserts what every run satisfies and this solution does not.
func (s *system) exclude(
	transitions []protocol.Transition, firings, end []int64, endVariables []string,
) bool {
	var fired []protocol.Transition
	for i, t := range transitions {
		if firings[i] > 0 {
			fired = append(fired, t)
		}
	}
	trap := largestTrap(emptyStates(end), fired)
	if !slices.ContainsFunc(fired, func(t protocol.Transition) bool { return t.Result.Meets(trap) }) {
		return false
	}

	// If a run puts an agent into the set, a transition takes the last one out or one is left.
	var fills, excuses []string
	for i, t := range transitions {
		if t.Result.Meets(trap) {
			fills = append(fills, positive(s.firings[i]))
		} else if t.Head.Meets(trap) {
			excuses = append(excuses, positive(s.firings[i]))
		}
	}
	for q := range trap.All() {
		excuses = append(excuses, positive(endVariables[q]))
	}
	s.Send("(assert (=> %s %s))", anyOf(fills), anyOf(excuses))
	return true
}

func emptyStates(c protocol.Config) bitset.Set { return c.Support().Complement(len(c)) }

// largestTrap shrinks a set of states until each transition that takes from it also puts into it.
func largestTrap(states bitset.Set, transitions []protocol.Transition) bitset.Set {
	for protocol.DropLeaks(states, transitions) {
	}
	return states
}
