// Package sample draws from discrete distributions with populations up to 10¹⁵.
//
// The usual samplers compare log-factorials, which at 10¹² have no correct decimals left.
// These compute differences of log-factorials directly.
package sample

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// Source is a seeded stream of random numbers.
type Source struct {
	pcg  rand.PCG
	wide *rand.Rand
}

// New returns the stream with the given number under a seed.
func New(seed, stream uint64) *Source {
	// Neighbouring seeds give related PCG streams, so both are scrambled first.
	var key [32]byte
	for i := range 8 {
		key[i], key[8+i] = byte(seed>>(8*i)), byte(stream>>(8*i))
	}
	scrambler := rand.NewChaCha8(key)
	s := &Source{}
	s.pcg.Seed(scrambler.Uint64(), scrambler.Uint64())
	s.wide = rand.New(&s.pcg)
	return s
}

// Float is uniform in [0, 1).
func (s *Source) Float() float64 { return float64(int64(s.pcg.Uint64()>>11)) * 0x1p-53 }

// Below is uniform in 0..n-1, by Lemire's multiplication. It gives what rand.Int64N does, without
// a call through an interface.
func (s *Source) Below(n int64) int64 {
	size := uint64(n)
	if size&(size-1) == 0 {
		return int64(s.pcg.Uint64() & (size - 1))
	}

	for {
		whole, fraction := bits.Mul64(s.pcg.Uint64(), size)
		if fraction >= size || fraction >= -size%size {
			return int64(whole)
		}
	}
}

// Failures counts the failed trials before the first success, where rate is Rate(p).
func (s *Source) Failures(rate float64) float64 { return math.Floor(s.wide.ExpFloat64() / rate) }

// Rate prepares a chance of success for Failures.
func Rate(p float64) float64 { return -log1p(-min(p, 1)) }

// log1p is math.Log1p, but quicker near 0.
func log1p(x float64) float64 {
	if x < 1e-3 && x > -1e-3 {
		return x * (1 - x*(1./2-x*(1./3-x*(1./4-x*(1./5-x*(1./6))))))
	}
	return math.Log1p(x)
}

var logFactorials = func() (table [256]float64) {
	for k := range table {
		table[k], _ = math.Lgamma(float64(k + 1))
	}
	return table
}()

// stirlingTail is what Stirling's formula lacks of ln Γ(x).
func stirlingTail(x float64) float64 {
	r := 1 / x
	return r * (1./12 - r*r*(1./360-r*r*(1./1260)))
}

// excess is ln((k+d)!/k!) − d·ln(k+1), which is small when d is small beside k.
func excess(k, d float64) float64 {
	x := k + 1
	switch low, high := min(k, k+d), max(k, k+d); {
	case low >= 1e5:
		return (x+d-0.5)*log1p(d/x) - d - d/(12*x*(x+d))
	case low >= 32:
		return (x+d-0.5)*log1p(d/x) - d + stirlingTail(x+d) - stirlingTail(x)
	case high < float64(len(logFactorials)):
		return logFactorials[int(k+d)] - logFactorials[int(k)] - d*math.Log(x)
	}
	to, _ := math.Lgamma(x + d)
	from, _ := math.Lgamma(x)
	return to - from - d*math.Log(x)
}

// logConcave samples 0..top by Stadlober's ratio of uniforms. accepts reports whether u² is at
// most the probability at mode+d over that at the mode.
func (s *Source) logConcave(
	mean, variance, mode, top float64, accepts func(d, u float64) bool,
) int64 {
	// The constants are 2·√(2/e) and 3 − 2·√(3/e).
	width := 1.7155277699214135*math.Sqrt(variance+0.5) + 0.8989161620588988
	for {
		u := 1 - s.Float()
		k := math.Floor(mean + 0.5 + width*(s.Float()-0.5)/u)
		if k >= 0 && k <= top && (k == mode || accepts(k-mode, u)) {
			return int64(k)
		}
	}
}

// squareAtMost reports whether u² ≤ exp(t). The first two tests bracket the third, and mostly
// spare its logarithm.
func squareAtMost(u, t float64) bool {
	return u*(4-u)-3 <= t || u*(u-t) < 1 && 2*math.Log(u) <= t
}

// Binomial counts the successes in independent trials.
func (s *Source) Binomial(trials int64, p float64) int64 {
	switch {
	case p <= 0 || trials == 0:
		return 0
	case p > 0.5:
		return trials - s.Binomial(trials, 1-p)
	}
	n := float64(trials)
	mode := math.Floor((n + 1) * p)
	slope := math.Log((n - mode + 1) * p / ((mode + 1) * (1 - p)))
	return s.logConcave(n*p, n*p*(1-p), mode, n, func(d, u float64) bool {
		return squareAtMost(u, d*slope-excess(mode, d)-excess(n-mode, -d))
	})
}
