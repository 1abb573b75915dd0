package format

import (
	"math/big"
	"regexp"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

var (
	decimal  = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)
	fraction = regexp.MustCompile(`^0*(\d+)\s*/\s*0*([1-9]\d*)$`)
)

// ParseProbability reads 0.25, 1/4 or 25%, exactly.
func ParseProbability(text string) (*big.Rat, error) {
	p, ok := parseFraction(text)
	if !ok {
		return nil, fault.Inputf("%.40q is not a probability", text).
			WithHint("write 0.25, with a point, or 1/4")
	} else if p.Cmp(big.NewRat(1, 1)) > 0 {
		return nil, fault.Inputf("the probability %.40s is more than 1", text).
			WithHint("for a rate, write ->{%.40s}", text)
	}
	return p, nil
}

// parseRates reads a list such as "0.5" or "kf = 2, kr = 1/3".
func parseRates(text string) ([]*big.Rat, error) {
	var rates []*big.Rat
	for field := range strings.SplitSeq(text, ",") {
		label, number, labelled := strings.Cut(field, "=")
		if !labelled {
			label, number = "", field
		}
		if err := protocol.CheckRateLabel(strings.TrimSpace(label), len(rates)); err != nil {
			return nil, err
		}

		rate, ok := parseFraction(number)
		if !ok {
			return nil, fault.Inputf("%.40q is not a rate", strings.TrimSpace(number)).
				WithHint("write 0.25, 1/4 or 1e3; " +
					"a rate with a name needs a line such as param: k = 0.25")
		}
		rates = append(rates, rate)
	}
	return rates, nil
}

func parseFraction(text string) (*big.Rat, bool) {
	const longest = 2500 // holds any probability that Print writes
	number, percent := strings.CutSuffix(strings.TrimSpace(text), "%")
	number = strings.TrimSpace(number)

	p := new(big.Rat)
	if parts := fraction.FindStringSubmatch(number); parts != nil && len(number) <= longest {
		p.SetString(parts[1] + "/" + parts[2])
	} else if len(number) <= longest/5 && decimal.MatchString(number) {
		p.SetString(number)
	} else {
		return nil, false
	}

	if percent {
		p.Quo(p, big.NewRat(100, 1))
	}
	return p, true
}
