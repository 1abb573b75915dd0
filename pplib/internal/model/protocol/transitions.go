package protocol

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"ppnb/pplib/internal/base/fault"
)

// Head and Result are the sides of a rule as unordered pairs.
func (r Rule) Head() Pair   { return MakePair(r.Left[0], r.Left[1]) }
func (r Rule) Result() Pair { return MakePair(r.Right[0], r.Right[1]) }

// swapped tells apart the two left sides that an ordered protocol has on one head.
func (p *Protocol) swapped(r Rule) int {
	if p.Ordered && r.Left[0] > r.Left[1] {
		return 1
	}
	return 0
}

// deriveTransitions turns the written rules into unordered changes with probabilities.
func (p *Protocol) deriveTransitions() error {
	order := make([]int, len(p.Rules))
	for i := range order {
		order[i] = i
	}
	bySide := func(i, j int) int {
		r, s := p.Rules[i], p.Rules[j]
		return cmp.Or(r.Head().Compare(s.Head()), p.swapped(r)-p.swapped(s))
	}
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(bySide(i, j), p.Rules[i].Result().Compare(p.Rules[j].Result()), i-j)
	})

	changes := make([]change, 0, len(order))
	for len(order) > 0 {
		n := 1
		for n < len(order) && bySide(order[0], order[n]) == 0 {
			n++
		}
		if err := p.checkProbabilities(order[:n]); err != nil {
			return err
		}
		changes = p.appendAlternatives(changes, order[:n])
		order = order[n:]
	}

	p.merge(changes)
	return nil
}

// change is what one rule adds to a transition.
type change struct {
	Transition
	exact *big.Rat
}

// Most rules share one of these probabilities, which saves a number for each.
var certain, half = big.NewRat(1, 1), big.NewRat(1, 2)

// appendAlternatives adds the rules that share one left side.
func (p *Protocol) appendAlternatives(changes []change, rules []int) []change {
	share := certain
	if p.Rules[rules[0]].Probability == nil && len(rules) > 1 {
		rules = p.withoutRepeats(rules)
		share = big.NewRat(1, int64(len(rules)))
	}

	for _, i := range rules {
		r := p.Rules[i]
		exact, rounded := share, 1/float64(len(rules))
		if r.Probability != nil {
			exact = r.Probability
			rounded, _ = exact.Float64()
		}
		if r.Head() == r.Result() || exact.Sign() == 0 {
			continue
		}

		// An ordered rule sees half of the meetings of its two states.
		if p.Ordered && r.Left[0] != r.Left[1] {
			exact, rounded = halved(exact), rounded/2
		}
		rounded = max(rounded, math.SmallestNonzeroFloat64)
		changes = append(changes, change{Transition{r.Head(), r.Result(), rounded, i}, exact})
	}
	return changes
}

func halved(chance *big.Rat) *big.Rat {
	if chance == certain {
		return half
	}
	return new(big.Rat).Mul(chance, half)
}

func (p *Protocol) checkProbabilities(rules []int) error {
	first := p.Rules[rules[0]]
	for _, i := range rules {
		if (p.Rules[i].Probability == nil) != (first.Probability == nil) {
			const cause = "some rules on %s have a probability and some have none"
			err := fault.Inputf(cause, p.PairText(first.Head()))
			return &RuleError{max(i, rules[0]), err.WithHint("give each of them an @, or none of them")}
		}
	}
	if first.Probability == nil {
		return nil
	}

	total := new(big.Rat)
	for _, i := range rules {
		total.Add(total, p.Rules[i].Probability)
	}
	if total.Cmp(certain) > 0 {
		const cause = "the probabilities of the rules on %s add up to %v, which is more than 1"
		rounded, _ := total.Float64()
		err := fault.Inputf(cause, p.PairText(first.Head()), rounded).
			WithHint("lower them; a fraction such as @ 1/3 is exact")
		return &RuleError{slices.Max(rules), err}
	}
	return nil
}

// withoutRepeats follows the paper, where the rules are a relation: a repeated one counts once.
func (p *Protocol) withoutRepeats(rules []int) []int {
	distinct := slices.CompactFunc(slices.Clone(rules), func(i, j int) bool {
		return p.Rules[i].Result() == p.Rules[j].Result()
	})

	const mostWarnings = 5
	if len(distinct) > 1 && len(distinct) < len(rules) && len(p.Warnings) < mostWarnings {
		p.Warnings = append(p.Warnings, "A rule on "+p.PairText(p.Rules[rules[0]].Head())+
			" is repeated and counts once. To weight rules, give them probabilities with @.")
	}
	return distinct
}

func compareTransitions(s, t Transition) int {
	return cmp.Or(s.Head.Compare(t.Head), s.Result.Compare(t.Result))
}

// merge makes one transition of all the changes with one head and one result.
func (p *Protocol) merge(changes []change) {
	slices.SortFunc(changes, func(s, t change) int {
		return cmp.Or(compareTransitions(s.Transition, t.Transition), s.Rule-t.Rule)
	})

	p.Transitions = make([]Transition, 0, len(changes))
	p.chances = make([]*big.Rat, 0, len(changes))
	for _, c := range changes {
		last := len(p.Transitions) - 1
		if last >= 0 && compareTransitions(p.Transitions[last], c.Transition) == 0 {
			p.Transitions[last].Probability += c.Probability
			p.chances[last] = new(big.Rat).Add(p.chances[last], c.exact)
		} else {
			p.Transitions = append(p.Transitions, c.Transition)
			p.chances = append(p.chances, c.exact)
		}
	}
}
