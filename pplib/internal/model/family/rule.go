package family

import (
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// maxWrittenRules bounds the rules of a family as they are written.
const maxWrittenRules = 10_000

const ruleHint = "with param: or var:, a rule reads x, y -> x + y, 0 if x < y, with a comma " +
	"between the agents"

func countRules(statements []Statement) int {
	count := 0
	for _, s := range statements {
		if s.Key == "" {
			count++
		}
	}
	return count
}

// rule is one direction of a written rule.
type rule struct {
	Statement
	frame     *term.Frame
	left      []*term.Pattern // of one agent or two
	right     []*term.Expr
	condition *term.Expr // may be nil
	weight    *term.Expr // its probability or its rate; may be nil
	isRate    bool
	otherwise bool
	bracketed bool // the left side is one tuple
	cost      int  // of trying it on a pair

	env         term.Env
	partners    partners
	fixedWeight int32 // once computed, if the weight is the same for all matches

	// What exploring has seen of the rule.
	tried, computed, matched, weighed bool
	made                              int // new states
}

func (r *rule) alone() bool { return len(r.left) == 1 }

// fitted reports whether each pattern has matched some state.
func (r *rule) fitted() bool {
	return r.partners.all[0] != nil && (r.alone() || r.partners.all[1] != nil)
}

// typed is a rule as parsed, before its names have a meaning.
type typed struct {
	left, right       []*term.Expr
	twoWay, otherwise bool
	conditions        []*term.Expr
	defined           []string
	definitions       []*term.Expr
	probability       *term.Expr
	rates             []*term.Expr
}

func (r *reader) rule(s Statement, p *term.Parser) {
	t := &typed{left: side(p)}
	t.twoWay = p.Accept(TwoWay)
	if !t.twoWay && !p.Accept(OneWay) {
		p.Fail(p.Offset(), fault.Inputf("expected a comma or an arrow").WithHint(ruleHint))
	}
	t.readRates(p, "{", "}")
	t.readRates(p, "[", "]")
	t.right = side(p)
	for t.readClause(p) {
	}
	p.Finish(ruleHint)

	t.left, t.right = r.agents(t.left, t.defined), r.agents(t.right, t.defined)
	if err := protocol.CheckSides(len(t.left), len(t.right)); err != nil {
		p.Fail(0, err)
	} else if err := protocol.CheckRates(len(t.rates), t.twoWay); err != nil {
		p.Fail(t.rates[0].Offset, err)
	} else if t.probability != nil && t.rates != nil {
		p.Fail(t.probability.Offset, protocol.ProbabilityInNetwork())
	}
	if p.Err() != nil {
		return
	}

	r.rules = append(r.rules, r.compile(s, p, t))
	if t.twoWay {
		t.left, t.right, t.rates = t.right, t.left, t.rates[len(t.rates)/2:]
		r.rules = append(r.rules, r.compile(s, p, t))
	}
}

// side reads agents with commas between them, and perhaps one after them.
func side(p *term.Parser) []*term.Expr {
	agents := []*term.Expr{p.Expr()}
	for p.Accept(",") && !p.Done() && !slices.ContainsFunc(clauseMarks, p.At) {
		agents = append(agents, p.Expr())
	}
	return agents
}

var clauseMarks = []string{"if", "where", "otherwise", "with", "@", "["}

func (r *reader) agents(side []*term.Expr, defined []string) []*term.Expr {
	if len(side) == 1 {
		return r.scope.Agents(side[0], defined)
	}
	return side
}

// readRates reads one rate or two in brackets. A label such as k = means nothing.
func (t *typed) readRates(p *term.Parser, opener, closer string) bool {
	if !p.Accept(opener) {
		return false
	}
	for more := true; more; more = p.Accept(",") {
		offset := p.Offset()
		if err := protocol.CheckRateLabel(p.Label(), len(t.rates)); err != nil {
			p.Fail(offset, err)
		}
		t.rates = append(t.rates, p.Expr())
	}
	p.Expect(closer)
	return true
}

// readClause reads one of the parts after the right side, which may come in any order.
func (t *typed) readClause(p *term.Parser) bool {
	offset := p.Offset()
	setProbability := func() {
		if t.probability != nil {
			p.Fail(offset, fault.Inputf("the rule has two probabilities"))
		}
		t.probability = p.Expr()
	}

	switch {
	case p.Accept("if"):
		t.conditions = append(t.conditions, p.Expr())
	case p.Accept("otherwise"):
		t.otherwise = true
	case p.Accept("where"):
		t.readDefinitions(p)
	case p.Accept("@"):
		setProbability()
	case p.Accept("with"):
		switch p.Name() {
		case "probability":
			setProbability()
		case "rate":
			t.rates = append(t.rates, p.Expr())
		default:
			p.Fail(offset, fault.Inputf("expected probability or rate after with").
				WithHint("to name a value, write where s = x + y"))
		}
	default:
		return p.Accept(",") || t.readRates(p, "[", "]")
	}
	return true
}

func (t *typed) readDefinitions(p *term.Parser) {
	name := p.Label()
	if name == "" {
		p.Fail(p.Offset(), fault.Inputf("expected a name and = after where").
			WithHint("write where s = x + y"))
	}
	for name != "" {
		if len(t.defined) == maxDeclared {
			p.Fail(p.Offset(), protocol.TooMany(maxDeclared, "names after one where"))
		}
		t.defined, t.definitions = append(t.defined, name), append(t.definitions, p.Definition())
		name = ""
		if p.Accept(",") || p.Accept("and") {
			name = p.Label()
		}
	}
}

func (r *reader) compile(s Statement, p *term.Parser, t *typed) *rule {
	f := r.scope.Frame(p)
	c := &rule{Statement: s, frame: f, otherwise: t.otherwise}
	c.bracketed = len(t.left) == 1 && t.left[0].IsTuple()
	c.left, c.condition = f.Patterns(t.left...)
	for i, name := range t.defined {
		f.Define(name, t.definitions[i])
	}

	for _, condition := range t.conditions {
		c.condition = f.Both(c.condition, f.Integer(condition))
	}
	for _, agent := range t.right {
		c.right = append(c.right, f.Term(agent))
	}
	if len(t.rates) > 0 {
		c.weight, c.isRate = f.Fraction(t.rates[0]), true
	} else if t.probability != nil {
		c.weight = f.Fraction(t.probability)
	}

	if !c.alone() {
		c.partners.keys = term.Equation(c.condition, c.left[0], c.left[1])
	}
	c.env.Slots = make([]term.Value, len(f.Slots()))
	c.cost = len(c.env.Slots) + c.condition.Size() + 1
	return c
}
