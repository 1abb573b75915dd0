package notebook

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"

	"ppnb/kernel/internal/command"
)

func shell(line string) *exec.Cmd {
	if _, err := exec.LookPath("bash"); err != nil {
		return exec.Command("/bin/sh", "-c", line)
	}
	return exec.Command("bash", "-c", line)
}

// runProcess follows GoNB: a failing command is noted, but does not fail the cell.
func (n *Notebook) runProcess(ctx context.Context, process *exec.Cmd) error {
	here, _ := os.Getwd()
	process.Env = append(process.Environ(), "GONB_DIR="+here)
	if dir, err := n.workspace.Dir(ctx); err == nil {
		process.Env = append(process.Env, "GONB_TMP_DIR="+dir)
	}
	err := n.runner.Run(ctx, process, n.out)
	if _, exited := errors.AsType[*exec.ExitError](err); exited {
		n.out.Stream("stderr", err.Error()+"\n")
		return nil
	}
	return err
}

func (n *Notebook) shellLine(ctx context.Context, line string) (err error) {
	line, inModule := strings.CutPrefix(line, "*")
	process := shell(line)
	if inModule {
		process.Dir, err = n.workspace.Dir(ctx)
		if err != nil {
			return err
		}
		process.Env = append(process.Environ(), n.workspace.Overrides(ctx)...)
	}
	return n.runProcess(ctx, process)
}

func (n *Notebook) script(ctx context.Context, u *use) error {
	if u.rest == "" {
		return fmt.Errorf("%%%%script needs a command")
	}
	process := shell(u.rest)
	process.Stdin = strings.NewReader(withFinalNewline(u.body))
	return n.runProcess(ctx, process)
}

func interpreter(name string) func(*Notebook, context.Context, *use) error {
	return func(n *Notebook, ctx context.Context, u *use) error {
		return n.script(ctx, &use{rest: name + " " + u.rest, body: u.body})
	}
}

func withFinalNewline(text string) string {
	if text == "" || strings.HasSuffix(text, "\n") {
		return text
	}
	return text + "\n"
}

func (n *Notebook) writeFile(_ context.Context, u *use) error {
	args, mode, verb := u.args(), os.O_TRUNC, "Wrote"
	if len(args) > 0 && (args[0] == "-a" || args[0] == "--append") {
		args, mode, verb = args[1:], os.O_APPEND, "Appended to"
	}
	if len(args) != 1 {
		return fmt.Errorf("%%%%writefile needs one file name")
	}

	// Unlike in a shell, a variable that is not set stays as it is.
	path := os.Expand(command.ExpandHome(args[0]), func(name string) string {
		if value, ok := os.LookupEnv(name); ok {
			return value
		}
		return "$" + name
	})

	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|mode, 0o666)
	if err != nil {
		return err
	}
	_, err = file.WriteString(withFinalNewline(u.body))
	err = errors.Join(err, file.Close())
	if err == nil {
		n.out.Printf("%s %s.\n", verb, path)
	}
	return err
}
