package landscape

import (
	"context"
	"math"
	"math/big"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/solve/lp"
)

// largestRest bounds the whole numbers that give a rest's proportions.
const largestRest = 1 << 20

// findRests returns the proportions at which the mean flow stops, as whole numbers. It looks on
// each face of the simplex that an open shape approaches. It reports false on meeting an irrational
// rest, at which no candidate with whole coefficients can be expected to be level.
func (s *stage) findRests() (rests [][]int64, rational bool) {
	for set := 1; set < 1<<len(s.states); set++ {
		face := members(set)
		nears := func(open certificate.Case) bool { return approaches(open, face) }
		if !slices.ContainsFunc(s.open, nears) {
			continue
		}

		rest, found := s.restOn(face)
		if found && rest == nil {
			return nil, false
		}
		if found {
			rests = append(rests, rest)
		}
	}
	return rests, true
}

// restOn looks for one rest inside a face, from its middle and then from near each corner.
// It returns nil for a rest that it found but cannot write in whole numbers.
func (s *stage) restOn(face []int) (rest []int64, found bool) {
	const middle = -1
	for start := middle; start < len(face); start++ {
		logs := make([]float64, len(face))
		if start != middle {
			logs[start] = 2
		}
		inside := s.newton(face, logs) && slices.Max(logs)-slices.Min(logs) < math.Log(largestRest)
		if !inside {
			continue
		}
		found = true

		point, least := make([]float64, len(s.states)), slices.Min(logs)
		for k, i := range face {
			point[i] = math.Exp(logs[k] - least)
		}
		if rest := lp.Whole(point); rest != nil && slices.Max(rest) <= largestRest && s.isRest(rest) {
			return rest, true
		}
	}
	return nil, found
}

// crowdPairs is the leading term of a head's number of pairs.
func crowdPairs[T int64 | float64](head protocol.Pair, point []T) T {
	if head.A == head.B {
		return point[head.A] * point[head.A]
	}
	return 2 * point[head.A] * point[head.B]
}

func (s *stage) isRest(point []int64) bool {
	for i := range point {
		flow := new(big.Int)
		for _, rate := range s.rates {
			change := big.NewInt(crowdPairs(rate.Head, point) * int64(rate.Change[i]))
			flow.Add(flow, change.Mul(change, rate.Chance))
		}
		if flow.Sign() != 0 {
			return false
		}
	}
	return true
}

// Rests returns, for a picture, the proportions at which the mean flow of a clock's stage stops.
func Rests(p *protocol.Protocol, region *protocol.Region, cases *certificate.Cases) []protocol.Config {
	problem := Problem{Protocol: p, Region: region}
	for _, one := range cases.List {
		problem.Open = append(problem.Open, cases.Shape(p, one.Counts))
	}

	var rests []protocol.Config
	if s := newStage(context.Background(), problem); s != nil {
		for _, rest := range s.rests {
			named := s.cases()
			rests = append(rests, named.Shape(p, rest))
		}
	}
	return rests
}
