package paper

import (
	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
)

// enumeration lists Val_S: the valuations of Φ's atoms that satisfy it.
type enumeration struct {
	formula  *Formula
	open     []protocol.State // states with an atom that the literals leave open
	counted  bitset.Set       // states whose atom A! occurs
	current  Valuation
	greatest Valuation // the largest configuration that the choices so far allow
	yield    func(Valuation) bool
}

// valuations calls yield, which must not keep its argument, until it returns false.
func (f *Formula) valuations(states int, yield func(Valuation) bool) {
	e := enumeration{
		formula: f, counted: bitset.New(states), current: f.Literals.clone(),
		greatest: newValuation(states), yield: yield,
	}

	for q := range states {
		mentioned := f.Literals.Present.Has(q) || f.AnyState != nil && f.AnyState.Has(q)
		for _, pairs := range [...]*protocol.Region{f.Disabled, f.AnyPair} {
			if pairs != nil && !pairs.Row(q).Empty() {
				mentioned = true
				if pairs.Row(q).Has(q) {
					e.counted.Add(q)
				}
			}
		}

		switch {
		case f.Literals.Absent.Has(q):
		case f.Literals.One.Has(q):
			e.greatest.raise(q, 1)
		default:
			e.greatest.raise(q, 2)
			if mentioned && !f.Literals.Several.Has(q) {
				e.open = append(e.open, q)
			}
		}
	}

	if !f.hasTooMany(e.current) {
		e.choose(0)
	}
}

// choose tries the counts of the open states from the i-th on. A count of 2 stands for several
// agents, or for any positive number if the atom A! does not occur.
func (e *enumeration) choose(i int) (goOn bool) {
	if !e.formula.hasEnough(e.greatest) {
		return true
	}
	if i == len(e.open) {
		return e.yield(e.current)
	}

	q := e.open[i]
	forced := e.formula.Literals.Present.Has(q)
	goOn = true
	for count := 2; count >= 0 && goOn; count-- {
		if count == 0 && forced || count == 1 && !e.counted.Has(q) {
			continue
		}
		e.assign(q, count)
		if count == 0 || !e.current.pairsUp(q, e.formula.Disabled) {
			goOn = e.choose(i + 1)
		}
	}

	// Leave the state open again.
	e.current.Absent.Remove(q)
	e.current.One.Remove(q)
	e.current.Several.Remove(q)
	e.current.Present.Put(q, forced)
	e.greatest.raise(q, 2)
	return goOn
}

func (e *enumeration) assign(q protocol.State, count int) {
	e.current.Absent.Put(q, count == 0)
	e.current.Present.Put(q, count > 0)
	e.current.One.Put(q, count == 1)
	e.current.Several.Put(q, count == 2 && e.counted.Has(q))
	e.greatest.Present.Put(q, count > 0)
	e.greatest.Several.Put(q, count == 2)
}
