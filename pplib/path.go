package pplib

import (
	"ppnb/pplib/internal/finite/chain"
	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/model/protocol"
)

// Config gives the number of agents in each occupied state.
type Config map[string]int64

func (p *Protocol) config(c protocol.Config) Config {
	named := Config{}
	for q, count := range c {
		if count > 0 {
			named[p.core.States[q]] = count
		}
	}
	return named
}

// Path is a run: a start, and the steps from it.
type Path struct {
	Start Config `json:"start"`
	Run   []Step `json:"run"`
}

// Step is a rule that fires, with the configuration after it.
type Step struct {
	Rule   string    `json:"rule"`
	Pre    [2]string `json:"pre"`
	Post   [2]string `json:"post"`
	Config Config    `json:"config"`
}

func (p *Protocol) path(trace chain.Trace) Path {
	path := Path{Start: p.config(trace.Configs[0]), Run: []Step{}}
	for step, i := range trace.Transitions {
		rule := p.core.Rules[p.core.Transitions[i].Rule]
		path.Run = append(path.Run, Step{
			Rule:   p.core.RuleText(rule),
			Pre:    p.twoNames(rule.Left[0], rule.Left[1]),
			Post:   p.twoNames(rule.Right[0], rule.Right[1]),
			Config: p.config(trace.Configs[step+1]),
		})
	}
	return path
}

// Counterexample is an input with a shortest run that shows a fault.
type Counterexample struct {
	// Kind is "never-stabilises", "wrong-answer", "either-answer" or "misses-goal".
	Kind  string           `json:"kind"`
	Input map[string]int64 `json:"input"` // by input symbol
	Path
	// LostAfter is the number of steps after which the right answer is out of reach.
	LostAfter int `json:"lost_after"`
	// Assumed is false for an input that the protocol's assume: excludes.
	Assumed bool `json:"assumed"`
}

func (p *Protocol) input(counts []int64) map[string]int64 {
	named := map[string]int64{}
	for i, count := range counts {
		named[p.core.Inputs[i].Symbol] = count
	}
	return named
}

func (p *Protocol) counterexample(f *check.Failure) *Counterexample {
	if f == nil {
		return nil
	}
	return &Counterexample{
		Kind: string(f.Kind), Input: p.input(f.Input), Path: p.path(f.Run),
		LostAfter: f.Lost, Assumed: p.core.Assumes(f.Input),
	}
}
