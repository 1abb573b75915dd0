// Package gocell runs Go cells with GoNB's semantics: declarations are remembered as text, and
// each cell is built with them into a new program.
package gocell

import (
	"regexp"
	"slices"
	"strings"
)

// Special is a line that starts with % or !, with its continuations joined.
type Special struct {
	Text string
	Line int
}

// Cell is a cell split into its special lines and its Go code.
type Cell struct {
	Number   int // the execution count
	Specials []Special
	// Args are the program's arguments. Entry, if set, is the function that main calls.
	Args  []string
	Entry string

	typed    []string
	lines    []string // as typed, but blank where they are no Go
	mainLine int      // where %% stands; 0 if nowhere
}

var (
	packageClause = regexp.MustCompile(`^package\s+\w+\s*;?\s*(//.*)?$`)
	mainMarker    = regexp.MustCompile(`^(%%|%main)(\s|$)`)
	makesMain     = regexp.MustCompile(`^(%%|%main|%exec|%test)(\s|$)`)
	runOption     = regexp.MustCompile(`^%(args|wasm|capture)(\s|$)`)
)

// IsSpecial reports whether a line starts as a special one does.
func IsSpecial(line string) bool { return strings.IndexAny(line, "%!") == 0 }

// SplitByRun tells the lines that can run at once from those that wait for the cell's program.
func SplitByRun(lines []Special) (now, later []Special) {
	for _, line := range lines {
		if makesMain.MatchString(line.Text) || runOption.MatchString(line.Text) {
			later = append(later, line)
		} else {
			now = append(now, line)
		}
	}
	return now, later
}

// Split finds the special lines. Those inside raw strings and comments are left alone.
func Split(number int, code string) *Cell {
	c := &Cell{Number: number, lines: strings.Split(strings.ReplaceAll(code, "\r\n", "\n"), "\n")}
	c.typed = slices.Clone(c.lines)

	closer := ""
	for i := 0; i < len(c.lines); i++ {
		text := strings.TrimPrefix(c.lines[i], "//gonb:")
		switch {
		case closer == "" && packageClause.MatchString(text):
			c.lines[i] = ""
		case closer == "" && IsSpecial(text):
			special := Special{text, i + 1}
			c.lines[i] = ""
			for strings.HasSuffix(special.Text, `\`) && i+1 < len(c.lines) {
				i++
				special.Text = strings.TrimSuffix(special.Text, `\`) + " " + c.lines[i]
				c.lines[i] = ""
			}

			c.Specials = append(c.Specials, special)
			if mainMarker.MatchString(text) && c.mainLine == 0 {
				c.mainLine = special.Line
			}
		default:
			closer = stillOpen(c.lines[i], closer)
		}
	}
	return c
}

// stillOpen returns what closes the raw string or comment in which a line ends, or "".
func stillOpen(line, closer string) string {
	for i := 0; i < len(line); i++ {
		switch rest := line[i:]; {
		case closer != "" && strings.HasPrefix(rest, closer):
			i, closer = i+len(closer)-1, ""
		case closer == `"` || closer == "'":
			if line[i] == '\\' {
				i++
			}
		case closer != "": // nothing else has a meaning in a raw string or a comment
		case strings.HasPrefix(rest, "//"):
			return ""
		case strings.HasPrefix(rest, "/*"):
			i, closer = i+1, "*/"
		case strings.IndexAny(rest[:1], "`\"'") == 0:
			closer = rest[:1]
		}
	}

	if closer == `"` || closer == "'" { // these cannot span lines
		return ""
	}
	return closer
}

// HasGo reports whether there is anything to build.
func (c *Cell) HasGo() bool { return c.mainLine > 0 || c.Entry != "" || len(tokens(c.text())) > 0 }

func (c *Cell) text() string { return strings.Join(c.lines, "\n") }

// Completeness says whether a console should run the code: "complete", "incomplete" or "invalid".
func (c *Cell) Completeness() string {
	closer := ""
	for _, line := range c.lines {
		closer = stillOpen(line, closer)
	}
	all := tokens(c.text())
	midStatement := len(all) > 0 && !all[len(all)-1].ends()
	if closer != "" || closers(all) != "" || midStatement {
		return "incomplete"
	}
	if _, err := c.parse(); err != nil {
		return "invalid"
	}
	return "complete"
}
