package pplib

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"ppnb/pplib/internal/finite/check"
	"ppnb/pplib/internal/present/view"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/stagegraph"
	"ppnb/pplib/internal/verify"
)

// Claim is what an analysis or a certificate shows.
type Claim struct {
	Bound Bound `json:"bound"`
	// Reaches is "consensus", "consensus-or-silence", "silence" or "unknown".
	Reaches string `json:"reaches"`
}

func claimOf(r *analysis.Result) Claim {
	if !r.Proved() {
		return Claim{Reaches: string(stagegraph.Unknown)}
	}
	return Claim{Bound(r.Bound.String()), string(r.Verdict)}
}

// Analysis is a bound for every population size, with the stage graph that shows it.
type Analysis struct {
	result
	Claim
	LowerBound
	Sentence string `json:"sentence"`
	Method   string `json:"method"` // "tight" or "paper"
	// Proved is false if there is no bound, and for [AsPublished].
	Proved bool `json:"proved"`
	Stages int  `json:"stages"`
	Leaves int  `json:"leaves"`
	Depth  int  `json:"depth"`
	// Bottleneck has the rules that the slowest step waits for.
	Bottleneck []string `json:"bottleneck"`
	// CheckedUpTo is the size up to which the predicate and the goal were checked, or 0.
	CheckedUpTo int `json:"checked_up_to"`
	// Counterexample is a small input on which the protocol fails, or nil.
	Counterexample *Counterexample `json:"counterexample"`
	// EitherAnswer is, for a protocol without a predicate, a small input that can stabilise to
	// either output, or nil.
	EitherAnswer *Counterexample `json:"either_answer,omitempty"`
	// Verified is "proved", "refuted" or "unknown" if [Analysis.Refine] tried the predicate or the
	// goal for every size. With a proved predicate, every assumed input reaches a consensus,
	// whatever Reaches says.
	Verified string       `json:"verified,omitempty"`
	Remarks  []string     `json:"remarks,omitempty"`
	Notes    []PinnedNote `json:"notes,omitempty"`

	protocol *Protocol
	stages   *view.Stages
}

// Analyze proves an upper and a lower bound on the expected time to consensus. Finding none is
// not an error, and neither is a time limit that runs out on the lower bound.
// It only glances at the predicate: [Analysis.Refine] adds the proof for every size.
func Analyze(p *Protocol, options ...Option) (*Analysis, error) {
	a, err := callOn(p, options, p.analyze)
	if err != nil || !lowerStep.applies(newSettings(options), a.stages) {
		return a, err
	}

	both, err := a.refinedBy(lowerStep, options)
	if errors.Is(err, ErrLimit) {
		return a, nil
	}
	return both, err
}

func (p *Protocol) analyze(ctx context.Context, s *settings) (*Analysis, error) {
	r, err := analysis.Run(ctx, p.core, s.analysis)
	if err != nil {
		return nil, err
	}
	stages := view.NewStages(r)
	stages.Found, err = glance(ctx, r)
	if err != nil {
		return nil, err
	}

	a := &Analysis{
		Claim: claimOf(r), Method: string(r.Method), Proved: r.Proved() && !r.AsPublished,
		Stages: len(r.Graph), Leaves: r.Graph.Leaves(), Depth: r.Graph.Depth(),
		Bottleneck: p.ruleTexts(stages.Bottleneck()),
		Remarks:    slices.Concat(r.Remarks, p.core.Warnings),
		protocol:   p,
	}
	for _, n := range stages.Notes {
		a.Notes = append(a.Notes, PinnedNote{n.Number, n.Target, n.Text, n.Stale})
	}
	a.present(stages)
	return a, nil
}

// glance looks at the small inputs of an analysed protocol.
func glance(ctx context.Context, r *analysis.Result) (found view.Findings, err error) {
	p := r.Protocol
	mayStall := !r.Proved() || r.Verdict == stagegraph.ConsensusOrSilence
	goalOnly := p.Goal != nil && p.Predicate == nil // such a protocol need not stabilise
	if mayStall && !goalOnly {
		found.Stall, err = check.GlanceForStall(ctx, p)
		if err != nil {
			return found, err
		}
	}
	if !p.HasOutputs() && p.Goal == nil {
		return found, nil
	}

	small, err := check.Glance(ctx, p)
	if p.Predicate == nil && p.Goal == nil {
		if small.Failure != nil && small.Failure.Kind == check.EitherAnswer {
			found.EitherAnswer = small.Failure
		}
		return found, err
	}
	found.Wrong = small.Failure
	if small.Inputs > 0 && small.UpTo >= 2 {
		found.CheckedUpTo = small.UpTo
	}
	return found, err
}

// present sets the card, and the fields that a refinement can change.
func (a *Analysis) present(stages *view.Stages) {
	p, found := a.protocol, stages.Found
	if a.stages == nil || a.stages.Lower != stages.Lower {
		a.LowerBound = p.lowerBound(stages.Lower)
	}

	sentence, _ := stages.Headline()
	a.stages, a.result = stages, newResult(p.Title(), stages.Card)
	a.Sentence, a.CheckedUpTo = sentence.String(), int(found.CheckedUpTo)

	a.EitherAnswer = p.counterexample(found.EitherAnswer)
	a.Counterexample = p.counterexample(cmp.Or(found.Wrong, found.Stall))
	if a.Counterexample == nil && !stages.Proved() {
		a.Counterexample = a.EitherAnswer // where there is no bound, it counts as both
	}

	if found.Verified != nil {
		a.Verified = string(found.Verified.Outcome)
	} else if found.NotVerified != "" {
		a.Verified = string(verify.Unknown)
	}
}

func (p *Protocol) ruleTexts(transitions []int) []string {
	texts := []string{}
	for _, i := range transitions {
		texts = append(texts, p.core.TransitionText(i))
	}
	return texts
}
