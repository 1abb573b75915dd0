package landscape

import (
	"math"
	"slices"
)

const newtonSteps = 30

// imbalance returns log(gain/loss) for each state, at the point of a face with the given
// logarithms.
func (s *stage) imbalance(face []int, logs []float64) []float64 {
	point := make([]float64, len(s.states))
	for k, i := range face {
		point[i] = math.Exp(logs[k])
	}

	ratios := make([]float64, len(point))
	for i := range point {
		var gain, loss float64
		for r, rate := range s.rates {
			flow := s.chance[r] * crowdPairs(rate.Head, point) * float64(rate.Change[i])
			gain, loss = gain+max(flow, 0), loss+max(-flow, 0)
		}
		if gain != loss {
			ratios[i] = math.Log(gain / loss)
		}
	}
	return ratios
}

// newton moves the logarithms to where gains and losses balance, and reports whether it got there.
// The steps are damped least squares, since the equations depend on each other.
func (s *stage) newton(face []int, logs []float64) bool {
	const nudge, damping, settled, longestStep = 1e-6, 1e-6, 1e-26, 2.0

	for range newtonSteps {
		errors := s.imbalance(face, logs)
		if size := dot(errors, errors); size < settled || math.IsInf(size, 0) || math.IsNaN(size) {
			return size < settled
		}

		slopes := make([][]float64, len(face))
		for k := range face {
			nudged := slices.Clone(logs)
			nudged[k] += nudge
			slopes[k] = s.imbalance(face, nudged)
			for i := range errors {
				slopes[k][i] = (slopes[k][i] - errors[i]) / nudge
			}
		}

		equations := make([][]float64, len(face))
		for k := range face {
			for _, other := range slopes {
				equations[k] = append(equations[k], dot(slopes[k], other))
			}
			equations[k][k] += damping
			equations[k] = append(equations[k], -dot(slopes[k], errors))
		}
		for k, step := range solvePositive(equations) {
			logs[k] += max(-longestStep, min(step, longestStep))
		}
	}
	return false
}

func dot(a, b []float64) (sum float64) {
	for i, x := range a {
		sum += x * b[i]
	}
	return sum
}

// solvePositive solves positive definite equations, each with its right side last.
func solvePositive(equations [][]float64) []float64 {
	for k, pivot := range equations {
		for other, row := range equations {
			if other == k {
				continue
			}
			ratio := row[k] / pivot[k]
			for i := range row {
				row[i] -= ratio * pivot[i]
			}
		}
	}

	solution := make([]float64, len(equations))
	for k, row := range equations {
		solution[k] = row[len(row)-1] / row[k]
	}
	return solution
}
