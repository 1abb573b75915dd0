package lower

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Endless shows that the expected time is infinite, so its class is the slowest that there is. A
// weighted count becomes Ω(n), must be O(1) once the run is finished, and never falls.
type Endless struct{ Weights Weights }

func (*Endless) Name() string { return "endless" }

func (*Endless) classes() []complexity.Class { return []complexity.Class{complexity.Factorial} }

func (a *Endless) fields() []field { return []field{{"weights", &a.Weights}} }

func (*Endless) awaited(*Runs) func(protocol.Transition) bool { return noRule }

func (a *Endless) check(r *Runs, _ complexity.Class) error {
	if err := r.requireLoadedCount(a.Weights); err != nil {
		return err
	}

	for _, t := range r.Live {
		if a.Weights.Change(t) < 0 {
			return flawf("%s lowers the count", r.ruleText(t))
		}
	}
	return r.requireRestless(a.Weights.Support())
}
