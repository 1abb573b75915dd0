package format

import (
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// This file decides which agents the words of a rule stand for: AB may be one or two, and so may
// 2A and (A, B). It depends on the names that the whole file knows.

// mayBeDouble reports whether the side is "2 A", as chemists write two of A.
func (s side) mayBeDouble() bool {
	return s.spaced && s.names[0].text == "2" && !s.names[0].quoted && s.names[1].text != "" &&
		!isDigit(s.names[1].text[0])
}

// doubled returns the A of "2A".
func doubled(t token) (string, bool) {
	name, ok := strings.CutPrefix(t.text, "2")
	return name, ok && !t.quoted && name != ""
}

// multiplied returns the A of "2A", "3A" and so on, or "".
func multiplied(t token) string {
	name := strings.TrimLeft(t.text, "0123456789")
	if coefficient := t.text[:len(t.text)-len(name)]; t.quoted || coefficient <= "1" {
		return ""
	}
	return name
}

// single returns the one word that a side may be, or a token with no text.
func (r *textReader) single(s side) token {
	if s.count == 1 {
		return s.names[0]
	} else if r.builder.Tuples {
		return s.whole
	}
	return token{}
}

// lone is a rule that may turn out to be about one agent.
type lone struct {
	from, to string
	quoted   bool // to is
}

func (r *textReader) learnRule(t *typedRule) {
	r.learnSide(t.left)
	r.learnSide(t.right)
	r.network = r.network || t.rates != nil
	r.chemical = r.chemical || t.chemical()

	from, to := r.single(t.left), r.single(t.right)
	if from.kind == nameToken && to.kind == nameToken {
		r.lones[lone{from.text, to.text, to.quoted}] = true
		if t.twoWay {
			r.lones[lone{to.text, from.text, from.quoted}] = true
		}
	}

	r.rules++
	if r.rules > protocol.MaxRules {
		r.fail(t.left.names[0], protocol.TooMany(protocol.MaxRules, "rules"))
	}
}

func (r *textReader) learnSide(s side) {
	for _, name := range s.names[:s.count] {
		r.dotted = r.dotted || len(name.text) > 3 && strings.Contains(name.text, "..")
	}

	if s.count == 2 {
		r.learn(s.names[1])
		if !s.mayBeDouble() {
			r.learn(s.names[0])
		}
	} else if name, ok := doubled(s.names[0]); ok && !isDigit(name[0]) {
		r.learn(token{text: name})
	}
}

// learnProducts follows the rules of one agent from the known states: what they make is a state
// too. Any such rule makes the file a reaction network.
func (r *textReader) learnProducts() {
	from := map[string][]lone{}
	var pending []string
	for rule := range r.lones {
		from[rule.from] = append(from[rule.from], rule)
	}
	for name := range from {
		if r.known[name] {
			pending = append(pending, name)
		}
	}
	r.network = r.network || pending != nil

	// The new names count only afterwards, so that the order of the search cannot matter.
	products := map[string]bool{}
	for ; len(pending) > 0 && r.declared == nil; pending = pending[1:] {
		for _, rule := range from[pending[0]] {
			product := token{text: rule.to, quoted: rule.quoted}
			isNew := !r.known[rule.to] && !products[rule.to]
			if isNew && r.readings(product, !r.chemical) == nil && !r.known[multiplied(product)] {
				products[rule.to], pending = true, append(pending, rule.to)
			}
		}
	}
	maps.Copy(r.known, products)
}

// add gives the builder a rule, or keeps it for the network.
func (r *textReader) add(t *typedRule) {
	if r.sampling && t.left.whole.kind == nameToken {
		return // other lines may make (A, B) one state
	}

	isTuple := t.left.count == 1 && t.left.names[0].tuple ||
		r.builder.Tuples && r.known[t.left.whole.text]
	// Among reactions, a known state that stands alone is one agent, however it could be cut.
	chemical := t.chemical() || r.chemical && t.left.count == 1 && r.known[t.left.names[0].text]
	left, right := r.agents(t.left, chemical, isTuple), r.agents(t.right, chemical, isTuple)

	r.checkSides(t, left, right)
	if left.count == 1 && !r.network {
		r.fail(left.names[0], fault.Inputf("a rule has two agents on each side"))
	} else if r.network && t.probability != nil {
		r.fail(t.left.names[0], protocol.ProbabilityInNetwork())
	}
	if r.err != nil {
		return
	}

	r.direction(t, r.states(left), r.states(right), left.count == 1, 0)
	if t.twoWay {
		r.expanded = true
		r.direction(t, r.states(right), r.states(left), left.count == 1, 1)
	}
}

// direction adds a rule's forward direction, for index 0, or its reverse.
func (r *textReader) direction(t *typedRule, left, right [2]protocol.State, alone bool, index int) {
	if !r.network {
		r.builder.Rule(protocol.Rule{Left: left, Right: right, Probability: t.probability})
		r.ruleLines = append(r.ruleLines, int32(r.number))
		return
	}

	reaction := protocol.Reaction{Left: left, Right: right, Alone: alone}
	if t.rates != nil {
		reaction.Rate = t.rates[index]
	}
	r.reactions = append(r.reactions, reaction)
}

func (r *textReader) states(s side) [2]protocol.State {
	return [2]protocol.State{r.state(s.names[0]), r.state(s.names[s.count-1])}
}

// checkSides refuses a rule that changes the number of agents, or has a lone word of no meaning.
func (r *textReader) checkSides(t *typedRule, left, right side) {
	if left.count == 2 && right.count == 2 {
		return
	}
	word := left.names[0]
	if left.count == 2 {
		word = right.names[0]
	}

	err := protocol.CheckSides(left.count, right.count)
	switch {
	case err != nil && t.chemical():
		err.Hint += "; in a rule with + or a rate, a name is never cut in two"
	case err != nil && !r.known[word.text] && !word.quoted:
		err.Hint += "; if " + word.text + " is two states, put a space between them"
	case err == nil && !r.known[word.text] && word.tuple:
		err = fault.Inputf("%s is no known state, and only two agents meet", word.text).
			WithHint("if it is one state, list it under states:")
	case err == nil && !r.known[word.text]:
		err = fault.Inputf("%s is neither a known state nor two of them", word.text).
			WithHint("put a space between the two, or list all states under states:")
	}
	if err != nil {
		r.fail(word, err)
	}
}

// agents returns the side with one name for each of its agents.
func (r *textReader) agents(s side, chemical, isTuple bool) side {
	switch {
	case isTuple && s.whole.kind == nameToken:
		return side{names: [2]token{s.whole}, count: 1}
	case s.count == 1:
		s = r.split(s.names[0], !chemical)
	case s.mayBeDouble() && !r.known["2"]:
		if r.declared == nil {
			r.fail(s.names[0], fault.Inputf("this has two readings: two agents in %s, or one of "+
				"them and a state named 2", s.names[1].text).
				WithHint("write 2*%s, or list the states under states:", s.names[1].text))
		}
		s.names[0] = s.names[1]
	}

	for _, t := range s.names[:s.count] {
		if t.text != "" && isDigit(t.text[0]) && !r.listed[t.text] {
			r.checkCoefficient(t, s.count, chemical)
		}
	}
	return s
}

// checkCoefficient refuses a name such as 2A that more likely makes three agents of its side.
func (r *textReader) checkCoefficient(t token, agents int, chemical bool) {
	name, isDouble := doubled(t)
	if !isDouble || isDigit(name[0]) {
		name = multiplied(t)
		isDouble = false
	}

	switch {
	case name == "" || !isDouble && !chemical && agents == 2:
	case r.known[name] && (agents == 2 || !r.known[t.text]):
		err := protocol.CheckSides(3, 2)
		if !chemical {
			err.Hint += "; if " + t.text + " is one state, list it under states:"
		}
		r.fail(t, err)
	case chemical && !r.warned[t.text] && len(r.warned) < mostWarnings && term.Word(name) != "":
		r.warned[t.text] = true
		r.warnings = append(r.warnings, t.text+" is read as one state, since only two agents "+
			"meet. If that is meant, add a states: line.")
	}
}

// readings lists the ways to read a word as two states.
func (r *textReader) readings(word token, mayCut bool) [][2]string {
	const longest = 200 // trying every cut is quadratic
	var readings [][2]string
	for i := range word.text[:min(len(word.text), longest)] {
		if mayCut && i > 0 && !word.quoted && r.known[word.text[:i]] && r.known[word.text[i:]] {
			readings = append(readings, [2]string{word.text[:i], word.text[i:]})
		}
	}

	name, ok := doubled(word)
	if ok && (r.known[name] || readings == nil && !isDigit(name[0])) &&
		!slices.Contains(readings, [2]string{name, name}) {
		readings = append(readings, [2]string{name, name})
	}
	return readings
}

// split reads one word as two states, if there is exactly one way to, and else as one.
func (r *textReader) split(word token, mayCut bool) side {
	twoReadings := func(first string, second [2]string) error {
		return fault.Inputf("%s has two readings: %s, or %s %s", word.text, first, second[0], second[1]).
			WithHint("write two states with a space between them, and one in quotes")
	}

	readings := r.readings(word, mayCut)
	switch {
	case readings == nil:
	case r.known[word.text]:
		r.fail(word, twoReadings("one state", readings[0]))
	case len(readings) > 1:
		r.fail(word, twoReadings(readings[0][0]+" "+readings[0][1], readings[1]))
	default:
		first := token{text: readings[0][0], offset: word.offset}
		second := token{text: readings[0][1], offset: word.offset}
		return side{names: [2]token{first, second}, count: 2}
	}
	return side{names: [2]token{word}, count: 1}
}
