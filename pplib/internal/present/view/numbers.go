package view

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"ppnb/pplib/internal/finite/simulate"
	"ppnb/pplib/internal/model/format"
)

// grouped writes a whole number with commas.
func grouped(n any) string {
	digits := fmt.Sprint(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// counted writes "1 stage" or "2 stages".
func counted[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return grouped(n) + " " + noun + "s"
}

var superscripts = strings.NewReplacer("0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵",
	"6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹", "-", "⁻")

// rounded writes a measurement to some significant digits.
func rounded(x float64, digits int) string {
	if math.IsInf(x, 1) {
		return "∞"
	}
	scientific := strconv.FormatFloat(x, 'e', digits-1, 64)
	if x == 0 || x >= 1e-4 && x < 1e9 {
		x, _ = strconv.ParseFloat(scientific, 64)
		whole, fraction, _ := strings.Cut(strconv.FormatFloat(x, 'f', -1, 64), ".")
		return strings.TrimSuffix(grouped(whole)+"."+fraction, ".")
	}

	mantissa, exponent, _ := strings.Cut(scientific, "e")
	power, _ := strconv.Atoi(exponent)
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + "·10" + superscripts.Replace(strconv.Itoa(power))
}

// estimate writes a mean, with its margin if it has one.
func estimate(e simulate.Estimate) string {
	if e.Margin == 0 || math.IsInf(e.Margin, 1) {
		return rounded(e.Mean, 4)
	}
	return rounded(e.Mean, 4) + " ± " + rounded(e.Margin, 2)
}

// shortFraction is exact unless that would be long.
func shortFraction(r *big.Rat) string {
	if exact := format.ProbabilityText(r); len(exact) <= 24 {
		return exact
	}
	return new(big.Float).SetRat(r).Text('g', 6)
}
