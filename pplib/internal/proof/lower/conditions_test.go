package lower

import (
	"fmt"
	"maps"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/protocoltest"
	"ppnb/pplib/internal/proof/complexity"
)

// This file restates the conditions of docs/lower-bounds.md, and holds the checker to them on
// certificates drawn at random. Most of those are bad.

// sparse returns a protocol of four states with few rules, so that many facts hold. The order of
// its states is not that of their names.
func sparse(t *testing.T, seed uint64) *protocol.Protocol {
	random := rand.New(rand.NewPCG(seed, 6))
	name := func() string { return string(rune('A' + random.IntN(4))) }

	rules := []string{"D D -> D D", "A A -> A A"}
	for range 1 + random.IntN(4) {
		head := name() + " " + name()
		for range 1 + random.IntN(3)/2 {
			rules = append(rules, fmt.Sprint(head, " -> ", name(), " ", name()))
		}
	}

	spec := protocoltest.Spec{Inputs: "C B", Rules: strings.Join(rules, "; ")}
	if random.IntN(4) > 0 {
		spec.True = name() + " " + name()
	}
	if random.IntN(2) == 0 {
		spec.Leaders = name()
	}
	return spec.Build(t)
}

// disturbed returns the example's runs with one more rule, and with the facts that still hold.
func (e example) disturbed(t *testing.T, random *rand.Rand) *Runs {
	p, _ := e.build(t)
	name := func() string { return p.States[random.IntN(len(p.States))] }
	head := name() + " " + name()
	if strings.Contains(e.Rules, "@") {
		head = "S S" // the barrier's I S has no probability to spare
	}
	p, data := e.plusRules(fmt.Sprint(head, " -> ", name(), " ", name())).build(t)

	proof, _ := Unmarshal(p, data)
	r, _ := NewRuns(NewBudget(t.Context(), MaxWork), p, Ends{}, proof.Family, nil)
	for _, fact := range proof.Facts {
		_ = r.learn(fact)
	}
	return r
}

// trial is a family with a source of certificates about it.
type trial struct {
	*Runs
	t        *testing.T
	random   *rand.Rand
	verdicts map[string]map[bool]int
}

func eachTrial(t *testing.T, try func(trial)) {
	verdicts := map[string]map[bool]int{}
	random, examples := rand.New(rand.NewPCG(0, 7)), goodExamples()
	tryOn := func(runs *Runs) {
		for range 10 {
			try(trial{runs, t, random, verdicts})
		}
	}

	for seed := range seeds(1000) {
		tryOn(runsWithGuesses(t, sparse(t, seed), seed, 8))
	}
	for _, name := range slices.Sorted(maps.Keys(examples)) {
		for range seeds(40) {
			tryOn(examples[name].disturbed(t, random))
		}
	}

	for name, counts := range verdicts {
		if min(counts[true], counts[false]) < 5 {
			t.Errorf("%s: the sample is one-sided: %v", name, counts)
		}
	}
}

func (c trial) expect(name string, argument any, err error, holds bool) {
	if (err == nil) != holds {
		c.t.Fatalf("%s, %v: %s of %+v: got %v",
			protocoltest.Describe(c.Protocol), c.Family, name, argument, err)
	}
	if c.verdicts[name] == nil {
		c.verdicts[name] = map[bool]int{}
	}
	c.verdicts[name][holds]++
}

// someStates draws a set, mostly from the states that pass a test.
func (c trial) someStates(likely func(protocol.State) bool) bitset.Set {
	states := bitset.New(len(c.Base))
	for q := range c.Base {
		states.Put(q, likely(q) && c.random.IntN(2) == 0 || c.random.IntN(16) == 0)
	}
	return states
}

func (c trial) someCount() Weights {
	count := CountOf(c.Protocol, c.someStates(c.restless))
	for q := range count {
		count[q] *= 1 + c.random.Int64N(2)
	}
	return count
}

func (c trial) rare(q protocol.State) bool     { return !c.MayGrow(q) }
func (c trial) restless(q protocol.State) bool { return !c.MayRest(q) }

func (c trial) allStates(states bitset.Set, test func(protocol.State) bool) bool {
	return all(slices.Collect(states.All()), test)
}

