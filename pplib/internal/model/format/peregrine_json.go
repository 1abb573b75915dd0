package format

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// PeregrineJSON is the part of Peregrine's JSON format that describes a protocol.
type PeregrineJSON struct {
	Title         string                `json:"title"`
	States        Names                 `json:"states"`
	InitialStates Names                 `json:"initialStates"`
	Leaders       Leaders               `json:"leaders,omitempty"`
	TrueStates    Names                 `json:"trueStates,omitzero"`
	Transitions   []PeregrineTransition `json:"transitions"`
	Predicate     string                `json:"predicate,omitempty"`
	Precondition  string                `json:"precondition,omitempty"`
}

// PeregrineTransition is a rule.
type PeregrineTransition struct {
	Name Name   `json:"name"`
	Pre  []Name `json:"pre"`
	Post []Name `json:"post"`
}

// declaredStates resolves names against the list that both of Peregrine's formats begin with.
type declaredStates struct {
	protocol.Builder
	names []string
}

func (d *declaredStates) declare(name string) {
	if d.State(name) == len(d.names) {
		d.names = append(d.names, name)
	}
}

func (d *declaredStates) find(name, where string) protocol.State {
	q := d.State(name)
	if q >= len(d.names) && d.Err() == nil {
		d.Fail(fault.Inputf("%s names the unknown state %q", where, name).
			WithHint("%s", fault.Suggest(name, d.names)))
	}
	return q
}

// keyed returns the state that a JSON key stands for. A list there is written [1,0] or 1,0.
func (d *declaredStates) keyed(key string) string {
	var tuple Name
	list := "[" + strings.TrimSuffix(strings.TrimPrefix(key, "["), "]") + "]"
	isList := json.Unmarshal([]byte(list), &tuple) == nil
	if isList && !slices.Contains(d.names, key) && slices.Contains(d.names, string(tuple)) {
		return string(tuple)
	}
	return key
}

func parsePeregrineJSON(text string) (*protocol.Protocol, error) {
	if err := refuseLargeJSON(text); err != nil {
		return nil, err
	}
	if strings.Contains(text, "“") && !json.Valid([]byte(text)) {
		text = straighten(text)
	}
	source, err := decodePeregrineJSON(text)
	if err != nil {
		return nil, err
	}

	d := declaredStates{Builder: protocol.Builder{Title: protocol.Normalize(source.Title)}}
	d.addStates(source)
	if err := d.addTransitions(source.Transitions); err != nil {
		return nil, err
	}

	fields := surveyFields(text)
	d.Tuples = fields.listsAsStates
	p, err := d.Build()
	if err != nil {
		return nil, err
	}
	if len(fields.unknown) > 0 {
		p.Warnings = append(p.Warnings, fields.warning())
	}

	if strings.TrimSpace(source.Predicate) != "" && !p.HasOutputs() {
		return nil, fault.Inputf("a predicate needs outputs").WithHint(`list them in "trueStates"`)
	}
	var faults [2]error
	p.Predicate, faults[0] = jsonCondition(p, "predicate", source.Predicate)
	p.Assume, faults[1] = jsonCondition(p, "precondition", source.Precondition)
	if err := cmp.Or(faults[:]...); err != nil {
		return nil, err
	}
	return p, nil
}

func decodePeregrineJSON(text string) (*PeregrineJSON, error) {
	var file struct {
		PeregrineJSON
		Protocol *PeregrineJSON `json:"protocol"`
	}
	if err := textfile.ParseJSON(text, &file); err != nil {
		return nil, err
	}

	source := cmp.Or(file.Protocol, &file.PeregrineJSON)
	if len(source.States) == 0 || len(source.InitialStates) == 0 || source.Transitions == nil {
		return nil, fault.Inputf("this JSON is not a protocol").
			WithHint(`it needs "states", "initialStates" and "transitions"`)
	}
	return source, nil
}

// addStates takes the states with their roles: inputs, leaders and outputs.
func (d *declaredStates) addStates(source *PeregrineJSON) {
	for _, name := range source.States {
		d.declare(string(name))
	}
	for _, name := range source.InitialStates {
		d.Input(string(name), d.find(string(name), "initialStates"))
	}
	for _, name := range slices.Sorted(maps.Keys(source.Leaders)) {
		q := d.find(d.keyed(name), "leaders")
		if source.Leaders[name] != 0 {
			d.Leaders(q, source.Leaders[name])
		}
	}

	if source.TrueStates != nil {
		d.Output(true)
	}
	for _, name := range source.TrueStates {
		d.Output(true, d.find(string(name), "trueStates"))
	}
}

func (d *declaredStates) addTransitions(transitions []PeregrineTransition) error {
	for i, t := range transitions {
		where := fmt.Sprint("transition ", i+1)
		if len(t.Pre) != 2 || len(t.Post) != 2 {
			return fault.Inputf("%s has %d states in pre and %d in post, but each must have two",
				where, len(t.Pre), len(t.Post))
		}

		var rule protocol.Rule
		for j := range 2 {
			rule.Left[j] = d.find(string(t.Pre[j]), where)
			rule.Right[j] = d.find(string(t.Post[j]), where)
		}
		d.Rule(rule)
	}
	return nil
}

// jsonCondition returns nil for an empty field.
func jsonCondition(p *protocol.Protocol, field, text string) (*predicate.Predicate, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}

	parsed, err := p.ParsePredicate(text)
	if input, ok := errors.AsType[*fault.Input](err); ok {
		input.Cause = fmt.Sprintf("character %d of the %s: %s", input.Column, field, input.Cause)
		input.Column = 0
	}
	return parsed, err
}
