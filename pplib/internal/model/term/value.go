// Package term is the small language in which families of protocols are written: numbers,
// symbols and tuples, expressions that compute them, and patterns that match them.
package term

import (
	"cmp"
	"slices"
	"strconv"

	"ppnb/pplib/internal/model/protocol"
)

// maxLeaves bounds the numbers and symbols in one tuple. Nesting could double them at each step.
const maxLeaves = 64

// Value is a whole number, a symbol or a tuple of values.
type Value struct {
	number int64
	other  *compound // nil for a number
}

// compound is a symbol if it has no parts.
type compound struct {
	symbol string
	asPart string // the symbol as it is written in a tuple
	parts  []Value
	leaves int
}

// Number returns a whole number as a value.
func Number(n int64) Value { return Value{number: n} }

// symbol returns the value with this name. In quotes, "5" is still the number.
func symbol(name string) Value {
	n, err := strconv.ParseInt(name, 10, 64)
	if err == nil && strconv.FormatInt(n, 10) == name {
		return Number(n)
	}
	return Value{other: &compound{symbol: name, asPart: protocol.TuplePart(name), leaves: 1}}
}

// Clone returns a copy that outlives the Env which made the value.
func (v Value) Clone() Value {
	if v.parts() == nil {
		return v
	}
	clone := &compound{leaves: v.leaves()}
	for _, part := range v.parts() {
		clone.parts = append(clone.parts, part.Clone())
	}
	return Value{other: clone}
}

func truth(holds bool) int64 {
	if holds {
		return 1
	}
	return 0
}

// Int returns the value as a number, if it is one.
func (v Value) Int() (n int64, ok bool) { return v.number, v.other == nil }

func (v Value) leaves() int {
	if v.other == nil {
		return 1
	}
	return v.other.leaves
}

func (v Value) parts() []Value {
	if v.other == nil {
		return nil
	}
	return v.other.parts
}

// Equal reports whether two values are the same.
func (v Value) Equal(w Value) bool {
	if v.other == nil || w.other == nil {
		return v == w
	}
	return v.other.symbol == w.other.symbol && slices.EqualFunc(v.parts(), w.parts(), Value.Equal)
}

// Compare puts numbers first, then symbols by name, then tuples part by part.
func (v Value) Compare(w Value) int {
	if v.other == nil || w.other == nil {
		byKind := cmp.Compare(truth(v.other != nil), truth(w.other != nil))
		return cmp.Or(byKind, cmp.Compare(v.number, w.number))
	}
	return cmp.Or(
		slices.CompareFunc(v.parts(), w.parts(), Value.Compare),
		cmp.Compare(v.other.symbol, w.other.symbol),
	)
}

// String returns the name of the state that has this value, such as (L,0).
func (v Value) String() string { return string(v.AppendName(nil)) }

// AppendName appends what String returns.
func (v Value) AppendName(name []byte) []byte {
	switch {
	case v.other == nil:
		return strconv.AppendInt(name, v.number, 10)
	case v.other.parts == nil:
		return append(name, v.other.symbol...)
	}

	separator := byte('(')
	for _, part := range v.other.parts {
		name, separator = append(name, separator), ','
		if part.other != nil && part.other.parts == nil {
			name = append(name, part.other.asPart...)
		} else {
			name = part.AppendName(name)
		}
	}
	return append(name, ')')
}
