package view

import (
	"maps"
	"slices"

	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

// maxNodes is the largest stage graph that is drawn without folding.
const maxNodes = 26

// group is a node of the picture: one stage, or several like ones.
type group struct {
	members []int
	edges   map[int]complexity.Class // by the first member of the target
}

func (g *group) first() int { return g.members[0] }

func (g *group) targets() []int { return slices.Sorted(maps.Keys(g.edges)) }

// fold gathers like siblings or, if there are still too many, like stages of equal depth.
func (s *Stages) fold() []*group {
	alone := func(stage, _ int) int { return stage }
	siblings := func(_, parentGroup int) int { return parentGroup }
	everyone := func(_, _ int) int { return 0 }

	groups := s.foldBy(alone, maxNodes)
	if groups == nil {
		groups = s.foldBy(siblings, maxNodes)
	}
	if groups == nil {
		groups = s.foldBy(everyone, len(s.Graph))
	}
	return groups
}

// foldBy groups the like stages of each family. It returns nil if there would be too many groups.
func (s *Stages) foldBy(family func(stage, parentGroup int) int, most int) []*group {
	type arrival struct {
		parent, depth int
		bound         complexity.Class
	}
	type likeness struct {
		arrival
		kind  stagegraph.Kind
		noted int
	}

	noted := map[int]int{} // a stage with a note is like no other
	for _, n := range s.Notes {
		noted[n.Stage], noted[n.To] = n.Stage, n.To
	}

	// Every edge leads to a later stage, so a stage's arrival is known when its turn comes.
	var groups []*group
	byLikeness := map[likeness]*group{}
	arrivals, groupOf := make([]arrival, len(s.Graph)), make([]*group, len(s.Graph))
	for i, stage := range s.Graph {
		key := likeness{arrivals[i], stage.Kind, noted[i]}
		key.parent = family(i, key.parent)
		g := byLikeness[key]
		if g == nil {
			if len(groups) == most {
				return nil
			}
			g = &group{edges: map[int]complexity.Class{}}
			groups, byLikeness[key] = append(groups, g), g
		}
		g.members, groupOf[i] = append(g.members, i), g

		for _, e := range stage.Edges {
			arrivals[e.To] = arrival{g.first(), max(arrivals[e.To].depth, key.depth+1), e.Bound}
		}
	}

	for i, stage := range s.Graph {
		edges := groupOf[i].edges
		for _, e := range stage.Edges {
			to := groupOf[e.To].first()
			edges[to] = max(edges[to], e.Bound)
		}
	}
	return groups
}
