package tight

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/complexity"
)

// question asks for a linear clock of some class that covers a shape under the live rules.
type question struct {
	live  []protocol.Transition
	shape shape
	class complexity.Class
}

// finder is the search for one sort of linear clock. It returns nil if it finds none.
type finder struct {
	find func(*search, question) certificate.Linear
	// A slower class of the same finder covers at least the same shapes.
	fastest, slowest complexity.Class
	// From this limit on, another finder covers its shapes too. Zero stands for never.
	outdoneAt complexity.Class
	needs     need
}

// need says when a finder can add anything to those before it.
type need int8

const (
	always  need = iota
	twoWays      // in the second search
	choices      // in the second search, if some live head has several rules
)

// finders lists the searches in the order of preference within a class. Epidemics come late,
// since one weighted duel may cover the shapes of many.
var finders = []finder{
	{(*search).potential, complexity.Quadratic, complexity.Cubic, 0, always},
	{(*search).duel, complexity.Quadratic, complexity.Quadratic, 0, always},
	{(*search).fairEpidemic, complexity.Quadratic, complexity.Quadratic, complexity.Cubic, choices},
	{(*search).drift, complexity.Quadratic, complexity.Cubic, 0, choices},
	{(*search).weightedDuel, complexity.Quadratic, complexity.Quadratic, complexity.QuadraticLog, twoWays},
	{(*search).epidemic, complexity.NLogN, complexity.NLogN, complexity.QuadraticLog, always},
	{(*search).biasedEpidemic, complexity.NLogN, complexity.NLogN, complexity.QuadraticLog, choices},
	{(*search).drift, complexity.NLogN, complexity.NLogN, complexity.Quadratic, twoWays},
	{(*search).noise, complexity.Quadratic, complexity.Quartic, 0, choices},
}

func (s *search) usable(f finder, live []protocol.Transition) bool {
	switch f.needs {
	case twoWays:
		return s.twoWay
	case choices:
		return s.twoWay && hasChoices(live)
	}
	return true
}

func hasChoices(live []protocol.Transition) bool {
	for head := range certificate.Heads(live) {
		if len(head) > 1 {
			return true
		}
	}
	return false
}

// fastestClock returns a clock of the lowest class, within the limit, that covers the shape.
func (s *search) fastestClock(live []protocol.Transition, sh shape) certificate.Linear {
	for class := complexity.NLogN; class <= min(s.limit, complexity.Quartic); class++ {
		for _, f := range finders {
			if class < f.fastest || class > f.slowest || !s.usable(f, live) {
				continue
			}
			if clock := f.find(s, question{live, sh, class}); clock != nil {
				return clock
			}
		}
	}
	return nil
}

// anyClock finds a clock when fastestClock does, with less work. Its clock tends to be slower and
// to cover more shapes.
func (s *search) anyClock(live []protocol.Transition, sh shape) certificate.Linear {
	for _, f := range finders {
		outdone := f.outdoneAt != complexity.Zero && s.limit >= f.outdoneAt
		if s.limit < f.fastest || outdone || !s.usable(f, live) {
			continue
		}
		if clock := f.find(s, question{live, sh, min(s.limit, f.slowest)}); clock != nil {
			return clock
		}
	}
	return nil
}

func (r *rules) setsBack(c certificate.Linear, transitions []protocol.Transition) bool {
	for head := range certificate.Heads(transitions) {
		if c.Effect(r.Protocol, head) == certificate.SetsBack {
			return true
		}
	}
	return false
}

func (r *rules) ticks(c certificate.Linear, head protocol.Pair) bool {
	return c.Effect(r.Protocol, r.TransitionsOn(head)) == certificate.Ticks
}
