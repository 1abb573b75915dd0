package draw

import (
	"context"
	"encoding/json"
	"fmt"
	"strings"

	"ppnb/pplib/internal/present/typeset"
)

// layout is the part of Graphviz's JSON output that places things, in points.
type layout struct {
	Box     string `json:"bb"`
	Title   string `json:"lp"`
	Objects []struct{ Name, Pos, Width, Height string }
	Edges   []struct {
		Tail, Head int
		Pos        string
		Label      string `json:"lp"`
	}
}

// TikZ writes a LaTeX document with the graph as Graphviz lays it out. It needs only pdflatex,
// TikZ, geometry, amsmath and amssymb, and its tikzpicture can be pasted elsewhere.
func (g *Graph) TikZ(ctx context.Context) (string, error) {
	reply, err := paint(ctx, Request{DOT: g.DOT()})
	if err != nil {
		return "", err
	}
	var l layout
	if err := json.Unmarshal([]byte(reply.Layout), &l); err != nil {
		return "", fmt.Errorf("reading the layout: %w", err)
	}

	var left, bottom, width, height float64
	fmt.Sscanf(l.Box, "%f,%f,%f,%f", &left, &bottom, &width, &height)
	body := g.tikzNodes(l) + g.tikzEdges(l)
	return fmt.Sprintf(tikzDocument, width+80, height+80, texColour(Accent), body), nil
}

const tikzDocument = `\documentclass{article}
\usepackage[paperwidth=%.0fpt,paperheight=%.0fpt,margin=20pt]{geometry}
\usepackage{amsmath,amssymb,tikz}
\pagestyle{empty}
\begin{document}
\centering
\begin{tikzpicture}[x=1pt,y=1pt,>=stealth,align=center,font=\small]
\definecolor{slow}{HTML}{%s}
%s\end{tikzpicture}
\end{document}
`

// tikzNodes writes the title and the nodes.
func (g *Graph) tikzNodes(l layout) string {
	nodes := map[string]Node{}
	for _, n := range g.Nodes {
		nodes[n.ID] = n
	}

	var b strings.Builder
	if g.Title != "" {
		fmt.Fprintf(&b, "\\node at (%s) {%s};\n", l.Title, texLines(g.TitleLines()))
	}
	for _, placed := range l.Objects {
		n, isNode := nodes[placed.Name]
		if !isNode {
			continue
		}
		outline := choose(n.Shape == Memo, "", "rounded corners,") + choose(n.Double, "double,", "")
		size := fmt.Sprintf("minimum width=%sin,minimum height=%sin", placed.Width, placed.Height)
		fmt.Fprintf(&b, "\\definecolor{fill}{HTML}{%s}\n", texColour(n.Fill))
		fmt.Fprintf(&b, "\\node[draw,fill=fill,%s,inner sep=1pt] (%s) at (%s) {%s};\n",
			outline+size, n.ID, placed.Pos, texLines(n.Lines))
	}
	return b.String()
}

func (g *Graph) tikzEdges(l layout) string {
	edges := map[[2]string]Edge{}
	for _, e := range g.Edges {
		edges[[2]string{e.From, e.To}] = e
	}

	var b strings.Builder
	for _, placed := range l.Edges {
		e := edges[[2]string{l.Objects[placed.Tail].Name, l.Objects[placed.Head].Name}]
		style := choose(e.Dashed, "dashed", "->") + choose(e.Strong, ",very thick,slow", "")
		fmt.Fprintf(&b, "\\draw[%s] %s;\n", style, texPath(placed.Pos))
		if e.Label != nil {
			fmt.Fprintf(&b, "\\node[%sinner sep=0] at (%s) {%s};\n",
				choose(e.Strong, "slow,", ""), placed.Label, typeset.TeX(strings.Join(e.Label, " ")))
		}
	}
	return b.String()
}

func texColour(colour string) string { return strings.ToUpper(colour[1:]) }

// texPath converts a Graphviz spline: an optional "e,x,y" for the arrow's tip, then Bézier points.
func texPath(spline string) string {
	points, tip := strings.Fields(spline), ""
	if end, ok := strings.CutPrefix(points[0], "e,"); ok {
		points, tip = points[1:], " -- ("+end+")"
	}
	path := "(" + points[0] + ")"
	for rest := points[1:]; len(rest) >= 3; rest = rest[3:] {
		path += fmt.Sprintf(" .. controls (%s) and (%s) .. (%s)", rest[0], rest[1], rest[2])
	}
	return path + tip
}

func texLines(lines []Line) string {
	var parts []string
	for _, l := range lines {
		text := choose(l.Bold, `\bfseries `, "") + choose(l.Small, `\footnotesize `, "")
		for _, piece := range l.Pieces() {
			text += piece.TeX
		}
		parts = append(parts, "{"+text+"}")
	}
	return strings.Join(parts, `\\`)
}
