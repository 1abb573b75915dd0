package verify

import (
	"fmt"
	"slices"

	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/smt"
)

// system names the unknowns. Only indices reach the solver, never a user's names.
type system struct {
	*smt.Solver
	p                          *protocol.Protocol
	input, firings, start, end []string // by symbol, by transition, and twice by state
}

// declare returns new variables for natural numbers.
func (s *system) declare(prefix string, count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = fmt.Sprint(prefix, i)
		s.Send("(declare-const %s Int) (assert (>= %[1]s 0))", names[i])
	}
	return names
}

// agents is the term for the size of the start.
func (s *system) agents() string { return sum(s.start) }

func (s *system) declareInput() {
	s.input = s.declare("i", len(s.p.Inputs))
	s.Send("(assert (>= %s %d))", sum(s.input), s.p.SmallestInput())
	if s.p.Assume != nil {
		s.Send("(assert %s)", s.expression(s.p.Assume.Root))
	}
}

// assumptionIsMet keeps a slip in assume: from turning into a proof.
func assumptionIsMet(solver *smt.Solver, p *protocol.Protocol) (bool, error) {
	defer solver.Send("(reset)")
	(&system{Solver: solver, p: p}).declareInput()
	answer, err := solver.Check()
	return answer != smt.Unsat, err
}

// newSystem asks for an input, its start, and an end that is not yet tied to them.
func newSystem(solver *smt.Solver, p *protocol.Protocol) *system {
	s := &system{Solver: solver, p: p}
	s.declareInput()
	s.end = s.declare("e", len(p.States))

	sources := make([][]string, len(p.States))
	for _, q := range p.Leaders.Occupied() {
		sources[q] = []string{fmt.Sprint(p.Leaders[q])}
	}
	for i, in := range p.Inputs {
		sources[in.State] = append(sources[in.State], s.input[i])
	}
	for q, terms := range sources {
		s.start = append(s.start, fmt.Sprint("s", q))
		s.Send("(define-fun %s () Int %s)", s.start[q], sum(terms))
	}
	return s
}

// changes returns, by state, the terms that so many firings of each transition add to its count.
func (s *system) changes(firings []string) [][]string {
	changes := make([][]string, len(s.p.States))
	for i, t := range s.p.Transitions {
		for _, q := range [...]protocol.State{t.Head.A, t.Head.B} {
			changes[q] = append(changes[q], "(- "+firings[i]+")")
		}
		for _, q := range [...]protocol.State{t.Result.A, t.Result.B} {
			changes[q] = append(changes[q], firings[i])
		}
	}
	return changes
}

// silent says that no transition is enabled at the end.
func (s *system) silent() string { return s.noneMeet(s.p.Heads().Has) }

// settled says that the end is silent, or lies in one of the stable regions.
func (s *system) settled(stable []*protocol.Region) string {
	endings := []string{s.silent()}
	for _, region := range stable {
		outside := func(pair protocol.Pair) bool { return !region.Has(pair) }
		endings = append(endings, s.noneMeet(outside))
	}
	return anyOf(endings)
}

// wrongOutput says that some agent at the end disagrees with the predicate.
func (s *system) wrongOutput() string {
	holders := map[bool][]string{}
	for q, output := range s.p.Output {
		holders[output] = append(holders[output], positive(s.end[q]))
	}
	answer := s.expression(s.p.Predicate.Root)
	return fmt.Sprintf("(ite %s %s %s)", answer, anyOf(holders[false]), anyOf(holders[true]))
}

// noneMeet says that no two agents of the end form a chosen pair.
func (s *system) noneMeet(chosen func(protocol.Pair) bool) string {
	return "(not " + someMeet(s.end, chosen) + ")"
}

// expression writes a condition or a term, about the input and the end.
func (s *system) expression(e *predicate.Expr) string {
	var args []string
	for _, arg := range e.Args {
		args = append(args, s.expression(arg))
	}

	switch e.Op {
	case predicate.Constant:
		return number(e.Value)
	case predicate.Count:
		if e.Symbol >= len(s.input) { // in a goal
			return s.end[e.Symbol-len(s.input)]
		}
		return s.input[e.Symbol]
	case predicate.Quotient:
		return fmt.Sprintf("(div %s %s)", args[0], number(e.Value))
	case predicate.Abs:
		return "(abs " + args[0] + ")"
	case predicate.Min, predicate.Max:
		return extreme(e.Op, args)
	case predicate.Sum:
		return sum(args)
	case predicate.Scale:
		return fmt.Sprintf("(* %s %s)", number(e.Value), args[0])
	case predicate.Mod:
		return fmt.Sprintf("(mod %s %s)", args[0], number(e.Value))
	case predicate.Not:
		return "(not " + args[0] + ")"
	case predicate.And:
		return allOf(args)
	case predicate.Or:
		return anyOf(args)
	}

	relations := map[predicate.Op]string{
		predicate.Less: "<", predicate.AtMost: "<=", predicate.Equal: "=",
	}
	return apply(relations[e.Op], "", args)
}

// solution is a start and an end that would be wrong, if a run led from one to the other. In
// outline it has no firings.
type solution struct{ input, firings, start, end []int64 }

// size returns the number of agents, or twice the limit on that if it is less.
func (s *solution) size() (n int64) {
	for _, count := range s.start {
		n = min(n+min(count, 2*protocol.MaxAgents), 2*protocol.MaxAgents)
	}
	return n
}

// solve looks for a solution of at most the given size, or of any size for 0.
func (s *system) solve(size int64) (found *solution, answer string, err error) {
	if size > 0 {
		s.Send("(push) (assert (<= %s %d))", s.agents(), size)
		defer s.Send("(pop)")
	}
	answer, err = s.CheckWithinBudget()
	if answer != smt.Sat {
		return nil, answer, err
	}

	values, err := s.Values(slices.Concat(s.input, s.firings, s.start, s.end))
	if err != nil {
		return nil, "", err
	}
	take := func(names []string) (part []int64) {
		part, values = values[:len(names)], values[len(names):]
		return part
	}
	return &solution{take(s.input), take(s.firings), take(s.start), take(s.end)}, answer, nil
}
