// Package notes pins remarks to stages, steps and rules, and tells when they no longer fit.
package notes

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/proof/paper"
	"ppnb/pplib/internal/proof/stagegraph"
)

// None marks the fields of a Place that do not apply.
const None = -1

// Place is a stage, the step from Stage to To, or a rule.
type Place struct{ Stage, To, Rule int }

// Pinned is a note as one analysis sees it.
type Pinned struct {
	protocol.Note
	Place
	Number int
	// Stale says why the note is pinned to nothing; it is empty for a note that still fits.
	Stale string
}

var stageOrStep = regexp.MustCompile(`^\s*([Ss]\d+)\s*(?:(?:->|→)\s*([Ss]\d+)\s*)?$`)

// OnGraph reports whether a target is a stage or a step.
func OnGraph(target string) bool { return stageOrStep.MatchString(target) }

// locate finds a target and gives its standard spelling.
func locate(r *analysis.Result, target string) (Place, string, error) {
	match := stageOrStep.FindStringSubmatch(target)
	if match == nil {
		rule, ok := format.ParseRule(r.Protocol, target)
		if !ok {
			return Place{}, "", fault.Inputf("%q is no stage, step or rule of this protocol", target).
				WithHint(`write S3, S1->S3, or a rule in quotes: "A B -> C D"`)
		}
		return Place{None, None, rule}, r.Protocol.RuleText(r.Protocol.Rules[rule]), nil
	}

	from, err := r.Graph.Find(match[1])
	if err != nil || match[2] == "" {
		return Place{from, None, None}, stagegraph.Name(from), err
	}

	to, err := r.Graph.Find(match[2])
	leadsThere := func(e stagegraph.Edge) bool { return e.To == to }
	if err == nil && !slices.ContainsFunc(r.Graph[from].Edges, leadsThere) {
		err = fault.Inputf("no step leads from %s to %s", stagegraph.Name(from), stagegraph.Name(to))
	}
	return Place{from, to, None}, stagegraph.Name(from) + "→" + stagegraph.Name(to), err
}

func digest(text string) string { return fmt.Sprintf("%x", sha256.Sum256([]byte(text)))[:8] }

// anchor digests the protocol, then what the target's stages stand for. A rule names itself.
// Anchors are stored in users' files, so what is digested must never change.
func anchor(r *analysis.Result, fingerprint string, at Place) string {
	if at.Stage == None {
		return ""
	}
	var facts []string
	for side, i := range [...]int{at.Stage, at.To} {
		if i == None {
			continue
		}
		var pairs *protocol.Region
		if r.Method == analysis.Tight {
			pairs = r.Tight.Proof[i].Region
		} else {
			f := r.Paper.Cases[i].Formula
			pairs = f.Disabled
			facts = append(facts, literals(r.Protocol, side, f.Literals)...)
		}
		for pair := range pairs.Pairs() {
			a, b := r.Protocol.Name(pair.A), r.Protocol.Name(pair.B)
			facts = append(facts, fmt.Sprintln(side, min(a, b), max(a, b)))
		}
	}
	slices.Sort(facts)
	return digest(fingerprint) + digest(string(r.Method)+strings.Join(facts, ""))
}

func literals(p *protocol.Protocol, side int, v paper.Valuation) (facts []string) {
	for q := range p.States {
		facts = append(facts, fmt.Sprintln(side, p.Name(q), v.Absent.Has(q), v.Present.Has(q),
			v.One.Has(q), v.Several.Has(q)))
	}
	return facts
}

// Add returns the protocol's notes with one more, and its index. Adding a note again pins it
// afresh. It takes the place of the note at the index replaced, unless that is None.
func Add(r *analysis.Result, target, text string, replaced int) ([]protocol.Note, int, error) {
	at, name, err := locate(r, target)
	if err != nil {
		return nil, 0, err
	}
	text = protocol.Normalize(strings.TrimSpace(text))
	if text == "" {
		return nil, 0, fault.Inputf("the note has no text")
	}
	fingerprint := certificate.Fingerprint(r.Protocol)
	note := protocol.Note{Target: name, Text: text, Anchor: anchor(r, fingerprint, at)}

	var notes []protocol.Note
	index := None
	for i, old := range Pin(r) {
		isRepeated := old.Text == text && (old.Target == name || old.Stale != "" && index == None)
		switch {
		case i != replaced && !isRepeated:
			notes = append(notes, old.Note)
		case index == None:
			index, notes = len(notes), append(notes, note)
		}
	}
	if index == None {
		index, notes = len(notes), append(notes, note)
	}
	return notes, index, nil
}

// Remove returns the protocol's notes without those on a target, which need not exist any more.
func Remove(r *analysis.Result, target string) ([]protocol.Note, error) {
	spelling := func(target string) string {
		if _, name, err := locate(r, target); err == nil {
			return name
		}
		return strings.ReplaceAll(strings.Join(strings.Fields(target), ""), "->", "→")
	}
	notes := slices.DeleteFunc(slices.Clone(r.Protocol.Notes), func(n protocol.Note) bool {
		return spelling(n.Target) == spelling(target)
	})
	if len(notes) == len(r.Protocol.Notes) {
		return nil, fault.Inputf("there is no note on %s", target)
	}
	return notes, nil
}

// Pin places the protocol's notes on an analysis.
func Pin(r *analysis.Result) []Pinned {
	if len(r.Protocol.Notes) == 0 {
		return nil
	}
	fingerprint := certificate.Fingerprint(r.Protocol)
	var pinned []Pinned
	for i, note := range r.Protocol.Notes {
		at, _, err := locate(r, note.Target)
		n := Pinned{note, at, i + 1, ""}
		switch {
		case note.Anchor != "" && !strings.HasPrefix(note.Anchor, digest(fingerprint)):
			n.Stale = "the protocol has changed since it was written"
		case err != nil && !OnGraph(note.Target):
			n.Stale = "the protocol no longer has this rule"
		case err != nil || note.Anchor != "" && note.Anchor != anchor(r, fingerprint, at):
			n.Stale = "it was written for another stage graph of this protocol"
		}
		if n.Stale != "" {
			n.Place = Place{None, None, None}
		}
		pinned = append(pinned, n)
	}
	return pinned
}
