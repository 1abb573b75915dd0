package child

import (
	"context"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"time"
)

// The types of GoNB's display pipe, which gob matches by their fields.
type (
	frame struct {
		Data, Metadata map[string]any
		DisplayID      string
	}
	commValue struct {
		Address string
		Value   any
		Request bool
	}
	commSubscription struct {
		Address     string
		Unsubscribe bool
	}
)

var registerTypes = sync.OnceFunc(func() {
	const prefix = "github.com/janpfeifer/gonb/gonbui/protocol."
	gob.RegisterName(prefix+"CommValue", commValue{})
	gob.RegisterName(prefix+"CommSubscription", commSubscription{})
	gob.Register(map[string]any{})
	gob.Register([]any{})
})

// RunWithDisplay is Run for a program that may display through the pipes that GoNB defines,
// which are made in dir. Unlike GoNB, it reads them to the end.
func (r *Runner) RunWithDisplay(ctx context.Context, command *exec.Cmd, sink Sink, dir string) error {
	registerTypes()
	var ends [2]*os.File
	for i, variable := range []string{"GONB_PIPE", "GONB_PIPE_BACK"} {
		path := filepath.Join(dir, strings.ToLower(variable))
		os.Remove(path)
		defer os.Remove(path)
		err := syscall.Mkfifo(path, 0o600)
		if err == nil {
			// Holding both directions means that opening never blocks, here or in the program.
			ends[i], err = os.OpenFile(path, os.O_RDWR, 0)
		}
		if err != nil {
			return err
		}
		defer ends[i].Close()
		command.Env = append(command.Environ(), variable+"="+path)
	}

	// This reader sees the end of the stream once ends[0] and the program have let go of it.
	frames, err := os.Open(ends[0].Name())
	if err != nil {
		return err
	}
	defer frames.Close()
	s, finished := &streams{sink: sink}, make(chan struct{})
	go func() {
		defer close(finished)
		readFrames(frames, ends[1], s)
	}()

	err = r.run(ctx, command, s)
	ends[0].Close()
	select {
	case <-finished:
	case <-time.After(grace): // something in the background still holds the pipe
	}
	return err
}

func readFrames(frames io.Reader, back *os.File, s *streams) {
	replies := gob.NewEncoder(back)
	decoder := gob.NewDecoder(frames)
	for {
		var f frame
		if err := decoder.Decode(&f); err != nil {
			if err != io.EOF && err != io.ErrUnexpectedEOF && !errors.Is(err, os.ErrClosed) {
				s.sink.Stream("stderr",
					"A display could not be read, and later ones are lost: "+err.Error()+"\n")
				io.Copy(io.Discard, frames)
			}
			return
		}

		if value, ok := f.Data["gonb/comm_value"].(commValue); ok {
			back.SetWriteDeadline(time.Now().Add(grace))
			if value.Address == "#gonbui/sync" {
				replies.Encode(commValue{Address: "#gonbui/sync_ack", Value: value.Value})
			}
		} else if f.Data["gonb/comm_subscribe"] == nil {
			s.drain()
			s.sink.Display(f.Data, f.Metadata, f.DisplayID)
		}
	}
}
