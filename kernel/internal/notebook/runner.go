package notebook

import (
	"context"
	"fmt"
	"strings"

	"ppnb/kernel/internal/gocell"
	"ppnb/kernel/internal/jupyter"
)

// goRunner runs all of a notebook that is no protocol and no command on protocols. There are two:
// ownBuilds and onGoNB. Both keep the notebook's workspace told of what is declared.
type goRunner interface {
	// runWhole runs a cell whose first line takes the rest as its text, such as %%bash.
	runWhole(ctx context.Context, code string) error
	// runLines runs some special lines of a cell, ahead of its Go.
	runLines(ctx context.Context, cell *gocell.Cell, lines []gocell.Special) error
	// runCell runs the remaining special lines, then the Go. It returns the names declared.
	runCell(ctx context.Context, cell *gocell.Cell, lines []gocell.Special) ([]string, error)
	// protocolText evaluates a Go expression that gives a protocol.
	protocolText(ctx context.Context, expression string) (string, error)

	complete(ctx context.Context, code string, cursor int) jupyter.Completion
	inspect(ctx context.Context, code string, cursor int) jupyter.Object
	close()
}

// ownBuilds builds cells in the notebook's own workspace.
type ownBuilds struct{ *Notebook }

func (n ownBuilds) runWhole(ctx context.Context, code string) error {
	name, u := splitWhole(code)
	return n.runMagic(ctx, name, u)
}

func (n ownBuilds) runLines(ctx context.Context, cell *gocell.Cell, lines []gocell.Special) error {
	for _, line := range lines {
		if err := n.runLine(ctx, cell, line); err != nil {
			return err
		}
	}
	return nil
}

func (n ownBuilds) runLine(ctx context.Context, cell *gocell.Cell, line gocell.Special) error {
	if text, ok := strings.CutPrefix(line.Text, "!"); ok {
		return n.shellLine(ctx, text)
	}

	name, rest := splitLine(line)
	if wholeCellName(name) != "" && findMagic(name) != nil {
		return fmt.Errorf("%s must be the first line of its cell, not line %d", name, line.Line)
	}
	return n.runMagic(ctx, name, &use{rest: rest, cell: cell, line: line.Line})
}

func (n ownBuilds) runCell(
	ctx context.Context, cell *gocell.Cell, lines []gocell.Special,
) ([]string, error) {
	if err := n.runLines(ctx, cell, lines); err != nil || !cell.HasGo() {
		return nil, err
	}
	return n.workspace.Run(ctx, cell, n.out)
}

func (n ownBuilds) protocolText(ctx context.Context, expression string) (string, error) {
	return n.workspace.ProtocolText(ctx, n.cell.Count, expression, n.out)
}

func (n ownBuilds) complete(ctx context.Context, code string, cursor int) jupyter.Completion {
	start, _ := gocell.WordAt(code, cursor)
	names := n.workspace.Complete(ctx, code, cursor, n.session.Names())
	return completion(names, code, start, cursor)
}

func (n ownBuilds) inspect(ctx context.Context, code string, cursor int) jupyter.Object {
	return plainText(n.workspace.Inspect(ctx, code, cursor))
}

func (ownBuilds) close() {}
