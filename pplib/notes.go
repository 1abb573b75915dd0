package pplib

import (
	"context"
	"os"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/catalog"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/notes"
	"ppnb/pplib/internal/proof/analysis"
)

// PinnedNote is a note as an analysis shows it.
type PinnedNote struct {
	Number int    `json:"number"`
	Target string `json:"target"`
	Text   string `json:"text"`
	// Stale says why the note no longer fits its target. It is empty for a note that does.
	Stale string `json:"stale,omitempty"`
}

// Note returns the protocol with a note pinned to a stage ("S3"), a step ("S1->S3") or a rule
// ("A B -> C D"). Stages are those of [Analyze] with the same options.
func (p *Protocol) Note(target, text string, options ...Option) (*Protocol, error) {
	noted, _, err := p.ReplaceNote(PinnedNote{}, target, text, options...)
	return noted, err
}

// ReplaceNote is [Protocol.Note] for a note that takes the number of an old one, which goes.
// The old one is known by its target and text, and need not exist. It also returns the new one.
func (p *Protocol) ReplaceNote(
	old PinnedNote, target, text string, options ...Option,
) (*Protocol, PinnedNote, error) {
	type outcome struct {
		protocol *Protocol
		note     PinnedNote
	}
	done, err := callOn(p, options, func(ctx context.Context, s *settings) (outcome, error) {
		r, err := analysis.Run(ctx, p.core, s.analysis)
		if err != nil {
			return outcome{}, err
		}
		replaced := slices.IndexFunc(p.core.Notes, old.is)
		all, i, err := notes.Add(r, target, text, replaced)
		if err != nil {
			return outcome{}, err
		}
		added := PinnedNote{Number: i + 1, Target: all[i].Target, Text: all[i].Text}
		return outcome{&Protocol{p.core.WithNotes(all)}, added}, nil
	})
	return done.protocol, done.note, err
}

// WithoutNote returns the protocol without the note that has this one's target and text.
func (p *Protocol) WithoutNote(note PinnedNote) *Protocol {
	return &Protocol{p.core.WithNotes(slices.DeleteFunc(slices.Clone(p.core.Notes), note.is))}
}

func (n PinnedNote) is(stored protocol.Note) bool {
	return n.Target == stored.Target && n.Text == stored.Text
}

// WithoutNotes returns the protocol without the notes on a target.
func (p *Protocol) WithoutNotes(target string, options ...Option) (*Protocol, error) {
	return callOn(p, options, func(ctx context.Context, s *settings) (*Protocol, error) {
		r, err := analysis.Run(ctx, p.core, s.analysis)
		if err != nil {
			return nil, err
		}
		changed, err := notes.Remove(r, target)
		return wrap(p.core.WithNotes(changed), err)
	})
}

// WithNotesOf returns the protocol with the notes of another, such as its earlier version, added.
// Those that no longer fit are kept, and shown as not pinned.
func (p *Protocol) WithNotesOf(other *Protocol) *Protocol { return p.merge(other.core.Notes) }

func (p *Protocol) merge(more []protocol.Note) *Protocol {
	merged := slices.Clone(p.core.Notes)
	for _, note := range more {
		same := PinnedNote{Target: note.Target, Text: note.Text}
		if i := slices.IndexFunc(merged, same.is); i >= 0 {
			merged[i] = note
		} else {
			merged = append(merged, note)
		}
	}
	return &Protocol{p.core.WithNotes(merged)}
}

type notesFile struct {
	Format  string          `json:"format"`
	Version int             `json:"version"`
	Notes   []protocol.Note `json:"notes"`
}

const notesFormat, notesVersion = "ppnb-notes", 1

func notesPath(name string) string {
	if _, inCatalog := catalog.Find(name); inCatalog {
		name = strings.ReplaceAll(name, " ", "")
	}
	return name + ".notes"
}

// SaveNotes stores the notes beside the file or catalogue name that [Load] was given, so that
// the protocol's own file is never rewritten. It returns the path of the file that it wrote.
func (p *Protocol) SaveNotes(name string) (string, error) {
	all := append([]protocol.Note{}, p.core.Notes...) // never null in JSON
	data, err := indented(notesFile{notesFormat, notesVersion, all})
	if err != nil {
		return "", err
	}
	path := notesPath(name)
	return path, textfile.Write(path, data)
}

func (p *Protocol) withSavedNotes(name string) (*Protocol, error) {
	path := notesPath(name)
	if _, err := os.Stat(path); err != nil {
		return p, nil
	}
	saved, err := readNotes(path)
	if err != nil {
		return nil, textfile.InFile(path, err)
	}
	return p.merge(saved), nil
}

func readNotes(path string) ([]protocol.Note, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	var file notesFile
	if err := textfile.ParseJSON(text.Content, &file); err != nil {
		return nil, err
	}

	malformed := slices.ContainsFunc(file.Notes, func(n protocol.Note) bool {
		return n.Anchor != "" && !protocol.IsAnchor(n.Anchor)
	})
	if file.Format != notesFormat || file.Version != notesVersion || malformed {
		return nil, fault.Inputf("this is not a file of ppnb notes in version %d", notesVersion).
			WithHint("move it away, or upgrade ppnb")
	}
	return file.Notes, nil
}
