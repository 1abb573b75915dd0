package protocoltest

import (
	"fmt"
	"strings"
	"testing"

	"ppnb/pplib/internal/model/protocol"
)

// Known is a protocol from the literature, with the classes that the proof rules should give.
type Known struct {
	Name         string
	Upper, Lower string
	*protocol.Protocol
}

// Literature lists protocols from outside the paper's table.
func Literature(t testing.TB) []Known {
	t.Helper()
	const fast, square, squareLog = "n log n", "n^2", "n^2 log n"
	const recruit = "; yes blank -> yes yes; no blank -> no no"
	const sis = "ill well -> ill ill @ %s; ill well -> well well @ %s; ill ill -> well ill @ %[2]s"

	var list []Known
	add := func(name, upper, lower string, spec Spec) {
		p := spec.Build(t)
		p.Title = name
		list = append(list, Known{name, upper, lower, p})
	}

	epidemic := Spec{
		Inputs: "ill well", True: "ill", Predicate: "ill > 0", Rules: "ill well -> ill ill",
	}
	add("epidemic-two-way", fast, fast, epidemic)
	epidemic.Ordered = true
	add("epidemic-one-way", fast, fast, epidemic)
	add("leader-marks-all", squareLog, squareLog, Spec{Inputs: "king new", True: "king seen",
		Predicate: "king > 0", Rules: "king new -> king seen"})
	add("everyone-interacts", fast, fast, Spec{Inputs: "new",
		Rules: "new new -> met met; new met -> met met"})
	add("fratricide", square, square, Spec{Inputs: "heir", Rules: "heir heir -> heir out"})
	add("annihilation", square, square, Spec{Inputs: "plus minus", Rules: "plus minus -> nil nil"})

	add("am-one-way", fast, fast, Spec{Inputs: "yes no", True: "yes", Ordered: true,
		Rules: "yes no -> yes blank; no yes -> no blank" + recruit})
	add("am-double-b", fast, fast, Spec{Inputs: "yes no", Rules: "yes no -> blank blank" + recruit})
	add("am-heavy-b", fast, fast, Spec{Inputs: "yes no",
		Rules: "yes no -> blank blank; yes blank -> yes yes @ 1/2; no blank -> no no @ 1/2"})
	add("undecided-3", fast, fast, Spec{Inputs: "1 2 3", Ordered: true,
		Rules: table(1, 3, func(i, j int) string {
			if i == j {
				return fmt.Sprintf("%d 0 -> %[1]d %[1]d", i)
			}
			return fmt.Sprintf("%d %d -> %[1]d 0", i, j)
		})})
	add("voter", square, square, Spec{Inputs: "yes no", True: "yes", Ordered: true,
		Rules: "yes no -> yes yes; no yes -> no no"})
	add("moran-biased", fast, fast, Spec{Inputs: "fit weak", True: "fit",
		Rules: "fit weak -> fit fit @ 2/3; fit weak -> weak weak @ 1/3"})
	add("majority-4-state", squareLog, squareLog, Spec{Inputs: "Y N", True: "Y y",
		Predicate: "Y > N", Assume: "Y != N", Rules: "Y N -> y n; Y n -> Y y; N y -> N n"})
	add("rock-paper-scissors", squareLog, fast, Spec{Inputs: "0 1 2",
		Rules: "0 1 -> 1 1; 1 2 -> 2 2; 2 0 -> 0 0"})

	add("averaging-0-8", square, square, Averaging(8))
	add("max-propagation", fast, fast, Spec{Inputs: "0 1 2 3 4",
		Rules: table(0, 4, func(i, j int) string {
			return fmt.Sprintf("%d %d -> %d %[3]d", i, j, max(i, j))
		})})
	add("tournament-3-levels", square, square, Spec{Inputs: "c0", Rules: tournament(3)})
	add("mod3-with-leader", squareLog, squareLog, Spec{Leaders: "r0", Inputs: "x", True: "r0 yes",
		Predicate: "x mod 3 = 0", Rules: "r0 x -> r1 no; r1 x -> r2 no; r2 x -> r0 yes; " +
			"r0 no -> r0 yes; r1 yes -> r1 no; r2 yes -> r2 no"})

	add("crn-double", square, fast, Spec{
		Inputs: "x fuel", Assume: "fuel >= 2x", Rules: "x fuel -> y y",
	})
	add("crn-halve", square, square, Spec{Inputs: "x", Rules: "x x -> y waste"})
	add("crn-max", square, square, Spec{Inputs: "a b fuel", Assume: "fuel >= 2a + 2b",
		Rules: "a fuel -> p y; b fuel -> q y; p q -> kill waste; kill y -> waste waste"})

	add("sir", square, fast, Spec{Inputs: "well ill", Ordered: true,
		Rules: "ill well -> ill ill @ 2/3; ill well -> cured well @ 1/3; " +
			"ill ill -> cured ill @ 1/3; ill cured -> cured cured @ 1/3"})
	add("rumour-maki-thompson", square, fast, Spec{Inputs: "tells deaf", Ordered: true,
		Rules: "tells deaf -> tells tells; tells tells -> bored tells; tells bored -> bored bored"})
	add("sis", "exp", "2^n", Spec{Inputs: "well ill", Ordered: true,
		Rules: fmt.Sprintf(sis, "2/3", "1/3")})
	add("sis-subcritical", fast, fast, Spec{Inputs: "well ill", Ordered: true,
		Rules: fmt.Sprintf(sis, "1/3", "2/3")})
	add("threshold-3-epidemic", square, square, Spec{Inputs: "0 1", True: "top", Predicate: "#1 >= 3",
		Rules: "1 1 -> 0 2; 1 2 -> top top; 2 2 -> top top; " +
			"top 0 -> top top; top 1 -> top top; top 2 -> top top"})
	add("detect-a-and-b", fast, fast,
		Spec{Inputs: "a b none", True: "both", Predicate: "a > 0 and b > 0",
			Rules: "a none -> a a; b none -> b b; a b -> both both; " +
				"both a -> both both; both b -> both both; both none -> both both"})
	return list
}

// Averaging has two agents share their values evenly, from the inputs 0 and most.
func Averaging(most int) Spec {
	return Spec{Inputs: fmt.Sprint(0, most), Rules: table(0, most, func(i, j int) string {
		if j < i+2 {
			return ""
		}
		return fmt.Sprintf("%d %d -> %d %d", i, j, (i+j)/2, (i+j+1)/2)
	})}
}

// tournament has contenders c and followers f. Two equal contenders send one up a level, and
// whoever sees a higher level follows it.
func tournament(top int) string {
	return table(0, top, func(i, j int) string {
		rules := ""
		switch {
		case i == j:
			return fmt.Sprintf("c%d c%[1]d -> c%d f%[2]d", i, min(i+1, top))
		case i > j:
			return ""
		case i > 0:
			rules = "; f%[1]d f%[2]d -> f%[2]d f%[2]d; f%[1]d c%[2]d -> f%[2]d c%[2]d"
		}
		return fmt.Sprintf("c%d c%d -> f%[2]d c%[2]d; c%[1]d f%[2]d -> f%[2]d f%[2]d"+rules, i, j)
	})
}

// table joins the rules for all pairs of numbers in a range.
func table(low, high int, rules func(i, j int) string) string {
	var all []string
	for i := low; i <= high; i++ {
		for j := low; j <= high; j++ {
			all = append(all, rules(i, j))
		}
	}
	return strings.Join(all, ";")
}
