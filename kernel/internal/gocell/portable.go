package gocell

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// A workspace can also follow the cells that GoNB builds. It then builds nothing itself, but knows
// what is declared, which protocols are needed, and how to write bare statements for GoNB.

// Plan is a cell as GoNB should get it.
type Plan struct {
	// Pieces are to run in turn. Each has the cell's Go on the lines where it was typed.
	Pieces []string
	// Protocols are those that the program uses as variables, with their texts.
	Protocols map[string]string
	// Displaced are the names that the program uses for anything but a protocol.
	Displaced []string

	cell   *Cell
	parsed *parsed // nil if the cell is not Go as we know it
}

// Plan prepares a cell. specials are those of its special lines that GoNB should still see.
func (w *Workspace) Plan(ctx context.Context, c *Cell, specials []Special) (*Plan, error) {
	if err := w.prepare(ctx); err != nil {
		return nil, err
	}
	plan := &Plan{Pieces: []string{c.restore(c.text(), specials)}, cell: c}
	p, err := c.parse()
	if err != nil {
		return plan, nil // GoNB says what is wrong
	}
	plan.parsed = p

	m := w.memory.with(p.declarations)
	free := freeNames(m.source() + p.main)
	plan.Protocols = w.protocolsAmong(ctx, free)
	for name, selectors := range free {
		if _, isProtocol := plan.Protocols[name]; !isProtocol && selectors != nil {
			plan.Displaced = append(plan.Displaced, name)
		}
	}
	plan.Displaced = append(plan.Displaced, p.declared()...)

	declarations, statements := separate(c.text())
	hasOwnMain := slices.ContainsFunc(specials, func(s Special) bool {
		return makesMain.MatchString(s.Text)
	})
	if hasOwnMain || statements == "" {
		return plan, nil
	}
	main := p.asMain(statements, w.showsFinal(ctx, m, p))
	plan.Pieces = c.withMain(declarations, main, specials)
	return plan, ctx.Err()
}

// asMain wraps bare statements in a func main, without moving any to another line.
func (p *parsed) asMain(statements string, show bool) string {
	opening := "func main() { flag.Parse(); "
	if show {
		opening += "ppnbFailed := false; defer func() { if ppnbFailed { os.Exit(1) } }(); " +
			"ppnbShow := func(v ...any) { pplib.Show(v...); _, ppnbFailed = v[len(v)-1].(error) }; "
		shift := len(p.body) - len(statements)
		from, to := p.final.from-shift, p.final.to-shift
		statements = statements[:from] + "ppnbShow(" + statements[from:to] + ")" + statements[to:]
	}

	closing := "\n"
	for _, name := range p.locals {
		closing += "_ = " + name + "; "
	}
	first := len(statements) - len(strings.TrimLeft(statements, " \n"))
	return statements[:first] + opening + statements[first:] + closing + "}"
}

// withMain joins the two halves of a cell. Where declarations follow statements, they cannot keep
// their lines in one piece, and so go first in a piece of their own.
func (c *Cell) withMain(declarations, main string, specials []Special) []string {
	first := len(main) - len(strings.TrimLeft(main, " \n"))
	if len(tokens(declarations[first:])) == 0 {
		return []string{c.restore(declarations[:first]+main[first:], specials)}
	}

	early, late := SplitByRun(specials)
	return []string{c.restore(declarations, early), c.restore(main, late)}
}

// Only returns some of the cell's special lines as they were typed, and on the same lines.
func (c *Cell) Only(specials []Special) string {
	return c.restore(strings.Repeat("\n", len(c.lines)-1), specials)
}

// restore puts special lines back into a text that has the cell's lines.
func (c *Cell) restore(text string, specials []Special) string {
	lines := strings.Split(text, "\n")
	for _, special := range specials {
		for i := special.Line - 1; i < len(c.typed); i++ {
			lines[i] = c.typed[i]
			if !strings.HasSuffix(lines[i], `\`) {
				break
			}
		}
	}
	return strings.Join(lines, "\n")
}

// Built remembers a cell that GoNB has built, and returns the names that it declared.
func (w *Workspace) Built(plan *Plan, sink Sink) []string {
	if plan.parsed == nil {
		return nil
	}
	return w.remember(plan.cell, plan.parsed, sink)
}

// DeclareProtocols writes a cell that makes variables of protocols' texts.
func DeclareProtocols(texts map[string]string) string {
	code := fmt.Sprintf("import %q\n", libraryPath)
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		code += fmt.Sprintf("var %s = pplib.Must(pplib.Parse(%q))\n", name, texts[name])
	}
	return code
}
