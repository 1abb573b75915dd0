package simulate

import (
	"math"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/solve/sample"
)

// The cost model, in skips of a small protocol.
const (
	drawCost      = 5 // one hypergeometric or binomial draw
	collisionCost = 5
)

// batcher follows Berenbrink, Hammer, Kaaser, Meyer, Penschuck and Tran (ESA 2020). Interactions
// between agents that the batch has not touched yet are only counted, and drawn together at its
// end. One that involves a touched agent is a collision, and is played out on the spot.
//
// Unlike theirs, a batch has a fixed length and finds its collisions by thinning. That needs no
// logarithms of factorials, and lets a batch stop exactly at a limit.
type batcher struct {
	pool, known urn   // agents whose state is still as at the batch's start, and the others
	pending     int64 // interactions that were counted, whose agents are still in the pool
	flipped     uint8 // 1 if a rule of the batch has changed how many agents output true

	initiators, responders []int64 // see drawFromPool
}

type urn struct {
	counts []int64
	size   int64
}

func (u *urn) put(q protocol.State, n int64) {
	u.counts[q] += n
	u.size += n
}

// fewStates is up to where a loop over all states is cheaper than one whose end is mispredicted.
const fewStates = 8

// take removes the agent with the given rank.
func (u *urn) take(rank int64) protocol.State {
	q := 0
	if len(u.counts) <= fewStates {
		for _, count := range u.counts {
			rank -= count
			q += int(rank>>63) + 1 // while the rank is not negative
		}
	} else {
		for ; rank >= u.counts[q]; q++ {
			rank -= u.counts[q]
		}
	}

	u.put(q, -1)
	return q
}

func (r *runner) finishCost() float64 {
	return drawCost*float64(len(r.present)*len(r.present)) + float64(len(r.Final))/4
}

// balancedLength is the cheapest length of a batch. It has about 2·length²/n collisions, which
// then cost as much as its draws.
func (r *runner) balancedLength() float64 {
	return math.Sqrt(r.finishCost() / collisionCost * r.n / 2)
}

// safeLength is the most interactions within which the run cannot end. Inside a batch, the time of
// its end would be unknown.
func (r *runner) safeLength() float64 {
	var margin int64
	for _, h := range r.active {
		margin = max(margin, r.supply(h.Pair))
	}
	for _, region := range r.stops {
		margin = min(margin, r.distance(region))
	}
	return math.Floor(min(float64(margin)/2, r.remaining()))
}

// batchLength returns the length of a batch that is safe and cheaper than skipping, or 0.
func (r *runner) batchLength(chance float64) int64 {
	forced := r.options.mode == batchesWherePossible
	if !forced && (r.n < 1000 || r.options.mode == skipsOnly) {
		return 0
	}
	worthwhile := func(length float64) bool {
		collisions := 2 * length * length / r.n
		return forced || length*chance*r.skipCost() > r.finishCost()+collisionCost*collisions
	}

	length := r.balancedLength()
	if !worthwhile(length) {
		return 0
	}
	length = math.Floor(min(length, r.safeLength()))
	if !worthwhile(length) {
		return 0
	}
	return int64(length)
}

func (r *runner) batch(length int64) {
	r.beginBatch()
	r.Interactions.add(float64(length))
	r.steps += r.finishCost()

	// The chance of a collision, times n(n−1), only grows with the number of agents touched.
	n := int64(r.n)
	risk := func(touched int64) float64 { return float64(touched) * float64(2*n-touched-1) }
	ceiling := risk(2 * length)
	rate := sample.Rate(ceiling / (r.n * (r.n - 1)))

	for left := length; ; left-- {
		free := r.random.Failures(rate)
		if free >= float64(left) {
			r.pending += left
			break
		}
		r.pending += int64(free)
		left -= int64(free)

		touched := 2*r.pending + r.known.size
		if x := r.random.Float() * ceiling; x < risk(touched) {
			r.collide(x < float64(touched)*float64(touched-1))
		} else {
			r.pending++
		}
	}

	r.resolvePending()
	r.finishBatch()
}

// beginBatch puts all agents into the pool.
func (r *runner) beginBatch() {
	r.pool = urn{r.Final, int64(r.n)}
	if r.known.counts == nil {
		byState := func() []int64 { return make([]int64, len(r.Final)) }
		r.known.counts, r.waiting.counts, r.next.counts = byState(), byState(), byState()
		r.initiators, r.responders = byState(), byState()
	}
}

