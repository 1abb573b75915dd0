// Package format reads protocols in ppnb's text format and Peregrine's two formats, and prints
// them in the first. docs/format.md describes all three. It also writes for Peregrine and PRISM.
package format

import (
	"errors"
	"regexp"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/family"
	"ppnb/pplib/internal/model/protocol"
)

var (
	jsonStart          = regexp.MustCompile(`\A(?:\s*(?:#|//).*\n)*\s*(\{\s*(["“}]|\z)|\[\s*[{"\]])`)
	peregrineTextStart = regexp.MustCompile(`\A(?:\s*(?:#|//).*\n)*\s*(?i:population\s+protocol)\s*(?:["“{]|\w+\s*\{)`)
)

// Argument sets a parameter of a family.
type Argument = family.Argument

// Parse reads a protocol, telling the formats apart by content.
func Parse(data []byte, arguments ...Argument) (*protocol.Protocol, error) {
	text, err := textfile.Decode(data)
	if err != nil {
		return nil, err
	}
	return parse(text, arguments)
}

// ReadFile is Parse on a file.
func ReadFile(path string, arguments ...Argument) (*protocol.Protocol, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	p, err := parse(text, arguments)
	return p, textfile.InFile(path, err)
}

func parse(text textfile.Text, arguments []Argument) (*protocol.Protocol, error) {
	trimmed := strings.TrimSpace(text.Content)
	if trimmed == "" {
		return nil, fault.Inputf("the protocol is empty").
			WithHint("it needs at least a line such as input: A B")
	} else if strings.HasPrefix(trimmed, "```") {
		text.Content = withoutFences(text.Content)
	}

	p, err := parseContent(text.Content, arguments)
	if text.Warning == "" {
		return p, err
	}
	if input, ok := errors.AsType[*fault.Input](err); ok {
		input.Hint = strings.TrimSpace(input.Hint + "\n" + text.Warning)
	} else if err == nil {
		p.Warnings = append(p.Warnings, text.Warning)
	}
	return p, err
}

func parseContent(text string, arguments []Argument) (*protocol.Protocol, error) {
	read, start := parseText, text[:min(len(text), 1<<16)]
	switch {
	case jsonStart.MatchString(start):
		read = parsePeregrineJSON
	case peregrineTextStart.MatchString(start):
		read = parsePeregrineText
	case declaresNames(text):
		return parseFamily(text, arguments)
	}

	p, err := read(text)
	if err == errFamily {
		return parseFamily(text, arguments)
	} else if err == nil {
		_, err = family.Assign(nil, arguments) // refuses any argument
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// place gives a fault that has no line this one.
func place(err error, line, column int) error {
	if input, ok := errors.AsType[*fault.Input](err); ok && input.Line == 0 {
		input.At(line, column+max(input.Column-1, 0))
	}
	return err
}