// allPairs tries the pairs of the region, each both ways round.
func (c trial) allPairs(test func(a, b protocol.State) bool) bool {
	return all(slices.Collect(c.Region.Pairs()), func(pair protocol.Pair) bool {
		return test(pair.A, pair.B) && test(pair.B, pair.A)
	})
}

func all[T any](items []T, test func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !test(item) })
}

// meeting returns the sign of the mean change when two states meet, and whether a rule adds.
func (c trial) meeting(w Weights, a, b protocol.State) (mean int, canRise bool) {
	sum := new(big.Rat)
	for _, t := range c.Protocol.TransitionsOn(protocol.MakePair(a, b)) {
		change := big.NewRat(w.Change(t), 1)
		canRise = canRise || change.Sign() > 0
		sum.Add(sum, change.Mul(change, c.Protocol.Chance(t)))
	}
	return sum.Sign(), canRise
}

func TestConditionsOfCounts(t *testing.T) {
	eachTrial(t, func(c trial) {
		count, rare := c.someCount(), c.someStates(c.rare)
		scarce := func(q protocol.State) bool { return count[q] > 0 || rare.Has(q) }
		isCount := count.Support().Meets(c.Makeable) && c.allStates(count.Support(), c.restless)
		isData := isCount && c.allStates(rare, c.rare)
		loweredOnlyBy := func(test func(head protocol.Pair) bool) bool {
			return all(c.Live, func(t protocol.Transition) bool {
				return count.Change(t) >= 0 || test(t.Head)
			})
		}

		countdown := &Countdown{count, rare}
		for class, test := range map[complexity.Class]func(protocol.Pair) bool{
			complexity.NLogN:     func(protocol.Pair) bool { return true },
			complexity.Quadratic: func(h protocol.Pair) bool { return scarce(h.A) && scarce(h.B) },
			complexity.QuadraticLog: func(h protocol.Pair) bool {
				return scarce(h.A) && scarce(h.B) && h.Meets(rare)
			},
			complexity.Cubic: func(h protocol.Pair) bool { return rare.Has(h.A) && rare.Has(h.B) },
		} {
			holds := isData && loweredOnlyBy(test)
			c.expect("countdown "+class.String(), countdown, c.Check(countdown, class), holds)
		}

		endless := &Endless{count}
		neverFalls := loweredOnlyBy(func(protocol.Pair) bool { return false })
		c.expect("endless", endless, c.Check(endless, complexity.Factorial), isCount && neverFalls)

		barrier := &Barrier{count, rare}
		rises := c.allPairs(func(a, b protocol.State) bool {
			mean, _ := c.meeting(count, a, b)
			return count[a] == 0 || scarce(b) || mean > 0
		})
		c.expect("barrier", barrier, c.Check(barrier, complexity.Exponential), isData && rises)
	})
}

func TestConditionsOfFairWalks(t *testing.T) {
	eachTrial(t, func(c trial) {
		v := make(Weights, len(c.Base))
		for q := range v {
			v[q] = c.random.Int64N(3) - 1
		}
		walk := &FairWalk{v}

		isFair := dot(v, c.Step) == 0 && c.allPairs(func(a, b protocol.State) bool {
			mean, _ := c.meeting(v, a, b)
			return mean == 0
		})
		c.expect("fairness", walk, walk.checkFair(c.Runs), isFair)

		endsApart := c.allPairs(func(a, b protocol.State) bool {
			return v[a]*v[b] > 0 || !c.MayRestTogether(a, b)
		})
		c.expect("ends", walk, walk.checkEnds(c.Runs), endsApart)
	})
}

