// Package lower defines proofs of lower bounds, checks them exactly and stores them as JSON.
// docs/lower-bounds.md proves the rules applied here.
//
// A proof names a family of inputs, lists facts about the runs from them, and gives one argument.
// Each kind of argument has a file of its own.
package lower

import (
	"context"
	"fmt"
	"slices"

	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
)

// Proof shows that the inputs of a family need Ω(Class) expected interactions to become silent or
// a stable consensus. With a Messenger there are two families, and for each k one of them does.
type Proof struct {
	Class    complexity.Class
	Family   Family
	Facts    []Fact
	Argument Argument
}

// Argument is a reason why a family is slow: a pointer to one of the types in newArguments.
type Argument interface {
	// Name identifies the kind of argument in JSON.
	Name() string

	classes() []complexity.Class
	fields() []field
	check(r *Runs, class complexity.Class) error
	awaited(r *Runs) func(protocol.Transition) bool
}

func newArguments() []Argument {
	return []Argument{
		&Untouched{}, &Needles{}, &Countdown{}, &LateChange{}, &Messenger{},
		&FairWalk{}, &Barrier{}, &Weed{}, &Endless{},
	}
}

// Ends is what a checked proof of an upper bound knows. Its zero value knows nothing.
type Ends struct {
	// Proved promises that from every configuration that a start reaches, some run leads to one
	// that is silent or lies in a region of Stable.
	Proved bool
	Stable []*protocol.Region
}

// Flaw is a reason to reject a proof.
type Flaw string

func (f Flaw) Error() string { return string(f) }

func flawf(format string, args ...any) error { return Flaw(fmt.Sprintf(format, args...)) }

// Families returns the proof's family, followed by a messenger's second one.
func (proof *Proof) Families() []Family {
	if messenger, ok := proof.Argument.(*Messenger); ok {
		return []Family{proof.Family, {messenger.OtherBase, proof.Family.Step}}
	}
	return []Family{proof.Family}
}

// Awaited lists the transitions that the runs of a checked proof wait for, by their index. It is
// empty if the argument singles out none.
func (proof *Proof) Awaited(p *protocol.Protocol) []int {
	r := newRuns(NewBudget(context.Background(), MaxWork), p, Ends{}, proof.Family)
	isAwaited := proof.Argument.awaited(r)

	var awaited []int
	for i, t := range p.Transitions {
		if isAwaited(t) {
			awaited = append(awaited, i)
		}
	}
	return awaited
}

// Check returns nil if the proof holds, and a Flaw if it does not. It returns a *fault.Limit for
// a proof that is too large to decide, and the context's error if that ends first.
func Check(ctx context.Context, p *protocol.Protocol, ends Ends, proof *Proof) error {
	_, err := Trim(ctx, p, ends, proof)
	return err
}

// Trim is Check, and also returns the proof without the facts that the check did not use. A check
// of that proof takes the same course.
func Trim(ctx context.Context, p *protocol.Protocol, ends Ends, proof *Proof) (*Proof, error) {
	if proof == nil || proof.Argument == nil {
		return nil, Flaw("there is no argument")
	}
	r, err := NewRuns(NewBudget(ctx, MaxWork), p, ends, proof.Family, proof.Facts)
	if err != nil {
		return nil, err
	}
	if err := r.Check(proof.Argument, proof.Class); err != nil {
		return nil, err
	}
	return &Proof{proof.Class, proof.Family, r.usedFacts(), proof.Argument}, nil
}

// Check decides whether an argument gives the class for these runs.
func (r *Runs) Check(argument Argument, class complexity.Class) error {
	if !slices.Contains(argument.classes(), class) {
		return flawf("the argument %q does not give the class that is claimed", argument.Name())
	}
	if err := checkSizes(r.Protocol, argument.fields()); err != nil {
		return err
	}

	verdict := argument.check(r, class)
	if err := r.Budget.Err(); err != nil {
		return err // the verdict rests on questions that were left open
	}
	return verdict
}
