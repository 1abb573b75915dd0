package certificate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/proof/complexity"
	"ppnb/pplib/internal/proof/lower"
	"ppnb/pplib/internal/proof/stagegraph"
)

const (
	formatName = "ppnb-certificate"
	// Version 1 is read too. It differs in its fingerprint, and had fewer kinds of clock and
	// no lower bound.
	formatVersion = 2
)

// Certificate is what a file holds: a complete proof of an upper bound, one of a lower bound, or
// both.
type Certificate struct {
	Upper Proof
	Lower *lower.Proof
}

// claim returns the verdict and the upper bound as a file states them.
func (c Certificate) claim(p *protocol.Protocol) (stagegraph.Verdict, string) {
	if c.Upper == nil {
		return stagegraph.Unknown, ""
	}
	verdict, bound := c.Upper.Graph().Conclude(p.HasOutputs())
	return verdict, bound.String()
}

// Ends returns what a checked proof tells a lower bound about where runs end (Lemma 8).
func (proof Proof) Ends() lower.Ends {
	ends := lower.Ends{Proved: len(proof) > 0}
	for _, stage := range proof {
		if stage.Kind == stagegraph.Stuck {
			return lower.Ends{}
		}
		if stage.Kind.Stable() {
			ends.Stable = append(ends.Stable, stage.Region)
		}
	}
	return ends
}

type file struct {
	Format      string             `json:"format"`
	Version     int                `json:"version"`
	Title       string             `json:"title"`
	Fingerprint string             `json:"fingerprint"`
	Reaches     stagegraph.Verdict `json:"reaches"`
	Bound       string             `json:"bound"`
	Stages      []storedStage      `json:"stages"`
	Lower       json.RawMessage    `json:"lower,omitempty"`
}

type storedStage struct {
	Kind     string              `json:"kind"`
	Pairs    map[string][]string `json:"pairs"`
	Children []int               `json:"children,omitempty"`
	Clocks   []json.RawMessage   `json:"clocks,omitempty"`
	Traps    [][]string          `json:"traps,omitempty"`
}

// header begins each stored clock.
type header struct {
	Kind  string `json:"kind"`
	Class string `json:"class"`
}

func headerOf(c Clock) header { return header{c.Kind(), c.Class().String()} }

// Marshal writes a certificate as JSON.
func Marshal(p *protocol.Protocol, c Certificate) ([]byte, error) {
	verdict, bound := c.claim(p)
	f := file{
		Format: formatName, Version: formatVersion, Title: p.Title, Fingerprint: exactFingerprint(p),
		Reaches: verdict, Bound: bound,
	}
	for _, stage := range c.Upper {
		stored, err := writer{p}.stage(stage)
		if err != nil {
			return nil, err
		}
		f.Stages = append(f.Stages, stored)
	}

	if c.Lower != nil {
		stored, err := lower.Marshal(p, c.Lower)
		if err != nil {
			return nil, err
		}
		f.Lower = stored
	}

	data, err := json.MarshalIndent(f, "", " ")
	return append(data, '\n'), err
}

func (w writer) stage(s *Stage) (storedStage, error) {
	stored := storedStage{Kind: s.Kind.String(), Pairs: map[string][]string{}, Children: s.Children}
	for pair := range s.Region.Pairs() {
		name := w.States[pair.A]
		stored.Pairs[name] = append(stored.Pairs[name], w.States[pair.B])
	}
	for _, trap := range s.Traps {
		stored.Traps = append(stored.Traps, w.set(trap))
	}
	for _, clock := range s.Clocks {
		data, err := json.Marshal(clock.store(w))
		if err != nil {
			return stored, err
		}
		stored.Clocks = append(stored.Clocks, data)
	}
	return stored, nil
}

// Certify reads a certificate and checks its proofs and its claim. It returns a Flaw for one that
// does not hold for p, and a *fault.Input for text that is no certificate.
func Certify(ctx context.Context, p *protocol.Protocol, text string) (Certificate, error) {
	f, err := parse(text)
	if err != nil {
		return Certificate{}, err
	}

	identify := exactFingerprint
	if f.Version == 1 {
		identify = Fingerprint
	}
	if f.Fingerprint != identify(p) {
		return Certificate{}, flawf("it was written for another protocol (titled %q): "+
			"the states, inputs, leaders, outputs or rules differ", f.Title)
	}

	// The upper bound comes first, since the lower one may lean on it. A file with neither is
	// refused as an upper bound without stages.
	var c Certificate
	hasLower := f.Lower != nil
	if len(f.Stages) > 0 || !hasLower {
		c.Upper, err = checkedUpper(ctx, p, f.Stages)
	}
	if err == nil && hasLower {
		c.Lower, err = checkedLower(ctx, p, c.Upper.Ends(), f.Lower)
	}
	if err != nil {
		return Certificate{}, err
	}

	if verdict, bound := c.claim(p); verdict != f.Reaches || bound != f.Bound {
		return Certificate{}, flawf("it claims %q within %q, but its stages show %q within %q",
			f.Reaches, f.Bound, verdict, bound)
	}
	return c, nil
}

