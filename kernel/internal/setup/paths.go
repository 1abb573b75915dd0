// Package setup installs ppnb, finds its parts at run time, and says what is missing.
package setup

import (
	"cmp"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"ppnb/kernel/internal/child"
	"ppnb/kernel/internal/gocell"
)

// Version is the release of ppnb.
const Version = "0.1.0"

// layout is an installation: everything but the kernelspec lies under one prefix.
type layout struct{ prefix string }

func (l layout) binary() string  { return filepath.Join(l.prefix, "bin", "ppnb") }
func (l layout) share() string   { return filepath.Join(l.prefix, "share", "ppnb") }
func (l layout) library() string { return filepath.Join(l.share(), "module") }

// painterBeside names the drawing program, which lies beside the binary, wherever that is.
func painterBeside(binary string) string {
	return filepath.Join(filepath.Dir(binary), "ppnb-paint")
}

// venv holds the programs that install.sh gets from pip.
func (l layout) venv() string { return filepath.Join(l.share(), "venv", "bin") }

// userJupyterData is where Jupyter looks for a user's own kernels on an operating system.
func userJupyterData(system string) string {
	if chosen := os.Getenv("JUPYTER_DATA_DIR"); chosen != "" {
		return chosen
	}

	home, _ := os.UserHomeDir()
	switch {
	case system != "darwin":
		data := cmp.Or(os.Getenv("XDG_DATA_HOME"), filepath.Join(home, ".local", "share"))
		return filepath.Join(data, "jupyter")
	case usesPlatformDirs():
		return filepath.Join(home, "Library", "Application Support", "Jupyter")
	}
	return filepath.Join(home, "Library", "Jupyter")
}

// usesPlatformDirs reads the variable as Jupyter does: any value but these means yes.
func usesPlatformDirs() bool {
	value, isSet := os.LookupEnv("JUPYTER_PLATFORM_DIRS")
	no := []string{"no", "n", "false", "off", "0", "0.0"}
	return isSet && !slices.Contains(no, strings.ToLower(value))
}

// Runtime is where the running ppnb finds its parts.
type Runtime struct {
	Binary  string
	Go      string // just "go" if it was not found
	Library string // empty if it was not found
	layout
}

// Prepare finds the parts, and sets the environment so that cells and child processes find them
// too. The PATH that Jupyter gives a kernel often lacks the toolchain.
func Prepare() Runtime {
	binary, _ := os.Executable()
	if resolved, err := filepath.EvalSymlinks(binary); err == nil {
		binary = resolved
	}
	r := Runtime{Binary: binary, Go: "go", layout: layout{filepath.Dir(filepath.Dir(binary))}}
	if _, err := os.Stat(filepath.Join(r.library(), "go.mod")); err == nil {
		r.Library = r.library()
	}

	path := filepath.SplitList(os.Getenv("PATH"))
	candidates := []string{os.Getenv("PPNB_GO"), "go", "/usr/local/go/bin/go", "/opt/homebrew/bin/go"}
	for _, candidate := range candidates {
		if found, err := exec.LookPath(candidate); err == nil {
			r.Go = found
			if !slices.Contains(path, filepath.Dir(found)) {
				path = slices.Insert(path, 0, filepath.Dir(found))
			}
			break
		}
	}
	path = append(path, filepath.Dir(binary), r.venv())
	os.Setenv("PATH", strings.Join(path, string(filepath.ListSeparator)))
	os.Setenv("PPNB_BINARY", binary)

	// A kernel started from a cell must not write into that cell's display.
	os.Unsetenv("GONB_PIPE")
	os.Unsetenv("GONB_PIPE_BACK")
	return r
}

// Painter returns the path of the drawing program.
func (r Runtime) Painter() string { return painterBeside(r.Binary) }

// Paint hands standard input and output to a painter: the one that waits for this cell's program,
// or else one that replaces this process.
func (r Runtime) Paint() error {
	socket := os.Getenv(gocell.PainterVariable)
	if socket != "" && child.UseStandby(socket, os.Stdin, os.Stdout) {
		return nil
	}
	err := syscall.Exec(r.Painter(), []string{r.Painter()}, os.Environ())
	return fmt.Errorf("cannot start %s: %w", r.Painter(), err)
}
