package command

import (
	"context"
	"maps"
	"slices"

	"ppnb/pplib"
)

// Session is what a notebook's commands remember. The shell uses a new one each time.
type Session struct {
	// InNotebook lets P default to the last protocol, and keeps notes here instead of in files.
	InNotebook bool
	// Declared reports whether a Go cell declared a name, and Evaluate runs such an expression.
	Declared func(name string) bool
	Evaluate func(ctx context.Context, expression string) (*pplib.Protocol, error)
	// ShowCard, if set, is given a command's card as soon as there is one, and after each
	// refinement. It is not used for JSON.
	ShowCard func(*pplib.Analysis) error
	// Quiet says that the next command is a note, whose card will stand for this one's too.
	Quiet bool

	cells   cellNotes
	defined map[string]*pplib.Protocol
	noted   map[string]*pplib.Protocol   // by name: the version that carries its notes
	methods map[string]map[string]string // by name: the flags of its last card
	last    string
}

// Define names a protocol. It inherits the notes of the one that it replaces.
func (s *Session) Define(name string, p *pplib.Protocol) {
	if p.Title() == "" {
		p = p.WithTitle(name)
	}
	if s.defined == nil {
		s.defined = map[string]*pplib.Protocol{}
	}
	s.defined[name], s.last = p, name
}

// Defined returns a named protocol with its notes, or nil.
func (s *Session) Defined(name string) *pplib.Protocol {
	if s.defined[name] == nil {
		return nil
	}
	return s.withNotes(name, s.defined[name])
}

func (s *Session) withNotes(name string, p *pplib.Protocol) *pplib.Protocol {
	if s.noted[name] == nil {
		return p
	}
	return p.WithNotesOf(s.noted[name])
}

// Names lists the named protocols.
func (s *Session) Names() []string { return slices.Sorted(maps.Keys(s.defined)) }

// Undefine drops a named protocol, and reports whether there was one. Its notes stay.
func (s *Session) Undefine(name string) bool {
	found := s.defined[name] != nil
	delete(s.defined, name)
	return found
}

// Reset forgets all protocols and notes.
func (s *Session) Reset() {
	s.defined, s.noted, s.methods, s.last = nil, nil, nil, ""
	s.cells = cellNotes{running: s.cells.running}
}