// finishBatch returns the touched agents to the configuration.
func (r *runner) finishBatch() {
	occupied := 0
	for q, count := range r.known.counts {
		r.Final[q] += count
		r.known.counts[q] = 0
		if r.Final[q] > 0 {
			occupied++
		}
	}
	r.known.size = 0

	r.stale = r.lonely || occupied != len(r.present)
	for _, q := range r.present {
		r.stale = r.stale || r.Final[q] < 2
	}

	if r.flipped != 0 {
		r.LastOutputChange, r.Rounded, r.flipped = r.Interactions, true, 0
	}
}

func (r *runner) collide(bothTouched bool) {
	r.steps += collisionCost
	a, b := r.takeTouched(), 0
	if bothTouched {
		b = r.takeTouched()
	} else {
		b = r.takeFresh()
	}
	a, b = r.interact(a, b)
	r.known.put(a, 1)
	r.known.put(b, 1)
}

func (r *runner) takeFresh() protocol.State { return r.pool.take(r.random.Below(r.pool.size)) }

// takeTouched picks a touched agent. If its interaction is pending, that is played out first.
func (r *runner) takeTouched() protocol.State {
	rank := r.random.Below(2*r.pending + r.known.size)
	if rank < r.known.size {
		return r.known.take(rank)
	}
	r.pending--
	a, b := r.interact(r.takeFresh(), r.takeFresh())
	if rank&1 == 0 {
		a, b = b, a
	}
	r.known.put(b, 1)
	return a
}

func (r *runner) interact(a, b protocol.State) (protocol.State, protocol.State) {
	index := r.index[a*len(r.Final)+b]
	o := &r.outcomes[index]
	if o.random {
		return r.interactAtRandom(a, b)
	}

	r.flipped |= o.flips
	first, second := o.result.A, o.result.B
	if index == 0 {
		first, second = a, b
	}
	return first, second
}

func (r *runner) interactAtRandom(a, b protocol.State) (protocol.State, protocol.State) {
	h := r.on(a, b)
	i := r.choose(h, r.random.Float())
	if i > h.last {
		return a, b
	}

	r.flipped |= r.flips[i]
	result := r.Protocol.Transitions[i].Result
	return result.A, result.B
}

// drawFromPool removes agents at random. It says, by position in the list of present states, how
// many each gave.
func (r *runner) drawFromPool(agents int64, drawn []int64) {
	counts, rest := r.pool.counts, r.pool.size
	r.pool.size -= agents

	for i, q := range r.present {
		drawn[i] = agents
		if counts[q] < rest {
			drawn[i] = r.random.Hypergeometric(rest, counts[q], agents)
		}
		rest -= counts[q]
		agents -= drawn[i]
		counts[q] -= drawn[i]
	}
}

func (r *runner) resolvePending() {
	r.drawFromPool(r.pending, r.initiators)
	r.pending = 0

	for i := len(r.present) - 1; i >= 0; i-- {
		if r.initiators[i] > 0 {
			r.meetPool(r.present[i], r.initiators[i], &r.known)
		}
	}
}

// meetPool lets some agents of one state each meet one from the pool. They go to the given urn,
// and their partners become known.
func (r *runner) meetPool(a protocol.State, agents int64, after *urn) {
	r.drawFromPool(agents, r.responders)
	for j, b := range r.present {
		if r.responders[j] > 0 {
			r.interactMany(a, b, r.responders[j], after)
		}
	}
}

func (r *runner) interactMany(a, b protocol.State, meetings int64, after *urn) {
	if h := r.on(a, b); h != nil {
		for i, unclaimed := h.first, 1.0; i <= h.last; i++ {
			t := &r.Protocol.Transitions[i]
			fired := meetings
			if t.Probability < unclaimed {
				fired = r.random.Binomial(meetings, t.Probability/unclaimed)
			}

			if fired > 0 {
				r.share(t, a, fired, after)
				r.flipped |= r.flips[i]
				meetings -= fired
			}
			unclaimed -= t.Probability
		}
	}
	after.put(a, meetings)
	r.known.put(b, meetings)
}

// share hands out the results of a rule that fired many times. Those of the agents in state a go
// to the given urn. The lower state becomes the lower result, and a coin breaks a tie.
func (r *runner) share(t *protocol.Transition, a protocol.State, fired int64, after *urn) {
	lower := fired
	switch {
	case after == &r.known: // then it does not matter who gets which
	case a != t.Head.A:
		lower = 0
	case a == t.Head.B:
		lower = r.random.Binomial(fired, 0.5)
	}

	after.put(t.Result.A, lower)
	after.put(t.Result.B, fired-lower)
	r.known.put(t.Result.B, lower)
	r.known.put(t.Result.A, fired-lower)
}
