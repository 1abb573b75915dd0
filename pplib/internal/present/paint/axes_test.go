package paint

import (
	"strings"
	"testing"

	"gonum.org/v1/plot"
)

func TestAnAxisHasOneNotation(t *testing.T) {
	for want, ticks := range map[string][]plot.Tick{
		"0 2 4 6 8 10":                      linearTicks(0, 11),
		"0 5·10^5 10^6 1.5·10^6 2·10^6":     linearTicks(0, 2e6),
		"10 100 1000 10000":                 logTicks(5, 5e4),
		"10^1 10^2 10^3 10^4 10^5":          logTicks(5, 5e5),
		"10^-4 10^-3 10^-2 10^-1 10^0 10^1": logTicks(5e-5, 50),
	} {
		var labels []string
		for _, tick := range ticks {
			labels = append(labels, tick.Label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
