package command

import (
	"encoding/json"
	"strings"

	"ppnb/pplib"
)

// Answer is the outcome of a command.
type Answer struct {
	// Value is for pplib.Render, pplib.Text or JSON.
	Value  any
	AsJSON bool
	Notice string // something to say on the side
}

// Fault reports whether check, verify or certify found one.
func (a Answer) Fault() bool {
	switch v := a.Value.(type) {
	case *pplib.CheckResult:
		return !v.OK
	case *pplib.Certification:
		return !v.OK
	case *pplib.Verification:
		return v.Result == "refuted"
	}
	return false
}

// Text is the answer as the shell prints it.
func (a Answer) Text() (string, error) {
	if !a.AsJSON {
		return pplib.Text(a.Value) + "\n", nil
	}
	var b strings.Builder
	encoder := json.NewEncoder(&b)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(a.Value)
	return b.String(), err
}

// afterAnswer is an error that comes with an answer worth showing.
type afterAnswer struct{ error }

func (e afterAnswer) Unwrap() error { return e.error }

// HasAnswer reports whether Run's answer should be shown, given its error.
func HasAnswer(err error) bool {
	_, ok := err.(afterAnswer)
	return ok || err == nil
}
