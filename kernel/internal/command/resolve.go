package command

import (
	"cmp"
	"fmt"
	"os"
	"regexp"
	"slices"
	"strings"

	"ppnb/pplib"
)

// protocol takes P from the front of the words, leaving so many others.
func (c *call) protocol(others int) (*pplib.Protocol, error) {
	p, err := c.leadingProtocol(len(c.words) > others)
	if err != nil {
		return nil, err
	}
	return p, c.expect(others)
}

var callSuffix = regexp.MustCompile(`[(\[.].*`)

// inGo reports whether a name is a Go expression, such as p, atLeast(4) or all[2].
func (c *call) inGo(name string) bool {
	root := callSuffix.ReplaceAllString(name, "")
	return c.Declared != nil && c.Declared(root) && (root == name || !isFile(name))
}

func isFile(name string) bool {
	_, err := os.Stat(name)
	return err == nil
}

func inCatalog(name string) bool {
	return slices.ContainsFunc(pplib.Catalog().Protocols, func(e pplib.CatalogEntry) bool {
		return e.Name == name
	})
}

func (c *call) namesProtocol(name string) bool {
	callee, _, _ := splitCall(name)
	for _, name := range []string{name, callee} {
		if isFile(ExpandHome(name)) || c.defined[name] != nil {
			return true
		}
	}
	return c.inGo(name) || inCatalog(callSuffix.ReplaceAllString(name, ""))
}

// leadingName takes the first word or, in a notebook, the last protocol used.
func (c *call) leadingName(given bool) (string, error) {
	name := c.last
	if (given || !c.InNotebook) && len(c.words) > 0 {
		name, c.words = ExpandHome(c.words[0].Text), c.words[1:]
	}
	if name == "" {
		return "", c.misused("name a protocol: a file, or a catalogue entry such as flock(5)")
	}
	return c.withSettings(name)
}

// leadingProtocol resolves the leading name.
func (c *call) leadingProtocol(given bool) (p *pplib.Protocol, err error) {
	c.name, err = c.leadingName(given)
	if err != nil {
		return nil, err
	}
	if callRange.MatchString(c.name) && !isFile(c.name) {
		return nil, usagef("%s is several protocols\nhint: only compare takes a range", c.name)
	}
	return c.resolve()
}

// leadingProtocols resolves the first word, which may have ranges.
func (c *call) leadingProtocols() ([]*pplib.Protocol, error) {
	name, err := c.leadingName(true)
	if err != nil {
		return nil, err
	}
	names, err := members(name)
	if err != nil {
		return nil, err
	}

	protocols := make([]*pplib.Protocol, len(names))
	for i := range names {
		c.name = names[i]
		protocols[i], err = c.resolve()
		if err != nil && len(names) > 1 {
			return nil, fmt.Errorf("%s: %w", c.name, err)
		} else if err != nil {
			return nil, err
		}
	}
	return protocols, nil
}

// find returns the protocol that a name stands for.
func (c *call) find(name string) (*pplib.Protocol, error) {
	if p := c.defined[name]; p != nil {
		return p, nil
	}
	if p, err := c.called(name); p != nil || err != nil {
		return p, err
	}
	if c.inGo(name) {
		return c.Evaluate(c.ctx, name)
	}

	p, err := pplib.Load(name, c.options...)
	if err != nil && c.InNotebook && !c.namesProtocol(name) {
		defined := cmp.Or(strings.Join(c.Names(), ", "), "none")
		err = usagef("%v\nhint: %%%%protocol or a Go var defines a name (so far: %s); "+
			"a flag's value with spaces needs quotes", err, defined)
	}
	return p, err
}

// refuseOverwriting keeps a result from being written over the protocol's own file.
func (c *call) refuseOverwriting() error {
	callee, _, _ := splitCall(c.name)
	for _, name := range []string{c.name, callee} {
		source, err := os.Stat(name)
		if err != nil || c.defined[name] != nil {
			continue
		}
		for _, flag := range []string{"to", "certificate"} {
			if target, err := os.Stat(c.values[flag]); err == nil && os.SameFile(source, target) {
				return usagef("--%s would overwrite %s, the protocol itself", flag, name)
			}
		}
	}
	return nil
}

// resolve returns the protocol that c.name stands for, with its notes and the flags' changes.
func (c *call) resolve() (*pplib.Protocol, error) {
	p, err := c.find(c.name)
	err = cmp.Or(err, c.refuseOverwriting())
	if err != nil {
		return nil, err
	}

	for _, warning := range p.Warnings() {
		if !slices.Contains(c.warnings, warning) { // as the members of a family may all have it
			c.warnings = append(c.warnings, warning)
		}
	}
	c.last, p = c.name, c.withNotes(c.name, p)
	if p.Title() == "" {
		p = p.WithTitle(c.name)
	}

	if text, ok := c.values["predicate"]; ok {
		p, err = p.WithPredicate(text)
	}
	if text, ok := c.values["assume"]; ok && err == nil {
		p, err = p.WithAssume(text)
	}
	if text, ok := c.values["goal"]; ok && err == nil {
		p, err = p.WithGoal(text)
	}
	return p, err
}
