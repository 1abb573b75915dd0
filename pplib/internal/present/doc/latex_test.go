package doc

import (
	"regexp"
	"strings"
	"testing"
)

func TestOnlyTheWidestColumnsWrap(t *testing.T) {
	wrapping := regexp.MustCompile(`>.*?tabcolsep}`)
	for want, widths := range map[string][]int{
		"lll": {3, 40, 50}, "llp": {3, 40, 200}, "plp": {70, 9, 200}, "pp": {80, 80},
	} {
		var row []Text
		for _, width := range widths {
			row = append(row, Of(strings.Repeat("x", width)))
		}
		if got := wrapping.ReplaceAllString(latexColumns([][]Text{row}), "p"); got != want {
			t.Errorf("the columns for %v are %s, want %s", widths, got, want)
		}
	}
}

func TestPhrasesStayOnOneLine(t *testing.T) {
	if got, want := Of("n^2 log n").latex(), `n\textsuperscript{2}~log~n`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	const inHTML = `n<sup>2</sup><span style="white-space:nowrap"> log n</span>`
	if got := inert("n^2 log n"); got != inHTML {
		t.Errorf("got %s, want %s", got, inHTML)
	}

	got := T("in O(n log n) or n log n steps at n = %v, by %v", "1,025", Code("A B")).latex()
	if want := `in O(n~log~n) or n~log~n steps at n~=~1,025, by \ppnbcode{A B}`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
