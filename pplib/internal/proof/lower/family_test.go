package lower

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"ppnb/pplib/internal/model/predicate"
)

func randomTerm(random *rand.Rand, depth int) string {
	term := fmt.Sprintf("%d*x - %d*y + %d", random.IntN(4), random.IntN(3), random.IntN(5))
	if depth > 0 && random.IntN(2) == 0 {
		term += " + " + randomTerm(random, depth-1)
	}
	if random.IntN(2) == 0 {
		return fmt.Sprintf("((%s) mod %d)", term, 2+random.IntN(3))
	}
	return "(" + term + ")"
}

func randomCondition(random *rand.Rand, depth int) string {
	if depth == 0 {
		relation := []string{"<", "<=", "=", "!="}[random.IntN(4)]
		return randomTerm(random, 2) + relation + randomTerm(random, 1)
	}
	left, right := randomCondition(random, depth-1), randomCondition(random, random.IntN(depth))
	connective := []string{"and", "or", "and not"}[random.IntN(3)]
	return fmt.Sprintf("(%s) %s (%s)", left, connective, right)
}

func TestEventuallyAgainstLargeInputs(t *testing.T) {
	// A sum of remainders modulo 2, 3 and 4 repeats after 12 steps, however they are nested.
	const large, period = 1_000_000, 12
	answers := map[bool]int{}

	for seed := range seeds(500) {
		random := rand.New(rand.NewPCG(seed, 0))
		text := randomCondition(random, random.IntN(3))
		condition, err := predicate.Parse(text, predicate.Names{"x": {0}, "y": {1}})
		if err != nil {
			t.Fatal(err)
		}
		family := Family{
			Base: Input{random.Int64N(9), random.Int64N(9)},
			Step: Input{1 + random.Int64N(3), random.Int64N(3)},
		}

		want := true
		for k := int64(large); k < large+period && want; k++ {
			want = condition.Holds(family.At(k))
		}
		got, err := family.Eventually(NewBudget(t.Context(), MaxWork), condition)
		if got != want || err != nil {
			t.Fatalf("%s on %v: got %t, %v", text, family, got, err)
		}
		answers[got]++
	}

	if least := int(seeds(50)); answers[true] < least || answers[false] < least {
		t.Errorf("the sample is one-sided: %v", answers)
	}
}
