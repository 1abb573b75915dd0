package family

import (
	"cmp"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// build hands the expansion to the builder.
func (r *reader) build(found *explorer) error {
	if err := r.reviewRules(); err != nil {
		return err
	}

	b, number := r.builder, r.addStates()
	b.Tuples = true
	for _, in := range r.inputs {
		b.Input(in.symbol, number[in.state])
	}
	if b.Err() != nil {
		return b.Err()
	}
	for _, l := range r.leaders {
		b.Leaders(number[l.state], l.count)
		if b.Err() != nil {
			return l.place(b.Err())
		}
	}

	if err := r.addOutputs(number); err != nil {
		return err
	}
	return r.addRules(found, number)
}

// reviewRules reports the rules that did nothing, which is what a slip of the pen leads to.
func (r *reader) reviewRules() error {
	for _, rule := range r.rules {
		switch {
		case len(r.inputs) == 0: // the builder says so
		case !rule.fitted() && rule.bracketed:
			err := fault.Inputf("this is a rule for one agent, and no state matches its tuple")
			return rule.place(err.WithHint("for two agents, drop the outer brackets: x, y -> y, y"))
		case rule.tried && !rule.computed && rule.partners.keys[0] == nil:
			err := fault.Inputf("a number is needed, but every match has a symbol or a tuple there")
			return explain(err, rule.Statement, rule.frame, rule.env.Slots)
		case !rule.fitted():
			r.warn(rule.Statement,
				"no states match this rule. A name that var: does not list is a symbol.")
		case rule.matched && !rule.weighed:
			r.warn(rule.Statement,
				"this rule always has probability or rate 0. Outside these, / rounds down.")
		}
	}
	return nil
}

// addStates returns the builder's number for each state. Unless they were listed, they are sorted.
func (r *reader) addStates() []protocol.State {
	values := slices.Clone(r.states.values)
	if !r.states.closed {
		slices.SortFunc(values, term.Value.Compare)
	}

	number := make([]protocol.State, len(values))
	for _, v := range values {
		number[r.states.index[v.String()]] = r.builder.State(v.String())
	}
	return number
}

func (r *reader) addOutputs(number []protocol.State) error {
	for output := range r.listed {
		r.builder.Output(output)
	}

	work := 0
	for _, o := range r.outputs {
		work += len(number) * (1 + o.condition.Size())
		if work > maxWork {
			return o.place(tooMuchWork("finding the outputs"))
		}
	}

	for _, o := range r.outputs {
		env, fits := term.Env{Slots: make([]term.Value, len(o.frame.Slots()))}, false
		for q, v := range r.states.values {
			if !o.pattern.Match(v, env.Slots) {
				continue
			}
			fits = true
			env.Reset()
			if env.Holds(o.condition) {
				r.builder.Output(o.Key == "true", number[q])
			} else if env.Err != nil && env.Err != term.ErrNotANumber {
				return explain(env.Err, o.Statement, o.frame, env.Slots)
			}
		}

		if r.builder.Err() != nil {
			return o.place(r.builder.Err())
		} else if !fits {
			r.warn(o.Statement, "no state matches %.40s.", o.text)
		}
	}
	return nil
}

// addRules lists the matches rule by rule, and within a rule by their pairs.
func (r *reader) addRules(found *explorer, number []protocol.State) error {
	renumbered := func(pair [2]int32) [2]protocol.State {
		return [2]protocol.State{number[pair[0]], number[pair[1]]}
	}
	matches := slices.DeleteFunc(found.matches, found.never)
	slices.SortFunc(matches, func(m, n match) int {
		if m.rule != n.rule {
			return int(m.rule - n.rule)
		}
		return cmp.Or(number[m.left[0]]-number[n.left[0]], number[m.left[1]]-number[n.left[1]])
	})

	isNetwork := slices.ContainsFunc(r.rules, func(rule *rule) bool {
		return rule.isRate || rule.alone()
	})
	if !isNetwork {
		for _, m := range matches {
			left, right := renumbered(m.left), renumbered(m.right)
			r.builder.Rule(protocol.Rule{Left: left, Right: right, Probability: found.weights[m.weight]})
			r.RuleLines = append(r.RuleLines, int32(r.rules[m.rule].Line))
		}
		return nil
	}

	for _, rule := range r.rules {
		if rule.weight != nil && !rule.isRate {
			return rule.place(protocol.ProbabilityInNetwork())
		}
	}
	reactions := make([]protocol.Reaction, len(matches))
	for i, m := range matches {
		reactions[i] = protocol.Reaction{
			Left: renumbered(m.left), Right: renumbered(m.right),
			Alone: r.rules[m.rule].alone(), Rate: found.weights[m.weight],
		}
	}
	r.builder.Network(reactions)
	return nil
}
