package certificate

import (
	"fmt"
	"math/big"

	"ppnb/pplib/internal/base/textfile"
)

// Numbers of any size are JSON strings, which every reader keeps exact. The patterns keep them
// short enough to read quickly, and keep exponents out.
var (
	integerText  = textfile.LazyPattern(`^(0|-?[1-9]\d{0,499})$`)
	fractionText = textfile.LazyPattern(`^(0|-?[1-9]\d{0,99})(/[1-9]\d{0,99})?$`)
)

// Integer is a whole number. Its zero value is 0.
type Integer struct{ Value *big.Int }

// Int returns the number, which the caller must not change.
func (n Integer) Int() *big.Int {
	if n.Value == nil {
		return new(big.Int)
	}
	return n.Value
}

func (n Integer) MarshalText() ([]byte, error) { return n.Int().MarshalText() }

func (n *Integer) UnmarshalText(text []byte) error {
	if !integerText().Match(text) {
		return fmt.Errorf("%.40q is no integer of at most 500 digits", text)
	}
	n.Value = new(big.Int)
	return n.Value.UnmarshalText(text)
}

// Fraction is a rational number. Its zero value is 0.
type Fraction struct{ Value *big.Rat }

// Rat returns the number, which the caller must not change.
func (f Fraction) Rat() *big.Rat {
	if f.Value == nil {
		return new(big.Rat)
	}
	return f.Value
}

func (f Fraction) MarshalText() ([]byte, error) { return f.Rat().MarshalText() }

func (f *Fraction) UnmarshalText(text []byte) error {
	if !fractionText().Match(text) {
		return fmt.Errorf("%.40q is no fraction of two numbers of at most 100 digits", text)
	}
	f.Value = new(big.Rat)
	return f.Value.UnmarshalText(text)
}
