// Package display sends rich output through the pipe that GoNB gives a cell's program. The ppnb
// kernel gives the same pipe, so there is one path for both.
package display

import (
	"bytes"
	"encoding/gob"
	"errors"
	"os"
	"runtime"
	"strings"
	"sync"
	"syscall"
	"time"
	"unsafe"
)

// bundle is a named type, since describing the plain map type twice on one pipe, as a program
// that also uses gonbui would, ends the stream.
type bundle map[string]any

type frame struct {
	Data      bundle
	DisplayID string
}

type commValue struct {
	Address string
	Value   any
}

type commSubscription struct {
	Address     string
	Unsubscribe bool
}

// Control values must arrive under GoNB's type names, which gonbui may have registered already.
// They are registered under a name of equal length, which is replaced in the encoded bytes.
const gonbPrefix = "github.com/janpfeifer/gonb/gonbui/protocol."

var ownPrefix = "ppnb" + strings.Repeat(".", len(gonbPrefix)-4)

const patience, pollInterval = 10 * time.Second, 100 * time.Microsecond

// Pipe is an open display. It is never closed, as that would end the stream for good.
type Pipe struct {
	mu      sync.Mutex
	file    *os.File
	buffer  bytes.Buffer
	encoder *gob.Encoder
	err     error

	acknowledgements chan any // nil where the pipe is watched instead
	sent             int
}

// Notebook returns the display of the running cell, or nil outside a notebook.
var Notebook = sync.OnceValue(func() *Pipe {
	back := ""
	if runtime.GOOS != "linux" { // only Linux tells a pipe's writer how much is unread
		back = os.Getenv("GONB_PIPE_BACK")
	}
	return open(os.Getenv("GONB_PIPE"), back)
})

func open(path, back string) *Pipe {
	gob.RegisterName(ownPrefix+"CommValue", commValue{})
	gob.RegisterName(ownPrefix+"CommSubscription", commSubscription{})
	file, err := openOnceRead(path)
	if err != nil {
		return nil
	}

	p := &Pipe{file: file}
	if file.SetWriteDeadline(time.Time{}) != nil { // the runtime cannot poll this pipe
		syscall.SetNonblock(int(file.Fd()), false)
	}
	p.encoder = gob.NewEncoder(&p.buffer)
	if back != "" {
		p.acknowledgements = make(chan any, 16)
		go p.listen(back)
	}
	return p
}

// openOnceRead waits a little for the pipe's reader. A blocking open would wait for ever.
func openOnceRead(path string) (*os.File, error) {
	deadline := time.Now().Add(2 * time.Second)
	for {
		file, err := os.OpenFile(path, os.O_WRONLY|syscall.O_NONBLOCK, 0)
		if !errors.Is(err, syscall.ENXIO) || time.Now().After(deadline) {
			return file, err
		}
		time.Sleep(pollInterval)
	}
}

func (p *Pipe) listen(path string) {
	file, err := os.Open(path)
	for decoder := gob.NewDecoder(file); err == nil; {
		var value commValue
		err = decoder.Decode(&value)
		if value.Address == "#gonbui/sync_ack" {
			p.acknowledgements <- value.Value
		}
	}
}

// Send displays content by MIME type, or updates the display with the same non-empty id. It
// returns once the kernel has taken it, since GoNB drops what is unread when a program exits.
func (p *Pipe) Send(content map[string]any, id string) error {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.write(frame{content, id}, false)
	if p.acknowledgements != nil {
		p.awaitAcknowledgement()
		return p.err
	}
	// Frames are handled in turn, so once a second one has been read the first is published.
	p.awaitEmpty()
	p.write(frame{Data: bundle{"gonb/comm_subscribe": commSubscription{"#ppnb/flush", true}}}, true)
	p.awaitEmpty()
	return p.err
}

func (p *Pipe) write(f frame, control bool) {
	p.buffer.Reset()
	if p.err == nil {
		p.err = p.encoder.Encode(f)
	}
	data := p.buffer.Bytes()
	if control {
		data = bytes.ReplaceAll(data, []byte(ownPrefix), []byte(gonbPrefix))
	}
	if p.err == nil {
		p.file.SetWriteDeadline(time.Now().Add(patience))
		_, p.err = p.file.Write(data)
	}
}

var errUnread = errors.New("the notebook has stopped reading displays")

func (p *Pipe) awaitEmpty() {
	const fionread = 0x541B
	raw, _ := p.file.SyscallConn()
	for start := time.Now(); p.err == nil; time.Sleep(pollInterval) {
		var unread int32
		raw.Control(func(fd uintptr) {
			syscall.Syscall(syscall.SYS_IOCTL, fd, fionread, uintptr(unsafe.Pointer(&unread)))
		})
		if unread == 0 {
			return
		} else if time.Since(start) > patience {
			p.err = errUnread
		}
	}
}

func (p *Pipe) awaitAcknowledgement() {
	p.sent++
	p.write(frame{Data: bundle{"gonb/comm_value": commValue{"#gonbui/sync", p.sent}}}, true)
	// gonbui may take the acknowledgement for itself, so a missing one is only waited for briefly.
	for timeout := time.After(time.Second); p.err == nil; {
		select {
		case value := <-p.acknowledgements:
			if value == p.sent {
				return
			}
		case <-timeout:
			return
		}
	}
}
