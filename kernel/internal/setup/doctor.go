package setup

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"go/version"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"ppnb/kernel/internal/gocell"
	"ppnb/pplib"
)

// finding is the state of one thing that ppnb needs.
type finding struct {
	Name   string `json:"name"`
	OK     bool   `json:"ok"`
	Detail string `json:"detail"`
	Remedy string `json:"remedy,omitempty"`
}

// probe looks for one thing that ppnb needs.
type probe struct {
	name   string
	look   func() (detail string, err error)
	remedy string
}

func (r Runtime) probes() []probe {
	const reinstall = "run ./install.sh in the ppnb source"
	getGo := "Go cells need " + version.Lang(runtime.Version()) +
		" or later, from https://go.dev/dl/; commands work without it"

	return []probe{
		{"pictures", r.checkPictures, "rebuild ppnb with ./install.sh"},
		{"go", r.checkGo, getGo},
		{"library", r.checkLibrary, reinstall},
		{"temporary folder", checkTemporary, "Go cells need one: make room, or set TMPDIR"},
		{"jupyter", checkProgram("jupyter"), reinstall + ", or pip install jupyterlab"},
		{"kernel", checkKernelspec,
			reinstall + "; after --prefix DIR, add DIR/share/jupyter to JUPYTER_PATH"},
		{"z3", checkProgram(cmp.Or(os.Getenv("PPNB_Z3"), "z3")),
			"only proofs of a predicate or a goal need it: " +
				"apt-get install z3, brew install z3 or pip install z3-solver"},
	}
}

// Doctor reports on everything that ppnb needs, and returns whether all is there.
func (r Runtime) Doctor(out io.Writer, asJSON bool) bool {
	var findings []finding
	healthy := true
	for _, probe := range r.probes() {
		detail, err := probe.look()
		f := finding{Name: probe.name, OK: true, Detail: detail}
		if err != nil {
			f = finding{Name: probe.name, Detail: err.Error(), Remedy: probe.remedy}
			healthy = false
		}
		findings = append(findings, f)
	}

	if asJSON {
		json.NewEncoder(out).Encode(map[string]any{"schema": 1, "ok": healthy, "findings": findings})
		return healthy
	}
	for _, f := range findings {
		if f.OK {
			fmt.Fprintf(out, "ok       %s: %s\n", f.Name, f.Detail)
		} else {
			fmt.Fprintf(out, "missing  %s: %s\n         %s\n", f.Name, f.Detail, f.Remedy)
		}
	}
	return healthy
}

func statError(path string) error {
	_, err := os.Stat(path)
	return err
}

func checkProgram(name string) func() (string, error) {
	return func() (string, error) { return exec.LookPath(name) }
}

func (r Runtime) checkLibrary() (string, error) {
	return r.library(), statError(filepath.Join(r.library(), "go.mod"))
}

func (r Runtime) checkPictures() (string, error) {
	painter := r.Painter()
	if err := statError(painter); err != nil {
		return "", err
	}

	bundle, err := pplib.Render(pplib.Must(pplib.Load("broadcast")))
	if err == nil && !strings.Contains(bundle["text/html"].(string), "<img") {
		err = errors.New("the drawing process gave no picture")
	}
	return painter, err
}

func (r Runtime) checkGo() (string, error) {
	// In the library's module, go switches toolchains just as it does for a cell.
	query := exec.Command(r.Go, "env", "GOVERSION")
	query.Dir = r.Library
	query.Env = append(query.Environ(), gocell.Overrides(context.Background(), r.Go, r.Library)...)

	output, err := query.Output()
	if failure, ok := errors.AsType[*exec.ExitError](err); ok {
		return "", fmt.Errorf("%s: %s", r.Go, bytes.TrimSpace(failure.Stderr))
	}
	found := strings.TrimSpace(string(output))
	needed := version.Lang(runtime.Version())
	if err == nil && version.IsValid(found) && version.Compare(found, needed) < 0 {
		err = fmt.Errorf("%s is %s", r.Go, found)
	}
	return r.Go + ", " + found, err
}

func checkTemporary() (string, error) {
	file, err := os.CreateTemp("", "ppnb-doctor-")
	if err != nil {
		return "", err
	}
	defer os.Remove(file.Name())
	_, err = file.Write(make([]byte, 16<<20))
	return os.TempDir(), errors.Join(err, file.Close())
}

func checkKernelspec() (string, error) {
	usual := []string{userJupyterData(runtime.GOOS), "/usr/local/share/jupyter", "/usr/share/jupyter"}
	for _, dir := range append(filepath.SplitList(os.Getenv("JUPYTER_PATH")), usual...) {
		path := filepath.Join(dir, "kernels", "ppnb", "kernel.json")
		data, err := os.ReadFile(path)
		if err != nil {
			continue
		}
		var spec kernelspec
		if json.Unmarshal(data, &spec) != nil || len(spec.Argv) == 0 {
			return "", fmt.Errorf("%s is damaged", path)
		}
		return path, statError(spec.Argv[0])
	}
	return "", errors.New("there is no Jupyter kernel named ppnb")
}
