package pplib

import (
	"context"
	"fmt"
	"os"
	"reflect"

	"ppnb/pplib/internal/present/display"
	"ppnb/pplib/internal/present/doc"
)

// displayable is a protocol, a table or a result.
type displayable interface{ blocks() []doc.Block }

func isNil(value any) bool {
	v := reflect.ValueOf(value)
	return value == nil || v.Kind() == reflect.Pointer && v.IsNil()
}

// Show displays values: inline in a ppnb or GoNB notebook, and as text anywhere else.
//
// It takes a call's results as they come, as in Show(Analyze(p)): an error goes to standard
// error, and a nil is passed over. Values from other packages are printed as by fmt.Println.
func Show(values ...any) {
	for _, value := range values {
		if isNil(value) {
			continue
		}
		if err, ok := value.(error); ok {
			fmt.Fprintln(os.Stderr, "error:", err)
			continue
		}
		if notebook := display.Notebook(); notebook != nil {
			if bundle, err := Render(value); err == nil && notebook.Send(bundle, "") == nil {
				continue
			}
		}
		fmt.Println(Text(value))
	}
}

// Text returns what [Show] prints outside a notebook.
func Text(value any) string {
	d, ok := value.(displayable)
	switch {
	case !ok:
		return fmt.Sprint(value)
	case isNil(value):
		return "<nil>"
	}
	return doc.PlainText(d.blocks())
}

// Render returns what [Show] sends to a notebook: strings by MIME type, with "text/plain" always
// and "text/html" and "text/latex" for this package's values.
func Render(value any, options ...Option) (map[string]any, error) {
	d, ok := value.(displayable)
	if !ok || isNil(value) {
		return map[string]any{"text/plain": Text(value)}, nil
	}
	return call(options, func(ctx context.Context, _ *settings) (map[string]any, error) {
		return doc.Bundle(ctx, d.blocks())
	})
}
