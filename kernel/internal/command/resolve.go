package command

import (
	"cmp"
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

func (c *call) inGo(name string) bool {
	_, err := os.Stat(name)
	root := callSuffix.ReplaceAllString(name, "")
	return c.Declared != nil && c.Declared(root) && (root == name || err != nil)
}

func (c *call) namesProtocol(name string) bool {
	_, err := os.Stat(ExpandHome(name))
	return err == nil || c.defined[name] != nil || c.inGo(name) || slices.ContainsFunc(pplib.Catalog().Protocols, func(e pplib.CatalogEntry) bool {
		return e.Name == callSuffix.ReplaceAllString(name, "")
	})
}

// leadingProtocol resolves the first word or, in a notebook, the last protocol used.
func (c *call) leadingProtocol(given bool) (*pplib.Protocol, error) {
	if c.name = c.last; (given || !c.InNotebook) && len(c.words) > 0 {
		c.name, c.words = ExpandHome(c.words[0].Text), c.words[1:]
	}
	if c.name == "" {
		return nil, c.misused("name a protocol: a file, or a catalogue entry such as flock(5)")
	}
	return c.resolve()
}

// resolve returns the protocol that c.name stands for, with its notes and the flags' changes.
func (c *call) resolve() (p *pplib.Protocol, err error) {
	switch {
	case c.defined[c.name] != nil:
		p = c.defined[c.name]
	case c.inGo(c.name):
		p, err = c.Evaluate(c.ctx, c.name)
	default:
		if p, err = pplib.Load(c.name, c.options...); err != nil && c.InNotebook && !c.namesProtocol(c.name) {
			err = usagef("%v\nhint: %%%%protocol or a Go var defines a name (so far: %s); a flag's value with spaces needs quotes", err, cmp.Or(strings.Join(c.Names(), ", "), "none"))
		}
	}
	if err != nil {
		return nil, err
	}
	if source, err := os.Stat(c.name); err == nil && c.defined[c.name] == nil {
		for _, flag := range []string{"to", "certificate"} {
			if target, err := os.Stat(c.values[flag]); err == nil && os.SameFile(source, target) {
				return nil, usagef("--%s would overwrite %s, the protocol itself", flag, c.name)
			}
		}
	}
	c.warnings = append(c.warnings, p.Warnings()...)
	if c.last, p = c.name, c.withNotes(c.name, p); p.Title() == "" {
		p = p.WithTitle(c.name)
	}
	if text, ok := c.values["predicate"]; ok {
		p, err = p.WithPredicate(text)
	}
	if text, ok := c.values["assume"]; ok && err == nil {
		p, err = p.WithAssume(text)
	}
	return p, err
}
