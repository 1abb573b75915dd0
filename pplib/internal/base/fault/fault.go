// Package fault defines the kinds of error that users see. Exit statuses follow from them.
package fault

import (
	"errors"
	"fmt"
	"strings"
)

// ErrInput and ErrLimit match every Input and every Limit in errors.Is.
var (
	ErrInput = errors.New("bad input")
	ErrLimit = errors.New("a limit was reached")
)

// Input is a fault in something the user wrote.
type Input struct {
	File         string // empty for text that came from no file
	Line, Column int    // counted from 1, columns in characters; 0 when unknown
	Cause        string
	Hint         string // how to mend it; may be empty
}

// Inputf returns an Input with no place.
func Inputf(format string, args ...any) *Input {
	return &Input{Cause: fmt.Sprintf(format, args...)}
}

// WithHint sets the hint and returns e.
func (e *Input) WithHint(format string, args ...any) *Input {
	e.Hint = fmt.Sprintf(format, args...)
	return e
}

// At sets the place and returns e.
func (e *Input) At(line, column int) *Input {
	e.Line, e.Column = line, column
	return e
}

func (e *Input) Is(target error) bool { return target == ErrInput }

func (e *Input) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Line > 0 {
		place = append(place, fmt.Sprintf("line %d", e.Line))
	}
	if e.Column > 0 {
		place = append(place, fmt.Sprintf("column %d", e.Column))
	}

	text := e.Cause
	if len(place) > 0 {
		text = strings.Join(place, ", ") + ": " + text
	}
	if e.Hint != "" {
		text += "\nhint: " + e.Hint
	}
	return text
}

// Limit says that a size limit or a search budget was reached, or that a needed program is missing.
type Limit struct {
	Cause  string
	Remedy string // the flag that raises the budget, or what to do instead; may be empty
}

// Limitf returns a Limit with no remedy.
func Limitf(format string, args ...any) *Limit {
	return &Limit{Cause: fmt.Sprintf(format, args...)}
}

// WithRemedy sets the remedy and returns e.
func (e *Limit) WithRemedy(format string, args ...any) *Limit {
	e.Remedy = fmt.Sprintf(format, args...)
	return e
}

func (e *Limit) Is(target error) bool { return target == ErrLimit }

func (e *Limit) Error() string {
	if e.Remedy == "" {
		return e.Cause
	}
	return e.Cause + "\nhint: " + e.Remedy
}
