package draw

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"time"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
)

// Request asks for the scene of a graph or a plot, or for Graphviz's own layout of DOT text.
type Request struct {
	Graph *Graph `json:",omitempty"`
	Plot  *Plot  `json:"Chart,omitempty"` // under "Plot", release 0.1 asks for SVG
	DOT   string `json:",omitempty"`
}

// Reply holds what was asked for, or why there is none.
type Reply struct {
	Scene  *Scene
	Layout string // in Graphviz's format json0
	Error  string
}

const (
	patience = 15 * time.Second
	// lifetime is how many pictures a process paints before its leaks are given back.
	lifetime = 300
)

type process struct {
	*task.Piped
	in      *json.Encoder
	out     *json.Decoder
	painted int
}

// idle holds the one painter, or nil, while nobody uses it.
var idle = func() chan *process {
	c := make(chan *process, 1)
	c <- nil
	return c
}()

func start() (*process, error) {
	path, err := exec.LookPath(cmp.Or(os.Getenv("PPNB_BINARY"), "ppnb"))
	if err != nil {
		return nil, fault.Limitf("pictures need the program ppnb, which was not found").
			WithRemedy("put it on the PATH, or name it in PPNB_BINARY")
	}

	piped, err := task.StartPiped(exec.Command(path, "paint"))
	if err != nil {
		return nil, fault.Limitf("the drawing process did not start: %v", err)
	}
	return &process{Piped: piped, in: json.NewEncoder(piped.In), out: json.NewDecoder(piped.Out)}, nil
}

func (p *process) ask(ctx context.Context, request Request) (reply Reply, err error) {
	defer context.AfterFunc(ctx, p.Kill)()
	err = p.in.Encode(request)
	if err == nil {
		err = p.out.Decode(&reply)
	}
	p.painted++
	return reply, err
}

// paint asks the painter. The painter ends by itself when this process does.
func paint(ctx context.Context, request Request) (Reply, error) {
	var p *process
	select {
	case p = <-idle:
		defer func() { idle <- p }()
	case <-ctx.Done():
		return Reply{}, ctx.Err()
	}

	ctx, cancel := context.WithTimeoutCause(ctx, patience,
		fault.Limitf("the layout took more than %v", patience))
	defer cancel()

	// A painter may have been killed since its last use, so a new one gets a second try.
	for try := 0; try < 2 && ctx.Err() == nil; try++ {
		var err error
		if p == nil {
			p, err = start()
			if err != nil {
				return Reply{}, err
			}
		}

		reply, err := p.ask(ctx, request)
		if err != nil || reply.Error != "" || p.painted >= lifetime {
			p.Close()
			p = nil
		}
		if err != nil {
			continue
		}
		if reply.Error != "" {
			return Reply{}, errors.New(reply.Error)
		}
		return reply, nil
	}

	ended := fault.Limitf("the drawing process ended before it answered").
		WithRemedy("ppnb doctor says whether it is installed")
	return Reply{}, cmp.Or(context.Cause(ctx), error(ended))
}

// Scene lays out the graph.
func (g *Graph) Scene(ctx context.Context) (*Scene, error) {
	reply, err := paint(ctx, Request{Graph: g})
	return reply.Scene, err
}

// Scene lays out the plot.
func (p *Plot) Scene(ctx context.Context) (*Scene, error) {
	reply, err := paint(ctx, Request{Plot: p})
	return reply.Scene, err
}
