package lower

import (
	"cmp"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Weed gives 2^Ω(n log n). The wrong states spread to the whole crowd, and only a few agents can
// take them back. A late change fills them or, if the potential is 0, the start does.
type Weed struct{ LateChange }

func (*Weed) Name() string { return "weed" }

func (*Weed) classes() []complexity.Class { return []complexity.Class{complexity.Factorial} }

func (a *Weed) check(r *Runs, class complexity.Class) error {
	if err := a.checkSpreading(r); err != nil {
		return err
	}
	if a.Potential.Support().Empty() {
		return cmp.Or(r.requireLoaded(a.Wrong), a.checkSlowRemoval(r))
	}
	return a.LateChange.check(r, class)
}

// checkSpreading makes sure that a wrong agent can put any agent of the crowd wrong.
func (a *Weed) checkSpreading(r *Runs) error {
	p, wrong := r.Protocol, CountOf(r.Protocol, a.Wrong)
	exempt := Union(a.Few(), a.Wrong)
	for weed := range a.Wrong.All() {
		r.Budget.Spend(len(p.States))
		for q := range Without(r.Region.Row(weed), exempt).All() {
			if !wrong.CanRise(p, protocol.MakePair(weed, q)) {
				return flawf("%s does not spread to %s", p.Name(weed), p.Name(q))
			}
		}
	}
	return nil
}
