package paper

import (
	"slices"
	"testing"

	"ppnb/pplib/internal/model/protocol"
	pt "ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/proof/stagegraph"
)

// admits reports whether c satisfies Φ.
func (f *Formula) admits(c protocol.Config) bool {
	shape := newValuation(len(c))
	for q, count := range c {
		shape.raise(q, int(count))
	}
	return f.hasEnough(shape) && !f.hasTooMany(shape)
}

// meaning is ⟦S⟧: the configurations that satisfy Φ ∧ □π ∧ □T.
func meaning(space *pt.Space, f *Formula) []bool {
	lasting := &Formula{Disabled: f.Disabled, Literals: f.Persistent}
	return pt.And(space.Where(f.admits), space.Always(space.Where(lasting.admits)))
}

// violation checks Definition 3, and the claims about leaves, on all configurations of n agents.
func violation(tree *Tree, n int64) string {
	space := pt.NewSpace(tree.Protocol, n)
	meanings := map[*Formula][]bool{}
	of := func(c *Case) []bool {
		if meanings[c.Formula] == nil {
			meanings[c.Formula] = meaning(space, c.Formula)
		}
		return meanings[c.Formula]
	}
	if v := space.Outside(space.Initial(), of(tree.Cases[0])); v != "" {
		return "not in the root: " + v
	}
	stable, silent := space.Stable(), space.Where(tree.Protocol.Silent)
	for i, stage := range tree.Graph {
		goal := make([]bool, len(space.Configs))
		for _, e := range stage.Edges {
			goal = pt.Or(goal, of(tree.Cases[e.To]))
		}
		for _, c := range tree.Dropped[i] {
			goal = pt.Or(goal, of(c))
		}
		switch {
		case stage.Kind.Stable():
			goal = stable
		case stage.Kind == stagegraph.Silent:
			goal = silent
		default:
			goal = space.AlmostSurely(goal)
		}
		if v := space.Outside(of(tree.Cases[i]), goal); v != "" {
			return stagegraph.Name(i) + " fails at " + v
		}
	}
	return ""
}

func TestDefinition3OnRandomProtocols(t *testing.T) {
	for seed := range uint64(12_000) {
		tree := analyze(t, pt.Random(t, seed), false)
		for n := int64(2); n <= 4; n++ {
			if v := violation(tree, n); v != "" {
				t.Fatal(v)
			}
		}
	}
}

// The enumeration prunes; the naive one tries every configuration with at most two agents a state.
func TestValuationsCoverExactlyTheModels(t *testing.T) {
	for seed := range uint64(150) {
		p := pt.Random(t, seed)
		tree := analyze(t, p, false)
		for _, stage := range tree.Cases {
			f := stage.Formula
			c := make(protocol.Config, len(p.States))
			for more := f.cases != nil; more; more = nextShape(c) {
				matches := 0
				for _, found := range f.cases {
					if (&Formula{Disabled: protocol.NewRegion(len(c)), Literals: found.Valuation}).admits(c) {
						matches++
					}
				}
				if (matches == 1) != f.admits(c) || matches > 1 {
					t.Fatalf("%v matches %d valuations in %s", c, matches, pt.Describe(p))
				}
			}
		}
	}
}

func TestRedundancyAgreesWithTruthTables(t *testing.T) {
	implied := 0
	for seed := range uint64(400) {
		p := pt.Random(t, seed)
		cases := analyze(t, p, false).Cases
		for _, a := range cases[:min(len(cases), 30)] {
			for _, b := range cases[:min(len(cases), 30)] {
				f, g := a.Formula, b.Formula
				want := f.Disabled == g.Disabled && f.Persistent.equal(g.Persistent)
				c := make(protocol.Config, len(p.States))
				for more := true; more && want; more = nextShape(c) {
					want = !f.admits(c) || g.admits(c)
				}
				if f.makesRedundant(g) != want {
					t.Fatalf("want %v in %s", want, pt.Describe(p))
				}
				if want && f != g {
					implied++
				}
			}
		}
	}
	if implied == 0 {
		t.Error("no stage implied another, so the test shows little")
	}
}

func nextShape(c protocol.Config) bool {
	i := slices.IndexFunc(c, func(count int64) bool { return count < 2 })
	if i >= 0 {
		c[i]++
		clear(c[:i])
	}
	return i >= 0
}
