package jupyter

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"net"
	"os"
	"strconv"

	"github.com/go-zeromq/zmq4"
)

// connection is the file that Jupyter writes for a kernel.
type connection struct {
	Transport string `json:"transport"`
	IP        string `json:"ip"`
	Shell     int    `json:"shell_port"`
	Control   int    `json:"control_port"`
	IOPub     int    `json:"iopub_port"`
	Stdin     int    `json:"stdin_port"`
	Heartbeat int    `json:"hb_port"`
	Key       string `json:"key"`
	Scheme    string `json:"signature_scheme"`
}

func readConnection(path string) (c connection, err error) {
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, &c)
	}
	switch {
	case err != nil:
		return c, fmt.Errorf("reading the connection file: %w", err)
	case c.Key != "" && c.Scheme != "hmac-sha256":
		return c, fmt.Errorf("%s: the signature scheme %q is not hmac-sha256", path, c.Scheme)
	case c.Transport != "tcp" && c.Transport != "ipc":
		return c, fmt.Errorf("%s: the transport %q is neither tcp nor ipc", path, c.Transport)
	case c.IP == "" || min(c.Shell, c.Control, c.IOPub, c.Stdin, c.Heartbeat) <= 0:
		// An empty address would mean every interface.
		return c, fmt.Errorf("%s: the address or one of the five ports is missing", path)
	}
	return c, nil
}

func (c connection) listen(open func(context.Context, ...zmq4.Option) zmq4.Socket, port int) (zmq4.Socket, error) {
	address := "tcp://" + net.JoinHostPort(c.IP, strconv.Itoa(port))
	if c.Transport == "ipc" {
		address = fmt.Sprintf("ipc://%s-%d", c.IP, port)
	}
	socket := open(context.Background(), zmq4.WithLogger(log.New(io.Discard, "", 0)))
	if err := socket.Listen(address); err != nil {
		return nil, fmt.Errorf("listening on %s: %w", address, err)
	}
	return socket, nil
}
