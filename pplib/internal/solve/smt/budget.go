package smt

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"ppnb/pplib/internal/base/fault"
)

type budgetKey struct{}

// budget is in the units of Z3's rlimit, which count work and so are the same on every machine.
type budget struct{ limit, queries int }

// queryCost is charged for each query, since Z3 counts next to nothing for an easy one.
const queryCost = 2000

// WithBudget returns a context in which one solver's calls of [Solver.CheckWithinBudget] share
// so many units of work.
func WithBudget(ctx context.Context, units int) context.Context {
	return context.WithValue(ctx, budgetKey{}, &budget{limit: units})
}

// ErrBudget says that the units of [WithBudget] are spent.
var ErrBudget error = fault.Limitf("z3 ran out of its budget")

// CheckWithinBudget is [Solver.Check] under the budget of the solver's context, if it has one.
func (s *Solver) CheckWithinBudget() (string, error) {
	b, limited := s.ctx.Value(budgetKey{}).(*budget)
	if !limited {
		return s.Check()
	}

	b.queries++
	left, err := s.left(b)
	if err != nil {
		return "", err
	}

	// The limit is lifted again, because Z3 would also refuse a later push under it.
	s.Send("(set-option :rlimit %d)", left)
	answer, err := s.Check()
	s.Send("(set-option :rlimit 0)")
	if answer == Unknown {
		_, err = s.left(b)
	}
	return answer, err
}

// left returns the units that are not yet spent, and ErrBudget if there are none.
func (s *Solver) left(b *budget) (int, error) {
	answer, err := s.ask("(get-info :rlimit)")
	if err != nil {
		return 0, err
	}
	spent, err := strconv.Atoi(strings.Trim(strings.TrimPrefix(answer, "(:rlimit"), " )"))
	if err != nil {
		return 0, fmt.Errorf("z3 answered %.200q", answer)
	}

	left := b.limit - spent - b.queries*queryCost
	if left <= 0 {
		return 0, ErrBudget
	}
	return left, nil
}
