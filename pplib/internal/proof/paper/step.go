package paper

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Step is everything that follows from a persistent valuation and the disabled heads.
// The cases that agree on those two share it.
type Step struct {
	Persistent Valuation        // π_ν
	Before     *protocol.Region // T
	After      *protocol.Region // T_ν
	Kind       stagegraph.Kind  // Transient unless stable or dead, when the fields below are unset
	Bound      complexity.Class

	Expiring       *protocol.Region // Exp: heads of rules that join two components
	Permanent      *protocol.Region // J: the part of Exp that stays disabled once it all is
	Drained        bitset.Set       // I: states that empty together, when Exp is empty
	Last           *protocol.Region // K or L: what the step's last rule can leave behind
	Fast, VeryFast bool

	final *Formula // the successor, when stable or dead
}

// Graph returns G_ν. It is built again on request, since a large tree has too many to keep.
func (s *Step) Graph(p *protocol.Protocol) *stagegraph.Transformation {
	live := newPremises(len(p.States), s.Persistent, s.Before).live(p)
	return stagegraph.NewTransformation(p, s.Persistent.Absent.Complement(len(p.States)), live)
}

// stableKind tests whether all states that may be occupied share one output.
func stableKind(p *protocol.Protocol, persistent Valuation) (stagegraph.Kind, bool) {
	var hasFalse, hasTrue bool
	for q, output := range p.Output {
		if !persistent.Absent.Has(q) {
			hasFalse, hasTrue = hasFalse || !output, hasTrue || output
		}
	}
	return stagegraph.StableKind(hasTrue), p.HasOutputs() && !(hasFalse && hasTrue)
}

// newStep classifies a step. Its bound is the better the more heads it disables for good.
func newStep(
	p *protocol.Protocol, persistent Valuation, disabled *protocol.Region, asPublished bool,
) *Step {
	s := &Step{Persistent: persistent, Before: disabled, After: disabled}
	if kind, ok := stableKind(p, persistent); ok {
		s.Kind = kind
		return s
	}

	m := newPremises(len(p.States), persistent, disabled)
	live := m.live(p)
	if len(live) == 0 {
		s.Kind = stagegraph.Silent
		return s
	}

	graph := stagegraph.NewTransformation(p, persistent.Absent.Complement(len(p.States)), live)
	s.Expiring = protocol.NewRegion(len(p.States))
	for _, a := range graph.Arrows {
		if graph.Crosses(a) {
			s.Expiring.Add(p.Transitions[a.Transition].Head)
		}
	}
	if s.Expiring.Empty() {
		s.Bound = complexity.Factorial
		s.Drained, s.Last = drainedStates(p, graph, persistent, asPublished)
		return s
	}

	s.Permanent = permanentHeads(p, m, live, s.Expiring)
	s.After = disabled.Clone()
	if s.Permanent.Empty() {
		s.Bound = complexity.Polynomial
		s.After.Union(s.Expiring)
		return s
	}

	s.After.Union(s.Permanent)
	s.Last = lastResults(p, m, live, s, asPublished)
	s.Fast, s.VeryFast = isFast(m, graph, s.Expiring), isVeryFast(p, graph, live)
	switch {
	case s.VeryFast:
		s.Bound = complexity.Quadratic
	case s.Fast:
		s.Bound = complexity.QuadraticLog
	default:
		s.Bound = complexity.Cubic
	}
	return s
}

// successor builds Φ_ν as in Algorithm 1.
func (s *Step) successor(v Valuation) *Formula {
	if s.final != nil {
		return s.final
	}

	f := &Formula{Persistent: s.Persistent, Disabled: s.After, Literals: s.Persistent.clone()}
	switch {
	case s.Kind != stagegraph.Transient:
		f.Literals, s.final = s.Persistent, f
	case s.Drained != nil && s.Drained.SubsetOf(v.Absent):
		f.Literals.conjoin(v)
	case s.Drained != nil:
		f.Literals.Absent.Union(s.Drained)
		if s.Drained.Meets(v.Present) {
			f.AnyPair = s.Last
		}
	case s.Permanent.Empty(): // nothing is known but π and T
	case v.meets(s.Permanent):
		f.AnyPair = s.Last
	case v.disablesAll(s.Permanent):
		f.Literals.conjoin(v)
	}
	return f
}

func (v Valuation) disablesAll(heads *protocol.Region) bool {
	for h := range heads.Pairs() {
		if !v.disables(h) {
			return false
		}
	}
	return true
}
