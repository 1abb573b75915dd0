// Package painter is the process that paints pplib's pictures. It runs as ppnb-paint, which
// "ppnb paint" starts. Programs that only use pplib should not import it: it links Graphviz.
package painter

import (
	"encoding/json"
	"io"
	"strings"

	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/present/paint"
)

// request also has the fields with which programs built against release 0.1 ask for finished text.
type request struct {
	draw.Request
	Format    string     // in which Graphviz should write DOT
	PlotAsSVG *draw.Plot `json:"Plot"`
}

type reply struct {
	draw.Reply
	Output string `json:",omitempty"` // the finished text
}

// Serve answers requests until in ends, even in the middle of a layout. The caller should then
// exit.
func Serve(in io.Reader, out io.Writer) error {
	requests := make(chan request)
	defer close(requests)
	go func() {
		var engine paint.Graphviz
		for request := range requests {
			replies := json.NewEncoder(out)
			if err := replies.Encode(answer(&engine, request)); err != nil { // as for a NaN
				replies.Encode(draw.Reply{Error: "painting failed: " + err.Error()})
			}
		}
	}()

	decoder := json.NewDecoder(in)
	for {
		var request request
		if err := decoder.Decode(&request); err == io.EOF {
			return nil
		} else if err != nil {
			return err
		}
		requests <- request
	}
}

func answer(engine *paint.Graphviz, request request) (reply reply) {
	err := task.Shield(func() (err error) {
		switch {
		case request.Plot != nil:
			reply.Scene, err = paint.Plot(request.Plot)
		case request.Graph != nil:
			reply.Scene, err = engine.Graph(request.Graph)
		case request.PlotAsSVG != nil || request.Format != "":
			reply.Output, err = finishedText(engine, request)
		default:
			reply.Layout, err = engine.Render(request.DOT, "json0")
		}
		return err
	})
	if err != nil {
		reply.Error = "painting failed: " + err.Error()
	}
	return reply
}

func finishedText(engine *paint.Graphviz, request request) (string, error) {
	if request.PlotAsSVG != nil {
		scene, err := paint.Plot(request.PlotAsSVG)
		if err != nil {
			return "", err
		}
		return scene.SVG(), nil
	}

	text, err := engine.Render(request.DOT, request.Format)
	// An XML declaration aborts nbconvert's HTML export.
	if start := strings.Index(text, "<svg"); start > 0 && request.Format == "svg" {
		text = text[start:]
	}
	return text, err
}
