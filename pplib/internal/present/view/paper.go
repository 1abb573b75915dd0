package view

import (
	"cmp"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/paper"
	"ppnb/pplib/internal/proof/stagegraph"
)

// paperFacts describes □(π ∧ T).
func paperFacts(p *protocol.Protocol, f *paper.Formula) []fact {
	n, pi := len(p.States), f.Persistent
	d := describer{Protocol: p, apart: protocol.NewRegion(n)}

	some := pi.Present.Clone()
	some.Subtract(pi.One)
	if !some.Empty() {
		words := "some "
		if some.Count() > 1 {
			words = "some in each of "
		}
		d.facts = append(d.facts, fact{words + stateList(p, some), d.literals(some, "%s")})
	}
	if !pi.One.Empty() {
		d.facts = append(d.facts, fact{each(p, "exactly one", pi.One), d.literals(pi.One, "%s!")})
	}
	possible := pi.Absent.Complement(n)
	d.absence(pi.Absent, possible)
	if some.Count() == 1 && some.Equal(possible) && !pi.Absent.Empty() {
		conjuncts := append(d.facts[0].conjuncts, d.facts[1].conjuncts...)
		d.facts = []fact{{"only " + stateList(p, some), conjuncts}} // "some" goes without saying
	}

	for pair := range f.Disabled.Pairs() {
		followsFromPi := !possible.Has(pair.A) || !possible.Has(pair.B) ||
			pair.A == pair.B && pi.One.Has(pair.A)
		if !followsFromPi {
			d.apart.Add(pair)
		}
	}
	d.open = d.apart.Clone()
	return d.coverAll()
}

// ValuationText writes a valuation as a conjunction.
func ValuationText(p *protocol.Protocol, v paper.Valuation) string {
	var literals []string
	for q := range p.States {
		switch name := p.Name(q); {
		case v.Absent.Has(q):
			literals = append(literals, "¬"+name)
		case v.One.Has(q):
			literals = append(literals, name+"!")
		case v.Several.Has(q):
			literals = append(literals, name, "¬"+name+"!")
		case v.Present.Has(q):
			literals = append(literals, name)
		}
	}
	return cmp.Or(strings.Join(literals, and), "true")
}

// FormulaText writes Φ, with T by its name.
func FormulaText(p *protocol.Protocol, f *paper.Formula) string {
	conjuncts := []string{ValuationText(p, f.Literals)}
	if !f.Disabled.Empty() {
		conjuncts = append(conjuncts, "T")
	}

	var options []string
	for q := range f.AnyState.All() {
		options = append(options, p.Name(q))
	}
	if f.AnyPair != nil {
		for pair := range f.AnyPair.Pairs() {
			second := p.Name(pair.B)
			if pair.A == pair.B {
				second = "¬" + second + "!"
			}
			options = append(options, p.Name(pair.A)+and+second)
		}
	}
	if options != nil {
		conjuncts = append(conjuncts, "("+strings.Join(atMost(20, options), or)+")")
	}

	if len(conjuncts) > 1 && conjuncts[0] == "true" {
		conjuncts = conjuncts[1:]
	}
	return strings.Join(conjuncts, and)
}

var paperReasons = map[complexity.Class]string{
	complexity.Quadratic: "The step is very fast: each rule that touches a component with a way " +
		"out moves both its agents onward, so m such pairs meet with chance c·m²/n².",
	complexity.QuadraticLog: "The step is fast: until the rules of Exp are disabled, every " +
		"occupied state of a component with a way out has a partner that moves agents onward, so " +
		"with m agents to go that happens with chance c·m/n².",
	complexity.Cubic: "Agents can move onward between components only O(n) times, and until " +
		"the heads in row J are disabled, a step moves one with chance c/n².",
	complexity.Polynomial: "The rules of Exp might be enabled again after they all are " +
		"disabled. But if they can be, a run of bounded length does it, so the wait is polynomial.",
	complexity.Factorial: "No arrow leaves a component, so nothing is sure to shrink. The " +
		"states in row I can all be emptied by O(n) lucky steps in a row, each with chance c/n².",
}

