package gocell

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"ppnb/kernel/internal/child"
)

// Sink receives a cell's output.
type Sink interface {
	child.Sink
	Progress(text string)
}

// Run builds a cell with the remembered declarations and runs it. Its declarations are kept once
// the build succeeds, and are returned by name.
func (w *Workspace) Run(ctx context.Context, c *Cell, sink Sink) (declared []string, err error) {
	p, err := c.parse()
	if err != nil {
		return nil, w.explain(c, err)
	}
	if err := w.prepare(ctx); err != nil {
		return nil, err
	}
	defer w.stopPainter()

	m := w.memory.with(p.declarations)
	if w.showsFinal(ctx, m, p) {
		p.finishBare(true)
	}
	if err := w.build(ctx, m, p.main, sink); err != nil {
		return nil, w.explain(c, err)
	}

	err = w.execute(ctx, c.Args, sink)
	return w.remember(c, p, sink), err
}

// remember keeps what a cell that was built has declared, and returns the names.
func (w *Workspace) remember(c *Cell, p *parsed, sink Sink) []string {
	w.memory = w.memory.with(p.declarations)
	locals, assigned := mainVariables(w.memory, p.main)
	if w.locals == nil {
		w.locals = map[string]int{}
	}
	for _, name := range locals {
		w.locals[name] = c.Number
	}

	if notice := assignmentNotice(assigned, p.declared()); notice != "" {
		sink.Stream("stderr", notice)
	}
	return p.declared()
}

// SaveProtocol writes a main, on one line, that saves the protocol which a Go expression gives,
// perhaps with an error. library and system are the names of the packages pplib and os.
func SaveProtocol(expression, path, library, system string) string {
	const main = "func main() { func(p *%[1]s.Protocol, errs ...error) { " +
		"for _, err := range errs { %[1]s.Must(0, err) }; " +
		"%[1]s.Must(0, %[2]s.WriteFile(%[3]q, []byte(p.Source()), 0o600)) }(%[4]s) }"
	return fmt.Sprintf(main, library, system, path, expression)
}

// ProtocolText evaluates a Go expression that gives a protocol.
func (w *Workspace) ProtocolText(
	ctx context.Context, number int, expression string, sink Sink,
) (string, error) {
	if err := w.prepare(ctx); err != nil {
		return "", err
	}
	path := filepath.Join(w.dir, "protocol.pp")
	defer os.Remove(path)
	defer w.stopPainter()

	placed := directive(number, 1, 1) + expression
	main := generated + SaveProtocol(placed, path, "ppnbLibrary", "ppnbOS")
	if err := w.build(ctx, w.memory, main, sink); err != nil {
		return "", fmt.Errorf("%s does not give a *pplib.Protocol:\n%w",
			expression, w.explain(&Cell{}, err))
	}
	if err := w.execute(ctx, nil, sink); err != nil {
		return "", err
	}
	text, err := os.ReadFile(path)
	return string(text), err
}

// build makes the program cell. It leaves the module as it was if it fails.
func (w *Workspace) build(ctx context.Context, m memory, main string, sink Sink) error {
	defer sink.Progress("")
	defer time.AfterFunc(2*time.Second, func() { sink.Progress("Building…") }).Stop()

	restoreModule := w.saveModule()
	for {
		err := w.buildOnce(ctx, m, main)
		if err == nil {
			return nil
		}

		// Only the compiler can tell that a dot import is not needed by this cell.
		unused := slices.IndexFunc(m, func(d *declaration) bool {
			complaint := fmt.Sprintf("%q imported and not used", d.path)
			return d.names[0] == "." && strings.Contains(err.Error(), complaint)
		})
		if unused < 0 {
			restoreModule()
			return err
		}
		m = slices.Concat(m[:unused], m[unused+1:])
	}
}

func (w *Workspace) buildOnce(ctx context.Context, m memory, main string) error {
	source, err := w.compose(ctx, m, main, !w.NoAutoGet)
	if err != nil {
		return err
	}
	if err := os.WriteFile(filepath.Join(w.dir, "main.go"), []byte(source), 0o600); err != nil {
		return err
	}
	return w.compile(ctx, source)
}

func (w *Workspace) execute(ctx context.Context, args []string, sink Sink) error {
	program := exec.Command(filepath.Join(w.dir, "cell"), args...)
	here, _ := os.Getwd()
	program.Env = append(program.Environ(), "GONB_DIR="+here, "GONB_TMP_DIR="+w.dir,
		PainterVariable+"="+filepath.Join(w.dir, painterSocket))

	labelled := &labelling{Sink: sink}
	defer labelled.flush()
	err := w.Runner.RunWithDisplay(ctx, program, labelled, w.dir)
	if _, exited := errors.AsType[*exec.ExitError](err); exited {
		return fmt.Errorf("the cell's program ended with %w", err)
	}
	return err
}
