// Package pplib analyses population protocols: how long they take for every population size,
// whether they are right, and why.
//
// One call does each job, and [Show] displays whatever it returns:
//
//	p := pplib.Must(pplib.Load("flock(5)"))
//	pplib.Show(pplib.Analyze(p))
//
// Results are plain data, and encoding/json writes them as the ppnb command's --json does.
// All calls may run in parallel.
package pplib

import (
	"context"
	"time"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/task"
	"ppnb/pplib/internal/present/doc"
)

// Errors can be told apart with errors.Is.
var (
	// ErrInput is a fault in a protocol, a formula, a file or an option.
	ErrInput = fault.ErrInput
	// ErrLimit says that a size limit or a budget was reached, or that a program is missing.
	ErrLimit = fault.ErrLimit
)

// Must returns the value of a call, and panics if the call failed.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// schemaVersion changes only if a JSON field changes its meaning.
const schemaVersion = 1

// result is embedded in everything that can be displayed.
type result struct {
	Schema int    `json:"schema"`
	Title  string `json:"title,omitempty"`

	view func() []doc.Block
}

func newResult(title string, view func() []doc.Block) result {
	return result{schemaVersion, title, view}
}

func (r result) blocks() []doc.Block {
	switch {
	case r.isDecoded():
		return []doc.Block{doc.P("This result was read from JSON, so it has only its fields.")}
	case r.view == nil:
		return nil
	}
	return r.view()
}

// isDecoded reports whether the result came from JSON, and so lacks the work behind its fields.
func (r result) isDecoded() bool { return r.view == nil && r.Schema != 0 }

var errDecoded error = fault.Inputf("this result was read from JSON, so it has only its fields").
	WithHint("make the call again to get all of it")

// String returns the result as the shell prints it.
func (r result) String() string { return doc.PlainText(r.blocks()) }

// call runs work under the options' context, time limit and progress display.
func call[T any](options []Option, work func(context.Context, *settings) (T, error)) (T, error) {
	s := newSettings(options)
	if s.err != nil {
		var none T
		return none, s.translate(s.err)
	}
	ctx, done := s.begin()
	defer done()

	// Work that heeds ctx gets a moment to clean up. Work that does not is left behind.
	const cleanUp = 300 * time.Millisecond
	waiting, giveUp := context.WithCancel(context.Background())
	defer giveUp()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(cleanUp, giveUp) })()

	value, err := task.Detach(waiting, func() (T, error) { return work(ctx, s) })
	if err != nil && ctx.Err() != nil {
		err = context.Cause(ctx)
	}
	return value, s.translate(err)
}

var errNoProtocol error = fault.Inputf("the protocol is nil").
	WithHint("look at the error of the call that should have made it")

// isMissing reports whether p is the nil of a failed call, or a bare Protocol{}.
func (p *Protocol) isMissing() bool { return p == nil || p.core == nil }

// callOn is call for work that needs a protocol.
func callOn[T any](
	p *Protocol, options []Option, work func(context.Context, *settings) (T, error),
) (none T, _ error) {
	if p.isMissing() {
		return none, errNoProtocol
	}
	return call(options, work)
}
