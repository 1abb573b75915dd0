// Package smt talks SMT-LIB to Z3, in a child process so that it can be stopped.
package smt

import (
	"bufio"
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strconv"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
)

// Solver is a running Z3.
type Solver struct {
	ctx     context.Context
	process *task.Piped
	in      *bufio.Writer
	out     *bufio.Reader
}

// Start runs the program that PPNB_Z3 names, or else the z3 on the PATH.
func Start(ctx context.Context) (*Solver, error) {
	path, err := exec.LookPath(cmp.Or(os.Getenv("PPNB_Z3"), "z3"))
	if err != nil {
		return nil, fault.Limitf("verify needs the program z3, which was not found").
			WithRemedy("install it with apt-get install z3, brew install z3 or " +
				"pip install z3-solver; check works without it")
	}

	process, err := task.StartPiped(exec.CommandContext(ctx, path, "-in", "-smt2"))
	if err != nil {
		return nil, fault.Limitf("z3 did not start: %v", err)
	}
	return &Solver{ctx, process, bufio.NewWriter(process.In), bufio.NewReader(process.Out)}, nil
}

// Close ends the process.
func (s *Solver) Close() { s.process.Close() }

// Send writes a command that has no answer. A failure shows in the next answer.
func (s *Solver) Send(format string, args ...any) { fmt.Fprintf(s.in, format+"\n", args...) }

// Answers of Check.
const (
	Sat     = "sat"
	Unsat   = "unsat"
	Unknown = "unknown"
)

// Check decides the assertions so far. Anything else that Z3 says is an error, so that a
// rejected assertion cannot go unnoticed.
func (s *Solver) Check() (string, error) {
	answer, err := s.ask("(check-sat)")
	if err == nil && answer != Sat && answer != Unsat && answer != Unknown {
		err = fmt.Errorf("z3 answered %.200q", answer)
	}
	return answer, err
}

// Values returns non-negative integers of the model. One that is too large comes as the largest
// int64.
func (s *Solver) Values(names []string) ([]int64, error) {
	if len(names) == 0 {
		return nil, nil
	}
	answer, err := s.ask("(get-value (" + strings.Join(names, " ") + "))")
	if err != nil {
		return nil, err
	}

	// The answer is ((name value) (name value) …).
	fields := strings.Fields(strings.NewReplacer("(", " ", ")", " ").Replace(answer))
	values := make([]int64, len(names))
	for i, name := range names {
		if len(fields) != 2*len(names) || fields[2*i] != name {
			return nil, fmt.Errorf("z3 answered %.200q", answer)
		}
		values[i], _ = strconv.ParseInt(fields[2*i+1], 10, 64)
	}
	return values, nil
}

func (s *Solver) ask(command string) (string, error) {
	s.Send("%s", command)
	err := s.in.Flush()
	answer := ""
	if err == nil {
		answer, err = readReply(s.out)
	}

	switch {
	case s.ctx.Err() != nil:
		return "", s.ctx.Err()
	case err == io.EOF:
		return "", fault.Limitf("z3 ended before it answered").
			WithRemedy("it may have been killed for lack of memory; try again")
	case err != nil:
		return "", fault.Limitf("z3 ended before it answered: %v", err)
	}
	return answer, nil
}
