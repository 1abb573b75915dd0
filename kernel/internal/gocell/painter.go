package gocell

import (
	"path/filepath"
	"runtime"

	"ppnb/kernel/internal/child"
)

// PainterVariable tells "ppnb paint", when a cell's program runs it, where a painter may be waiting.
const PainterVariable = "PPNB_WAITING_PAINTER"

const painterSocket = ".painter" // in the module's folder

// startPainter lets Graphviz initialise on a core that the linker leaves idle.
func (w *Workspace) startPainter() {
	w.stopPainter()
	if runtime.GOMAXPROCS(0) > 1 {
		w.dismissPainter = child.StandBy(w.Painter, filepath.Join(w.dir, painterSocket))
	}
}

func (w *Workspace) stopPainter() {
	if w.dismissPainter != nil {
		w.dismissPainter()
		w.dismissPainter = nil
	}
}
