// Package child runs the processes of cells: it streams their output, stops them together with
// their own children, and leaves none behind.
package child

import (
	"context"
	"errors"
	"io"
	"os/exec"
	"slices"
	"syscall"
	"time"
)

// grace is how long a process may take to end after SIGINT.
const grace = 400 * time.Millisecond

// Sink receives what a process shows.
type Sink interface {
	Stream(name, text string)
	Display(data, metadata map[string]any, id string)
}

// Start starts a process in a group of its own, where Jupyter's signals do not reach it.
// kill ends the whole group.
func Start(command *exec.Cmd) (kill func(), err error) {
	command.SysProcAttr, command.WaitDelay = processAttributes(), grace
	if err := command.Start(); err != nil {
		return nil, err
	}
	return func() { syscall.Kill(-command.Process.Pid, syscall.SIGKILL) }, nil
}

// Runner runs processes one at a time. Its zero value is ready.
type Runner struct {
	lingering []int // groups that outlived their leader, as after "server &"
}

// Close kills what is still running in the background.
func (r *Runner) Close() {
	for _, group := range r.lingering {
		syscall.Kill(-group, syscall.SIGKILL)
	}
}

// Run runs a command to its end, or until ctx ends.
func (r *Runner) Run(ctx context.Context, command *exec.Cmd, sink Sink) error {
	return r.run(ctx, command, &streams{sink: sink})
}

func (r *Runner) run(ctx context.Context, command *exec.Cmd, s *streams) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	defer s.close()
	for _, target := range []*io.Writer{&command.Stdout, &command.Stderr} {
		writer, err := s.open()
		if err != nil {
			return err
		}
		defer writer.Close()
		*target = writer
	}

	kill, err := Start(command)
	if err != nil {
		return err
	}
	err = follow(ctx, command, s)
	if ctx.Err() != nil {
		kill()
		return ctx.Err()
	}

	hasEnded := func(group int) bool { return syscall.Kill(-group, 0) != nil }
	r.lingering = slices.DeleteFunc(append(r.lingering, command.Process.Pid), hasEnded)
	if errors.Is(err, exec.ErrWaitDelay) { // it left some of its input unread
		return nil
	}
	return err
}

// follow forwards a process's output until it ends. Once ctx has ended, its group gets SIGINT,
// and after a grace SIGKILL.
func follow(ctx context.Context, command *exec.Cmd, s *streams) error {
	group, ended := command.Process.Pid, make(chan error, 1)
	go func() { ended <- command.Wait() }()

	var interrupted time.Time
	for {
		select {
		case err := <-ended:
			s.drain()
			return err
		default:
			s.wait()
		}

		if ctx.Err() != nil && interrupted.IsZero() {
			interrupted = time.Now()
			syscall.Kill(-group, syscall.SIGINT)
		} else if ctx.Err() != nil && time.Since(interrupted) > grace {
			syscall.Kill(-group, syscall.SIGKILL)
		}
	}
}
