package textfile

import (
	"encoding/json"
	"errors"

	"ppnb/pplib/internal/base/fault"
)

// ParseJSON is json.Unmarshal with errors that give a line and a column.
func ParseJSON(text string, into any) error {
	err := json.Unmarshal([]byte(text), into)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fault.Inputf("this is not valid JSON: %v", err).At(Place(text, int(syntax.Offset)-1))
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		where := "the top level"
		if mismatch.Field != "" {
			where = `"` + mismatch.Field + `"`
		}
		return fault.Inputf("%s cannot hold a JSON %s", where, mismatch.Value).
			At(Place(text, int(mismatch.Offset)-1))
	}
	if err != nil && !errors.Is(err, fault.ErrLimit) {
		return fault.Inputf("%v", err)
	}
	return err
}
