package paint

import (
	"errors"
	"fmt"

	"ppnb/pplib/internal/present/draw"
)

// Graph lays out a graph. Graphviz only guesses at the widths of text, so it is given empty
// boxes of the measured sizes, and the labels are set into those.
func (e *Graphviz) Graph(g *draw.Graph) (*draw.Scene, error) {
	dot := g.DOTWith(func(lines []draw.Line, size, padding float64) string {
		l := newLabel(lines, size, "")
		return fmt.Sprintf(`<<TABLE BORDER="0" CELLSPACING="0" CELLPADDING="0"><TR>`+
			`<TD WIDTH="%.0f" HEIGHT="%.0f"></TD></TR></TABLE>>`,
			l.width+2*padding, l.height+padding)
	})
	output, err := e.Render(dot, "xdot")
	if err != nil {
		return nil, err
	}
	elements := readXDOT(output)
	if len(elements) == 0 {
		return nil, errors.New("the layout is empty")
	}

	var f frame
	root := elements[0]
	fmt.Sscanf(root["bb"], "%f,%f,%f,%f", &f.left, &f.bottom, &f.right, &f.top)
	scene := &draw.Scene{Width: f.right - f.left + 2*margin, Height: f.top - f.bottom + 2*margin}
	if g.Title != "" {
		title := newLabel(g.TitleLines(), draw.TitleSize, draw.Ink)
		scene.Groups = append(scene.Groups, draw.Group{Texts: title.around(f.parse(root["lp"]))})
	}
	scene.Groups = append(scene.Groups, f.groups(g, elements[1:])...)
	return scene, nil
}

// groups returns the clusters, then the nodes, then the edges. A cluster's border passes behind the
// labels of edges.
func (f frame) groups(g *draw.Graph, elements []element) []draw.Group {
	var groups []draw.Group
	byID := map[string]element{}
	for _, e := range elements {
		if e["id"] != "" {
			byID[e["id"]] = e
		} else if e["_draw_"] != "" {
			groups = append(groups, draw.Group{Class: "cluster", Paths: f.paths(e["_draw_"])})
		}
	}

	labels := make([]label, len(g.Edges))
	for i, edge := range g.Edges {
		labels[i] = newLabel(edge.Lines(), draw.EdgeSize, edge.Colour())
		if g.Clusters != nil && edge.Label != nil {
			backing := labels[i].backing(f.parse(byID[fmt.Sprint("edge", i)]["lp"]))
			groups = append(groups, draw.Group{Paths: []draw.Path{backing}})
		}
	}

	for _, node := range g.Nodes {
		placed, label := byID[node.ID], newLabel(node.Lines, draw.NodeSize, draw.Ink)
		groups = append(groups, draw.Group{
			ID: node.ID, Class: "node",
			Paths: f.paths(placed["_draw_"]), Texts: label.around(f.parse(placed["pos"])),
		})
	}
	for i, label := range labels {
		placed := byID[fmt.Sprint("edge", i)]
		groups = append(groups, draw.Group{
			Paths: append(f.paths(placed["_draw_"]), f.paths(placed["_hdraw_"])...),
			Texts: label.around(f.parse(placed["lp"])),
		})
	}
	return groups
}
