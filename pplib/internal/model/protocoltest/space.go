package protocoltest

import (
	"fmt"
	"slices"

	"ppnb/pplib/internal/model/protocol"
)

// Space is every configuration of one size with the steps between them, found the slow way.
// Sets of configurations are slices of Booleans in the order of Configs.
type Space struct {
	Protocol *protocol.Protocol
	Configs  []protocol.Config
	Next     [][]int
}

// NewSpace explores all configurations of n agents.
func NewSpace(p *protocol.Protocol, n int64) *Space {
	s := &Space{Protocol: p}
	var fill func(prefix protocol.Config, left int64)
	fill = func(prefix protocol.Config, left int64) {
		if len(prefix) == len(p.States)-1 {
			s.Configs = append(s.Configs, append(slices.Clone(prefix), left))
			return
		}
		for count := range left + 1 {
			fill(append(prefix, count), left-count)
		}
	}
	fill(nil, n)

	index := map[string]int{}
	key := func(c protocol.Config) (text string) {
		for _, count := range c {
			text += string(rune(count))
		}
		return text
	}
	for i, c := range s.Configs {
		index[key(c)] = i
	}

	s.Next = make([][]int, len(s.Configs))
	for i, c := range s.Configs {
		for _, t := range p.Transitions {
			if c.Enables(t.Head) {
				next := slices.Clone(c)
				next.Fire(t)
				s.Next[i] = append(s.Next[i], index[key(next)])
			}
		}
	}
	return s
}

// Where returns the configurations that pass a test.
func (s *Space) Where(test func(protocol.Config) bool) []bool {
	set := make([]bool, len(s.Configs))
	for i, c := range s.Configs {
		set[i] = test(c)
	}
	return set
}

// Initial returns the configurations that have the leaders, and other agents in input states only.
func (s *Space) Initial() []bool {
	inputs := s.Protocol.InputStates()
	return s.Where(func(c protocol.Config) bool {
		for q, count := range c {
			others := count - s.Protocol.Leaders[q]
			if others < 0 || others > 0 && !slices.Contains(inputs, q) {
				return false
			}
		}
		return true
	})
}

// canReach returns the configurations with a run to goal that passes nothing in avoid before it.
func (s *Space) canReach(goal, avoid []bool) []bool {
	set := slices.Clone(goal)
	for changed := true; changed; {
		changed = false
		for i, next := range s.Next {
			if !set[i] && (avoid == nil || !avoid[i]) &&
				slices.ContainsFunc(next, func(j int) bool { return set[j] }) {
				set[i], changed = true, true
			}
		}
	}
	return set
}

// Always is □: the configurations from which no run leaves the set.
func (s *Space) Always(set []bool) []bool { return Not(s.canReach(Not(set), nil)) }

// AlmostSurely is ◇: the configurations from which a run visits the set with probability one.
func (s *Space) AlmostSurely(set []bool) []bool {
	return Not(s.canReach(Not(s.canReach(set, nil)), set))
}

// Stable returns the configurations whose consensus can never change.
func (s *Space) Stable() []bool {
	agreeOn := func(want bool) []bool {
		return s.Always(s.Where(func(c protocol.Config) bool {
			output, agreed := s.Protocol.Consensus(c)
			return agreed && output == want
		}))
	}
	return Or(agreeOn(false), agreeOn(true))
}

// Outside describes a configuration of set that is not in superset, or returns "".
func (s *Space) Outside(set, superset []bool) string {
	for i := range set {
		if set[i] && !superset[i] {
			return fmt.Sprintf("%s in %s", s.Protocol.ConfigText(s.Configs[i]), Describe(s.Protocol))
		}
	}
	return ""
}

func Not(a []bool) []bool {
	set := make([]bool, len(a))
	for i := range a {
		set[i] = !a[i]
	}
	return set
}

func Or(a, b []bool) []bool {
	set := make([]bool, len(a))
	for i := range a {
		set[i] = a[i] || b[i]
	}
	return set
}

func And(a, b []bool) []bool { return Not(Or(Not(a), Not(b))) }

// Replays reports whether firing the transitions from start passes through exactly the configs.
func Replays(
	p *protocol.Protocol, start protocol.Config, transitions []int, configs []protocol.Config,
) bool {
	c := slices.Clone(start)
	for step, i := range transitions {
		if !slices.Equal(c, configs[step]) || !c.Enables(p.Transitions[i].Head) {
			return false
		}
		c.Fire(p.Transitions[i])
	}
	return len(configs) == len(transitions)+1 && slices.Equal(c, configs[len(transitions)])
}
