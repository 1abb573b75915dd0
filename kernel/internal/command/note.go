package command

import (
	"fmt"
	"regexp"
	"slices"

	"ppnb/pplib"
)

var noteTarget = regexp.MustCompile(`^[Ss]\d+$|->|=>|→|↦`)

func note(c *call) (any, error) {
	p, err := c.leadingProtocol(len(c.words) > 0 && !noteTarget.MatchString(c.words[0].Text))
	if err != nil {
		return nil, err
	}

	// A step may be typed with spaces, as in S1 -> S3.
	if w := c.words; len(w) > 2 && (w[1].Raw == "->" || w[1].Raw == "→") {
		c.words = append([]Word{{Text: w[0].Text + "->" + w[2].Text}}, w[3:]...)
	}
	_, remove := c.values["remove"]
	if len(c.words) == 0 || remove != (len(c.words) == 1) {
		return nil, c.misused("note needs a target and a text, or a target and --remove")
	}
	c.recallMethod()
	if remove {
		return c.removeNotes(p, c.words[0].Text)
	}

	old := c.cells.earlierNote(c.name)
	p, added, err := p.ReplaceNote(old, c.words[0].Text, phrase(c.words[1:]), c.options...)
	if err != nil {
		return nil, err
	}
	c.cells.record(c.name, old, added)
	if !c.Quiet {
		p = c.cells.dropEarlier(c.name, p)
	}

	a, err := c.keepNotes(p)
	if err != nil {
		return nil, err
	}
	isNeighbour := func(n pplib.PinnedNote) bool {
		return n.Target == added.Target && n.Text != added.Text
	}
	if slices.ContainsFunc(a.Notes, isNeighbour) {
		c.notice = fmt.Sprintf("%s has other notes too; --remove clears them all. %s",
			added.Target, c.notice)
	}
	return a, nil
}

func (c *call) removeNotes(p *pplib.Protocol, target string) (any, error) {
	p, err := p.WithoutNotes(target, c.options...)
	if err != nil {
		return nil, err
	}
	a, err := c.keepNotes(p)
	if err == nil {
		p, err = c.resolve()
	}
	if err != nil {
		return nil, err
	}

	// A note that can be removed a second time has come back with the protocol.
	if _, err := p.WithoutNotes(target, c.options...); err == nil {
		return nil, usagef("a note on %s is stored with %s itself\nhint: delete it there",
			target, c.name)
	}
	return a, nil
}

// keepNotes stores the protocol's notes, and returns its card.
func (c *call) keepNotes(p *pplib.Protocol) (*pplib.Analysis, error) {
	if c.InNotebook {
		if c.noted == nil {
			c.noted = map[string]*pplib.Protocol{}
		}
		c.noted[c.name] = p
		return c.analyze(p)
	}

	path, err := p.SaveNotes(c.name)
	if err != nil {
		return nil, err
	}
	c.notice = "The notes are in " + path + "."
	return c.analyze(p)
}
