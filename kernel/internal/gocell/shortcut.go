package gocell

import (
	"context"
	"debug/buildinfo"
	"fmt"
	"go/parser"
	"go/token"
	"go/version"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
)

// shortcut runs the compiler and the linker without go build, which would spend a third of the
// time finding out that nothing else has changed. It copies its settings from a program that go
// build has made under the same go.mod and environment.
type shortcut struct {
	withLibrary, withoutLibrary *recipe // their build information differs
	listed                      map[string]bool
	packageFiles                string // lines of an importcfg
}

// recipe is what go build tells the compiler and the linker.
type recipe struct {
	tools       string // their folder
	language    string
	environment []string
	buildInfo   string
	godebug     string
}

// harmlessFlags matches a GOFLAGS that does not change what is built.
var harmlessFlags = regexp.MustCompile(`^(\s*-(buildvcs|modcacherw)(=\S*)?)*\s*$`)

// The runtime finds the build information between these marks.
const (
	infoStart = "\x30\x77\xaf\x0c\x92\x74\x08\x02\x41\xe1\xc1\x07\xe6\xd6\x18\xe6"
	infoEnd   = "\xf9\x32\x43\x31\x86\x18\x20\x72\x00\x82\x42\x10\x41\x16\xd8\xf2"
)

var ownFiles = []string{"go.mod", "go.sum", "main.go", "main.a", "importcfg", "cell", painterSocket}

// compile turns main.go, which holds source, into the program cell.
func (w *Workspace) compile(ctx context.Context, source string) error {
	paths, isPlain := w.plainImports(ctx, source)
	known := &w.shortcut.withoutLibrary
	if slices.Contains(paths, libraryPath) {
		known = &w.shortcut.withLibrary
		w.startPainter() // only a plain program gets here, so no //go:embed can meet the socket
	}

	if isPlain && *known != nil {
		if w.buildDirectly(ctx, *known, paths) == nil {
			return nil
		}
		// go build words the errors, and refills a build cache that was trimmed.
		w.shortcut.listed, w.shortcut.packageFiles = nil, ""
	}

	// Leaving out the debugging tables speeds up the link; panics still name their lines.
	args := slices.Concat([]string{"build", "-ldflags=-s -w", "-o", "cell"}, w.Flags, []string{"."})
	if _, err := w.goTool(ctx, args...); err != nil {
		return err
	}
	if isPlain && *known == nil {
		*known = w.learnRecipe(ctx)
	}
	return nil
}

// plainImports returns the program's imports, if it is one file without directives that uses only
// the standard library and pplib. Other systems than Linux need more flags than a recipe has.
func (w *Workspace) plainImports(ctx context.Context, source string) (paths []string, ok bool) {
	entries, _ := os.ReadDir(w.dir)
	isForeign := func(e os.DirEntry) bool { return !slices.Contains(ownFiles, e.Name()) }
	if runtime.GOOS != "linux" || len(w.Flags) > 0 || strings.Contains(source, "//go:") ||
		slices.ContainsFunc(entries, isForeign) {
		return nil, false
	}

	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.ImportsOnly)
	if err != nil {
		return nil, false
	}
	for _, spec := range file.Imports {
		path, _ := strconv.Unquote(spec.Path.Value)
		if path != libraryPath && !w.isStandard(ctx, path) {
			return nil, false
		}
		paths = append(paths, path)
	}
	return paths, true
}

// learnRecipe reads the program that go build has just made. It returns nil for an unusual one.
func (w *Workspace) learnRecipe(ctx context.Context) *recipe {
	output, _ := w.goTool(ctx, "env", "GOTOOLDIR", "GOROOT", "GOFLAGS")
	values := strings.Split(output, "\n")
	if len(values) < 3 || !harmlessFlags.MatchString(values[2]) {
		return nil
	}
	module, err := readModule(w.dir)
	if err != nil || module.Go == nil {
		return nil
	}
	info, err := buildinfo.ReadFile(filepath.Join(w.dir, "cell"))
	if err != nil {
		return nil
	}

	for _, dependency := range info.Deps {
		if dependency.Replace == nil || dependency.Replace.Path != w.Library {
			return nil // a pplib of the user's own, which may be edited
		}
	}

	r := &recipe{tools: values[0], language: version.Lang("go" + module.Go.Version)}
	r.environment = []string{"GOROOT=" + values[1]}
	for _, setting := range info.Settings {
		if setting.Key == "DefaultGODEBUG" {
			r.godebug = setting.Value
		} else if strings.HasPrefix(setting.Key, "GO") {
			r.environment = append(r.environment, setting.Key+"="+setting.Value)
		}
	}
	info.GoVersion = "" // the linker adds it
	r.buildInfo = infoStart + info.String() + infoEnd
	return r
}

func (w *Workspace) buildDirectly(ctx context.Context, r *recipe, paths []string) error {
	if err := w.listPackageFiles(ctx, append(paths, "runtime")); err != nil {
		return err
	}

	config := filepath.Join(w.dir, "importcfg")
	if err := os.WriteFile(config, []byte(w.shortcut.packageFiles), 0o600); err != nil {
		return err
	}
	_, err := w.tool(ctx, r.environment, filepath.Join(r.tools, "compile"),
		"-p", "main", "-complete", "-lang", r.language, "-dwarf=false",
		"-importcfg", config, "-pack", "-o", "main.a", "main.go")
	if err != nil {
		return err
	}

	withBuildInfo := fmt.Sprintf("%smodinfo %q\n", w.shortcut.packageFiles, r.buildInfo)
	if err := os.WriteFile(config, []byte(withBuildInfo), 0o600); err != nil {
		return err
	}

	// The linker needs little memory, and a fifth of its time would go to collecting it.
	environment := append([]string{"GOGC=off"}, r.environment...)
	_, err = w.tool(ctx, environment, filepath.Join(r.tools, "link"), "-s", "-w",
		"-X", "runtime.godebugDefault="+r.godebug, "-importcfg", config, "-o", "cell", "main.a")
	return err
}

// listPackageFiles finds the compiled packages that are not known yet.
func (w *Workspace) listPackageFiles(ctx context.Context, paths []string) error {
	s := &w.shortcut
	paths = slices.DeleteFunc(paths, func(path string) bool { return s.listed[path] })
	if len(paths) == 0 {
		return nil
	}

	const line = "{{if .Export}}packagefile {{.ImportPath}}={{.Export}}{{end}}"
	args := append([]string{"list", "-export", "-deps", "-f", line, "--"}, paths...)
	files, err := w.goTool(ctx, args...)
	if err != nil {
		return err
	}

	s.packageFiles += files
	if s.listed == nil {
		s.listed = map[string]bool{}
	}
	for _, path := range paths {
		s.listed[path] = true
	}
	return nil
}
