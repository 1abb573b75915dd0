package format

import (
	"encoding/json"
	"errors"
	"iter"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// refuseLargeJSON is the census of Peregrine's JSON. It measures the fields, and then reads what
// is left without the transitions, if that is little.
func refuseLargeJSON(text string) error {
	if len(text) < censusBytes {
		return nil
	}

	var transitions jsonField
	for field := range protocolFieldsOf(text) {
		if err := field.checkSize(text[field.from:field.to]); err != nil {
			return err
		} else if field.key == "transitions" {
			transitions = field
		}
	}

	if len(text)-(transitions.to-transitions.from) < censusBytes/2 {
		_, err := parsePeregrineJSON(text[:transitions.from] + "[]" + text[transitions.to:])
		if errors.Is(err, fault.ErrLimit) {
			return err
		}
	}
	return nil
}

// jsonField is a field of an object, measured but not decoded.
type jsonField struct {
	key      string // in lower case
	from, to int    // where its value is
	commas   int    // between the entries of that value
}

func (f jsonField) checkSize(value string) error {
	switch entries := f.commas + 1; f.key {
	case "states", "initialstates", "truestates":
		if entries > protocol.MaxStates {
			return protocol.TooMany(protocol.MaxStates, "states")
		}
	case "transitions":
		if entries > protocol.MaxRules {
			return protocol.TooMany(protocol.MaxRules, "rules")
		}
	case "leaders":
		if entries > protocol.MaxLeaders {
			return protocol.TooMany(protocol.MaxLeaders, "leaders")
		}
	case "predicate", "precondition":
		// An escape is at most five bytes longer than what it stands for.
		escapes := 5 * strings.Count(value, `\`)
		return predicate.CheckLength(len(strings.TrimSpace(value)) - len(`""`) - escapes)
	}
	return nil
}

// protocolFieldsOf yields the fields of the outermost object, and of the "protocol" in it. It takes
// the JSON to be valid, and yields nonsense if it is not.
func protocolFieldsOf(text string) iter.Seq[jsonField] {
	return func(yield func(jsonField) bool) {
		var field jsonField
		depth, fieldDepth := 0, 1
		for i := 0; i < len(text); i++ {
			switch text[i] {
			case '"':
				length := textfile.QuotedLength(text[i:])
				if length == 0 {
					return
				}
				if depth == fieldDepth && field.from == 0 {
					json.Unmarshal([]byte(text[i:i+length]), &field.key)
					field.key = strings.ToLower(field.key)
				}
				i += length - 1
			case ':':
				if depth == fieldDepth {
					field.from = i + 1
				}
			case '{', '[':
				if depth == 1 && text[i] == '{' && field.key == "protocol" {
					field, fieldDepth = jsonField{}, 2
				}
				depth++
			case ',', '}', ']':
				if depth == fieldDepth {
					field.to = i
					if field.from > 0 && !yield(field) {
						return
					}
					field = jsonField{}
				}
				if text[i] != ',' {
					depth--
					fieldDepth = max(1, min(fieldDepth, depth))
				} else if depth == fieldDepth+1 {
					field.commas++
				}
			}
		}
	}
}
