// Package catalog generates the built-in protocols.
package catalog

import (
	"regexp"
	"strconv"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// Entry describes a protocol or a family of them.
type Entry struct {
	Name       string
	Parameters string // as in "m, d"; empty for a single protocol
	Example    string // a call that works
	Computes   string
	Source     string

	define func(d *definition, args []int64)
}

const (
	angluin2006 = "Angluin, Aspnes, Diamadi, Fischer and Peralta, Distributed Computing 2006"
	clement2011 = "Clément, Delporte-Gallet, Fauconnier and Sighireanu, ICDCS 2011"
	condon2020  = "after Condon, Hajiaghayi, Kirkpatrick and Maňuch, Natural Computing 2020"
	draief2010  = "Draief and Vojnović, INFOCOM 2010"
)

// Entries lists the catalogue.
func Entries() []Entry {
	return []Entry{
		{"broadcast", "", "broadcast", "whether some agent starts in t", clement2011, broadcast},
		{"leader-election", "", "leader-election", "no predicate: one leader is left",
			angluin2006, leaderElection},
		{"majority5", "", "majority5", "B ≥ A",
			"Example 2 of Blondin, Esparza and Kučera, CONCUR 2018", majority5},
		{"majority4", "", "majority4", "B ≥ A", draief2010 + ", with a tie-break", majority4},
		{"majority4-no-tie", "", "majority4-no-tie", "B > A, given A ≠ B", draief2010, majority4NoTie},
		{"approximate-majority", "", "approximate-majority",
			"B > A, but only with high probability and a clear lead",
			"after Angluin, Aspnes and Eisenstat, Distributed Computing 2008", approximateMajority},
		{"approximate-majority-one-way", "", "approximate-majority-one-way",
			"the same; only the responder changes",
			"Angluin, Aspnes and Eisenstat, Distributed Computing 2008", oneWayMajority},
		{"approximate-majority-single", "", "approximate-majority-single",
			"the same; a duel leaves one agent undecided", condon2020, singleBlankMajority},
		{"approximate-majority-heavy", "", "approximate-majority-heavy",
			"the same; recruiting is half as fast", condon2020, heavyBlankMajority},
		{"undecided", "k", "undecided(3)", "no predicate: one of k opinions wins",
			"Amir and others, PODC 2023", undecided},
		{"voter", "", "voter", "no predicate: A or B wins, in proportion to its share",
			"Holley and Liggett, Annals of Probability 1975", voter},
		{"moran", "a, b", "moran(2, 1)", "no predicate: A or B, of fitness a and b, takes over",
			"after Moran, Proceedings of the Cambridge Philosophical Society 1958", moran},
		{"sis", "i, r", "sis(1, 2)",
			"no predicate: an epidemic with rates i of infection and r of recovery dies out",
			"after Weiss and Dishon; see Kessler, arXiv:0709.3049", sis},
		{"flock", "c", "flock(5)", "at least c agents start in 1", angluin2006, flock},
		{"tower", "c", "tower(5)", "at least c agents start in 1", clement2011, tower},
		{"logflock", "c", "logflock(15)", "at least c agents start in 1, with O(log c) states",
			"after Blondin, Esparza and Jaax, STACS 2018", logFlock},
		{"remainder", "m", "remainder(3)", "Σ i·xᵢ ≡ 0 (mod m)",
			"Blondin, Esparza, Jaax and Meyer, PODC 2017", remainder},
		{"threshold", "a…, c", "threshold(-1, 1, 0)", "Σ aᵢ·xᵢ < c", angluin2006, threshold},
		{"avc", "m, d", "avc(3, 1)", "x > y, given x ≠ y",
			"Alistarh, Gelashvili and Vojnović, PODC 2015", averageAndConquer},
	}
}

var call = regexp.MustCompile(`^\s*([\w-]+)\s*(?:\(([^()]*)\))?\s*$`)

// Find returns the entry that a call such as "flock(5)" names.
func Find(text string) (Entry, bool) {
	if match := call.FindStringSubmatch(text); match != nil {
		for _, e := range Entries() {
			if e.Name == strings.ReplaceAll(match[1], "_", "-") {
				return e, true
			}
		}
	}
	return Entry{}, false
}

// Build generates the protocol that a call such as "flock(5)" names.
func Build(text string) (*protocol.Protocol, error) {
	entry, ok := Find(text)
	if !ok {
		var examples []string
		for _, e := range Entries() {
			examples = append(examples, e.Example)
		}
		return nil, fault.Inputf("the catalogue has no %q", text).
			WithHint("%s", fault.Suggest(text, examples))
	}

	args, err := entry.arguments(call.FindStringSubmatch(text)[2])
	if err != nil {
		return nil, err
	}
	var d definition
	entry.define(&d, args)
	return d.build()
}

func (e Entry) arguments(list string) ([]int64, error) {
	var args []int64
	split := func(r rune) bool { return r == ',' || r == ' ' }
	for _, field := range strings.FieldsFunc(strings.ReplaceAll(list, "−", "-"), split) {
		// 62 bits, so that the sum of two arguments cannot overflow.
		value, err := strconv.ParseInt(field, 10, 62)
		if err != nil && value != 0 {
			return nil, fault.Limitf("%s is past 2^61, the limit for a parameter", field)
		} else if err != nil {
			return nil, fault.Inputf("%q is not a whole number", field).WithHint("write %s", e.Example)
		}
		args = append(args, value)
	}

	want := len(strings.FieldsFunc(e.Parameters, split))
	if len(args) == want || len(args) > want && strings.Contains(e.Parameters, "…") {
		return args, nil
	}
	if want == 0 {
		return nil, fault.Inputf("%s takes no parameters", e.Name)
	}
	return nil, fault.Inputf("%s is a family: %s(%s)", e.Name, e.Name, e.Parameters).
		WithHint("write %s", e.Example)
}
