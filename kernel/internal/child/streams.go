package child

import (
	"os"
	"slices"
	"sync"

	"golang.org/x/sys/unix"
)

// streams reads stdout and stderr without blocking, so that all that was printed before a display
// can be sent before it, and so that a child holding the pipes cannot keep a cell busy.
type streams struct {
	mu      sync.Mutex
	sink    Sink
	readers []*os.File
	polls   []unix.PollFd
	buffer  [1 << 16]byte
}

func (s *streams) open() (*os.File, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	fd := int(reader.Fd())
	s.readers = append(s.readers, reader)
	s.polls = append(s.polls, unix.PollFd{Fd: int32(fd), Events: unix.POLLIN})
	return writer, unix.SetNonblock(fd, true)
}

// wait forwards what arrives within a moment.
func (s *streams) wait() {
	const milliseconds = 3
	if ready, _ := unix.Poll(slices.Clone(s.polls), milliseconds); ready > 0 {
		s.drain()
	}
}

// drain forwards what the pipes hold. The bound keeps an endless writer from holding it for ever.
func (s *streams) drain() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for i, poll := range s.polls {
		for range 16 {
			n, _ := unix.Read(int(poll.Fd), s.buffer[:])
			if n <= 0 {
				break
			}
			s.sink.Stream([...]string{"stdout", "stderr"}[i], string(s.buffer[:n]))
		}
	}
}

func (s *streams) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, reader := range s.readers {
		reader.Close()
	}
	s.polls = nil
}
