package simulate

import "math/big"

// Count is a number of interactions, kept as the sum of two floats. That is exact up to 2¹⁰⁶
// and never overflows.
type Count struct{ high, low float64 }

// CountOf converts a whole number.
func CountOf(n *big.Int) Count {
	high, _ := new(big.Float).SetInt(n).Float64()
	rounded, _ := big.NewFloat(high).Int(nil)
	low, _ := new(big.Float).SetInt(rounded.Sub(n, rounded)).Float64()
	return Count{high, low}
}

// add keeps the rounding error of the sum in the low part, by Knuth's two-sum.
func (c *Count) add(n float64) {
	sum := c.high + n
	kept := sum - c.high
	c.high, c.low = sum, c.low+(c.high-(sum-kept))+(n-kept)
}

func (c Count) until(later Count) float64 { return (later.high - c.high) + (later.low - c.low) }

// Float rounds the count.
func (c Count) Float() float64 { return c.high + c.low }

// Int returns the count.
func (c Count) Int() *big.Int {
	high, _ := big.NewFloat(c.high).Int(nil)
	low, _ := big.NewFloat(c.low).Int(nil)
	return high.Add(high, low)
}
