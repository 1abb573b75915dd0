package certificate

import (
	"cmp"
	"context"
	"fmt"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/stagegraph"
)

// Flaw is a reason to reject a proof.
type Flaw string

func (f Flaw) Error() string { return string(f) }

func flawf(format string, args ...any) error { return Flaw(fmt.Sprintf(format, args...)) }

// checker holds what the checks of all stages share.
type checker struct {
	*protocol.Protocol
	ctx      context.Context
	proof    Proof
	rootLive []protocol.Transition
	budget   *budget
}

// scope is one stage under the checker.
type scope struct {
	*checker
	index int
	stage *Stage
	live  []protocol.Transition
}

// Check returns a Flaw unless the proof shows what its graph concludes. Any other error says that
// it could not be decided. Of a stuck stage, which makes the graph conclude nothing, it checks all
// but the coverage.
func Check(ctx context.Context, p *protocol.Protocol, proof Proof) error {
	return checkWithin(ctx, p, proof, maxWork)
}

func checkWithin(ctx context.Context, p *protocol.Protocol, proof Proof, work int64) error {
	if len(proof) == 0 {
		return Flaw("there are no stages")
	}
	if !proof[0].Region.Contains(p.FullStart()) {
		return Flaw("S0 lacks a pair that some start has")
	}

	c := &checker{Protocol: p, ctx: ctx, proof: proof, rootLive: Live(p, proof[0].Region)}
	c.budget = &budget{ctx, work}
	for i, stage := range proof {
		s := &scope{c, i, stage, Live(p, stage.Region)}
		err := cmp.Or(s.check(), ctx.Err())
		if flaw, ok := err.(Flaw); ok {
			return flawf("%s: %s", stagegraph.Name(i), flaw)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Live returns the transitions whose head is in a region.
func Live(p *protocol.Protocol, region *protocol.Region) []protocol.Transition {
	count := 0
	for i := range p.Transitions {
		if region.Has(p.Transitions[i].Head) {
			count++
		}
	}

	live := make([]protocol.Transition, 0, count)
	for _, t := range p.Transitions {
		if region.Has(t.Head) {
			live = append(live, t)
		}
	}
	return live
}

// check tests the theorem's premises about one stage. Closure comes first: the clocks rely on it.
func (s *scope) check() error {
	if err := s.checkClosed(); err != nil {
		return err
	}
	for _, child := range s.stage.Children {
		if child <= s.index || child >= len(s.proof) {
			return flawf("its child %s is not a later stage", stagegraph.Name(child))
		}
	}
	for _, trap := range s.stage.Traps {
		if err := s.checkTrap(trap); err != nil {
			return err
		}
	}
	for _, clock := range s.stage.Clocks {
		if err := cmp.Or(clock.check(s), s.ctx.Err()); err != nil {
			return err
		}
	}

	switch s.stage.Kind {
	case stagegraph.StableFalse, stagegraph.StableTrue:
		return s.checkStable()
	case stagegraph.Silent:
		return s.checkSilent()
	case stagegraph.Transient:
		return s.checkTransient()
	case stagegraph.Stuck:
		return nil
	}
	return Flaw("it is of no known kind")
}

// checkClosed tests the premise of Lemma 1: what a live rule makes is paired with each other, and
// with every state that can stand by.
func (s *scope) checkClosed() error {
	region := s.stage.Region
	bystanders := bitset.New(len(s.States))
	for _, t := range s.live {
		copy(bystanders, region.Row(t.Head.A))
		bystanders.Intersect(region.Row(t.Head.B))

		stays := region.Has(t.Result) &&
			bystanders.SubsetOf(region.Row(t.Result.A)) &&
			bystanders.SubsetOf(region.Row(t.Result.B))
		if !stays {
			return flawf("it is not closed: %s leads out of it", s.ruleText(t))
		}
	}
	return nil
}

// checkTrap tests the premises of Lemma 2. The rules are the root's, since a run may have emptied
// the set before it reached this stage.
func (s *scope) checkTrap(trap bitset.Set) error {
	if !s.EveryStartMeets(trap) {
		return Flaw("some start leaves a trap empty")
	}

	for _, t := range s.rootLive {
		if t.Head.Meets(trap) && !t.Result.Meets(trap) {
			return flawf("%s can empty a trap", s.ruleText(t))
		}
	}
	return s.ctx.Err()
}

func (s *scope) checkStable() error {
	for q := range s.stage.Region.States().All() {
		if !s.HasOutputs() || stagegraph.StableKind(s.Output[q]) != s.stage.Kind {
			return flawf("it is called %s, but %s does not have that output", s.stage.Kind, s.Name(q))
		}
	}
	return nil
}

func (s *scope) checkSilent() error {
	if len(s.live) > 0 {
		return flawf("it is called silent, but %s can fire", s.ruleText(s.live[0]))
	}
	return nil
}

// checkTransient tests that each open shape is covered: none escapes all clocks.
func (s *scope) checkTransient() error {
	// The graph has a stage's class on its edges, so a stage without any would hide its clocks.
	if len(s.stage.Children) == 0 {
		return Flaw("it is transient, but has no children")
	}

	q, err := s.openShapes()
	if err != nil {
		return err
	}
	for _, clock := range s.stage.Clocks {
		q.Require(clock.Escapes(q)...)
		if err := s.roomIn(q); err != nil {
			return err
		}
	}
	return s.refute(q, "nothing accounts for configurations with %s")
}

func (s *scope) ruleText(t protocol.Transition) string { return s.RuleText(s.Rules[t.Rule]) }
