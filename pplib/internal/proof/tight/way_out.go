package tight

import (
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/certificate"
	"ppnb/pplib/internal/solve/lp"
)

// The budgets of the search for a way out.
const (
	longestPath   = 10
	pathsPerShape = 300
	wayOutTries   = 3000 // linear programs
)

// walk is a shortest path from some configuration, with its end.
type walk struct {
	path certificate.Path
	end  protocol.Config
}

// walks explores from a shape's least configuration, breadth first. It reports whether it saw all
// that can be reached.
func walks(live []protocol.Transition, start shape) (found []walk, complete bool) {
	found = []walk{{end: start}}
	seen := map[string]bool{configKey(start): true}

	for next := 0; next < len(found); next++ {
		from := found[next]
		if len(found) > pathsPerShape || len(from.path) == longestPath {
			return found, false
		}
		for _, t := range live {
			if !from.end.Enables(t.Head) {
				continue
			}
			end := slices.Clone(from.end)
			end.Fire(t)
			if key := configKey(end); !seen[key] {
				seen[key] = true
				found = append(found, walk{append(slices.Clip(from.path), t), end})
			}
		}
	}
	return found, true
}

func configKey(c protocol.Config) string {
	key := make([]byte, len(c))
	for q, count := range c {
		key[q] = byte(count)
	}
	return string(key)
}

// neverLeaves reports whether a shape's least configuration is seen to stay in the open shapes for
// ever. Then no clocks can cover them.
func neverLeaves(open []shape, live []protocol.Transition, sh shape) bool {
	found, complete := walks(live, sh)
	return complete && !slices.ContainsFunc(found, func(w walk) bool {
		end := shapeOf(w.end)
		return !slices.ContainsFunc(open, func(other shape) bool { return slices.Equal(end, other) })
	})
}

// wayOutSearch picks one walk for each shape, such that some weights fall along all of them.
type wayOutSearch struct {
	*search
	options [][]walk // by shape; the first is the empty walk
	tries   int
}

// wayOut returns a way out with a path from each of the shapes, or nil.
func (s *search) wayOut(live []protocol.Transition, shapes []shape) certificate.Clock {
	w := &wayOutSearch{search: s}
	for _, sh := range shapes {
		found, _ := walks(live, sh)
		w.options = append(w.options, found)
	}
	slices.SortStableFunc(w.options, func(a, b []walk) int { return len(a) - len(b) })

	weights := w.extend(nil, make(certificate.Weights, len(s.States)))
	if weights == nil {
		return nil
	}

	clock := &certificate.WayOut{Weights: weights}
	for _, options := range w.options {
		path := options[lowering(options, weights)].path
		same := func(known certificate.Path) bool { return slices.Equal(known, path) }
		if !slices.ContainsFunc(clock.Paths, same) {
			clock.Paths = append(clock.Paths, path)
		}
	}
	return clock
}

// lowering returns the index of the first walk that lowers the weights, or -1.
func lowering(options []walk, weights certificate.Weights) int {
	return slices.IndexFunc(options, func(w walk) bool {
		var fall int64
		for _, t := range w.path {
			fall += weights.Fall(t)
		}
		return fall > 0
	})
}

// extend takes weights that lower the chosen rows, and returns some that serve all shapes, or nil.
func (w *wayOutSearch) extend(chosen [][]lp.Term, weights certificate.Weights) certificate.Weights {
	unserved := slices.IndexFunc(w.options, func(options []walk) bool {
		return lowering(options, weights) < 0
	})
	if unserved < 0 {
		return weights
	}

	options := w.options[unserved]
	for _, option := range options[1:] {
		w.tries++
		if w.tries > wayOutTries || w.ctx.Err() != nil {
			break
		}
		fall := slices.Clone(options[0].end)
		for q := range fall {
			fall[q] -= option.end[q]
		}

		rows := append(slices.Clip(chosen), lp.Terms(fall))
		program := lp.New(len(w.States))
		for _, row := range rows {
			program.AtLeast(1, row...)
		}
		next := certificate.Weights(lp.Whole(program.Solve(w.ctx)))
		if next == nil || next.Check(w.Protocol) != nil {
			continue
		}
		if found := w.extend(rows, next); found != nil {
			return found
		}
	}
	return nil
}
