package tight

import (
	"context"
	"math/bits"
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
)

// rules indexes a protocol's transitions for the search.
type rules struct {
	*protocol.Protocol
	ctx    context.Context
	heads  *protocol.Region
	taking [][]int // by state: the transitions whose head holds it
}

func newRules(ctx context.Context, p *protocol.Protocol) *rules {
	r := &rules{Protocol: p, ctx: ctx, heads: p.Heads(), taking: make([][]int, len(p.States))}
	for i, t := range p.Transitions {
		r.taking[t.Head.A] = append(r.taking[t.Head.A], i)
		if t.Head.A != t.Head.B {
			r.taking[t.Head.B] = append(r.taking[t.Head.B], i)
		}
	}
	return r
}

func (r *rules) live(region *protocol.Region) []protocol.Transition {
	return certificate.Live(r.Protocol, region)
}

// growth enlarges a closed region by steps that can be undone.
type growth struct {
	*rules
	region *protocol.Region
	barred *protocol.Region // pairs that the region must not gain; may be nil
	gained []protocol.Pair  // in the last step
	undone []protocol.Pair  // what the last step had gained, if it was undone
	dirty  bitset.Set       // states whose row has grown since their rules were applied
	queue  []protocol.State
}

func (r *rules) grow(closed, barred *protocol.Region) *growth {
	return &growth{rules: r, region: closed, barred: barred, dirty: bitset.New(len(r.States))}
}

// closure returns the least closed region that holds the pairs.
func (r *rules) closure(pairs []protocol.Pair) *protocol.Region {
	g := r.grow(protocol.NewRegion(len(r.States)), nil)
	g.extend(pairs...)
	return g.region
}

// extend adds the pairs and closes the region. If that takes in a barred pair, it changes
// nothing and reports false.
func (g *growth) extend(pairs ...protocol.Pair) bool {
	g.gained, g.queue = g.gained[:0], g.queue[:0]
	ok := true
	for _, pair := range pairs {
		ok = ok && g.add(pair)
	}

	for next := 0; next < len(g.queue) && ok && g.ctx.Err() == nil; next++ {
		q := g.queue[next]
		g.dirty.Remove(q)
		for _, i := range g.taking[q] {
			if t := &g.Transitions[i]; g.region.Has(t.Head) && !g.apply(t) {
				ok = false
				break
			}
		}
	}

	if !ok {
		clear(g.dirty)
		g.undo()
	}
	return ok
}

func (g *growth) undo() {
	for _, pair := range g.gained {
		g.region.Remove(pair)
	}
	g.gained, g.undone = g.undone[:0], g.gained
}

// learnFromFailure bars the pairs QQ that a long, failed step went through, from its end backwards,
// for as long as they fail by themselves. That changes no answer, but the next step to climb the
// same ladder of states fails on its first rung.
func (g *growth) learnFromFailure() {
	if len(g.undone) < len(g.States) {
		return
	}

	for _, pair := range slices.Backward(slices.Clone(g.undone)) {
		if pair.A != pair.B {
			continue
		}
		if g.extend(pair) {
			g.undo()
			return
		}
		g.barred.Add(pair)
	}
}

// add takes in a pair and queues its states. It reports false for a barred pair.
func (g *growth) add(pair protocol.Pair) bool {
	if g.region.Has(pair) {
		return true
	}
	if g.barred != nil && g.barred.Has(pair) {
		return false
	}

	g.region.Add(pair)
	g.gained = append(g.gained, pair)
	for _, q := range [...]protocol.State{pair.A, pair.B} {
		if !g.dirty.Has(q) {
			g.dirty.Add(q)
			g.queue = append(g.queue, q)
		}
	}
	return true
}

// apply pairs what a live rule makes with every state that can stand by while it fires.
func (g *growth) apply(t *protocol.Transition) bool {
	if !g.add(t.Result) {
		return false
	}

	// This is the search's hottest loop, so it works on whole words of the rows.
	a, b := g.region.Row(t.Head.A), g.region.Row(t.Head.B)
	for _, made := range [...]protocol.State{t.Result.A, t.Result.B} {
		for i, known := range g.region.Row(made) {
			for missing := a[i] & b[i] &^ known; missing != 0; missing &= missing - 1 {
				if !g.add(protocol.MakePair(made, i<<6|bits.TrailingZeros64(missing))) {
					return false
				}
			}
		}
	}
	return true
}
