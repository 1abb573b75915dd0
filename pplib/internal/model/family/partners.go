package family

import "ppnb/pplib/internal/model/term"

// partners keeps the explored states that fit each pattern of a rule. If the rule's condition
// opens with an equation between its two agents, as that of "i, i" does, they are grouped by their
// side of it, and only states of one group need to meet.
type partners struct {
	keys    [2]*term.Expr // the sides of that equation, or nil
	group   [2][]string   // by state
	fits    [2][]bool     // by state
	all     [2][]int32
	grouped [2]map[string][]int32
}

// add takes the next state.
func (p *partners) add(r *rule, q int32, v term.Value) {
	for side, pattern := range r.left {
		fits, group := pattern.Match(v, r.env.Slots), ""
		if fits && p.keys[side] != nil {
			r.env.Reset()
			group = r.env.Value(p.keys[side]).String()
			if r.env.Err != nil { // what that means shows when the state meets the others
				p.keys = [2]*term.Expr{}
			}
		}

		p.fits[side], p.group[side] = append(p.fits[side], fits), append(p.group[side], group)
		if !fits {
			continue
		}
		if p.grouped[side] == nil {
			p.grouped[side] = map[string][]int32{}
		}
		p.all[side] = append(p.all[side], q)
		p.grouped[side][group] = append(p.grouped[side][group], q)
	}
}

// of returns the states that may match the other pattern if q is to match this one.
func (p *partners) of(q int32, side int) []int32 {
	switch {
	case !p.fits[side][q]:
		return nil
	case p.keys[side] == nil:
		return p.all[1-side]
	}
	return p.grouped[1-side][p.group[side][q]]
}

// allow reports whether b is among the partners of a, when a comes first.
func (p *partners) allow(a, b int32) bool {
	return p.fits[0][a] && p.fits[1][b] && (p.keys[0] == nil || p.group[0][a] == p.group[1][b])
}
