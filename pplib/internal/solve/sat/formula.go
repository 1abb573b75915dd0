package sat

import (
	"iter"
	"slices"
)

// Lit is a variable, counted from 1, or the negation of one.
type Lit = int

// Formula is a conjunction of clauses. Its zero value is true.
type Formula struct {
	// Verbatim keeps long lists of literals as they are. To shorten them makes questions about
	// hundreds of states many times quicker, but changes which model is found.
	Verbatim bool

	variables int
	lits      []Lit
	ends      []int // by clause: where its literals end
	shared    map[branch]Lit
}

// Var returns a new variable.
func (f *Formula) Var() Lit {
	f.variables++
	return f.variables
}

// Require adds a clause. An empty one is false.
func (f *Formula) Require(lits ...Lit) { f.add(f.shorten(anyOf, lits)...) }

func (f *Formula) add(lits ...Lit) {
	f.lits = append(f.lits, lits...)
	f.ends = append(f.ends, len(f.lits))
}

// Reset makes the formula a copy of a verbatim one, and reuses its own memory for that.
func (f *Formula) Reset(to *Formula) {
	*f = Formula{
		Verbatim: to.Verbatim, variables: to.variables,
		lits: append(f.lits[:0], to.lits...), ends: append(f.ends[:0], to.ends...),
	}
}

func (f *Formula) clauses() iter.Seq[[]Lit] {
	return func(yield func([]Lit) bool) {
		start := 0
		for _, end := range f.ends {
			if !yield(f.lits[start:end]) {
				return
			}
			start = end
		}
	}
}

// All returns a literal that implies each of the given ones. Like Any it works in one direction,
// so its result must never be negated.
func (f *Formula) All(lits ...Lit) Lit { return f.gate(allOf, f.shorten(allOf, lits)) }

// Any returns a literal that implies one of the given ones.
func (f *Formula) Any(lits ...Lit) Lit { return f.gate(anyOf, f.shorten(anyOf, lits)) }

type connective bool

const allOf, anyOf connective = true, false

func (f *Formula) gate(c connective, lits []Lit) Lit {
	if len(lits) == 1 {
		return lits[0]
	}

	gate := f.Var()
	if c == anyOf {
		f.lits = append(f.lits, -gate)
		f.add(lits...)
		return gate
	}
	for _, lit := range lits {
		f.add(-gate, lit)
	}
	return gate
}

// A long list becomes a tree, whose gates have up to fanIn inputs.
const (
	longList  = 32
	fanInBits = 3
	fanIn     = 1 << fanInBits
)

// branch is a gate of such a tree.
type branch struct {
	connective connective
	inputs     [fanIn]int32
}

// shorten returns the top of a tree for a long list, since gophersat reads a clause from its start
// whenever a literal fails. Neighbours join by the leading bits of their numbers, so that lists
// which differ in a few places share most of their branches.
func (f *Formula) shorten(c connective, lits []Lit) []Lit {
	if f.Verbatim || len(lits) < longList {
		return lits
	}

	lits, places := slices.Clone(lits), slices.Clone(lits)
	for len(lits) > fanIn {
		joined := 0
		for first := 0; first < len(lits); joined++ {
			place, end := places[first]>>fanInBits, first+1
			for end < min(len(lits), first+fanIn) && places[end]>>fanInBits == place {
				end++
			}
			lits[joined], places[joined] = f.sharedGate(c, lits[first:end]), max(place, -place)
			first = end
		}
		lits = lits[:joined]
	}
	return lits
}

func (f *Formula) sharedGate(c connective, inputs []Lit) Lit {
	key := branch{connective: c}
	for i, lit := range inputs {
		key.inputs[i] = int32(lit)
	}

	gate, known := f.shared[key]
	if !known {
		if f.shared == nil {
			f.shared = map[branch]Lit{}
		}
		gate = f.gate(c, inputs)
		f.shared[key] = gate
	}
	return gate
}
