package jupyter

import (
	"context"
	"encoding/json"
	"errors"
	"log"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/go-zeromq/zmq4"
)

// Kernel gives cells their meaning. Its methods are called one at a time, and cursors count bytes.
type Kernel interface {
	// Info returns the fields of a kernel_info_reply that describe the language.
	Info() Object
	Execute(ctx context.Context, cell Cell, out *Output) error
	Complete(ctx context.Context, code string, cursor int) Completion
	// Inspect returns help by MIME type, or nothing.
	Inspect(ctx context.Context, code string, cursor int) Object
	// IsComplete returns "complete", "incomplete" or "invalid".
	IsComplete(code string) string
}

// Bridge leads to a second kernel, whose widgets and input requests talk to the front end.
type Bridge interface {
	// Attach gives it a way to publish that kernel's messages. It is called before anything else.
	Attach(publish func(*Message))
	// Pass takes a comm message or an input reply, even while a cell runs. It reports false if no
	// kernel is there.
	Pass(m *Message) bool
}

// ErrInterrupted is the cause of a request's context ending on an interrupt, not on a shutdown.
var ErrInterrupted = errors.New("interrupted")

type server struct {
	signer
	kernel                       Kernel
	bridge                       Bridge // may be nil
	shell, control, stdin, iopub *socket
	stop                         context.CancelFunc

	working sync.Mutex
	cancel  context.CancelCauseFunc // of the request in hand

	count      int
	abortUntil time.Time // cells that arrived before this were queued behind one that failed
	displays   map[string]bool
}

// Serve answers requests until Jupyter shuts the kernel down, or goes away itself. The bridge may
// be nil.
func Serve(connectionFile string, kernel Kernel, bridge Bridge) error {
	c, err := readConnection(connectionFile)
	if err != nil {
		return err
	}
	ctx, stop := signal.NotifyContext(context.Background(), syscall.SIGTERM, syscall.SIGHUP)
	defer stop()
	s := &server{kernel: kernel, bridge: bridge, stop: stop, displays: map[string]bool{}}
	s.key, s.session, s.cancel = []byte(c.Key), newID(), func(error) {}

	var heartbeat *socket
	for _, channel := range []struct {
		socket **socket
		kind   zmq4.SocketType
		port   int
	}{
		{&s.iopub, zmq4.Pub, c.IOPub},
		{&s.shell, zmq4.Router, c.Shell},
		{&s.control, zmq4.Router, c.Control},
		{&s.stdin, zmq4.Router, c.Stdin},
		{&heartbeat, zmq4.Router, c.Heartbeat},
	} {
		*channel.socket, err = c.listen(channel.kind, channel.port)
		if err != nil {
			return err
		}
		defer (*channel.socket).close()
	}
	if bridge != nil {
		bridge.Attach(func(m *Message) { s.send(s.iopub, nil, m) })
	}

	queue := make(chan *Message, 1<<16)
	go s.iopub.accept(func([][]byte) {})
	go heartbeat.accept(heartbeat.send)
	go s.receive(s.stdin, func(m *Message) { s.passOn(m) })
	go s.receive(s.control, func(m *Message) { s.handle(ctx, s.control, m) })
	go s.receive(s.shell, func(m *Message) {
		if !m.isComm() || !s.passOn(m) {
			queue <- m
		}
	})
	go s.watch(ctx)

	s.publish(nil, "status", Object{"execution_state": "starting"})
	for ctx.Err() == nil {
		select {
		case m := <-queue:
			s.handle(ctx, s.shell, m)
		case <-ctx.Done():
		}
	}
	time.Sleep(50 * time.Millisecond) // the last messages are written in the background
	return nil
}

func (s *server) passOn(m *Message) bool { return s.bridge != nil && s.bridge.Pass(m) }

// watch turns SIGINT into an interrupt, and ends the kernel if the Jupyter that started it dies.
func (s *server) watch(ctx context.Context) {
	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	parent, tick := os.Getppid(), time.Tick(time.Second)
	for ctx.Err() == nil {
		select {
		case <-interrupts:
			s.interrupt()
		case <-tick:
			if os.Getenv("JPY_PARENT_PID") != "" && os.Getppid() != parent {
				s.stop()
			}
		}
	}
}

func (s *server) receive(from *socket, use func(*Message)) {
	from.accept(func(frames [][]byte) {
		if m, err := s.decode(frames); err == nil {
			use(m)
		} else {
			log.Printf("ppnb: ignored a message: %v", err)
		}
	})
}

func (s *server) send(to *socket, identities [][]byte, m *Message) {
	if to == s.iopub {
		identities = [][]byte{[]byte(m.Kind)} // the topic
	}
	to.send(s.encode(identities, m))
}

func (s *server) say(
	to *socket, identities [][]byte, kind string, parent json.RawMessage, content Object,
) {
	m, err := s.compose(kind, parent, content)
	if err != nil {
		log.Printf("ppnb: cannot send %s: %v", kind, err)
		return
	}
	s.send(to, identities, m)
}

func (s *server) publish(parent json.RawMessage, kind string, content Object) {
	s.say(s.iopub, nil, kind, parent, content)
}

// forward sends another kernel's message as if it were our own answer to a request.
func (s *server) forward(request, m *Message) {
	adopted := *m
	adopted.parent = request.header
	if m.Kind == "input_request" {
		s.send(s.stdin, request.identities, &adopted)
	} else {
		s.send(s.iopub, nil, &adopted)
	}
}

func (s *server) interrupt() {
	s.working.Lock()
	defer s.working.Unlock()
	s.cancel(ErrInterrupted)
}

func (s *server) interruptible(ctx context.Context) (context.Context, func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	s.working.Lock()
	defer s.working.Unlock()
	s.cancel = cancel
	return ctx, func() { cancel(nil) }
}
