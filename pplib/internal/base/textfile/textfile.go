// Package textfile reads files as people save them, and writes files without damaging old ones.
package textfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
)

// MaxBytes is the limit on any text that is read.
const MaxBytes = 64 << 20

// Text is decoded, with \n between lines and plain spaces for non-breaking ones.
type Text struct {
	Content string
	// Warning is set when the encoding had to be guessed.
	Warning string
}

func tooLarge() error { return fault.Limitf("the text is larger than %d MB, the limit", MaxBytes>>20) }

// Read reads and decodes a file.
func Read(path string) (Text, error) {
	file, err := os.Open(path)
	if err != nil {
		return Text{}, fileFault("read", path, err)
	}
	defer file.Close()

	var size int64 // 0 for a pipe
	if info, err := file.Stat(); err == nil {
		size = info.Size()
	}
	if size > MaxBytes {
		return Text{}, tooLarge()
	}

	var data strings.Builder
	data.Grow(int(size))
	if _, err := io.Copy(&data, io.LimitReader(file, MaxBytes+1)); err != nil {
		return Text{}, fileFault("read", path, err)
	}

	text, err := decode(data.String())
	return text, InFile(path, err)
}

func fileFault(verb, path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fault.Inputf("cannot %s %s: %v", verb, path, err)
}

// InFile names the file in an error about its content.
func InFile(path string, err error) error {
	if input, ok := errors.AsType[*fault.Input](err); ok {
		input.File = path
	}
	return err
}

// Place turns a byte offset into a line and a column, both counted from 1.
func Place(text string, offset int) (line, column int) {
	before := text[:max(0, min(offset, len(text)))]
	lastLine := before[strings.LastIndexByte(before, '\n')+1:]
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(lastLine) + 1
}
