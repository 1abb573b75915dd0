package simulate

import (
	"math"

	"ppnb/pplib/internal/model/protocol"
)

// longFrom is the largest population without long batches. Smaller runs are quick anyway, and so
// their seeds keep giving the runs that they gave in the first release.
const longFrom = 1e8

// linkCost is the work of one link, in skips of a small protocol.
const linkCost = 10

// longBatcher draws about n^(2/3) interactions at once, where a short batch has about √n.
// docs/simulation.md shows that this is exact.
//
// An interaction has two slots. The batch first draws how many slots each agent fills. An agent
// with several is busy, and a meeting of two busy agents is a link. Links are rare, and their
// agents are followed one by one. All other agents are only counted.
type longBatcher struct {
	bySlots   []int64 // how many agents fill exactly so many slots, and are not followed
	busySlots int64   // the slots of busy agents that are in no link yet

	followed []protocol.State
	open     []int    // for each slot of a followed agent that is in no link yet: that agent
	meetings [][2]int // of followed agents

	waiting, next urn // the counted agents that have a further meeting, now and after this round
}

// longCost is the work of a long batch apart from its links. Most have three rounds.
func (r *runner) longCost() float64 { return 3*r.finishCost() + 10*drawCost }

// longBatchLength returns the mean and the greatest length of a long batch that is safe, and
// cheaper than the other ways to advance. Both are 0 if there is none.
func (r *runner) longBatchLength(chance float64) (mean, most float64) {
	if r.n <= longFrom {
		return 0, 0
	}

	// With λ slots for each agent there are about n·λ³/2 links. This λ balances them against the
	// rest of the work.
	slotsEach := math.Cbrt(r.longCost() / linkCost / r.n)
	most = r.safeLength()
	mean = min(slotsEach*r.n/2, 0.9*most)

	shortPrice := 2 * r.finishCost() / r.balancedLength()
	if r.longCost() >= mean*min(shortPrice, chance*r.skipCost()) {
		return 0, 0
	}
	return mean, most
}

func (r *runner) longBatch(mean, most float64) {
	r.beginBatch()
	length := r.drawSlots(2*mean/r.n, int64(most))
	links := r.drawLinks(length)

	idle := r.playLinks(links)
	r.playRounds()

	r.Interactions.add(float64(length - idle))
	r.steps += r.longCost() + linkCost*float64(links)
	r.finishBatch()
}

// drawSlots gives each agent a Poisson number of slots, until they make up a whole number of
// interactions within the limit. It returns that number.
func (r *runner) drawSlots(slotsEach float64, most int64) int64 {
	for {
		r.bySlots = r.bySlots[:0]
		slots := int64(0)
		for agents := int64(r.n); agents > 0; {
			more := r.random.Binomial(agents, chanceOfMore(slotsEach, len(r.bySlots)))
			r.bySlots = append(r.bySlots, agents-more)
			slots += more
			agents = more
		}

		if slots > 0 && slots%2 == 0 && slots/2 <= most {
			r.busySlots = slots - r.bySlots[1]
			return slots / 2
		}
	}
}

// chanceOfMore is the chance that a Poisson variable is above k, given that it is at least k.
func chanceOfMore(mean float64, k int) float64 {
	odds := 0.0
	for term := mean / float64(k+1); odds+term > odds; term *= mean / float64(k+1) {
		odds += term
		k++
	}
	return odds / (1 + odds)
}

// drawLinks spreads the busy slots over the interactions, and counts those that get two.
func (r *runner) drawLinks(length int64) int64 {
	first := r.random.Hypergeometric(2*length, r.busySlots, length)
	return r.random.Hypergeometric(length, first, r.busySlots-first)
}

// playLinks plays out all meetings of the agents in links, in a random order. It returns how many
// links join an agent to itself, and so are no interactions.
func (r *runner) playLinks(links int64) (idle int64) {
	r.followed, r.open, r.meetings = r.followed[:0], r.open[:0], r.meetings[:0]
	for range links {
		u, v := r.takeBusySlot(), r.takeBusySlot()
		if u == v {
			idle++
		} else {
			r.addMeeting(u, v)
		}
	}
	for _, u := range r.open {
		r.addMeeting(u, r.follow(1))
	}

	for _, m := range r.meetings {
		u, v := &r.followed[m[0]], &r.followed[m[1]]
		// As in share, the lower state becomes the lower result, and a coin breaks a tie.
		if *u > *v || *u == *v && r.random.Below(2) == 0 {
			u, v = v, u
		}
		*u, *v = r.interact(*u, *v)
	}
	for _, q := range r.followed {
		r.known.put(q, 1)
	}
	return idle
}

// addMeeting keeps the meetings in a uniformly random order.
func (r *runner) addMeeting(u, v int) {
	last := len(r.meetings)
	r.meetings = append(r.meetings, [2]int{u, v})

	place := r.random.Below(int64(last) + 1)
	r.meetings[place], r.meetings[last] = r.meetings[last], r.meetings[place]
}

// takeBusySlot picks one at random, and returns its agent, who is followed from then on.
func (r *runner) takeBusySlot() int {
	rank := r.random.Below(r.busySlots)
	r.busySlots--

	if last := len(r.open) - 1; rank <= int64(last) {
		agent := r.open[rank]
		r.open[rank] = r.open[last]
		r.open = r.open[:last]
		return agent
	}
	rank -= int64(len(r.open))

	slots := 2
	for ; rank >= int64(slots)*r.bySlots[slots]; slots++ {
		rank -= int64(slots) * r.bySlots[slots]
	}
	agent := r.follow(slots)
	for range slots - 1 {
		r.open = append(r.open, agent)
	}
	return agent
}

// follow draws the state of one of the agents with so many slots, and returns its number.
func (r *runner) follow(slots int) int {
	r.bySlots[slots]--
	r.followed = append(r.followed, r.takeFresh())
	return len(r.followed) - 1
}

// playRounds plays out the remaining meetings, each of which has an agent with just one slot. A
// busy agent joins when as many rounds are left as it has slots, and meets one of them in each.
func (r *runner) playRounds() {
	for slots := len(r.bySlots) - 1; slots >= 2; slots-- {
		r.playRound(r.bySlots[slots], &r.next)
		r.waiting, r.next = r.next, r.waiting
		r.bySlots[1] -= r.waiting.size
	}

	// The agents with one slot whom no busy agent meets pair up.
	r.playRound((r.bySlots[1]-r.waiting.size)/2, &r.known)
}

// playRound lets the waiting agents, and some more from the pool, each meet one from the pool.
// They then go to the given urn, and their partners are done.
func (r *runner) playRound(joining int64, after *urn) {
	r.drawFromPool(joining, r.initiators)
	for i, q := range r.present {
		r.waiting.put(q, r.initiators[i])
	}

	for a, agents := range r.waiting.counts {
		if agents > 0 {
			r.meetPool(a, agents, after)
			r.waiting.put(a, -agents)
		}
	}
}
