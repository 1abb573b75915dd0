package notebook

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"

	"ppnb/kernel/internal/gocell"
	"ppnb/kernel/internal/jupyter"
	"ppnb/kernel/internal/relay"
)

// onGoNB hands Go to the user's GoNB, which it starts on first use.
type onGoNB struct {
	*Notebook
	program        string
	connectionName string
	publish        func(*jupyter.Message)

	child     atomic.Pointer[relay.GoNB]
	variables map[string]string // the protocols that are declared in the child, with their texts
}

// UseGoNB makes the notebook run Go in the given program. GoNB's widgets find their kernel by the
// name of its connection file, so the child's is named like ours.
func (n *Notebook) UseGoNB(program, connectionFile string) jupyter.Bridge {
	g := &onGoNB{Notebook: n, program: program, connectionName: filepath.Base(connectionFile)}
	n.golang = g
	return g
}

// Attach implements jupyter.Bridge.
func (g *onGoNB) Attach(publish func(*jupyter.Message)) { g.publish = publish }

// Pass implements jupyter.Bridge.
func (g *onGoNB) Pass(m *jupyter.Message) bool {
	child := g.child.Load()
	if child == nil || child.Ended() != "" {
		return false
	}
	child.Pass(m)
	return true
}

func (g *onGoNB) close() {
	if child := g.child.Load(); child != nil {
		child.Close()
	}
}

// start starts GoNB unless there is one, be it one that has ended without the user being told.
func (g *onGoNB) start(ctx context.Context) error {
	if g.child.Load() != nil {
		return nil
	}
	dir, err := g.workspace.Dir(ctx)
	if err != nil {
		return err
	}

	// GoNB has a go.work of its own, which is found before any above it.
	environment := append(g.workspace.Overrides(ctx), "GOWORK=auto")
	child, err := relay.Start(ctx, relay.Settings{
		Program: g.program, Library: g.installation.Library, Environment: environment,
		ConnectionFile: filepath.Join(dir, g.connectionName), Publish: g.publish,
	})
	if err == nil {
		g.child.Store(child)
		g.variables = map[string]string{}
	}
	return err
}

// noticeEnd says so if GoNB has ended, and forgets what has gone with it.
func (g *onGoNB) noticeEnd() {
	child := g.child.Load()
	if child == nil || child.Ended() == "" {
		return
	}
	g.child.Store(nil)
	g.workspace.Forget()
	g.out.Stream("stderr", fmt.Sprintf("GoNB has ended (%s), so Go cells get a new one. "+
		"Protocols are kept; cells that declared Go must run again.\n", child.Ended()))
}

func (g *onGoNB) ready(ctx context.Context) error {
	g.noticeEnd()
	return g.start(ctx)
}

// send runs code in GoNB as part of the running cell, and reports whether it was built.
func (g *onGoNB) send(ctx context.Context, code string, output func(*jupyter.Message)) (bool, error) {
	outcome, err := g.child.Load().Run(ctx, relay.Code{
		Text: code, Number: g.cell.Count, AllowStdin: g.cell.AllowStdin, Output: output,
	})
	if err != nil {
		g.noticeEnd()
		return false, cmp.Or(ctx.Err(), errors.New("GoNB ended before the cell did"))
	}

	if hint := g.workspace.LocalHint(outcome.BuildErrors); hint != "" {
		g.out.Stream("stderr", hint+"\n")
	}
	if outcome.Failure != nil {
		return outcome.BuildErrors == "", outcome.Failure
	}
	return true, ctx.Err()
}

// sendHidden runs code of our own. Its output is only shown if it is not built: a failure after
// that lies in the user's initialisers, and their next cell will show it.
func (g *onGoNB) sendHidden(ctx context.Context, code string) error {
	const kept = 100
	var outputs []*jupyter.Message
	built, err := g.send(ctx, code, func(m *jupyter.Message) {
		outputs = append(outputs[max(0, len(outputs)-kept):], m)
	})
	if built {
		return ctx.Err()
	}

	for _, m := range outputs {
		g.out.Forward(m)
	}
	return err
}

