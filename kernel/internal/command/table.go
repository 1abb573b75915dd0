// Package command is the one table of commands behind both %name in a cell and "ppnb name" in
// a shell. Each command is a short call of pplib.
package command

import (
	"fmt"
	"slices"
	"strings"

	"ppnb/pplib"
)

// Command is a row of the table.
type Command struct {
	Name, Arguments, Summary string

	flags string
	run   func(*call) (any, error)
}

// Flags returns the names of the flags that the command takes.
func (c *Command) Flags() []string {
	own := strings.Fields(c.flags)
	if strings.HasPrefix(c.Arguments, "P") {
		own = append(own, "set")
	}
	return append(own, commonFlags...)
}

const (
	methodFlags = "method as-published max-stages "
	claimFlags  = "predicate assume goal "
	fileFlags   = " to format"
)

// Table lists the commands.
func Table() []*Command {
	return []*Command{
		{"analyze", "P", "Prove bounds on the expected time, and show why.",
			methodFlags + "no-lower certificate", analyze},
		{"stage", "P S3", "Show one stage in full, with its transformation graphs.",
			methodFlags, stage},
		{"show", "P", "Show a protocol's rules and diagram.", "", func(c *call) (any, error) {
			return c.protocol(0)
		}},
		{"catalog", "", "List the built-in protocols.", "", func(c *call) (any, error) {
			return pplib.Catalog(), c.expect(0)
		}},
		{"certify", "P FILE", "Re-check a saved certificate.", "", certify},
		{"check", "P --up-to N", "Try every input of 2 to N agents (8 by default).",
			claimFlags + "up-to max-configs", check},
		{"verify", "P", "Prove the predicate and the goal for every population size.",
			claimFlags + "method max-stages max-configs", verify},
		{"exact", "P (--start A=3,B=2 | --n N)",
			"Compute the expected interactions from one start, or the worst of a size.",
			"start n until assume max-configs", exact},
		{"holds", "P --start A=3,B=2 FORMULA",
			"Evaluate a formula of the modal logic, such as <> [] Out1.", "start max-configs", holds},
		{"simulate", "P --start A=3,B=2",
			"Draw random runs: a plot, statistics, and for up to 60 agents a replay.",
			"start seed runs until log max-interactions max-steps" + fileFlags, simulate},
		{"growth", "P", "Plot measured time against n, beside the proved bounds.",
			"up-to seed assume method max-stages no-lower" + fileFlags, growth},
		{"compare", "P Q …", "Put protocols side by side; flock(2..6) is five of them.",
			"up-to seed method max-stages no-lower" + fileFlags, compare},
		{"note", "P S3 TEXT", `Pin a note to a stage, a step (S1->S3) or a rule ("A B -> C D").`,
			methodFlags + "remove", note},
		{"export", "P --to FILE",
			"Write svg, dot, tex, html, json, prism, pp or (with --format) peregrine.",
			methodFlags + "no-lower start" + fileFlags, export},
		{"help", "[COMMAND]", "List the commands, or describe one.", "", help},
	}
}

// Find returns a command by name, or nil.
func Find(name string) *Command {
	name = strings.Replace(name, "analyse", "analyze", 1)
	for _, c := range Table() {
		if c.Name == name {
			return c
		}
	}
	return nil
}

func analyze(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	}
	path, wantsCertificate := c.values["certificate"]
	if !wantsCertificate {
		return c.upperBound(p)
	}

	a, err := c.analyze(p)
	if err != nil {
		return a, err
	}
	if err := c.saveCertificate(a, path); err != nil {
		return nil, err
	}
	if c.notice != "" {
		a.Remarks = append(a.Remarks, c.notice)
	}
	return a, nil
}

// saveCertificate leaves a notice if the file shows less than the card.
func (c *call) saveCertificate(a *pplib.Analysis, path string) error {
	claim, err := a.WriteCertificate(path)
	hasProof := a.Method == "tight" && a.Proved
	switch {
	case err != nil && (hasProof || c.chosePaper()):
		return err
	case err != nil: // the card is still the answer
		c.notice = err.Error()
	case claim != a.Claim && claim.Bound == "":
		c.notice = path + " shows only the lower bound: the upper one is by the paper's " +
			"method, which has no certificates."
	case claim != a.Claim:
		c.notice = fmt.Sprintf("%s shows only %s within %s: the paper's method did better, "+
			"but has no certificates.", path, claim.Reaches, claim.Bound)
	}
	return nil
}

// upperBound is the first showing of a card. Refining it adds the lower bound.
func (c *call) upperBound(p *pplib.Protocol) (*pplib.Analysis, error) {
	first := *c
	first.options = append(slices.Clip(c.options), pplib.WithoutLower())
	return first.analyze(p)
}

func stage(c *call) (any, error) {
	p, err := c.protocol(1)
	if err != nil {
		return nil, err
	}
	c.recallMethod()
	a, err := c.upperBound(p)
	if err != nil {
		return nil, err
	}
	return a.Stage(c.words[0].Text)
}

func certify(c *call) (any, error) {
	p, err := c.protocol(1)
	if err != nil {
		return nil, err
	}
	return pplib.Certify(p, c.words[0].Text, c.options...)
}

func check(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	}
	upTo := 8
	if text, ok := c.values["up-to"]; ok {
		upTo, _ = count(text) // Run has refused what is no number
	}
	return pplib.Check(p, upTo, c.options...)
}

func verify(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	}
	return pplib.Verify(p, c.options...)
}

func exact(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	}
	start, hasStart := c.values["start"]
	size, hasSize := c.values["n"]
	if hasStart == hasSize {
		return nil, c.misused("exact needs either --start or --n")
	} else if hasStart {
		return pplib.Exact(p, start, c.options...)
	}
	n, err := count(size)
	if err != nil {
		return nil, fmt.Errorf("--n: %w", err)
	}
	return pplib.Worst(p, n, c.options...)
}

func holds(c *call) (any, error) {
	p, err := c.leadingProtocol(len(c.words) > 1 && c.namesProtocol(c.words[0].Text))
	if err != nil {
		return nil, err
	} else if len(c.words) == 0 {
		return nil, c.misused("the formula is missing")
	}
	return pplib.Holds(p, c.values["start"], phrase(c.words), c.options...)
}

func simulate(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	}
	return c.alsoExport(pplib.Simulate(p, c.values["start"], c.options...))
}

func growth(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	}
	return c.alsoExport(pplib.Growth(p, c.options...))
}

func compare(c *call) (any, error) {
	if len(c.words) == 0 {
		return nil, c.misused("name the protocols to compare")
	}
	var protocols []*pplib.Protocol
	for len(c.words) > 0 {
		some, err := c.leadingProtocols()
		if err != nil {
			return nil, err
		}
		protocols = append(protocols, some...)
	}
	return c.alsoExport(pplib.Compare(protocols, c.options...))
}

func export(c *call) (any, error) {
	p, err := c.protocol(0)
	if err != nil {
		return nil, err
	} else if c.values["to"] == "" {
		return nil, c.misused("export needs --to FILE")
	}
	c.recallMethod()
	return pplib.Export(p, c.values["to"], c.options...)
}
