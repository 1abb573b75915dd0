package gocell

import (
	"context"
	"errors"
	"fmt"
	"go/token"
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
	if _, err := w.Dir(ctx); err != nil {
		return nil, err
	}
	m := w.memory.with(p.declarations)
	if p.final[1] > 0 && !p.mustShow && w.finalCallHasValue(ctx, m, p) {
		p.finishBare(true)
	}
	if err := w.build(ctx, m, p.main, sink); err != nil {
		return nil, w.explain(c, err)
	}
	if w.memory = m; w.locals == nil {
		w.locals = map[string]int{}
	}
	for _, name := range p.locals {
		w.locals[name] = c.Number
	}
	for _, d := range p.declarations {
		if d.kind != token.IMPORT {
			declared = append(declared, d.names...)
		}
	}
	return declared, w.execute(ctx, c.Args, sink)
}

// ProtocolText evaluates a Go expression that gives a protocol, perhaps with an error.
func (w *Workspace) ProtocolText(ctx context.Context, number int, expression string, sink Sink) (string, error) {
	dir, err := w.Dir(ctx)
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "protocol.pp")
	defer os.Remove(path)
	main := generated + fmt.Sprintf(`func main() {
	func(p *ppnbLibrary.Protocol, errs ...error) {
		for _, err := range errs {
			ppnbLibrary.Must(0, err)
		}
		ppnbLibrary.Must(0, ppnbOS.WriteFile(%q, []byte(p.String()), 0o600))
	}(%s%s)
}`, path, directive(number, 1, 1), expression)
	if err := w.build(ctx, w.memory, main, sink); err != nil {
		return "", fmt.Errorf("%s does not give a *pplib.Protocol:\n%w", expression, w.explain(&Cell{}, err))
	}
	if err := w.execute(ctx, nil, sink); err != nil {
		return "", err
	}
	text, err := os.ReadFile(path)
	return string(text), err
}

// build leaves the module as it was if it fails.
func (w *Workspace) build(ctx context.Context, m memory, main string, sink Sink) (err error) {
	for _, name := range []string{"go.mod", "go.sum"} {
		path := filepath.Join(w.dir, name)
		before, _ := os.ReadFile(path)
		defer func() {
			if now, _ := os.ReadFile(path); err != nil && !slices.Equal(before, now) {
				os.WriteFile(path, before, 0o644)
				w.ModuleChanged()
			}
		}()
	}
	defer sink.Progress("")
	defer time.AfterFunc(2*time.Second, func() { sink.Progress("Building…") }).Stop()
	for {
		source, err := w.compose(ctx, m, main, !w.NoAutoGet)
		if err == nil {
			err = os.WriteFile(filepath.Join(w.dir, "main.go"), []byte(source), 0o600)
		}
		if err == nil && !w.buildDirectly(ctx, source) {
			// Leaving out the debugging tables speeds up the link; panics still name their lines.
			_, err = w.goTool(ctx, slices.Concat([]string{"build", "-buildvcs=false", "-ldflags=-s -w", "-o", "cell"}, w.Flags, []string{"."})...)
		}
		// Only the compiler can tell that a dot import is not needed by this cell.
		unused := slices.IndexFunc(m, func(d *declaration) bool {
			return err != nil && d.names[0] == "." && strings.Contains(err.Error(), fmt.Sprintf("%q imported and not used", d.path))
		})
		if unused < 0 {
			return err
		}
		m = slices.Concat(m[:unused], m[unused+1:])
	}
}

func (w *Workspace) execute(ctx context.Context, args []string, sink Sink) error {
	program := exec.Command(filepath.Join(w.dir, "cell"), args...)
	here, _ := os.Getwd()
	program.Env = append(program.Environ(), "GONB_DIR="+here, "GONB_TMP_DIR="+w.dir)
	labelled := &labelling{Sink: sink}
	defer labelled.flush()
	err := w.Runner.RunWithDisplay(ctx, program, labelled, w.dir)
	if _, exited := errors.AsType[*exec.ExitError](err); exited {
		return fmt.Errorf("the cell's program ended with %w", err)
	}
	return err
}
