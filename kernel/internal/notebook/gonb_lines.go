package notebook

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"ppnb/kernel/internal/command"
	"ppnb/kernel/internal/gocell"
	"ppnb/kernel/internal/jupyter"
)

// sharedLines are GoNB's commands that also concern protocols or the commands on them.
var sharedLines = strings.Fields("%cd %env %rm %remove %reset %ls %list %help %version")

func isShared(line gocell.Special) bool {
	name, _ := splitLine(line)
	return slices.Contains(sharedLines, name)
}

// runLines keeps lines together where it can, since one such as %with_inputs is about the next.
func (g *onGoNB) runLines(ctx context.Context, cell *gocell.Cell, lines []gocell.Special) error {
	for len(lines) > 0 {
		ordinary := slices.IndexFunc(lines, isShared)
		if ordinary < 0 {
			ordinary = len(lines)
		}

		var err error
		if ordinary > 0 {
			err = g.runWhole(ctx, cell.Only(lines[:ordinary]))
		} else {
			err = g.runShared(ctx, cell, lines[0])
		}
		if err != nil {
			return err
		}
		lines = lines[max(ordinary, 1):]
	}
	return nil
}

func (g *onGoNB) runShared(ctx context.Context, cell *gocell.Cell, line gocell.Special) error {
	name, rest := splitLine(line)
	args := command.Texts(command.SplitLine(rest))
	own := ownBuilds{g.Notebook}
	removes := name == "%rm" || name == "%remove"

	isGo := func(name string) bool { return g.session.Defined(name) == nil }
	if removes && !slices.ContainsFunc(args, isGo) {
		return own.runLine(ctx, cell, line) // GoNB may never have heard of these
	}
	if name == "%help" {
		if err := g.runCommand(ctx, command.Find("help"), nil); err != nil {
			return err
		}
	}
	if err := g.runWhole(ctx, cell.Only([]gocell.Special{line})); err != nil {
		return err
	}

	switch name {
	case "%help":
		return nil
	case "%version":
		return own.runLine(ctx, cell, line)
	case "%ls", "%list":
		g.out.Stream("stdout", g.protocolList())
		return nil
	}

	// GoNB has said all there is to say.
	shown := g.out
	g.out = jupyter.Discard()
	own.runLine(ctx, cell, line)
	g.out = shown

	if name == "%reset" {
		return g.afterReset(ctx, rest == "")
	}
	return nil
}

// afterReset gives GoNB's new go.mod the library back.
func (g *onGoNB) afterReset(ctx context.Context, forgotAll bool) error {
	if forgotAll {
		clear(g.variables)
	}
	quoted := "'" + strings.ReplaceAll(g.installation.Library, "'", `'\''`) + "'"
	return g.sendHidden(ctx, fmt.Sprintf("!*go mod edit -replace ppnb=%s", quoted))
}