func TestConditionsOfLateChanges(t *testing.T) {
	eachTrial(t, func(c trial) {
		potential, rare := c.someCount(), c.someStates(c.rare)
		isFew := func(q protocol.State) bool { return potential[q] > 0 || rare.Has(q) }
		wrong := c.someStates(func(q protocol.State) bool { return !isFew(q) })
		inCrowd := func(q protocol.State) bool { return !isFew(q) && !wrong.Has(q) }
		active, x := potential.Support(), CountOf(c.Protocol, wrong)
		a := &Weed{LateChange{potential, wrong, rare}}

		dwindles := c.allStates(active, c.restless) && dot(potential, c.Step) > 0 &&
			all(c.Live, func(t protocol.Transition) bool {
				change := potential.Change(t)
				return change == 0 || change < 0 && isFew(t.Head.A) && isFew(t.Head.B)
			})
		c.expect("condition 1", a, a.checkPotential(c.Runs), dwindles)

		mustEmpty := func(q protocol.State) bool { return c.restless(q) && !isFew(q) }
		lingers := c.allStates(wrong, mustEmpty) && c.allStates(rare, c.rare) &&
			all(c.Live, func(t protocol.Transition) bool {
				return x.Change(t) >= 0 || isFew(t.Head.A) || isFew(t.Head.B)
			})
		c.expect("condition 2", a, a.checkSlowRemoval(c.Runs), lingers)

		fills := c.allPairs(func(q, busy protocol.State) bool {
			var partners []protocol.State
			for partner := range c.Base {
				if _, canRise := c.meeting(x, q, partner); canRise && isFew(partner) {
					partners = append(partners, partner)
				}
			}
			return !inCrowd(q) || !active.Has(busy) || !c.mayGrowWithout(partners, q, busy)
		})
		c.expect("condition 3", a, a.checkFilling(c.Runs), fills)

		spreads := c.allPairs(func(weed, q protocol.State) bool {
			_, canRise := c.meeting(x, weed, q)
			return !wrong.Has(weed) || !inCrowd(q) || canRise
		})
		c.expect("spreading", a, a.checkSpreading(c.Runs), spreads)
	})
}

func TestConditionsOfStarts(t *testing.T) {
	eachTrial(t, func(c trial) {
		p, step := c.Protocol, c.StepStates()
		showsBoth := func(states bitset.Set) bool {
			return !p.HasOutputs() || showsBothOutputs(p, states)
		}

		crowd := slices.Clone(c.Step)
		for q := range crowd {
			crowd[q] *= 2
		}
		err := c.Check(&Untouched{}, complexity.NLogN)
		c.expect("untouched", nil, err, !p.Silent(crowd) && showsBoth(c.Makeable))

		needles, config, fires := &Needles{}, protocol.Config(p.Initial(c.Family.At(100))), true
		start := slices.Clone(config)
		for i := c.random.IntN(4); i > 0 && len(c.Live) > 0; i-- {
			rule, times := c.Live[c.random.IntN(len(c.Live))], 1+c.random.Int64N(3)
			needles.Run = append(needles.Run, Firing{rule.Head, rule.Result, times})
			for range times {
				fires = fires && config.Enables(rule.Head)
				config.Fire(rule)
			}
		}

		end, err := needles.replay(c.Runs)
		c.expect("replay", needles, err, fires)
		for q := range end {
			if !step.Has(q) && end[q] != config[q] {
				t.Fatalf("%s: %v ends in %v", protocoltest.Describe(p), needles.Run, end)
			}
		}

		waits := !p.Silent(start) && all(p.Transitions, func(t protocol.Transition) bool {
			return !start.Enables(t.Head) || !t.Head.Meets(step)
		})
		holds := waits && fires && showsBoth(config.Support())
		c.expect("needles", needles, c.Check(needles, complexity.Quadratic), holds)
	})
}

func TestConditionsOfMeetings(t *testing.T) {
	agree := func(twins ...Twin) int {
		return len(slices.DeleteFunc(twins, func(twin Twin) bool { return !twin.Agrees() }))
	}

	eachTrial(t, func(c trial) {
		coupling := NewCoupling(c.Budget, c.Protocol)
		state := func() protocol.State { return c.random.IntN(len(c.Base)) }
		weights, total := TwinWeights{}, c.random.Int64N(3)
		for range 2 + c.random.IntN(8) {
			weights[Twin{state(), state()}] = c.random.Int64N(3)
		}

		holds := true
		for a, ofA := range weights {
			for b, ofB := range weights {
				holds = holds && (ofA+ofB > total || all(coupling.Meet(a, b), func(to [2]Twin) bool {
					first, hasFirst := weights[to[0]]
					second, hasSecond := weights[to[1]]
					return hasFirst && hasSecond && first+second <= ofA+ofB &&
						(ofA+ofB > 0 || agree(to[0], to[1]) >= agree(a, b))
				}))
			}
		}
		messenger := &Messenger{Potential: weights}
		c.expect("meetings", weights, messenger.checkMeetings(coupling, total), holds)
	})
}
