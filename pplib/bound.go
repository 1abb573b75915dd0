package pplib

import (
	"cmp"
	"encoding/json"
	"math"

	"ppnb/pplib/internal/proof/complexity"
)

// Bound is a class of expected numbers of interactions: "0", "n log n", "n^2", "n^2 log n",
// "n^3", "n^4", "poly", "2^n" or "exp", which has n log n in the exponent.
// It is empty, and null in JSON, if none was found.
type Bound string

// MarshalJSON writes a missing bound as null.
func (b Bound) MarshalJSON() ([]byte, error) {
	if b == "" {
		return []byte("null"), nil
	}
	return json.Marshal(string(b))
}

// Compare returns -1 if b is the faster class, 0 if they are the same, and +1 if other is faster.
// "poly" comes after every named power, and a missing or unknown bound after all others.
func (b Bound) Compare(other Bound) int { return cmp.Compare(b.rank(), other.rank()) }

func (b Bound) rank() int {
	if class, ok := complexity.Parse(string(b)); ok {
		return int(class)
	}
	return math.MaxInt
}
