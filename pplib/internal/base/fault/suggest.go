package fault

import "strings"

// Suggest returns the hint `did you mean "x"?` for the known name nearest to a misspelt one,
// or "" when none is near.
func Suggest(name string, known []string) string {
	const longest = 64 // the distance is quadratic, and nobody mistypes a longer name
	typed := []rune(strings.ToLower(name))
	if len(typed) > longest {
		return ""
	}

	best, bestDistance := "", 2+len(typed)/4
	for _, candidate := range known {
		if len(candidate) > 4*longest {
			continue
		}
		if d := editDistance(typed, []rune(strings.ToLower(candidate))); d < bestDistance {
			best, bestDistance = candidate, d
		}
	}
	if best == "" {
		return ""
	}
	return `did you mean "` + best + `"?`
}

// editDistance is Levenshtein's, computed in one row of its table.
func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}
