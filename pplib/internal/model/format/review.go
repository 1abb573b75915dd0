package format

import (
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// This file looks for what is legal in a plain file, but probably not meant.

const mostWarnings = 5

// numberedInput is an input such as L=1, in which L is also a state.
type numberedInput struct {
	symbol, state string
	position
}

func (n numberedInput) fault() error {
	const cause = "%s=%s makes %[1]s the input symbol of a state named %[2]s, which occurs nowhere else"
	return fault.Inputf(cause, n.symbol, n.state).At(n.line, n.column).
		WithHint("for a fixed number of agents, write leaders: %s=%s", n.symbol, n.state)
}

func (r *textReader) review(p *protocol.Protocol) error {
	if err := r.refuseCountsAsStates(p); err != nil {
		return err
	}
	if r.declared == nil {
		warnOfStrays(p)
	}
	if !r.seenKeys["ordered"] && p.Written == nil {
		warnOfBothOrders(p)
	}
	return nil
}

func (r *textReader) refuseCountsAsStates(p *protocol.Protocol) error {
	if r.numbered == nil {
		return nil
	}

	// Reactions are looked at as written, since one of one agent gives every state a rule.
	inRule := make([]bool, len(p.States))
	mark := func(left, right [2]protocol.State) {
		inRule[left[0]], inRule[left[1]], inRule[right[0]], inRule[right[1]] = true, true, true, true
	}
	for _, reaction := range r.reactions {
		mark(reaction.Left, reaction.Right)
	}
	if !r.network {
		for _, rule := range p.Rules {
			mark(rule.Left, rule.Right)
		}
	}

	for _, n := range r.numbered {
		if q, _ := p.Lookup(n.state); !inRule[q] && !r.inLists[n.state] {
			return n.fault()
		}
	}
	return nil
}

// warnOfStrays names the states that nothing makes. Without states:, a slip of the pen gives one.
func warnOfStrays(p *protocol.Protocol) {
	made := make([]bool, len(p.States))
	for _, q := range p.FullStart().Occupied() {
		made[q] = true
	}
	for _, t := range p.Transitions {
		for _, q := range [...]protocol.State{t.Result.A, t.Result.B} {
			made[q] = made[q] || t.Change(q) > 0
		}
	}

	var strays []string
	for q := range p.States {
		if !made[q] && len(strays) < 10 {
			strays = append(strays, p.Name(q))
		}
	}
	if strays != nil {
		p.Warnings = append(p.Warnings, "No agent can ever be in "+strings.Join(strays, ", ")+
			": it is no input, and no rule makes it. If that is meant, add a states: line.")
	}
}

// warnOfBothOrders looks for rules on A B and on B A with different effects. Whoever writes those
// usually means the first agent to be the initiator.
func warnOfBothOrders(p *protocol.Protocol) {
	first := map[[2]protocol.State]protocol.Rule{} // by left side, of those in falling order
	for _, r := range p.Rules {
		if _, seen := first[r.Left]; r.Left[0] > r.Left[1] && !seen {
			first[r.Left] = r
		}
	}

	// A pair is in doubt unless the first rule of one order has its like in the other.
	mirrored := map[[2]protocol.State]bool{}
	var doubts [][2]protocol.Rule
	for _, r := range p.Rules {
		other, found := first[[2]protocol.State{r.Left[1], r.Left[0]}]
		if found && other.Result() == r.Result() {
			mirrored[r.Left] = true
		} else if found {
			doubts = append(doubts, [2]protocol.Rule{r, other})
		}
	}

	for _, doubt := range doubts {
		if !mirrored[doubt[0].Left] {
			p.Warnings = append(p.Warnings, p.RuleText(doubt[0])+" and "+p.RuleText(doubt[1])+
				" are rules on one pair, since pairs are unordered. If the first agent is the "+
				"initiator, add ordered: yes; if not, ordered: no.")
			return
		}
	}
}
