package protocol

import (
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/fault"
)

// Builder collects the parts of a protocol. States come into being when first named.
// It keeps the first fault and reports it from Build.
type Builder struct {
	Title   string
	Ordered bool
	Tuples  bool
	Notes   []Note

	states  []string
	index   map[string]State
	inputs  []Input
	leaders map[State]int64
	outputs map[State]bool
	listed  map[bool]bool // which of the two outputs had its states listed
	rules   []Rule
	err     error

	rateFactor *big.Rat
}

// TooMany is the error for a protocol past one of the limits.
func TooMany(limit int, what string) *fault.Limit {
	return fault.Limitf("the protocol has more than %d %s, the limit", limit, what)
}

// Err returns the first fault so far.
func (b *Builder) Err() error { return b.err }

// Fail records a fault, unless there is one already.
func (b *Builder) Fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// State returns the state with this name, adding it if it is new.
func (b *Builder) State(name string) State {
	if q, ok := b.index[name]; ok {
		return q
	}
	name = Normalize(name)
	if q, ok := b.index[name]; ok {
		return q
	}

	if name == "" {
		b.Fail(fault.Inputf("a state's name cannot be empty"))
	}
	if len(b.states) == MaxStates {
		b.Fail(TooMany(MaxStates, "states"))
		return 0
	}

	if b.index == nil {
		b.index = map[string]State{}
	}
	b.index[name] = len(b.states)
	b.states = append(b.states, name)
	return len(b.states) - 1
}

// Input adds an input symbol.
func (b *Builder) Input(symbol string, q State) {
	if b.err != nil {
		return
	}
	symbol = Normalize(symbol)
	i := slices.IndexFunc(b.inputs, func(in Input) bool { return in.Symbol == symbol })
	switch {
	case symbol == "":
		b.Fail(fault.Inputf("an input symbol cannot be empty"))
	case i >= 0 && b.inputs[i].State != q:
		b.Fail(fault.Inputf("input symbol %s is given two states", Quote(symbol)))
	case i < 0 && len(b.inputs) == MaxStates:
		b.Fail(TooMany(MaxStates, "input symbols"))
	case i < 0:
		b.inputs = append(b.inputs, Input{symbol, q})
	}
}

// Leaders puts some agents into a state in every start.
func (b *Builder) Leaders(q State, count int64) {
	if b.err != nil {
		return
	}
	total := count
	for _, others := range b.leaders {
		total += others
	}

	switch {
	case count < 1:
		b.Fail(fault.Inputf("state %s needs at least one leader, not %d", Quote(b.states[q]), count))
	case count > MaxLeaders || total > MaxLeaders:
		b.Fail(TooMany(MaxLeaders, "leaders"))
	case b.leaders[q] > 0:
		b.Fail(fault.Inputf("the leaders in %s are given twice", Quote(b.states[q])).
			WithHint("give their number once, as in %s=2", Quote(b.states[q])))
	case b.leaders == nil:
		b.leaders = map[State]int64{q: count}
	default:
		b.leaders[q] = count
	}
}

// Output lists states, perhaps none, that have an output. If only one output is listed, all
// other states have the other. If both are, every state must be in one list.
func (b *Builder) Output(output bool, states ...State) {
	if b.listed == nil {
		b.listed, b.outputs = map[bool]bool{}, map[State]bool{}
	}
	b.listed[output] = true
	for _, q := range states {
		if earlier, ok := b.outputs[q]; ok && earlier != output {
			b.Fail(fault.Inputf("state %s is listed as both true and false", Quote(b.states[q])))
		}
		b.outputs[q] = output
	}
}

// Rule adds a rule.
func (b *Builder) Rule(r Rule) {
	switch {
	case len(b.rules) == MaxRules:
		b.Fail(TooMany(MaxRules, "rules"))
	case r.Probability != nil && (r.Probability.Sign() < 0 || r.Probability.Cmp(certain) > 0):
		b.Fail(fault.Inputf("a probability must lie between 0 and 1"))
	default:
		b.rules = append(b.rules, r)
	}
}

// RuleError is a fault that Build found in the rule at Index.
type RuleError struct {
	Index int
	*fault.Input
}

func (e *RuleError) Unwrap() error { return e.Input }

// Build checks the parts and returns the protocol. The caller sets Predicate, Assume and Goal,
// which can be read only once the inputs are known.
func (b *Builder) Build() (*Protocol, error) {
	if b.err != nil {
		return nil, b.err
	}
	if len(b.inputs) == 0 {
		return nil, fault.Inputf("the protocol has no input states").
			WithHint(`name the states that agents start in, as in "input: A B"`)
	}

	p := &Protocol{
		Title: b.Title, Ordered: b.Ordered, Notes: slices.Clone(b.Notes),
		Tuples: b.Tuples, RateFactor: b.rateFactor,
		States: slices.Clone(b.states), Inputs: slices.Clone(b.inputs), Rules: slices.Clip(b.rules),
		Leaders: make(Config, len(b.states)), index: make(map[string]State, len(b.states)),
	}
	for q, name := range p.States {
		p.index[name] = q
		p.Leaders[q] = b.leaders[q]
	}

	if err := b.setOutputs(p); err != nil {
		return nil, err
	}
	if err := p.deriveTransitions(); err != nil {
		return nil, err
	}
	return p, nil
}

func (b *Builder) setOutputs(p *Protocol) error {
	if b.listed == nil {
		return nil
	}

	p.Output = make([]bool, len(p.States))
	for q := range p.Output {
		output, ok := b.outputs[q]
		if !ok && len(b.listed) == 2 {
			return fault.Inputf("state %s is listed as neither true nor false", p.Name(q)).
				WithHint("add it to one list, or give only one of the two lists")
		}
		p.Output[q] = output || !ok && b.listed[false]
	}
	return nil
}
