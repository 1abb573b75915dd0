package gocell

import (
	"context"
	"errors"
	"fmt"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"ppnb/kernel/internal/child"
)

var errNoLibrary = errors.New("pplib's source is not installed beside this ppnb\n" +
	"hint: run install.sh; ppnb doctor says more")

// Workspace is a notebook's Go state: its declarations, and the module in which cells are built.
type Workspace struct {
	Go      string // the go command
	Library string // the folder of the module that holds pplib; may be empty
	Painter string // the drawing program; may be empty
	Runner  *child.Runner
	// Protocols returns the text of a protocol that a cell may use as a variable.
	Protocols func(name string) (string, bool)

	NoAutoGet bool
	Flags     []string // for go build

	dir            string
	lock           *os.File
	dismissPainter func() // nil unless one stands by
	memory         memory
	locals         map[string]int // by name: the cell that had it, for a hint

	overrides, overridden []string // of the environment, and the one that they were made for
	circumstances         []string // under which the fields below were filled

	shortcut     shortcut
	standard     map[string][]string // import paths by package name
	packageNames map[string]string   // by import path
	files        *token.FileSet
	packages     types.Importer
	importing    context.Context   // of the request that packages is serving
	folders      map[string]string // of the packages read so far, by import path
}

// Dir returns the module's folder, which is made on first use.
func (w *Workspace) Dir(ctx context.Context) (string, error) {
	if w.dir != "" {
		if _, err := os.Stat(filepath.Join(w.dir, "go.mod")); err == nil {
			return w.dir, nil
		}
		w.Close() // a cleaner of temporary folders has been here
	}

	removeAbandoned()
	dir, err := os.MkdirTemp("", folderPrefix)
	if err != nil {
		return "", fmt.Errorf("cells in Go need a temporary folder: %w", err)
	}
	w.dir, err = filepath.Abs(dir)
	if err == nil {
		w.lock, err = lock(dir)
	}
	if err == nil {
		err = w.ResetModule(ctx)
	}
	if err != nil {
		w.Close()
		return "", err
	}
	return w.dir, nil
}

const folderPrefix = "ppnb-cells-"

func lock(dir string) (*os.File, error) {
	file, err := os.Open(dir)
	if err == nil {
		err = syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB)
		if err != nil {
			file.Close()
		}
	}
	return file, err
}

// removeAbandoned clears up after kernels that were killed: their folders are whole, yet unlocked.
func removeAbandoned() {
	modules, _ := filepath.Glob(filepath.Join(os.TempDir(), folderPrefix+"*", "go.mod"))
	for _, module := range modules {
		if file, err := lock(filepath.Dir(module)); err == nil {
			os.RemoveAll(file.Name())
			file.Close()
		}
	}
}

// Close removes the module's folder.
func (w *Workspace) Close() {
	if w.dir != "" {
		os.RemoveAll(w.dir)
		w.lock.Close()
		w.dir = ""
	}
}

// Forget drops all declarations.
func (w *Workspace) Forget() { w.memory, w.locals = nil, nil }

// capture collects a tool's output.
type capture struct{ stdout, stderr strings.Builder }

func (c *capture) Display(_, _ map[string]any, _ string) {}

func (c *capture) Stream(name, text string) {
	if name == "stdout" {
		c.stdout.WriteString(text)
	} else {
		c.stderr.WriteString(text)
	}
}

// goTool runs the go command in the module. Its error is what the command said.
func (w *Workspace) goTool(ctx context.Context, args ...string) (string, error) {
	return w.tool(ctx, w.Overrides(ctx), w.Go, args...)
}

func (w *Workspace) tool(
	ctx context.Context, environment []string, program string, args ...string,
) (string, error) {
	command := exec.Command(program, args...)
	command.Dir = w.dir
	command.Env = slices.Concat(command.Environ(), environment, []string{"GOTMPDIR=" + w.dir})

	var output capture
	err := w.Runner.Run(ctx, command, &output)
	if _, exited := errors.AsType[*exec.ExitError](err); exited && output.stderr.Len() > 0 {
		err = errors.New(strings.TrimSpace(output.stderr.String()))
	} else if !exited && err != nil && ctx.Err() == nil {
		const hint = "hint: ppnb doctor says how to get it"
		err = fmt.Errorf("cells in Go need the go command: %w\n%s", err, hint)
	}
	return output.stdout.String(), err
}
