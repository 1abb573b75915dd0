package gocell

import (
	"context"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// shortcut remembers where the compiled packages are.
type shortcut struct {
	environment []string // in which they were listed
	tools       string   // the folder of the compiler and the linker
	listed      map[string]bool
	config      string
}

// harmlessFlags matches a GOFLAGS that does not change what is built.
var harmlessFlags = regexp.MustCompile(`^(\s*-(buildvcs|mod|modcacherw)(=\S*)?)*\s*$`)

// fixedImports returns the program's imports, if it is one file that uses only packages which
// cannot change under it: the standard library's and pplib.
func (w *Workspace) fixedImports(source string) (paths []string, ok bool) {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.ImportsOnly)
	entries, _ := os.ReadDir(w.dir)
	if err != nil || len(w.Flags) > 0 || strings.Contains(source, "//go:") || slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return !slices.Contains([]string{"go.mod", "go.sum", "main.go", "main.a", "importcfg", "cell"}, e.Name())
	}) {
		return nil, false
	}
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		if path != libraryPath && !slices.Contains(w.standard[guessName(path)], path) {
			return nil, false
		}
		paths = append(paths, path)
	}
	return paths, true
}

// buildDirectly runs the compiler and the linker without go build, which would spend a third of
// the time finding out that nothing else has changed. On any trouble it reports false, and
// leaves the job and its error messages to go build.
func (w *Workspace) buildDirectly(ctx context.Context, source string) bool {
	w.standardPackages(ctx)
	paths, ok := w.fixedImports(source)
	s := &w.shortcut
	if ok && !slices.Equal(s.environment, os.Environ()) {
		*s = shortcut{environment: os.Environ(), listed: map[string]bool{}}
		settings, _ := w.goTool(ctx, "env", "GOTOOLDIR", "GOFLAGS")
		if tools, flags, _ := strings.Cut(settings, "\n"); harmlessFlags.MatchString(flags) {
			s.tools = tools
		}
	}
	if !ok || s.tools == "" {
		return false
	}
	if paths = slices.DeleteFunc(append(paths, "runtime"), func(path string) bool { return s.listed[path] }); len(paths) > 0 {
		const line = "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}"
		config, err := w.goTool(ctx, append([]string{"list", "-export", "-deps", "-f", line, "--"}, paths...)...)
		if err != nil {
			return false
		}
		s.config += config
		for _, path := range paths {
			s.listed[path] = true
		}
	}
	if os.WriteFile(filepath.Join(w.dir, "importcfg"), []byte(s.config), 0o600) != nil {
		return false
	}
	_, err := w.tool(ctx, filepath.Join(s.tools, "compile"), "-p", "main", "-complete", "-dwarf=false", "-importcfg", "importcfg", "-pack", "-o", "main.a", "main.go")
	if err == nil {
		_, err = w.tool(ctx, filepath.Join(s.tools, "link"), "-s", "-w", "-importcfg", "importcfg", "-o", "cell", "main.a")
	}
	if err != nil {
		*s = shortcut{} // the build cache may have been trimmed
	}
	return err == nil
}
