package gocell

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"ppnb/kernel/internal/child"
)

// cellPosition matches a cell, a line and perhaps a column, with the folder that a stack trace
// puts before them and the place in main.go that the compiler puts after them.
var cellPosition = regexp.MustCompile(
	`(?:\t/[^\n:]*/|\S*/)?Cell\[(\d+)\]:(\d+)(?::(\d+))?(?:\[[^\]]*main\.go[:\d]*\])?`)

func labelPositions(text string) string {
	return cellPosition.ReplaceAllStringFunc(text, func(position string) string {
		parts := cellPosition.FindStringSubmatch(position)
		label := "Cell[" + parts[1] + "]: Line " + parts[2]
		if strings.HasPrefix(position, "\t") {
			return "\t" + label
		}
		return label
	})
}

// labelling names cells and lines in the traces of panics.
type labelling struct {
	child.Sink
	mu   sync.Mutex
	held string // the runtime writes a position in several pieces
}

func (l *labelling) Stream(name, text string) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if name == "stderr" && strings.Contains(l.held+text, "Cell[") {
		text = l.held + text
		end := strings.LastIndexByte(text, '\n') + 1
		if !strings.Contains(text[end:], "Cell[") || len(text)-end > 1000 {
			end = len(text)
		}
		text, l.held = labelPositions(text[:end]), text[end:]
	}
	l.Sink.Stream(name, text)
}

func (l *labelling) flush() {
	if l.held != "" {
		l.Sink.Stream("stderr", l.held)
	}
}

// explain rewrites the compiler's errors for a notebook, quoting the lines of this cell.
func (w *Workspace) explain(c *Cell, err error) error {
	var lines []string
	for line := range strings.SplitSeq(err.Error(), "\n") {
		if !strings.HasPrefix(line, "# ") { // that only names the package
			lines = append(lines, c.explainLine(line))
		}
	}

	text := strings.ReplaceAll(strings.Join(lines, "\n"), "ppnbLibrary", "pplib")
	if hint := w.LocalHint(text); hint != "" {
		text += "\n" + hint
	} else if strings.Contains(text, "redeclared") {
		text += "\nhint: %rm NAME forgets an earlier declaration"
	}
	return errors.New(text)
}

func (c *Cell) explainLine(line string) string {
	at := cellPosition.FindStringSubmatch(line)
	isAboutCell := at != nil && strings.HasPrefix(line, at[0]) && at[1] == strconv.Itoa(c.Number)
	if !isAboutCell || c.lines == nil {
		return labelPositions(line)
	}

	number, _ := strconv.Atoi(at[2])
	number = max(1, min(number, len(c.lines))) // a missing bracket shows past the end
	message := labelPositions(line[len(at[0]):])
	text := fmt.Sprintf("Cell[%d]: Line %d%s", c.Number, number, message)
	if source := c.lines[number-1]; len(source) < 200 {
		text += "\n    " + strings.TrimSpace(source)
	}
	return text
}
