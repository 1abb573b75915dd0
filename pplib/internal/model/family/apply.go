package family

import (
	"fmt"
	"slices"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// try applies a rule to two states in this order. It adds the states that it produces.
func (e *explorer) try(index int32, left [2]int32) (m match, found bool, err error) {
	r := e.rules[index]
	env := &r.env
	e.work += r.cost
	for side, pattern := range r.left {
		if !pattern.Match(e.values[left[side]], env.Slots) {
			return m, false, nil
		}
	}

	r.tried = true
	env.Reset()
	var right [2]term.Value
	holds := env.Holds(r.condition)
	if holds {
		for side, agent := range r.right {
			right[side] = env.Value(agent)
			e.work += 2 * agent.Size()
		}
		m.weight = e.weigh(r)
	}
	if env.Err == term.ErrNotANumber {
		return m, false, nil
	}
	r.computed = true
	if env.Err != nil || !holds {
		return m, false, e.failure(r, env.Err)
	}

	// A match that never happens produces nothing, but otherwise counts it.
	r.matched, m.rule, m.left, m.right = true, index, left, left
	if e.never(m) {
		return m, true, nil
	}
	r.weighed = true
	for side := range r.right {
		m.right[side], err = e.find(right[side])
		if err != nil {
			return m, false, e.failure(r, err)
		}
	}

	for ; e.scouted < len(e.values); e.scouted++ {
		r.made++
		relatives := [4]int32{left[0], left[1], m.right[0], m.right[1]}
		e.unseen = append(e.unseen, birth{int32(e.scouted), relatives})
	}
	return m, true, nil
}

// weigh computes a match's probability or rate.
func (e *explorer) weigh(r *rule) int32 {
	if r.weight == nil || r.fixedWeight != 0 {
		return r.fixedWeight
	}

	weight := r.env.Exact(r.weight)
	index := int32(len(e.weights))
	e.weights = append(e.weights, weight)
	words := 1 + (weight.Num().BitLen()+weight.Denom().BitLen())/64
	e.work += fractionCost * r.weight.Size() * words
	switch {
	case r.env.Err != nil:
	case r.isRate && weight.Sign() < 0:
		r.env.Err = fault.Inputf("the rate %.40s is negative", weight.RatString())
	case !r.isRate && (weight.Sign() < 0 || weight.Num().Cmp(weight.Denom()) > 0):
		r.env.Err = fault.Inputf("the probability %.40s does not lie between 0 and 1",
			weight.RatString())
	case r.weight.IsConstant():
		r.fixedWeight = index
	}
	return index
}

// failure explains a fault in applying a rule. It returns nil for nil.
func (e *explorer) failure(r *rule, err error) error {
	switch {
	case err == nil:
		return nil
	case err == errTooManyStates:
		return e.overrun(r, protocol.TooMany(protocol.MaxStates, "states"))
	}

	if limit, ok := err.(*fault.Limit); ok && r.made > 0 {
		limit.Remedy = "this rule keeps making new states; " + boundIt
	}
	return explain(err, r.Statement, r.frame, r.env.Slots)
}

const boundIt = "bound it with if, min or mod, or lower a parameter"

// overrun blames a limit on the rule that has made the most states or, if none has made many,
// on the rule in hand.
func (e *explorer) overrun(r *rule, limit *fault.Limit) error {
	const many = 100
	maker := slices.MaxFunc(e.rules, func(a, b *rule) int { return a.made - b.made })
	if maker.made < many {
		limit.Cause += "; it is passed in " + r.quoted()
		return r.place(limit.WithRemedy("lower a parameter"))
	}

	limit.Cause += fmt.Sprintf("; the rule %s keeps making new states, %d so far, such as %.60s",
		maker.quoted(), maker.made, e.values[len(e.values)-1].String())
	return maker.place(limit.WithRemedy(boundIt))
}
