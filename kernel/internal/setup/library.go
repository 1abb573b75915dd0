package setup

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// thirdParty is where pplib's dependencies go in the installed module.
const thirdParty = "ppnb/pplib/internal/third_party/"

// listed is what go list says of a package.
type listed struct {
	ImportPath, Dir     string
	Standard            bool
	GoFiles, EmbedFiles []string
	Module              *struct{ Path, Dir, GoVersion string }
}

// copyLibrary writes pplib as a module that requires nothing, with the packages that it uses
// moved inside. Cells then build with no network and no module cache, and are free to use
// other versions of the same dependencies.
func copyLibrary(goTool, source, target string) error {
	list := exec.Command(goTool, "list", "-deps", "-json", "./pplib")
	list.Dir, list.Stderr = source, os.Stderr
	output, err := list.Output()
	if err != nil {
		return fmt.Errorf("listing pplib's packages in %s: %w", source, err)
	}

	// A package is listed after those that it imports, so pplib comes last.
	moved, goVersion := map[string]bool{}, ""
	decoder := json.NewDecoder(bytes.NewReader(output))
	for decoder.More() {
		var p listed
		if err := decoder.Decode(&p); err != nil {
			return err
		}
		if p.Standard {
			continue
		}
		moved[p.ImportPath], goVersion = p.Module.Path != "ppnb", p.Module.GoVersion
		if err := copyPackage(p, target, moved); err != nil {
			return err
		}
	}

	module := "module ppnb\n\ngo " + goVersion + "\n"
	return writeFile(filepath.Join(target, "go.mod"), []byte(module), 0o644)
}

// copyPackage also copies the licence of a package that is moved.
func copyPackage(p listed, target string, moved map[string]bool) error {
	folder := func(importPath string) string {
		return filepath.Join(target, strings.TrimPrefix(importPath, "ppnb"))
	}
	files := append(p.GoFiles, p.EmbedFiles...)
	if !moved[p.ImportPath] {
		return copyFiles(p.Dir, folder(p.ImportPath), files, moved)
	}

	isLicence := func(name string) bool { return strings.HasPrefix(name, "LICEN") }
	licences := filesIn(p.Module.Dir, isLicence)
	return errors.Join(
		copyFiles(p.Module.Dir, folder(thirdParty+p.Module.Path), licences, nil),
		copyFiles(p.Dir, folder(thirdParty+p.ImportPath), files, moved),
	)
}

func filesIn(dir string, wanted func(name string) bool) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if wanted(entry.Name()) && !entry.IsDir() {
			names = append(names, entry.Name())
		}
	}
	return names
}

func copyFiles(from, to string, names []string, moved map[string]bool) error {
	for _, name := range names {
		data, err := os.ReadFile(filepath.Join(from, name))
		if err == nil && strings.HasSuffix(name, ".go") {
			data, err = redirectImports(data, moved)
		}
		if err == nil {
			err = writeFile(filepath.Join(to, name), data, 0o644)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func redirectImports(source []byte, moved map[string]bool) ([]byte, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.ImportsOnly)
	if err != nil {
		return nil, err
	}

	for _, spec := range slices.Backward(file.Imports) { // so that the earlier offsets stay right
		if path, _ := strconv.Unquote(spec.Path.Value); moved[path] {
			afterQuote := files.Position(spec.Path.Pos()).Offset + 1
			source = slices.Insert(source, afterQuote, []byte(thirdParty)...)
		}
	}
	return source, nil
}

// writeFile replaces a file in one step, which is also safe for a binary that is running.
func writeFile(path string, data []byte, mode os.FileMode) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
		return err
	}
	if err := os.WriteFile(path+".new", data, mode); err != nil {
		os.Remove(path + ".new")
		return err
	}
	return os.Rename(path+".new", path)
}