func checkedUpper(ctx context.Context, p *protocol.Protocol, stages []storedStage) (Proof, error) {
	proof, err := (&reader{Protocol: p, ctx: ctx}).proof(stages)
	if err != nil {
		return nil, err
	}
	return proof, Check(ctx, p, proof)
}

func checkedLower(
	ctx context.Context, p *protocol.Protocol, ends lower.Ends, stored []byte,
) (*lower.Proof, error) {
	proof, err := lower.Unmarshal(p, stored)
	if err == nil {
		err = lower.Check(ctx, p, ends, proof)
	}
	if flaw, ok := errors.AsType[lower.Flaw](err); ok {
		return nil, flawf("its lower bound: %s", flaw)
	}
	return proof, err
}

func parse(text string) (*file, error) {
	if err := checkSize(text); err != nil {
		return nil, err
	}

	var f file
	err := textfile.ParseJSON(text, &f)
	switch {
	case f.Format == formatName && f.Version > formatVersion:
		return nil, fault.Inputf("the certificate has version %d, but this ppnb reads up to version %d",
			f.Version, formatVersion).WithHint("upgrade ppnb")
	case err != nil:
		return nil, err
	case f.Format != formatName || f.Version < 1:
		return nil, fault.Inputf("this is not a ppnb certificate").
			WithHint("write one with analyze --certificate FILE")
	case f.Version == 1 && f.Lower != nil:
		return nil, Flaw("it has a lower bound, which version 1 cannot hold")
	case repeatsField(text):
		return nil, Flaw("it gives a field twice, so a reader may see another claim than the checker")
	}
	return &f, nil
}

// repeatsField looks at the top level of valid JSON. Go's decoder ignores case and keeps the last.
func repeatsField(text string) bool {
	decoder := json.NewDecoder(strings.NewReader(text))
	decoder.Token() // the opening brace

	seen := map[string]bool{}
	for decoder.More() {
		key, _ := decoder.Token()
		name := strings.ToLower(strings.ToUpper(fmt.Sprint(key)))
		if seen[name] {
			return true
		}
		seen[name] = true
		decoder.Decode(new(json.RawMessage))
	}
	return false
}

func (r *reader) proof(stages []storedStage) (Proof, error) {
	r.spend(len(stages) * len(r.States) * bitset.Words(len(r.States)))

	var proof Proof
	for i := 0; i < len(stages) && r.err == nil; i++ {
		proof = append(proof, r.stage(stages[i]))
	}
	return proof, r.err
}

func (r *reader) stage(stored storedStage) *Stage {
	s := &Stage{
		Kind: r.stageKind(stored.Kind), Children: stored.Children,
		Region: protocol.NewRegion(len(r.States)),
	}
	for _, name := range slices.Sorted(maps.Keys(stored.Pairs)) {
		for _, partner := range stored.Pairs[name] {
			s.Region.Add(protocol.MakePair(r.state(name), r.state(partner)))
		}
	}
	for i := 0; i < len(stored.Traps) && r.err == nil; i++ {
		s.Traps = append(s.Traps, r.set(stored.Traps[i]))
	}
	for i := 0; i < len(stored.Clocks) && r.err == nil; i++ {
		s.Clocks = append(s.Clocks, r.anyClock(stored.Clocks[i]))
	}
	return s
}

func (r *reader) stageKind(name string) stagegraph.Kind {
	proving := []stagegraph.Kind{
		stagegraph.Transient, stagegraph.StableFalse, stagegraph.StableTrue, stagegraph.Silent,
	}
	for _, kind := range proving {
		if kind.String() == name {
			return kind
		}
	}
	r.fail(flawf("a stage of kind %q proves nothing", name))
	return stagegraph.Stuck
}

func (r *reader) anyClock(data json.RawMessage) Clock {
	r.fail(r.ctx.Err())
	r.clock = data
	stored := decode[header](r)

	all := kinds()
	i := slices.IndexFunc(all, func(c Clock) bool { return c.Kind() == stored.Kind })
	if i < 0 {
		r.fail(flawf("a clock is of the unknown kind %q", stored.Kind))
		return nil
	}

	// An unknown class, or one that the kind does not keep, comes back as another.
	class, _ := complexity.Parse(stored.Class)
	all[i].load(r, class)
	if all[i].Class().String() != stored.Class {
		r.fail(flawf("no %s gives the class %q", stored.Kind, stored.Class))
	}
	return all[i]
}
