package command

import (
	"fmt"

	"ppnb/pplib"
)

// usageError is bad input that only the command line can have.
type usageError string

func (e usageError) Error() string        { return string(e) }
func (e usageError) Is(target error) bool { return target == pplib.ErrInput }

func usagef(format string, args ...any) error { return usageError(fmt.Sprintf(format, args...)) }

// limitError is a limit that only the command line has.
type limitError string

func (e limitError) Error() string        { return string(e) }
func (e limitError) Is(target error) bool { return target == pplib.ErrLimit }
