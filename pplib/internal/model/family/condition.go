package family

import (
	"errors"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// The limits on a condition, in bytes, before and after it is rewritten.
const maxCondition, maxRewritten = 10_000, 1 << 20

// Rewrite turns a predicate or a goal into one that package predicate reads. Parameters become
// numbers, the count of a pattern becomes a sum of counts, and sum(…) is written out.
func (x *Expansion) Rewrite(condition string, isGoal bool) (protocol.Rewritten, error) {
	if len(condition) > maxCondition {
		const cause = "a condition of a family is longer than %d bytes, the limit"
		return protocol.Rewritten{}, fault.Limitf(cause, maxCondition)
	}

	w := &rewriter{Expansion: x, text: condition, isGoal: isGoal, scope: &x.scope}
	for offset := range condition + " " {
		column := utf8.RuneCountInString(condition[:offset]) + 1
		w.columnAt = append(w.columnAt, slices.Repeat([]int{column}, offset+1-len(w.columnAt))...)
	}

	w.rewrite(0, len(condition))
	columns := append(w.columns, w.columnAt[len(condition)])
	return protocol.Rewritten{Text: w.out.String(), Columns: columns}, w.err
}

type rewriter struct {
	*Expansion
	text     string
	columnAt []int // by offset in text
	isGoal   bool
	scope    *term.Scope // inside a sum, its variables are parameters too
	work     int

	out     strings.Builder
	columns []int
	err     error
}

// emit writes what stands for the text at an offset.
func (w *rewriter) emit(text string, offset int) {
	w.out.WriteString(text)
	for range text {
		w.columns = append(w.columns, w.columnAt[offset])
	}
	if w.out.Len() > maxRewritten || w.work > maxWork/10 {
		w.fail(offset, fault.Limitf("the condition is too long when it is written out"))
	}
}

// fail records a fault whose column, if any, counts from an offset.
func (w *rewriter) fail(offset int, err error) {
	if w.err != nil {
		return
	}
	if input, ok := errors.AsType[*fault.Input](err); ok {
		input.Column = w.columnAt[offset] + max(input.Column-1, 0)
	}
	w.err = err
}

func (w *rewriter) rewrite(from, to int) {
	for from < to && w.err == nil {
		length := w.replace(from, to)
		if length == 0 {
			length = verbatim(w.text[from:to])
			for i, r := range w.text[from : from+length] {
				w.emit(string(r), from+i)
			}
		}
		from += length
	}
}

// verbatim returns the length of what text starts with, taking a name of any kind whole.
func verbatim(text string) int {
	digits := func(s string) int { return len(s) - len(strings.TrimLeft(s, "0123456789")) }
	first, length := utf8.DecodeRuneInString(text)

	switch {
	case first == '"':
		return max(length, textfile.QuotedLength(text))
	case strings.HasPrefix(text, "C[") && strings.Contains(text, "]"):
		return strings.Index(text, "]") + 1
	case strings.HasPrefix(text, "%=_"):
		return len("%=_")
	case first == '#':
		return length + digits(text[1:]) + len(term.Word(text[1:]))
	case first == '\\' || first == '\'':
		return length + len(term.Word(text[1:]))
	}
	return max(length, len(term.Word(text)), digits(text))
}

// replace writes out what starts at an offset and returns its length, or 0 if it stays as it is.
func (w *rewriter) replace(from, to int) int {
	text := w.text[from:to]
	word := term.Word(text)
	isCall := strings.HasPrefix(text[len(word):], "(")
	switch {
	case text[0] == '#':
		return w.count(from, to, "#")
	case word == "sum" && isCall:
		return w.sum(from, to)
	case text[0] == '(' && !w.follows("min", "max"):
		if length := w.count(from, to, ""); length > 0 {
			return length
		}
	}
	return w.number(from, to)
}

// follows reports whether the text so far ends in one of some marks.
func (w *rewriter) follows(marks ...string) bool {
	before := strings.TrimRight(w.out.String(), " ")
	return slices.ContainsFunc(marks, func(mark string) bool {
		return strings.HasSuffix(before, mark)
	})
}

// primary parses the operand at an offset. The expression is nil if there is none.
func (w *rewriter) primary(from, to int) (*term.Expr, *term.Parser) {
	p := term.NewParser(w.text[from:to])
	if p.Offset() > 0 {
		return nil, p
	}

	e := p.Operand()
	w.work += p.Consumed()
	if errors.Is(p.Err(), fault.ErrLimit) {
		w.fail(from, p.Err())
	}
	if p.Err() != nil {
		return nil, p
	}
	return e, p
}

// constantLength returns the length of the operand at an offset if it has only parameters and
// numbers, together with any more such operands after the operators.
func (w *rewriter) constantLength(from, to int, operators string) (length int) {
	isOther := func(name string) bool { return w.scope.Parameters[name] == nil }
	for at := from; at < to && !strings.ContainsAny(w.text[at:at+1], `-"'`); {
		e, p := w.primary(at, to)
		if e == nil || e.IsTuple() || e.IsCondition() || slices.ContainsFunc(e.Names(), isOther) {
			break
		}

		length = at + p.Consumed() - from
		rest := strings.TrimLeft(w.text[from+length:to], " ")
		if rest == "" || !strings.Contains(operators, rest[:1]) {
			break
		}
		at = to - len(strings.TrimLeft(rest[1:], " "))
	}
	return length
}

func afterNumeral(text string) bool { return strings.TrimRight(text, "0123456789") != text }

// signOnly matches a text that ends in a minus which subtracts from nothing.
var signOnly = regexp.MustCompile(`(^|[-+*/(<>=≤≥≠≡,]|\b(and|or|not|implies))\s*-\s*$`)

// number writes the value of a product of parameters and numbers, such as c, c/2 or 3 * 2^(k - 1).
func (w *rewriter) number(from, to int) int {
	// What binds more loosely than the operator before it is not for this operand alone.
	operators, before := "*/^", w.out.String()
	afterSign := signOnly.MatchString(before[max(0, len(before)-20):])
	if afterSign || afterNumeral(before) || w.follows("*", "·", "×", "/", "mod", "%", "%=_") {
		operators = "^"
	}

	length := w.constantLength(from, to, operators)
	written := w.text[from : from+length]
	p := term.NewParser(written)
	e := p.Expr()
	if length == 0 || e.Names() == nil && !strings.Contains(written, "^") {
		return 0
	}

	n := w.scope.Frame(p).Count(e)
	w.fail(from, p.Err())
	text := term.Number(n).String()
	if n < 0 {
		text = "(" + text + ")"
	}
	if last, _ := utf8.DecodeLastRuneInString(before); unicode.IsDigit(last) {
		text = "*" + text // as in 2c
	} else if unicode.IsLetter(last) {
		text = " " + text // as in mod(m + 1)
	}
	if term.Word(w.text[from+length:to]) != "" {
		text += " "
	}
	w.emit(text, from)
	return length
}
