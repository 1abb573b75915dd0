package view

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/present/notes"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/stagegraph"
)

var stageFills = [...]string{
	stagegraph.Transient:   draw.Neutral,
	stagegraph.StableFalse: draw.FalseFill,
	stagegraph.StableTrue:  draw.TrueFill,
	stagegraph.Silent:      draw.SilentFill,
	stagegraph.Stuck:       draw.AlertFill,
}

// node draws a group. The width of its label is in letters.
func (s *Stages) node(g *group, width int) draw.Node {
	kind := s.Graph[g.first()].Kind
	return draw.Node{
		ID:     stagegraph.Name(g.first()),
		Lines:  append(s.titleLines(g, width), s.factLines(g.first(), width)...),
		Fill:   stageFills[kind],
		Double: kind.Stable() || kind == stagegraph.Silent,
	}
}

func (s *Stages) titleLines(g *group, width int) []draw.Line {
	title := stagegraph.Name(g.first())
	if len(g.members) > 1 {
		title += " and " + counted(len(g.members)-1, "more stage")
	}
	title += s.marks(g.first(), notes.None)

	switch role := s.role(s.Graph[g.first()].Kind); {
	case role == "":
	case len(title+role) < width-4:
		title += " · " + role
	default:
		return []draw.Line{{Text: title, Bold: true}, {Text: role, Bold: true}}
	}
	return []draw.Line{{Text: title, Bold: true}}
}

// factLines says what holds in a stage. The paper's stages get its formulas where those are short.
// The tight method's get words, under the formula if that can be read at a glance.
func (s *Stages) factLines(i, width int) []draw.Line {
	facts := s.facts(i)
	formula, words := factFormula(facts), wordLines(s.words(i, facts), width)
	isSimple := !strings.Contains(formula, or) && utf8.RuneCountInString(formula) <= width

	switch {
	case formula == "":
	case s.Method == analysis.Paper:
		return labelLines(formulaLines(formula, width), false)
	case isSimple && s.Graph[i].Kind != stagegraph.Silent:
		return append([]draw.Line{{Text: formula}}, labelLines(words, true)...)
	}
	return labelLines(words, false)
}

// formulaLines wraps a formula, but never inside a disjunction.
func formulaLines(formula string, width int) []string {
	const glue = "\x00"
	lines := wrapped(strings.ReplaceAll(formula, or, glue), width, 4)
	for i, line := range lines {
		lines[i] = strings.ReplaceAll(line, glue, or)
	}
	return lines
}

// wordLines starts a line for each fact. Semicolons part them, since some need more than one.
func wordLines(facts []string, width int) (lines []string) {
	const mostFacts = 4
	if len(facts) > mostFacts {
		rest := "(" + counted(len(facts)-mostFacts+1, "more fact") + ")"
		facts = append(facts[:mostFacts-1], rest)
	}

	for i, text := range facts {
		if i > 0 {
			lines[len(lines)-1] += ";"
		}
		lines = append(lines, wrapped(text, width, 3)...)
	}
	return lines
}

func (s *Stages) picture(groups []*group) *draw.Graph {
	isCrowded, width := len(groups) > 7, 34
	if isCrowded {
		width = 28
	}

	picture := &draw.Graph{Sideways: isCrowded && s.Method == analysis.Paper}
	for _, g := range groups {
		picture.Nodes = append(picture.Nodes, s.node(g, width))
		for _, to := range g.targets() {
			picture.Edges = append(picture.Edges, s.edge(g.first(), to, g.edges[to]))
		}
	}
	s.addMemos(picture)
	return picture
}

// edge is strong if it is one of the slowest.
func (s *Stages) edge(from, to int, bound complexity.Class) draw.Edge {
	return draw.Edge{
		From:   stagegraph.Name(from),
		To:     stagegraph.Name(to),
		Label:  []string{s.edgeText(from, bound) + s.marks(from, to)},
		Strong: s.Proved() && bound == s.Bound && bound != complexity.Zero,
	}
}

// edgeText claims no time for leaving a stage of the tight method that was not proved.
func (s *Stages) edgeText(from int, bound complexity.Class) string {
	if s.Method == analysis.Tight && s.Graph[from].Kind == stagegraph.Stuck {
		return "?"
	}
	return bound.O()
}

// Picture is the stage graph for an export, which must state its own claim.
func (s *Stages) Picture() *draw.Graph {
	picture := s.picture(s.fold())
	picture.Title = Claim(s.Result)
	if s.Protocol.Title != "" {
		picture.Title = s.Protocol.Title + ": " + picture.Title
	}
	return picture
}

func (s *Stages) figure(groups []*group) doc.Figure {
	figure := doc.Figure{
		Picture: s.picture(groups),
		Alt: fmt.Sprintf("Stage graph of %s: %s, %s.",
			cmp.Or(s.Protocol.Title, "the protocol"), counted(len(s.Graph), "stage"), Claim(s.Result)),
		Zoomable: true,
		Fallback: []doc.Block{s.table(groups)},
	}

	if len(groups) < len(s.Graph) {
		figure.Caption = fmt.Sprintf("Like stages are folded into one counted node, which has the "+
			"label of the first: %s stages are drawn as %d.", grouped(len(s.Graph)), len(groups))
		figure.Fallback = append(figure.Fallback, doc.P("%v", figure.Caption))
	}
	return figure
}

// table is the stage graph for readers without pictures.
func (s *Stages) table(groups []*group) doc.Table {
	table := doc.Table{Header: []string{"stage", "what holds for good", "then"}}
	for _, g := range groups {
		name := stagegraph.Name(g.first())
		if len(g.members) > 1 {
			name += " ×" + grouped(len(g.members))
		}
		table.Add(name, s.describeBriefly(g.first(), 70), s.fate(g))
	}
	return table
}

// fate says how a group ends, or where it leads and how soon.
func (s *Stages) fate(g *group) string {
	var parts []string
	if role := s.role(s.Graph[g.first()].Kind); role != "" {
		parts = append(parts, role)
	}

	byBound := map[complexity.Class]string{}
	for _, to := range g.targets() {
		byBound[g.edges[to]] += " " + stagegraph.Name(to)
	}
	for _, bound := range slices.Sorted(maps.Keys(byBound)) {
		parts = append(parts, "→"+byBound[bound]+" in "+s.edgeText(g.first(), bound))
	}
	return strings.Join(parts, "; ")
}
