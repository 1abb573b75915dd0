package gocell

import (
	"fmt"
	"strings"
	"testing"
)

// cells gives for each cell its special lines, what it declares, and its final expression.
var cells = map[string]string{
	"%env A b\n//gonb:!ls \\\n-l\nvar a, b = f()":                     "[{%env A b 1} {!ls  -l 2}] [a b] ",
	"var s = `\n%ls`\n/*\n!x */ const c = '`'\n%ls":                   "[{%ls 5}] [s c] ",
	"type (A int; B[T any] struct{})\nfunc (b *B[T]) M() {}\n%%\nx":   "[{%% 3}] [A B B~M] ",
	"import \"os\"\nx := 1\nvar y = x\nfunc f() {}\nfunc() {}()\nx+y": `[] ["os" f] x+y`,
	"for i := 0; i < 1; i++ {\n}\nf(1) // why":                        "[] [] f(1)",
	"% \n%": "[{%  1} {% 2}] [] ",
}

func TestParse(t *testing.T) {
	for code, want := range cells {
		cell := Split(1, code)
		p, err := cell.parse()
		if err != nil {
			t.Fatalf("%q: %v", code, err)
		}
		var names []string
		for _, d := range p.declarations {
			names = append(names, d.names...)
		}
		if got := fmt.Sprint(cell.Specials, names, " ", p.body[p.final.from:p.final.to]); got != want {
			t.Errorf("%q: got %s, want %s", code, got, want)
		}
	}
}

func FuzzCell(f *testing.F) {
	for code := range cells {
		f.Add(code)
	}
	f.Fuzz(func(t *testing.T, code string) {
		cell := Split(1, code)
		if cell.Completeness(); len(cell.lines) != strings.Count(code, "\n")+1 {
			t.Errorf("%q changed its number of lines", code)
		}
		p, err := cell.parse()
		if err != nil {
			new(Workspace).explain(cell, err)
			return
		}
		once := memory{}.with(p.declarations)
		if freeNames(once.source() + p.main); len(once.with(p.declarations)) != len(once) {
			t.Errorf("running %q again adds declarations", code)
		}
	})
}
