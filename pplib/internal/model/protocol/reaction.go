package protocol

import (
	"math/big"
	"regexp"

	"ppnb/pplib/internal/base/fault"
)

// Reaction is a rule of a reaction network.
type Reaction struct {
	Left, Right [2]State // only the first of each, if Alone
	Alone       bool     // one agent changes by itself
	Rate        *big.Rat // nil for 1
}

func (r Reaction) rate() *big.Rat {
	if r.Rate == nil {
		return certain
	}
	return r.Rate
}

// Network adds the rules that run the reactions under mass action in a volume of n - 1. All
// states must exist by now.
//
// A pair reacts with probability rate × factor when it meets. An agent that changes by itself does
// so with that probability whoever it meets, and so with twice that when it meets its like.
func (b *Builder) Network(reactions []Reaction) {
	if b.Ordered {
		b.Fail(fault.Inputf("a reaction network has no initiators, so it cannot be ordered").
			WithHint("drop ordered:, or write rules of two agents with probabilities after @"))
	}
	rules := 0
	for _, r := range reactions {
		rules++
		if r.Alone {
			rules += len(b.states) - 1
		}
	}
	if rules > MaxRules {
		b.Fail(TooMany(MaxRules, "rules"))
	}
	if b.err != nil {
		return
	}

	b.rateFactor = new(big.Rat).Inv(largestTotal(reactions))
	for _, r := range reactions {
		chance := new(big.Rat).Mul(r.rate(), b.rateFactor)
		if !r.Alone {
			b.Rule(Rule{r.Left, r.Right, chance})
			continue
		}
		for partner := range b.states {
			rule := Rule{[2]State{r.Left[0], partner}, [2]State{r.Right[0], partner}, chance}
			if partner == r.Left[0] {
				rule.Probability = new(big.Rat).Add(chance, chance)
			}
			b.Rule(rule)
		}
	}
}

// largestTotal returns the highest sum of rates that any pair has, or 1 if that is more. A pair
// with no reaction of its own has at most twice the rate of one of its agents.
func largestTotal(reactions []Reaction) *big.Rat {
	alone, together := map[State]*big.Rat{}, map[Pair]*big.Rat{}
	for _, r := range reactions {
		if r.Alone {
			alone[r.Left[0]] = sum(alone[r.Left[0]], r.rate())
		} else {
			pair := MakePair(r.Left[0], r.Left[1])
			together[pair] = sum(together[pair], r.rate())
		}
	}

	largest := certain
	consider := func(total *big.Rat) {
		if total.Cmp(largest) > 0 {
			largest = total
		}
	}
	for _, rate := range alone {
		consider(sum(rate, rate))
	}
	for pair, rate := range together {
		consider(sum(rate, alone[pair.A], alone[pair.B]))
	}
	return largest
}

// sum counts nil as 0.
func sum(terms ...*big.Rat) *big.Rat {
	total := new(big.Rat)
	for _, term := range terms {
		if term != nil {
			total.Add(total, term)
		}
	}
	return total
}

// CheckSides refuses a rule unless one agent changes, or two do.
func CheckSides(left, right int) *fault.Input {
	switch {
	case left > 2 || right > 2:
		return fault.Inputf("only two agents meet, and this side has more").
			WithHint("split the reaction into steps of two agents, as in X + X -> D + W and then " +
				"D + Y -> …, and even out the sides with a fuel or a waste state such as W")
	case left > right:
		return fault.Inputf("this rule loses an agent, but the number of agents never changes").
			WithHint("add a waste state that never reacts, as in A + B -> C + W or A -> W")
	case left < right:
		return fault.Inputf("this rule gains an agent, but the number of agents never changes").
			WithHint("add a fuel state to the left side and to input:, as in A + F -> B + C " +
				"or F -> A")
	}
	return nil
}

// ProbabilityInNetwork is the fault of an @ beside reactions.
func ProbabilityInNetwork() *fault.Input {
	return fault.Inputf("a rate or a rule of one agent makes this a reaction network, which has " +
		"no probabilities").
		WithHint("give this rule a rate instead, as in ->{0.5}")
}

// CheckRates refuses a rule unless it has no rate, or one for each direction.
func CheckRates(rates int, twoWay bool) *fault.Input {
	switch {
	case twoWay && rates != 0 && rates != 2:
		return fault.Inputf("a rule that goes both ways has two rates").
			WithHint("give the forward rate first, as in <=>{2, 0.5}")
	case !twoWay && rates > 1:
		return fault.Inputf("a rule that goes one way has one rate").
			WithHint("write 0.5 with a point")
	}
	return nil
}

var (
	rateLabel    = regexp.MustCompile(`(?i)^(|[kr].*|c\d*|λ|lambda|forward|back|backward)$`)
	reverseLabel = regexp.MustCompile(`(?i)^(k?_?(r|rev|reverse|b|back|backward|off|-1?))$`)
)

// CheckRateLabel refuses a name before a rule's first or second rate that says it is something
// else.
func CheckRateLabel(label string, index int) *fault.Input {
	switch {
	case !rateLabel.MatchString(label):
		return fault.Inputf("brackets hold a rate, and %.40s does not look like one", label).
			WithHint("write [k = 0.5] for a rate, or @ 0.5 for a probability")
	case index == 0 && label != "r" && reverseLabel.MatchString(label):
		return fault.Inputf("the forward rate comes first, and %s looks like the reverse one", label).
			WithHint("write [kf = 2, kr = 0.5], or no names")
	}
	return nil
}
