// Package notebook gives cells their meaning: protocols, commands, shell lines and Go.
package notebook

import (
	"context"
	"fmt"
	"regexp"
	"runtime"
	"runtime/debug"
	"strings"

	"ppnb/kernel/internal/child"
	"ppnb/kernel/internal/command"
	"ppnb/kernel/internal/gocell"
	"ppnb/kernel/internal/jupyter"
	"ppnb/pplib"
)

// Installation says where the kernel's tools are.
type Installation struct {
	Version, GoVersion   string
	Go, Library, Painter string
}

// Notebook is the state of one kernel.
type Notebook struct {
	installation Installation
	runner       child.Runner
	session      command.Session
	workspace    gocell.Workspace
	golang       goRunner

	// Of the cell that is running.
	out  *jupyter.Output
	cell jupyter.Cell
}

// New returns an empty notebook.
func New(installation Installation) *Notebook {
	n := &Notebook{installation: installation}
	n.workspace = gocell.Workspace{
		Go: installation.Go, Library: installation.Library, Painter: installation.Painter,
		Runner: &n.runner, Protocols: n.variableText,
	}
	n.golang = ownBuilds{n}
	n.session = command.Session{
		InNotebook: true, Declared: n.workspace.Declares, Evaluate: n.evaluate,
	}
	return n
}

// WarmUp starts the drawing process, so that the first cell need not wait for it.
func WarmUp() {
	if p, err := pplib.Load("broadcast"); err == nil {
		pplib.Render(p)
	}
}

// Close leaves no process and no file behind.
func (n *Notebook) Close() {
	n.golang.close()
	n.runner.Close()
	n.workspace.Close()
}

// Info implements jupyter.Kernel.
func (n *Notebook) Info() jupyter.Object {
	return jupyter.Object{
		"implementation": "ppnb", "implementation_version": n.installation.Version,
		"help_links": []any{},
		"banner":     "ppnb: population protocols in Go notebooks. %help lists the commands.",
		"language_info": jupyter.Object{
			"name": "go", "version": n.installation.GoVersion, "mimetype": "text/x-go",
			"file_extension": ".go", "codemirror_mode": "go",
			"pygments_lexer": "text", // Go's would mark each # and @ of a protocol as an error in exports
		},
	}
}

// variableText returns the text of the protocol that a Go variable of this name stands for.
func (n *Notebook) variableText(name string) (string, bool) {
	if p := n.session.Defined(name); p != nil && !n.workspace.Declares(name) {
		return p.Source(), true
	}
	return "", false
}

func (n *Notebook) evaluate(ctx context.Context, expression string) (*pplib.Protocol, error) {
	text, err := n.golang.protocolText(ctx, expression)
	if err != nil {
		return nil, err
	}
	return pplib.Parse(text)
}

// wholeCell matches a first line that takes the rest of the cell as its text.
var wholeCell = command.LazyPattern(`\A(\s*)(?://gonb:)?(%%\pL\S*)([^\n]*)\n?`)

func wholeCellName(code string) string {
	if first := wholeCell().FindStringSubmatch(code); first != nil {
		return first[2]
	}
	return ""
}

// Execute implements jupyter.Kernel.
func (n *Notebook) Execute(ctx context.Context, cell jupyter.Cell, out *jupyter.Output) error {
	n.out, n.cell = out, cell
	defer releaseMemory()
	return n.session.InCell(cell.ID, func() error { return n.execute(ctx, cell.Code) })
}

// splitWhole takes apart a cell that wholeCell matches.
func splitWhole(code string) (name string, u *use) {
	first := wholeCell().FindStringSubmatch(code)
	line := strings.Count(first[1], "\n") + 1
	return first[2], &use{rest: strings.TrimSpace(first[3]), body: code[len(first[0]):], line: line}
}

func splitLine(line gocell.Special) (name, rest string) {
	name = strings.Fields(line.Text)[0]
	return name, strings.TrimSpace(line.Text[len(name):])
}

func (n *Notebook) execute(ctx context.Context, code string) error {
	if name := wholeCellName(code); name == "%%protocol" {
		_, u := splitWhole(code)
		return n.defineProtocol(ctx, u)
	} else if name != "" {
		return n.golang.runWhole(ctx, code)
	}

	cell := gocell.Split(n.cell.Count, code)
	var waiting []gocell.Special // the lines that are not ours
	for i, line := range cell.Specials {
		if !isCommand(line) {
			waiting = append(waiting, line)
			continue
		}

		var before []gocell.Special
		before, waiting = gocell.SplitByRun(waiting)
		if err := n.golang.runLines(ctx, cell, before); err != nil {
			return err
		}

		// Several notes in a row get one card, which shows them all.
		n.session.Quiet = i+1 < len(cell.Specials) && strings.HasPrefix(line.Text, "%note ") &&
			strings.HasPrefix(cell.Specials[i+1].Text, "%note ")
		if err := n.runCommandLine(ctx, cell, line); err != nil {
			return err
		}
	}

	declared, err := n.golang.runCell(ctx, cell, waiting)
	for _, name := range declared {
		n.session.Undefine(name)
	}
	isPlainFailure := err != nil && declared == nil && len(cell.Specials) == 0
	if isPlainFailure && looksLikeRules.MatchString(code) {
		return fmt.Errorf("%w\nhint: a protocol's cell starts with %%%%protocol NAME", err)
	}
	return err
}

// releaseMemory gives a large analysis's memory back at once. An idle kernel would keep it for
// minutes, and a class shares one machine.
func releaseMemory() {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	if stats.HeapSys-stats.HeapReleased > 64<<20 {
		go debug.FreeOSMemory()
	}
}

var looksLikeRules = regexp.MustCompile(`(?m)^\s*(input:|\w+ \w+ *(->|→))`)
