package view

import (
	"fmt"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// fact is something true of every configuration in a stage.
type fact struct {
	words     string
	conjuncts []string // the same in the paper's logic; nil if that would be long
}

const and, or = " ∧ ", " ∨ "

// maxFacts bounds a description. What is left out only makes it weaker, never false.
const maxFacts = 12

// describer covers the pairs that a region lacks with a few facts, greedily.
type describer struct {
	*protocol.Protocol
	apart *protocol.Region // among the region's states: the pairs that it lacks
	open  *protocol.Region // those that no fact covers yet
	facts []fact
}

// describe says how a region differs from a larger one. For given = nil that is all pairs.
func describe(p *protocol.Protocol, region, given *protocol.Region) []fact {
	n, states := len(p.States), region.States()
	d := describer{Protocol: p, apart: protocol.NewRegion(n)}
	for q := range states.All() {
		d.apart.Row(q).Union(states)
	}
	d.apart.Subtract(region)

	d.open = d.apart.Clone()
	absent := states.Complement(n)
	if given != nil {
		absent.Intersect(given.States())
		for q := range states.All() {
			d.open.Row(q).Intersect(given.Row(q))
		}
	}

	d.absence(absent, states)
	return d.coverAll()
}

func (d *describer) coverAll() []fact {
	for len(d.facts) < maxFacts {
		seed, found := d.firstOpen()
		if !found {
			break
		}
		d.coverAround(seed)
	}
	d.singles()

	if left := len(slices.Collect(d.open.Pairs())); left > 0 {
		d.facts = append(d.facts, fact{words: counted(left, "more pair") + " never meet"})
	}
	return d.facts
}

// firstOpen returns an open pair of two different states.
func (d *describer) firstOpen() (protocol.Pair, bool) {
	for pair := range d.open.Pairs() {
		if pair.A != pair.B {
			return pair, true
		}
	}
	return protocol.Pair{}, false
}

// literals fills a format, such as "¬%s", with the name of each state.
func (d *describer) literals(states bitset.Set, format string) (conjuncts []string) {
	for q := range states.All() {
		conjuncts = append(conjuncts, fmt.Sprintf(format, d.Name(q)))
	}
	return conjuncts
}

// noneOf says that some states are empty.
func (d *describer) noneOf(states bitset.Set) string {
	if states.Count() > 3 {
		return "none of " + stateList(d.Protocol, states)
	}
	return "no " + strings.Join(stateRuns(d.Protocol, states), ", no ")
}

// absence names the absent states or the present ones, whichever is shorter.
func (d *describer) absence(absent, present bitset.Set) {
	if absent.Empty() {
		return
	}
	words := d.noneOf(absent)
	if only := "only " + stateList(d.Protocol, present); len(only) < len(words) {
		words = only
	}
	d.facts = append(d.facts, fact{words, d.literals(absent, "¬%s")})
}

// each says how many agents every one of the states has.
func each(p *protocol.Protocol, howMany string, states bitset.Set) string {
	if states.Count() > 1 {
		howMany += " each of"
	}
	return howMany + " " + stateList(p, states)
}

// atMostOne is the paper's formula for a state without a second agent.
const atMostOne = "(¬%s ∨ %[1]s!)"

// singles covers the pairs of a state with itself.
func (d *describer) singles() {
	lone := bitset.New(len(d.States))
	for q := range d.States {
		if self := (protocol.Pair{A: q, B: q}); d.open.Has(self) {
			lone.Add(q)
			d.open.Remove(self)
		}
	}
	if lone.Empty() {
		return
	}
	words := each(d.Protocol, "at most one", lone)
	d.facts = append(d.facts, fact{words, d.literals(lone, atMostOne)})
}

// sides are two sets of states, and stand for the pairs between them. Equal sets make a clique.
type sides struct{ left, right bitset.Set }

func (s sides) isClique() bool { return s.left.Equal(s.right) }

// coverAround adds the fact that covers the most open pairs along with the seed.
func (d *describer) coverAround(seed protocol.Pair) {
	candidates := []sides{
		d.biclique(seed.A), d.biclique(seed.B), d.clique(seed, true), d.clique(seed, false),
	}
	var best sides
	var covered []protocol.Pair
	for _, candidate := range candidates {
		if pairs := d.openBetween(candidate); len(pairs) > len(covered) {
			best, covered = candidate, pairs
		}
	}

	for _, pair := range covered {
		d.open.Remove(pair)
	}
	if !d.coverStray(best) {
		d.facts = append(d.facts, d.wording(best))
	}
}

// coverStray reports whether one side is a single state whose pair with itself is all that is
// still open. If so, it says in one fact that the state meets neither itself nor the other side.
func (d *describer) coverStray(s sides) bool {
	if _, more := d.firstOpen(); more {
		return false
	}
	open := slices.Collect(d.open.Pairs())
	if len(open) != 1 {
		return false
	}

	stray := open[0].A
	if s.right.Has(stray) {
		s.left, s.right = s.right, s.left
	}
	if s.left.Count() != 1 || !s.left.Has(stray) {
		return false
	}

	d.open.Remove(open[0])
	words := fmt.Sprintf("at most one %s, and %s with it", d.Name(stray), d.noneOf(s.right))
	conjuncts := d.exclusions(s)
	if conjuncts != nil {
		conjuncts = append(conjuncts, d.literals(s.left, atMostOne)...)
	}
	d.facts = append(d.facts, fact{words, conjuncts})
	return true
}

// biclique returns the states that never meet q's strangers, and those strangers.
func (d *describer) biclique(q protocol.State) sides {
	right := d.open.Row(q).Clone()
	right.Remove(q)
	left := right.Complement(len(d.States))
	for stranger := range right.All() {
		left.Intersect(d.apart.Row(stranger))
	}
	return sides{left, right}
}

// clique returns, twice, states no two of which meet. With single set, none has two agents either.
func (d *describer) clique(seed protocol.Pair, single bool) sides {
	members := bitset.New(len(d.States))
	for _, q := range slices.AppendSeq([]int{seed.A, seed.B}, d.apart.Row(seed.A).All()) {
		if members.SubsetOf(d.apart.Row(q)) && (!single || d.apart.Row(q).Has(q)) {
			members.Add(q)
		}
	}
	if !members.Has(seed.A) || !members.Has(seed.B) {
		clear(members)
	}
	return sides{members, members}
}

func (d *describer) allSingle(states bitset.Set) bool {
	return !slices.ContainsFunc(slices.Collect(states.All()), func(q int) bool {
		return !d.apart.Row(q).Has(q)
	})
}

// openBetween lists the open pairs that a fact about the sides would cover.
func (d *describer) openBetween(s sides) (pairs []protocol.Pair) {
	isClique := s.isClique()
	single := isClique && d.allSingle(s.left)
	for a := range s.left.All() {
		for b := range s.right.All() {
			pair := protocol.MakePair(a, b)
			counts := !isClique || a < b || a == b && single
			if counts && d.open.Has(pair) {
				pairs = append(pairs, pair)
			}
		}
	}
	return pairs
}

// exclusions has a clause for each two states of the sides, or is nil if that would be long.
func (d *describer) exclusions(s sides) (clauses []string) {
	if s.left.Count()*s.right.Count() > 9 {
		return nil
	}
	for a := range s.left.All() {
		for b := range s.right.All() {
			if !s.isClique() || a < b {
				clauses = append(clauses, "(¬"+d.Name(a)+or+"¬"+d.Name(b)+")")
			}
		}
	}
	return clauses
}

func (d *describer) wording(s sides) fact {
	left, right := stateList(d.Protocol, s.left), stateList(d.Protocol, s.right)
	words := left + " never meet " + right
	switch {
	case s.isClique() && d.allSingle(s.left):
		return fact{words: "at most one of " + left}
	case s.isClique():
		words = "only one kind among " + left
	case s.left.Count() == 1 && s.right.Count() == 1:
		words = left + " and " + right + " never meet"
	case s.left.Count() == 1:
		words = left + " never meets " + right
	}
	return fact{words, d.exclusions(s)}
}

func factWords(facts []fact) []string {
	var words []string
	for _, f := range facts {
		words = append(words, f.words)
	}
	return words
}

// factFormula writes facts as in the paper's Figure 1, or returns "" if that would be long.
func factFormula(facts []fact) string {
	var conjuncts []string
	for _, f := range facts {
		if f.conjuncts == nil {
			return ""
		}
		conjuncts = append(conjuncts, f.conjuncts...)
	}
	text := strings.Join(conjuncts, and)
	switch {
	case text == "" || len([]rune(text)) > 44:
		return ""
	case len(conjuncts) == 1:
		return "□" + text
	}
	return "□(" + text + ")"
}
