package setup

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

// Install is the part of install.sh that needs no package manager: it puts the running binary,
// the painter and the library into a prefix, and registers the kernel.
func (r Runtime) Install(args []string, out io.Writer) error {
	flags := flag.NewFlagSet("install", flag.ContinueOnError)
	prefix := flags.String("prefix", "", "install here, kernelspec included, instead of for the user")
	source := flags.String("source", ".", "the ppnb source")
	gonb := flags.Bool("gonb", false, "also register ppnb-gonb, on the gonb that is on the PATH")
	uninstall := flags.Bool("uninstall", false, "remove the installation")
	if err := flags.Parse(args); err != nil {
		return err
	}

	target, kernels, err := destination(*prefix)
	if err != nil {
		return err
	}
	if *uninstall {
		return errors.Join(
			os.RemoveAll(target.binary()),
			os.RemoveAll(painterBeside(target.binary())),
			os.RemoveAll(target.share()),
			os.RemoveAll(filepath.Join(kernels, "ppnb")),
			os.RemoveAll(filepath.Join(kernels, "ppnb-gonb")),
		)
	}

	specs := map[string]kernelspec{"ppnb": r.kernelspec("Population protocols (ppnb)", target)}
	if *gonb {
		specs["ppnb-gonb"], err = r.gonbSpec(target)
		if err != nil {
			return err
		}
	}

	if err := r.copyInto(target, *source); err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(specs)) {
		folder := filepath.Join(kernels, name)
		data, _ := json.MarshalIndent(specs[name], "", "  ")
		err := writeFile(filepath.Join(folder, "kernel.json"), append(data, '\n'), 0o644)
		if err != nil {
			return err
		}
		fmt.Fprintln(out, "Registered the kernel", folder)
	}
	return nil
}

func destination(prefix string) (target layout, kernels string, err error) {
	if prefix != "" {
		prefix, err = filepath.Abs(prefix)
		return layout{prefix}, filepath.Join(prefix, "share", "jupyter", "kernels"), err
	}
	home, err := os.UserHomeDir()
	kernels = filepath.Join(userJupyterData(runtime.GOOS), "kernels")
	return layout{filepath.Join(home, ".local")}, kernels, err
}

func (r Runtime) copyInto(target layout, source string) error {
	if err := r.buildPainter(source, painterBeside(target.binary())); err != nil {
		return err
	}

	// The new library is complete before the old one goes.
	draft := target.library() + ".new"
	os.RemoveAll(draft)
	if err := copyLibrary(r.Go, source, draft); err != nil {
		return err
	}
	err := errors.Join(os.RemoveAll(target.library()), os.Rename(draft, target.library()))
	if err != nil {
		return err
	}

	binary, err := os.ReadFile(r.Binary)
	if err != nil {
		return err
	}
	return errors.Join(
		replaceNotebooks(filepath.Join(source, "notebooks"), filepath.Join(target.share(), "notebooks")),
		writeFile(target.binary(), binary, 0o755),
	)
}

func replaceNotebooks(from, to string) error {
	if err := os.RemoveAll(to); err != nil {
		return err
	}
	isNotebook := func(name string) bool { return strings.HasSuffix(name, ".ipynb") }
	return copyFiles(from, to, filesIn(from, isNotebook), nil)
}

func (r Runtime) buildPainter(source, target string) error {
	draft := target + ".new"
	build := exec.Command(r.Go, "build", "-buildvcs=false", "-o", draft, "./kernel/cmd/ppnb-paint")
	build.Dir, build.Stderr = source, os.Stderr
	build.Env = append(build.Environ(), "CGO_ENABLED=0")
	if err := build.Run(); err != nil {
		return fmt.Errorf("building ppnb-paint in %s: %w", source, err)
	}
	return os.Rename(draft, target)
}

type kernelspec struct {
	Argv          []string          `json:"argv"`
	DisplayName   string            `json:"display_name"`
	Language      string            `json:"language"`
	InterruptMode string            `json:"interrupt_mode"`
	Env           map[string]string `json:"env"`
}

func (r Runtime) kernelspec(displayName string, target layout, flags ...string) kernelspec {
	return kernelspec{
		Argv:          append([]string{target.binary(), "kernel", "{connection_file}"}, flags...),
		DisplayName:   displayName,
		Language:      "go",
		InterruptMode: "message",
		Env:           map[string]string{"PPNB_GO": r.Go, "PPNB_BINARY": target.binary()},
	}
}

func (r Runtime) gonbSpec(target layout) (kernelspec, error) {
	gonb, err := exec.LookPath("gonb")
	if err != nil {
		return kernelspec{}, errors.New("--gonb needs a gonb on the PATH; ppnb does not fetch it")
	}
	if strings.Contains(target.library(), ",") {
		return kernelspec{}, fmt.Errorf("GoNB would read the comma in %s as a separator; choose "+
			"another --prefix", target.library())
	}

	spec := r.kernelspec("Population protocols (GoNB)", target, "--gonb", gonb)
	// GoNB looks for go, goimports and gopls on the PATH, so it gets the one on which it was found.
	spec.Env["PATH"] = os.Getenv("PATH") + string(filepath.ListSeparator) + target.venv()
	return spec, nil
}
