package command

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"ppnb/pplib"
)

// The exit statuses.
const (
	Answered    = 0
	FaultFound  = 1
	BadInput    = 2
	OverLimit   = 3
	Interrupted = 130
)

// Shell runs one command line and returns its exit status.
func Shell(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	if len(args) == 0 || args[0] == "--help" || args[0] == "-h" {
		args = []string{"help"}
	} else if args[0] == "--json" && len(args) > 1 {
		args = slices.Concat(args[1:2], args[:1], args[2:])
	}

	answer := Answer{AsJSON: slices.Contains(args, "--json")}
	err := usagef("there is no command %q\nhint: ppnb help lists them", args[0])
	if command := Find(args[0]); command != nil {
		progress := progressLine(stderr)
		answer, err = new(Session).Run(ctx, command, Words(args[1:]), progress)
		progress("")
	}

	status := exitStatus(ctx, answer, err)
	if err != nil && answer.AsJSON {
		answer.Value = map[string]any{"schema": 1, "error": err.Error(), "status": status}
	}
	if HasAnswer(err) || answer.AsJSON {
		text, textErr := answer.Text()
		if textErr == nil {
			_, textErr = io.WriteString(stdout, text)
		}
		if textErr != nil {
			status, err = OverLimit, textErr
		}
	}

	if status == Interrupted {
		fmt.Fprintln(stderr, "ppnb: interrupted")
	} else if err != nil {
		fmt.Fprintln(stderr, "ppnb:", err)
	} else if answer.Notice != "" {
		fmt.Fprintln(stderr, answer.Notice)
	}
	return status
}

func exitStatus(ctx context.Context, answer Answer, err error) int {
	switch {
	case err == nil && answer.Fault():
		return FaultFound
	case err == nil:
		return Answered
	case ctx.Err() != nil:
		return Interrupted
	case errors.Is(err, pplib.ErrInput):
		return BadInput
	}
	return OverLimit
}

// progressLine rewrites one line of a terminal, and writes nothing to anything else.
func progressLine(w io.Writer) func(string) {
	terminal, used := false, false
	if file, ok := w.(*os.File); ok {
		info, err := file.Stat()
		terminal = err == nil && info.Mode()&os.ModeCharDevice != 0
	}
	return func(text string) {
		used = used || text != ""
		if terminal && used {
			fmt.Fprint(w, "\r\x1b[K", text)
		}
	}
}
