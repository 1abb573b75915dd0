package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/textfile"
)

var (
	protocolFields = strings.Fields("title states initialstates leaders truestates transitions " +
		"predicate precondition")
	transitionFields = strings.Fields("name pre post")

	// displayField matches the names of fields that cannot change what a protocol does.
	displayField = textfile.LazyPattern(`(?i)^[$_]|style|colou?r|layout|position|label|descri|comment|` +
		`^(id|name|title|notes?|authors?|source|url|references?|date|version|licen[cs]e|x|y)$`)
)

// fieldSurvey is what decoding Peregrine's JSON into a struct does not tell.
type fieldSurvey struct {
	unknown       map[string]bool
	listsAsStates bool
}

// unread is a JSON value of which only the key matters.
type unread struct{}

func (*unread) UnmarshalJSON([]byte) error { return nil }

// surveyFields takes JSON that has been decoded once already, so nothing here can fail.
func surveyFields(text string) fieldSurvey {
	s := fieldSurvey{unknown: map[string]bool{}}
	var fields map[string]json.RawMessage
	json.Unmarshal([]byte(text), &fields)

	for key, value := range maps.Clone(fields) {
		if strings.EqualFold(key, "protocol") && value[0] == '{' {
			delete(fields, key)
			s.note(maps.Keys(fields), nil)
			fields = nil
			json.Unmarshal(value, &fields)
			break
		}
	}

	s.note(maps.Keys(fields), protocolFields)
	for key, value := range fields {
		switch strings.ToLower(key) {
		case "transitions":
			s.noteTransitions(value)
		case "states":
			var states []json.RawMessage
			json.Unmarshal(value, &states)
			s.listsAsStates = slices.ContainsFunc(states, func(state json.RawMessage) bool {
				return state[0] == '['
			})
		}
	}
	return s
}

func (s *fieldSurvey) noteTransitions(list []byte) {
	decoder := json.NewDecoder(bytes.NewReader(list))
	decoder.Token() // the opening bracket

	fields := map[string]unread{} // of all transitions together
	for decoder.More() {
		if decoder.Decode(&fields) != nil {
			break
		}
	}
	s.note(maps.Keys(fields), transitionFields)
}

func (s *fieldSurvey) note(keys iter.Seq[string], known []string) {
	for key := range keys {
		if !slices.Contains(known, strings.ToLower(key)) && !displayField().MatchString(key) {
			s.unknown[key] = true
		}
	}
}

func (s *fieldSurvey) warning() string {
	const mostNamed = 10
	var names []string
	for _, key := range slices.Sorted(maps.Keys(s.unknown))[:min(len(s.unknown), mostNamed)] {
		names = append(names, fmt.Sprintf("%.40q", key))
	}
	return "These fields of the JSON are not read, so any meaning that they have is lost: " +
		strings.Join(names, ", ") + "."
}