func (g *onGoNB) runWhole(ctx context.Context, code string) error {
	if err := g.ready(ctx); err != nil {
		return err
	}
	_, err := g.send(ctx, code, g.out.Forward)
	return err
}

func (g *onGoNB) runCell(
	ctx context.Context, cell *gocell.Cell, lines []gocell.Special,
) ([]string, error) {
	// Lines that change our state too must be done with before the cell is planned.
	ahead := 0
	for i, line := range lines {
		if isShared(line) {
			ahead = i + 1
		}
	}
	now, later := gocell.SplitByRun(lines[:ahead])
	if err := g.runLines(ctx, cell, now); err != nil {
		return nil, err
	}
	later = append(later, lines[ahead:]...)
	if len(later) == 0 && !cell.HasGo() {
		return nil, nil
	}

	if err := g.ready(ctx); err != nil {
		return nil, err
	}
	plan, err := g.plan(ctx, cell, later)
	if err != nil {
		return nil, err
	}

	anyBuilt := false
	for _, piece := range plan.Pieces {
		var built bool
		built, err = g.send(ctx, piece, g.out.Forward)
		anyBuilt = anyBuilt || built
		if err != nil {
			break
		}
	}
	if !anyBuilt || g.child.Load() == nil {
		return nil, err
	}
	return g.workspace.Built(plan, g.out), err
}

// plan prepares a cell, and gives GoNB the protocols that it uses. That takes a build, so each is
// only declared when it is needed and has changed.
func (g *onGoNB) plan(
	ctx context.Context, cell *gocell.Cell, lines []gocell.Special,
) (*gocell.Plan, error) {
	plan, err := g.workspace.Plan(ctx, cell, lines)
	if err != nil {
		return nil, err
	}

	var outdated []string
	for name := range g.variables {
		if g.session.Defined(name) == nil || slices.Contains(plan.Displaced, name) {
			outdated = append(outdated, name)
		}
	}
	changed := map[string]string{}
	for name, text := range plan.Protocols {
		if g.variables[name] != text {
			changed[name] = text
			outdated = append(outdated, name)
		}
	}
	if outdated == nil {
		return plan, nil
	}

	for _, name := range outdated {
		delete(g.variables, name)
	}
	code := "%rm " + strings.Join(outdated, " ") + "\n"
	if len(changed) > 0 {
		code += gocell.DeclareProtocols(changed)
	}
	if err := g.sendHidden(ctx, code); err != nil {
		return nil, err
	}
	maps.Copy(g.variables, changed)
	return plan, nil
}

func (g *onGoNB) protocolText(ctx context.Context, expression string) (string, error) {
	if err := g.ready(ctx); err != nil {
		return "", err
	}
	dir, err := g.workspace.Dir(ctx)
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "protocol.pp")
	defer os.Remove(path)

	main := gocell.SaveProtocol(expression, path, "pplib", "os")
	plan, err := g.plan(ctx, gocell.Split(g.cell.Count, gocell.DeclareProtocols(nil)+main), nil)
	if err != nil {
		return "", err
	}
	built, err := g.send(ctx, plan.Pieces[0], g.out.Forward)
	if _, failed := err.(*jupyter.Failure); failed && !built {
		return "", fmt.Errorf("%s does not give a *pplib.Protocol:\n%v", expression, err)
	} else if err != nil {
		return "", err
	}

	text, err := os.ReadFile(path)
	return string(text), err
}

// complete falls back on our own completion, which needs no gopls and knows every protocol.
func (g *onGoNB) complete(ctx context.Context, code string, cursor int) jupyter.Completion {
	if g.start(ctx) == nil {
		if c := g.child.Load().Complete(ctx, code, cursor); len(c.Matches) > 0 {
			return c
		}
	}
	return ownBuilds{g.Notebook}.complete(ctx, code, cursor)
}

func (g *onGoNB) inspect(ctx context.Context, code string, cursor int) jupyter.Object {
	if g.start(ctx) == nil {
		if help := g.child.Load().Inspect(ctx, code, cursor); len(help) > 0 {
			return help
		}
	}
	return ownBuilds{g.Notebook}.inspect(ctx, code, cursor)
}
