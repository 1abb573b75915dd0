package protocol

import (
	"errors"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/predicate"
)

// ParsePredicate reads a condition on p's inputs. A name is an input symbol or, failing that,
// an input state, which counts all its symbols.
func (p *Protocol) ParsePredicate(text string) (*predicate.Predicate, error) {
	return p.parseCondition(text, nil)
}

// ParseGoal reads a condition on an input and a configuration, for Meets. A name after # counts
// the agents in that state.
func (p *Protocol) ParseGoal(text string) (*predicate.Predicate, error) {
	ends := predicate.Names{}
	for q, name := range p.States {
		ends[name] = []int{len(p.Inputs) + q}
	}
	return p.parseCondition(text, ends)
}

// Meets reports whether the goal is true of an input and a configuration.
func (p *Protocol) Meets(input []int64, c Config) bool {
	return p.Goal.Holds(append(input[:len(input):len(input)], c...))
}

func (p *Protocol) parseCondition(text string, ends predicate.Names) (*predicate.Predicate, error) {
	inputs := predicate.Names{}
	for i, in := range p.Inputs {
		inputs[p.States[in.State]] = append(inputs[p.States[in.State]], i)
	}
	for i, in := range p.Inputs {
		inputs[in.Symbol] = []int{i}
	}

	vocabulary := predicate.Vocabulary{Inputs: inputs, Ends: ends, IsTuple: p.IsBareTuple}
	if p.Written == nil || p.Written.Rewrite == nil {
		return vocabulary.Parse(text)
	}

	plain, err := p.Written.Rewrite(text, ends != nil)
	if err != nil {
		return nil, err
	}
	parsed, err := vocabulary.Parse(plain.Text)
	if input, ok := errors.AsType[*fault.Input](err); ok && input.Column > 0 {
		input.Column = plain.Columns[min(input.Column, len(plain.Columns))-1]
	}
	return parsed, err
}
