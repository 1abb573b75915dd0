package command

import (
	"context"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib"
)

// call is one use of a command.
type call struct {
	*Session
	ctx      context.Context
	command  *Command
	words    []Word
	values   map[string]string
	options  []pplib.Option
	name     string // of the protocol
	notice   string
	warnings []string
}

// Run runs a command. progress hears from long work.
func (s *Session) Run(
	ctx context.Context, command *Command, words []Word, progress func(string),
) (Answer, error) {
	values, rest, err := command.parse(words, s.InNotebook)
	if err != nil { // the flags were not all read, but a script still expects its JSON
		return Answer{AsJSON: slices.Contains(Texts(words), "--json")}, err
	}

	var answer Answer
	_, answer.AsJSON = values["json"]
	if _, ok := values["help"]; ok {
		answer.Value = command.help()
		return answer, nil
	}

	c := &call{Session: s, ctx: ctx, command: command, words: rest, values: values}
	c.options, err = options(values)
	if err != nil {
		return answer, err
	}
	c.options = append(c.options,
		pplib.WithContext(ctx), pplib.WithProgress(progress), pplib.ForCommandLine())

	answer.Value, err = command.run(c)
	card, isCard := answer.Value.(*pplib.Analysis)
	if isCard && err == nil && !s.Quiet {
		answer.Value, err = c.refine(card, s.ShowCard != nil && !answer.AsJSON)
	}

	answer.Notice = c.notice
	showsWarnings := !answer.AsJSON && (isCard || command.Name == "show")
	if !showsWarnings {
		answer.Notice = strings.TrimSpace(strings.Join(append(c.warnings, c.notice), "\n"))
	}
	return answer, err
}

// refine completes a card. If that is interrupted, what there is so far is still the answer.
func (c *call) refine(card *pplib.Analysis, showing bool) (*pplib.Analysis, error) {
	for next, err := range card.Refinements(c.options...) {
		if err == nil && showing {
			err = c.ShowCard(next)
		}
		if err != nil {
			return next, afterAnswer{err}
		}
		card = next
	}
	return card, nil
}

func (c *call) misused(cause string) error {
	return usagef("%s\nhint: write %s %s", cause, c.command.Name, c.command.Arguments)
}

func (c *call) expect(count int) error {
	if len(c.words) > count {
		return c.misused("unexpected " + c.words[count].Raw)
	} else if len(c.words) < count {
		return c.misused("an argument is missing")
	}
	return nil
}

func (c *call) chosePaper() bool {
	_, asPublished := c.values["as-published"]
	return asPublished || c.values["method"] == "paper"
}

func (c *call) methodValues() map[string]string {
	values := maps.Clone(c.values)
	maps.DeleteFunc(values, func(name, _ string) bool {
		return !slices.Contains(strings.Fields(methodFlags), name)
	})
	return values
}

// recallMethod makes stage names mean what they meant on the protocol's last card.
func (c *call) recallMethod() {
	if len(c.methodValues()) == 0 {
		recalled, _ := options(c.methods[c.name])
		c.options = append(c.options, recalled...)
		maps.Copy(c.values, c.methods[c.name])
	}
}

func (c *call) analyze(p *pplib.Protocol) (*pplib.Analysis, error) {
	a, err := pplib.Analyze(p, c.options...)
	if c.methods == nil {
		c.methods = map[string]map[string]string{}
	}
	if err == nil {
		c.methods[c.name] = c.methodValues()
	}
	return a, err
}

// alsoExport writes a result to the file of --to. If that fails, the result is still shown.
func (c *call) alsoExport(value any, err error) (any, error) {
	if path, ok := c.values["to"]; ok && err == nil {
		if _, err := pplib.Export(value, path, c.options...); err != nil {
			return value, afterAnswer{err}
		}
	}
	return value, err
}
