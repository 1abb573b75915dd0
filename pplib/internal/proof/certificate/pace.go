package certificate

import (
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/sat"
)

// Pace says how many pairs of agents can move a weighted count α, in the shapes that a clock
// covers (Lemma 4). A quicker pace covers fewer shapes.
type Pace int8

const (
	noPace Pace = iota

	// OnePair needs only that a ticking head is enabled, as all paces do.
	OnePair
	// Partnered gives c·α pairs: each weighted state with several agents is in such a head.
	Partnered
	// Mutual gives c·α² pairs: qq ticks for each weighted state q with several agents.
	Mutual
	// Universal gives c·α·n pairs: every pair that is present and has a weighted state ticks.
	Universal
)

// escapes lists the ways in which a shape can fail to keep the pace.
func (pace Pace) escapes(q *Query, w Weights, ticking *protocol.Region) []sat.Lit {
	ways := []sat.Lit{q.noPair(ticking.Has)}
	if pace == Universal {
		idles := func(pair protocol.Pair) bool { return w[pair.A]+w[pair.B] > 0 && !ticking.Has(pair) }
		return append(ways, q.somePair(idles))
	}

	for s := range w.Support().All() {
		partners := ticking.Row(s)
		switch {
		case partners.Has(s): // several agents in s tick among themselves
		case pace == Mutual:
			ways = append(ways, q.Two[s])
		case pace == Partnered:
			ways = append(ways, q.All(q.Two[s], q.empty(partners)))
		}
	}
	return ways
}
