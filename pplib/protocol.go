package pplib

import (
	"context"
	"encoding/json"
	"os"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/catalog"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
)

// Protocol is a population protocol. It never changes: methods return new ones.
type Protocol struct{ core *protocol.Protocol }

func wrap(p *protocol.Protocol, err error) (*Protocol, error) {
	if err != nil {
		return nil, err
	}
	return &Protocol{p}, nil
}

// Parse reads a protocol in ppnb's text format or in either of Peregrine's.
func Parse(text string, options ...Option) (*Protocol, error) {
	return call(options, func(context.Context, *settings) (*Protocol, error) {
		return wrap(format.Parse([]byte(text)))
	})
}

// Load reads a file, or builds a catalogue entry such as "flock(5)". A file with parameters can be
// called too, as in "mine.pp(20)" or "mine.pp(c=20)". The notes that [Protocol.SaveNotes] stored
// under the name come with it.
func Load(name string, options ...Option) (*Protocol, error) {
	return call(options, func(context.Context, *settings) (*Protocol, error) { return load(name) })
}

func load(name string) (*Protocol, error) {
	p, err := wrap(read(name))
	if err != nil {
		return nil, err
	}
	p.addSettingsToTitle()
	return p.withSavedNotes(name)
}

// read prefers a file to the catalogue's entry of the same name.
func read(name string) (*protocol.Protocol, error) {
	entry, inCatalog := catalog.Find(name)
	info, missing := os.Stat(name)
	if inCatalog && (missing != nil || info.IsDir()) {
		return buildEntry(entry, name)
	} else if missing == nil {
		return format.ReadFile(name)
	}

	path, arguments := splitCall(name)
	if _, err := os.Stat(path); err == nil || strings.ContainsAny(path, "./") {
		return format.ReadFile(path, arguments...)
	}

	_, err := catalog.Build(name) // for its hint at a similar name
	err.(*fault.Input).Cause = "there is no protocol " + protocol.Quote(name) +
		": it is neither a file nor in the catalogue"
	return nil, err
}

// String returns the protocol in the text format, with every rule written out. [Parse] reads it
// back.
func (p *Protocol) String() string { return format.Print(p.core) }

// Title returns the title, which may be empty.
func (p *Protocol) Title() string { return p.core.Title }

// States returns the names of the states.
func (p *Protocol) States() []string { return slices.Clone(p.core.States) }

// Leaders returns the agents that every start has besides its input.
func (p *Protocol) Leaders() Config { return p.config(p.core.Leaders) }

// Rules returns the rules as they were written or expanded, idle ones included.
func (p *Protocol) Rules() []string {
	rules := make([]string, len(p.core.Rules))
	for i, r := range p.core.Rules {
		rules[i] = p.core.RuleText(r)
		if r.Probability != nil {
			rules[i] += " @ " + format.ProbabilityText(r.Probability)
		}
	}
	return rules
}

// Warnings returns what is legal but probably not meant, or had to be guessed, in the protocol's
// text.
func (p *Protocol) Warnings() []string { return append([]string{}, p.core.Warnings...) }

// WithTitle returns the protocol under another title.
func (p *Protocol) WithTitle(title string) *Protocol {
	changed := *p.core
	changed.Title = protocol.Normalize(title)
	return &Protocol{&changed}
}

// WithPredicate returns the protocol with another predicate, or with none for "".
func (p *Protocol) WithPredicate(predicate string) (*Protocol, error) {
	return p.withCondition(condition{thePredicate, predicate})
}

// WithAssume returns the protocol as meant for the inputs that meet a condition, or for all for "".
func (p *Protocol) WithAssume(assumption string) (*Protocol, error) {
	return p.withCondition(condition{theAssumption, assumption})
}

// WithGoal returns the protocol with another goal, such as "#L = 1", or with none for "".
func (p *Protocol) WithGoal(goal string) (*Protocol, error) {
	return p.withCondition(condition{theGoal, goal})
}

// condition is the text of a predicate, an assumption or a goal.
type condition struct{ role, text string }

const thePredicate, theAssumption, theGoal = "the predicate", "the assumption", "the goal"

func (p *Protocol) withCondition(c condition) (*Protocol, error) {
	changed := *p.core
	field, parse := &changed.Predicate, changed.ParsePredicate
	switch {
	case c.role == theAssumption:
		field = &changed.Assume
	case c.role == theGoal:
		field, parse = &changed.Goal, changed.ParseGoal
	case c.text != "" && !changed.HasOutputs():
		return nil, fault.Inputf("a predicate needs outputs, and this protocol has none")
	}

	*field = nil
	if c.text != "" {
		parsed, err := parse(c.text)
		if err != nil {
			return nil, textIn(c.role, err)
		}
		*field = parsed
	}

	if changed.Written != nil {
		changed.Written = changed.Written.Replacing(c.role, c.text)
	}
	return &Protocol{&changed}, nil
}

// textIn says which of a call's texts an error's column counts in.
func textIn(name string, err error) error {
	if input, ok := err.(*fault.Input); ok && input.Column > 0 {
		input.File = name
	}
	return err
}

func (p *Protocol) blocks() []doc.Block { return view.Protocol(p.core) }

// MarshalJSON describes the protocol; its "source" is the text format.
func (p *Protocol) MarshalJSON() ([]byte, error) {
	inputs := map[string]string{}
	for _, in := range p.core.Inputs {
		inputs[in.Symbol] = p.core.States[in.State]
	}

	var outputs map[string]bool // null in JSON if there are none
	if p.core.HasOutputs() {
		outputs = map[string]bool{}
	}
	for q, output := range p.core.Output {
		outputs[p.core.States[q]] = output
	}

	fields := map[string]any{
		"schema": schemaVersion, "title": p.Title(),
		"states": p.core.States, "inputs": inputs, "outputs": outputs, "leaders": p.Leaders(),
		"rules": p.Rules(), "source": p.String(), "warnings": p.Warnings(),
	}
	if p.core.Written != nil {
		fields["written"] = strings.Trim(p.core.Written.Text, "\n") + "\n"
		fields["parameters"] = p.Parameters()
	}
	if p.core.Goal != nil {
		fields["goal"] = p.core.Goal.Text
	}
	if p.core.RateFactor != nil {
		fields["rate_factor"] = p.core.RateFactor.RatString()
	}
	return json.Marshal(fields)
}
