package view

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/draw"
	"ppnb/pplib/internal/present/notes"
	"ppnb/pplib/internal/present/typeset"
	"ppnb/pplib/internal/proof/stagegraph"
)

// noteList lists some of the notes in full.
func (s *Stages) noteList(wanted func(notes.Pinned) bool) []doc.Block {
	var list doc.List
	for _, n := range s.Notes {
		if !wanted(n) {
			continue
		}
		where := doc.T("on %v:", doc.Code(n.Target))
		if n.Stale != "" {
			where = doc.T("was on %v, but %v, because %v:",
				doc.Code(n.Target), doc.Strong("is not pinned"), n.Stale)
		}
		heading := doc.Strong(fmt.Sprintf("Note [%d]", n.Number))
		list = append(list, doc.T("%v %v %v", heading, where, doc.Prose(n.Text)))
	}

	if list == nil {
		return nil
	}
	return []doc.Block{list}
}

// marks gives the numbers of the notes on a step, or on a stage if to is notes.None.
func (s *Stages) marks(stage, to int) (text string) {
	for _, n := range s.Notes {
		if n.Stage == stage && n.To == to {
			text += fmt.Sprintf(" [%d]", n.Number)
		}
	}
	return text
}

// addMemos draws each note, beside its stage if it has one.
func (s *Stages) addMemos(picture *draw.Graph) {
	for _, n := range s.Notes {
		heading := fmt.Sprintf("[%d] ", n.Number)
		if n.Stale != "" {
			heading += "Not pinned, was on " + n.Target + ": "
		} else if n.To != notes.None || n.Rule != notes.None {
			heading += n.Target + ": "
		}

		memo := draw.Node{ID: fmt.Sprint("note", n.Number), Shape: draw.Memo, Fill: draw.NoteFill}
		memo.Lines = memoLines(slices.Insert(typeset.Pieces(n.Text), 0, typeset.Plain(heading)))
		if n.Stage != notes.None {
			memo.Beside = stagegraph.Name(n.Stage)
			link := draw.Edge{From: memo.Beside, To: memo.ID, Dashed: true}
			picture.Edges = append(picture.Edges, link)
		}
		picture.Nodes = append(picture.Nodes, memo)
	}
}

// memoLines wraps a note, but never inside a formula. While it does, each formula is replaced
// by as many control characters as it will have letters.
func memoLines(pieces []typeset.Piece) []draw.Line {
	const width, mostLines = 30, 40
	var text string
	var formulas []string
	for _, piece := range pieces {
		if !piece.Formula {
			text += draw.Printable(piece.Source)
			continue
		}
		letters := 0
		for _, run := range piece.Runs {
			letters += utf8.RuneCountInString(run.Text)
		}
		text += "\x00" + strings.Repeat("\x01", min(letters, width-1))
		formulas = append(formulas, piece.Source)
	}

	// No word may be cut short, or its formula would go to the next one's place.
	longest := width
	for _, word := range strings.Fields(text) {
		if strings.Contains(word, "\x00") {
			longest = max(longest, utf8.RuneCountInString(word))
		}
	}

	var lines []draw.Line
	for _, wrappedLine := range wrapped(text, longest, mostLines) {
		parts := strings.Split(strings.ReplaceAll(wrappedLine, "\x01", ""), "\x00")
		line := draw.Line{Text: parts[0], Formulas: len(parts) > 1}
		for _, after := range parts[1:] {
			line.Text += formulas[0] + after
			formulas = formulas[1:]
		}
		lines = append(lines, line)
	}
	return lines
}
