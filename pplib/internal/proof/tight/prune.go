package tight

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
)

// finish marks a stage whose shapes are all dealt with. Pruning it can wait, since most stages
// belong to a graph that fails, or hang on a child that is pruned.
func (n *node) finish() {
	n.unpruned = map[*node]*protocol.Region{}
	for _, child := range n.children {
		n.unpruned[child] = child.region
		if child.kind.Stable() {
			n.unpruned[child] = child.region.Clone() // it may still grow
		}
	}
}

// prune drops the reasons that others make needless in a finished stage, the slowest clocks first.
func (s *search) prune(n *node) {
	if n.unpruned == nil {
		return
	}
	defer func() { n.unpruned = nil }()

	slices.SortStableFunc(n.clocks, func(a, b certificate.Clock) int {
		return cmp.Compare(b.Class(), a.Class())
	})

	covered := s.newCoverage(n, s.live(n.region)).complete
	dropNeedless(&n.clocks, covered)
	if slices.ContainsFunc(n.clocks, needsOpenShapes) {
		return
	}
	dropNeedless(&n.children, covered)
	dropNeedless(&n.traps, covered)
}

// dropNeedless tries the list without each item in turn.
func dropNeedless[T any](list *[]T, covered func() bool) {
	for i := 0; i < len(*list); {
		all := *list
		*list = slices.Concat(all[:i], all[i+1:])
		if !covered() {
			*list = all
			i++
		}
	}
}
