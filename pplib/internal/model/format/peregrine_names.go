package format

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"

	"ppnb/pplib/internal/model/protocol"
)

// This file decodes the ways in which Peregrine's JSON names states.

// Name is a JSON string, a number taken as it is written, or a list that stands for a tuple.
type Name string

func (n *Name) UnmarshalJSON(data []byte) error {
	if data[0] == '-' || isDigit(data[0]) {
		*n = Name(data)
		return nil
	} else if data[0] != '[' && json.Unmarshal(data, (*string)(n)) == nil {
		return nil
	}

	var parts any
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if data[0] == '[' && decoder.Decode(&parts) == nil {
		if name, ok := tupleName(parts); ok {
			*n = Name(name)
			return nil
		}
	}
	return fmt.Errorf("%.40s is no name: names are strings, numbers, or lists of these", data)
}

func tupleName(value any) (string, bool) {
	switch value := value.(type) {
	case string:
		return protocol.TuplePart(value), true
	case json.Number, bool:
		return fmt.Sprint(value), true
	case []any:
		parts := make([]string, len(value))
		for i, part := range value {
			name, ok := tupleName(part)
			if !ok {
				return "", false
			}
			parts[i] = name
		}
		return protocol.TupleName(parts), true
	}
	return "", false
}

// Leaders maps states to their numbers of leaders. It may be written as a list with repeats.
type Leaders map[string]int64

func (l *Leaders) UnmarshalJSON(data []byte) error {
	var counts map[string]json.Number
	var list []Name
	if json.Unmarshal(data, &counts) != nil && json.Unmarshal(data, &list) != nil {
		return fmt.Errorf(`%.40s gives no leaders: write "leaders": {"L": 2, "M": 1}`, data)
	}

	*l = Leaders{}
	for _, name := range list {
		(*l)[string(name)]++
	}
	for _, name := range slices.Sorted(maps.Keys(counts)) {
		count, err := parseLeaderCount(string(counts[name]))
		if err != nil {
			return fmt.Errorf("the leaders in %.40q: %w", name, err)
		}
		(*l)[name] = count
	}
	return nil
}

// Names is a list of states. One past the limit is refused before it is stored.
type Names []Name

func (n *Names) UnmarshalJSON(data []byte) error {
	if err := refuseLongList(data); err != nil {
		return err
	}
	if data[0] != '[' && data[0] != 'n' {
		return fmt.Errorf("%.40s is no list of states", data)
	}
	return json.Unmarshal(data, (*[]Name)(n))
}

// refuseLongList reads a JSON list of states no further than the limit.
func refuseLongList(list []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(list))
	if opener, _ := decoder.Token(); opener != json.Delim('[') {
		return nil
	}

	for count := 1; decoder.More() && decoder.Decode(new(unread)) == nil; count++ {
		if count > protocol.MaxStates {
			return protocol.TooMany(protocol.MaxStates, "states")
		}
	}
	return nil
}
