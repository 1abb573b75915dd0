package gocell

import (
	"context"
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var versionSuffix = regexp.MustCompile(`[./]v\d+$`)

func guessName(importPath string) string {
	return path.Base(versionSuffix.ReplaceAllString(importPath, ""))
}

// standardPackages maps the names of the standard library's packages to their paths.
func (w *Workspace) standardPackages(ctx context.Context) map[string][]string {
	if w.standard != nil {
		return w.standard
	}
	root, err := w.goTool(ctx, "env", "GOROOT")
	if err != nil {
		return nil
	}

	w.standard = map[string][]string{}
	source := os.DirFS(filepath.Join(strings.TrimSpace(root), "src"))
	fs.WalkDir(source, ".", func(file string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() && !isImportable(entry.Name()) {
			return fs.SkipDir
		}
		dir := path.Dir(file)
		name := guessName(dir)
		if strings.HasSuffix(file, ".go") && !slices.Contains(w.standard[name], dir) {
			w.standard[name] = append(w.standard[name], dir)
		}
		return nil
	})
	return w.standard
}

func isImportable(folder string) bool {
	closed := []string{"cmd", "internal", "vendor", "testdata"}
	return folder[0] != '_' && !slices.Contains(closed, folder)
}

func (w *Workspace) isStandard(ctx context.Context, importPath string) bool {
	return slices.Contains(w.standardPackages(ctx)[guessName(importPath)], importPath)
}

func (w *Workspace) findImport(ctx context.Context, name string, selectors []string) string {
	switch candidates := w.standardPackages(ctx)[name]; len(candidates) {
	case 0:
		return w.inRequiredModules(ctx, name)
	case 1:
		return candidates[0]
	default:
		return w.choose(ctx, selectors, candidates)
	}
}

// choose picks among standard packages of one name, such as the three called rand: the one with
// the most of the selectors, and among equals the shortest path.
func (w *Workspace) choose(ctx context.Context, selectors, candidates []string) (best string) {
	byLength := func(a, b string) int { return len(a) - len(b) }
	most := -1
	for _, candidate := range slices.SortedStableFunc(slices.Values(candidates), byLength) {
		found := w.countMembers(ctx, candidate, selectors)

		// As in goimports, rand.Read may be for a secret, so crypto/rand comes first.
		isUnsafe := candidate == "math/rand" && slices.Contains(selectors, "Read")
		if found == len(selectors) && !isUnsafe {
			return candidate
		} else if found > most {
			best, most = candidate, found
		}
	}
	return best
}

// countMembers returns how many of the names a package has, or -1 if it cannot be read.
func (w *Workspace) countMembers(ctx context.Context, importPath string, names []string) int {
	p, err := w.importer(ctx).Import(importPath)
	if err != nil {
		return -1
	}
	count := 0
	for _, name := range names {
		if p.Scope().Lookup(name) != nil {
			count++
		}
	}
	return count
}

// packageName asks the go command, fetching the module if that is allowed.
func (w *Workspace) packageName(ctx context.Context, importPath string, fetch bool) (string, error) {
	if w.isStandard(ctx, importPath) || importPath == libraryPath || importPath == "C" {
		return guessName(importPath), nil
	}
	if known := w.packageNames[importPath]; known != "" {
		return known, nil
	}

	const ownName = "{{if not .DepOnly}}{{.Name}}{{end}}"
	name, err := w.goTool(ctx, "list", "-deps", "-f", ownName, "--", importPath)
	if err == nil {
		w.packageNames[importPath] = strings.TrimSpace(name)
		return w.packageNames[importPath], nil
	}

	host, _, _ := strings.Cut(importPath, "/")
	if !fetch || !strings.Contains(host, ".") {
		return guessName(importPath), nil // the build will say what is wrong
	}
	if _, err := w.goTool(ctx, "get", "--", importPath); err != nil {
		return "", fmt.Errorf("cannot get %s:\n%w", importPath, err)
	}
	return w.packageName(ctx, importPath, false)
}

// inRequiredModules finds a package by name in the modules that were added to the notebook's own.
func (w *Workspace) inRequiredModules(ctx context.Context, name string) string {
	file, err := readModule(w.dir)
	if err != nil {
		return ""
	}
	args := []string{"list", "-e", "-f", "{{.Name}} {{.ImportPath}}", "--", "./..."}
	for _, required := range file.Require {
		if required.Mod.Path != libraryModule {
			args = append(args, required.Mod.Path+"/...")
		}
	}

	list, _ := w.goTool(ctx, args...)
	for line := range strings.Lines(list) {
		importPath, hasName := strings.CutPrefix(strings.TrimSpace(line), name+" ")
		if hasName && !strings.Contains(importPath, "/internal") {
			return importPath
		}
	}
	return ""
}
