package gocell

import (
	"context"
	"go/token"
	"go/version"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
)

const libraryModule = "ppnb"

// ResetModule writes a go.mod that knows only pplib.
func (w *Workspace) ResetModule(ctx context.Context) error {
	w.forgetPackages()
	if w.dir == "" {
		return nil
	}

	for _, name := range []string{"go.mod", "go.sum", "go.work", "go.work.sum"} {
		os.Remove(filepath.Join(w.dir, name))
	}
	if _, err := w.goTool(ctx, "mod", "init", "notebook"); err != nil {
		return err
	}
	return w.keepLibrary()
}

func readModule(dir string) (*modfile.File, error) {
	path := filepath.Join(dir, "go.mod")
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return modfile.Parse(path, data, nil)
}

// saveModule returns a function that puts go.mod and go.sum back as they are now.
func (w *Workspace) saveModule() (restore func()) {
	saved := map[string][]byte{}
	for _, name := range []string{"go.mod", "go.sum"} {
		path := filepath.Join(w.dir, name)
		saved[path], _ = os.ReadFile(path)
	}

	return func() {
		for path, before := range saved {
			if now, _ := os.ReadFile(path); !slices.Equal(before, now) {
				os.WriteFile(path, before, 0o644)
				w.forgetPackages()
			}
		}
	}
}

// keepLibrary makes sure that go.mod has pplib, which go mod tidy drops after a cell that does not
// use it, and a Go version that is enough for pplib, so that an older go switches toolchains.
func (w *Workspace) keepLibrary() error {
	if w.Library == "" {
		return nil
	}
	library, err := readModule(w.Library)
	if err != nil {
		return err
	}
	module, err := readModule(w.dir)
	if err != nil {
		return err
	}
	before, _ := module.Format()

	if module.Go == nil || version.Compare("go"+module.Go.Version, "go"+library.Go.Version) < 0 {
		module.AddGoStmt(library.Go.Version)
	}
	requires := func(r *modfile.Require) bool { return r.Mod.Path == libraryModule }
	if !slices.ContainsFunc(module.Require, requires) {
		module.AddRequire(libraryModule, "v0.0.0")
	}
	replaces := func(r *modfile.Replace) bool { return r.Old.Path == libraryModule }
	if !slices.ContainsFunc(module.Replace, replaces) {
		module.AddReplace(libraryModule, "", w.Library, "")
	}

	after, _ := module.Format()
	if slices.Equal(before, after) {
		return nil
	}
	return os.WriteFile(filepath.Join(w.dir, "go.mod"), after, 0o644)
}

// prepare opens a request: it mends the module, and drops what may be out of date.
func (w *Workspace) prepare(ctx context.Context) error {
	if _, err := w.Dir(ctx); err != nil {
		return err
	}
	if err := w.keepLibrary(); err != nil {
		return err
	}

	module, _ := os.ReadFile(filepath.Join(w.dir, "go.mod"))
	workspace, _ := os.ReadFile(filepath.Join(w.dir, "go.work"))
	circumstances := append(os.Environ(), string(module), string(workspace))
	if !slices.Equal(circumstances, w.circumstances) {
		w.circumstances, w.shortcut = circumstances, shortcut{}
		w.forgetPackages()
	}

	for path, folder := range w.folders {
		if !w.isFixed(path, folder) {
			w.forgetPackages()
			break
		}
	}
	clear(w.packageNames)
	return nil
}

// isFixed reports whether a package cannot be edited between two cells.
func (w *Workspace) isFixed(path, folder string) bool {
	inLibrary := w.Library != "" && strings.HasPrefix(folder, w.Library+string(filepath.Separator))
	return inLibrary || slices.Contains(w.standard[guessName(path)], path)
}

func (w *Workspace) forgetPackages() {
	w.packageNames, w.folders = map[string]string{}, map[string]string{}
	w.files, w.packages = token.NewFileSet(), nil
}
