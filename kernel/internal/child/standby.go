package child

import (
	"io"
	"net"
	"os"
	"os/exec"
)

// A server that is slow to start can be started ahead of its client, which then finds it waiting
// at a socket. The three functions are for the one who starts it, the server and the client.

// StandBy starts a program with a socket's path as its argument. dismiss ends it, used or not.
// It only saves time, so a failure is no error: the client then finds nobody waiting.
func StandBy(program, socket string) (dismiss func()) {
	server := exec.Command(program, socket)
	kill, err := Start(server)
	if err != nil {
		return func() {}
	}
	return func() {
		kill()
		server.Wait()
		os.Remove(socket)
	}
}

// AwaitClient returns the first connection to a socket, which then goes.
func AwaitClient(socket string) (net.Conn, error) {
	listener, err := net.Listen("unix", socket)
	if err != nil {
		return nil, err
	}
	defer listener.Close()
	return listener.Accept()
}

// UseStandby joins in and out to the server at a socket, until either side ends. It reports
// whether one was waiting.
func UseStandby(socket string, in io.Reader, out io.Writer) bool {
	server, err := net.Dial("unix", socket)
	if err != nil {
		return false
	}
	go func() {
		io.Copy(server, in)
		server.Close()
	}()
	io.Copy(out, server)
	return true
}
