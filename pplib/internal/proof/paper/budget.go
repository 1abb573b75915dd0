package paper

import (
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
)

// DefaultMaxStages keeps a tree within a few seconds and a few hundred megabytes.
const DefaultMaxStages = 1_000_000

// Each stage of the budget also buys this much memory and this many looks at a transition, so
// that the budget holds for protocols whose stages are few but costly.
const (
	wordsPerStage = 50
	looksPerStage = 3000
)

// spend counts memory and work against the budget, and now and then reports progress.
func (s *search) spend(words, looks int) error {
	s.words, s.looks = s.words+words, s.looks+looks
	allowance := max(s.MaxStages, 1000)
	spent := max(s.words/wordsPerStage, s.looks/looksPerStage)
	if len(s.Graph) > s.MaxStages || spent > allowance {
		return s.overBudget()
	}

	if s.looks < s.nextReport {
		return nil
	}
	s.nextReport = s.looks + 100_000
	return task.Report(s.ctx, "the paper's method: %d stages so far", len(s.Graph))
}

func (s *search) overBudget() error {
	const message = "the paper's method used up its budget of %d stages, " +
		"or the work allowed for that many"
	return fault.Limitf(message, s.MaxStages).
		WithRemedy("raise it with --max-stages, or use --method tight")
}