// paperStep explains the step that leads to a stage.
func (s *Stages) paperStep(i int) []doc.Block {
	p, c := s.Protocol, s.Paper.Cases[i]
	step := c.Step
	var table doc.Table
	row := func(symbol, meaning string, value doc.Text) {
		table.Add(doc.Strong(symbol), meaning, value)
	}

	row("ν", "the case", doc.Code(ValuationText(p, c.Valuation)))
	row("π", "its persistent part", doc.Code(ValuationText(p, step.Persistent)))
	if step.Kind != stagegraph.Transient {
		return []doc.Block{doc.Paragraph(s.finalSentence(step.Kind)), table}
	}

	row("Exp", "heads of rules that leave a component", pairList(p, step.Expiring))
	switch {
	case step.Drained != nil:
		row("I", "states that stable edges drain", doc.Code(stateList(p, step.Drained)))
		row("L", "what the last rule can leave", pairList(p, step.Last))
	case step.Last != nil:
		row("J", "heads of Exp that stay disabled", pairList(p, step.Permanent))
		row("K", "what the last rule can leave", pairList(p, step.Last))
	default:
		row("J", "heads of Exp that stay disabled", doc.Of("none"))
	}
	row("T", "heads disabled for good", pairList(p, step.After))
	arrival := doc.Code(FormulaText(p, c.Formula))
	if !c.Formula.Disabled.Empty() {
		arrival = doc.T("%v (T: the heads above are disabled)", arrival)
	}
	row("Φ", "what holds on arrival", arrival)

	reason := doc.P("%v %v", doc.Strong(step.Bound.O()+"."), paperReasons[step.Bound])
	return []doc.Block{reason, table, wholeTransformationFigure(p, step.Graph(p))}
}

func (s *Stages) paperStuck(i int) doc.Text {
	p, dropped := s.Protocol, s.Paper.Dropped[i]
	if dropped == nil {
		return doc.T("The proof stops at %v, which is neither stable nor dead and has no "+
			"successor.", stagegraph.Name(i))
	}
	live := bitset.New(len(p.Transitions))
	for _, a := range dropped[0].Step.Graph(p).Arrows {
		live.Add(a.Transition)
	}
	return doc.T("The proof stops at %v: its case %v only leads back to an earlier stage, so it "+
		"is redundant. The rules still live there are %v.",
		stagegraph.Name(i), doc.Code(ValuationText(p, dropped[0].Valuation)),
		ruleList(p, slices.Collect(live.All())))
}

// paperBottleneck returns the transitions that the slowest steps wait for.
func (s *Stages) paperBottleneck() []int {
	const stepsConsulted = 20
	found, seen := bitset.New(len(s.Protocol.Transitions)), map[*paper.Step]bool{}
	for _, c := range s.Paper.Cases[1:] {
		if c.Step.Bound != s.Bound || seen[c.Step] || len(seen) == stepsConsulted {
			continue
		}
		seen[c.Step] = true
		graph := c.Step.Graph(s.Protocol)
		for _, a := range graph.Arrows {
			if graph.Crosses(a) || c.Step.Drained != nil && c.Step.Drained.Has(a.From) {
				found.Add(a.Transition)
			}
		}
	}
	return slices.Collect(found.All())
}

// paperStage shows a stage in full: the step that leads to it, and its cases.
func (s *Stages) paperStage(i int) []doc.Block {
	if i == 0 {
		formula := doc.Code(FormulaText(s.Protocol, s.Paper.Cases[i].Formula))
		return append([]doc.Block{doc.P("%v is %v.", doc.Strong("Φ"), formula)}, s.paperCases(i)...)
	}

	heading := doc.Paragraph(doc.Strong("The step from " + stagegraph.Name(s.Paper.Parents[i])))
	return slices.Concat([]doc.Block{heading}, s.paperStep(i), s.paperCases(i))
}

// paperCases lists a stage's cases, with a fold for each of the first steps out of it.
func (s *Stages) paperCases(i int) (blocks []doc.Block) {
	const mostCases, mostSteps = 30, 4
	p, edges, dropped := s.Protocol, s.Graph[i].Edges, s.Paper.Dropped[i]

	table := doc.Table{Header: []string{"case ν", "leads to", "within", "which is"}}
	var folds []doc.Block
	for _, e := range edges[:min(len(edges), mostCases)] {
		c, role := s.Paper.Cases[e.To], cmp.Or(s.role(s.Graph[e.To].Kind), "transient")
		table.Add(doc.Code(ValuationText(p, c.Valuation)), stagegraph.Name(e.To), e.Bound.O(), role)
		if c.Step.Kind == stagegraph.Transient && len(folds) < mostSteps {
			folds = append(folds, s.stepFold(e.To))
		}
	}
	for _, c := range dropped[:min(len(dropped), mostCases)] {
		table.Add(doc.Code(ValuationText(p, c.Valuation)), "", "", "redundant")
	}

	if table.Rows != nil {
		heading := doc.Strong(counted(len(edges)+len(dropped), "case"))
		blocks = append(blocks, doc.Paragraph(heading), table)
	}
	if len(edges) > mostCases {
		blocks = append(blocks, doc.Small("The others lead to stages from %v to %v.",
			stagegraph.Name(edges[mostCases].To), stagegraph.Name(edges[len(edges)-1].To)))
	}
	if s.Graph[i].Kind == stagegraph.Stuck {
		blocks = append(blocks, doc.Paragraph(s.paperStuck(i)))
	}
	return append(blocks, folds...)
}
