package view

import (
	"testing"

	"ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/present/doc"
)

func TestCaptionsExplainOnlyWhatIsDrawn(t *testing.T) {
	const (
		arrows = "An arrow turns one state into another"
		labels = "; its label is the partner that it meets"
		boxes  = ". A box is a strongly connected component"
		bold   = ". Bold arrows have no way back"
		either = ". If a rule changes both agents, either may become either result"
	)
	for call, want := range map[string]string{
		"broadcast": arrows + labels + bold,
		"voter":     arrows + labels + boxes,
		"majority5": arrows + labels + boxes + bold + either,
		"tower(13)": arrows + bold,
	} {
		blocks := Protocol(protocoltest.Catalog(t, call))
		if got := blocks[len(blocks)-1].(doc.Figure).Caption; got != want+". Blue states output true." {
			t.Errorf("%s has the caption %q", call, got)
		}
	}
}
