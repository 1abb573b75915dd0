package pplib

import (
	"context"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/present/doc"
	"ppnb/pplib/internal/present/view"
	"ppnb/pplib/internal/proof/analysis"
	"ppnb/pplib/internal/proof/certificate"
)

// Certification is the checker's verdict on a certificate.
type Certification struct {
	result
	OK bool `json:"ok"`
	Claim
	LowerBound
	// Reason says why the certificate is refused.
	Reason string `json:"reason,omitempty"`
}

// WriteCertificate saves the proofs of both bounds as JSON, and returns the upper bound that the
// file shows. This is weaker than the analysis only where the paper's method, which has no
// certificates, did better. A file with only a lower bound shows none.
func (a *Analysis) WriteCertificate(path string) (Claim, error) {
	if err := a.usable(); err != nil {
		return Claim{}, err
	}
	p, proofs := a.protocol.core, a.stages.Certificate(context.Background())
	if proofs.Upper == nil && proofs.Lower == nil {
		return Claim{}, fault.Inputf("%s was not written: certificates hold proofs of the tight "+
			"method, and this analysis has none", path)
	}

	data, err := certificate.Marshal(p, proofs)
	if err != nil {
		return Claim{}, err
	}
	return claimOf(analysis.FromCertificate(p, proofs)), textfile.Write(path, data)
}

// Certify re-checks a saved certificate, without any search. A refusal is not an error.
func Certify(p *Protocol, path string, options ...Option) (*Certification, error) {
	return callOn(p, options, func(ctx context.Context, _ *settings) (*Certification, error) {
		text, err := textfile.Read(path)
		if err != nil {
			return nil, err
		}
		proofs, err := certificate.Certify(ctx, p.core, text.Content)
		flaw, refused := err.(certificate.Flaw)
		if err != nil && !refused {
			return nil, textfile.InFile(path, err)
		}

		r := analysis.FromCertificate(p.core, proofs)
		reason := string(flaw)
		shown := newResult(p.Title(), func() []doc.Block { return view.Certified(r, reason) })
		return &Certification{
			result: shown, OK: !refused, Reason: reason,
			Claim: claimOf(r), LowerBound: p.lowerBound(r.Lower),
		}, nil
	})
}
