package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/family"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// maxStatement bounds a statement of a family, in bytes.
const maxStatement = 100_000

// errFamily stops the plain reader at a param: or var: that does not start its line.
var errFamily = errors.New("the text is a family")

// leadingKey returns the key that a statement starts with and what follows its colon, or "".
func leadingKey(statement string) (key, rest string) {
	trimmed := strings.TrimLeftFunc(statement, unicode.IsSpace)
	word := term.Word(trimmed)
	rest, found := strings.CutPrefix(strings.TrimLeft(trimmed[len(word):], " \t"), ":")
	if !found || word == "" {
		return "", statement
	}
	return plainKey(word), rest
}

// declaresNames reports whether some line starts with param: or var:.
func declaresNames(text string) bool {
	for {
		before, after, found := strings.Cut(text, ":")
		if !found {
			return false
		}
		word := before[strings.LastIndexByte(before, '\n')+1:]
		word = strings.TrimSpace(word[:min(len(word), 200)])
		if word != "" && (word[0]|0x20 == 'p' || word[0]|0x20 == 'v') { // spares most lines the rest
			if key := plainKey(word); key == "param" || key == "var" {
				return true
			}
		}
		_, text, _ = strings.Cut(after, "\n")
	}
}

// familyReader splits a family into statements. It leaves to the plain reader those that have no
// expressions, and the rest to package family.
type familyReader struct {
	*textReader
	lines      []string
	statements []family.Statement
	comments   []family.Statement // those after // on the line of a statement
}

func parseFamily(text string, arguments []Argument) (*protocol.Protocol, error) {
	const mostLines = 100_000
	if strings.Count(text, "\n")+strings.Count(text, ";") > mostLines {
		return nil, protocol.TooMany(mostLines, "lines beside param: or var:")
	}

	r := &familyReader{textReader: newTextReader(), lines: strings.Split(text, "\n")}
	r.building = true
	for i, line := range r.lines {
		if isTitle(line) {
			r.title(line, i+1)
		} else {
			r.splitLine(line, i+1)
		}
		if r.err != nil {
			return nil, r.err
		}
	}
	if err := r.refuseFloorDivision(); err != nil {
		return nil, err
	}

	expansion, err := family.Expand(r.statements, arguments, &r.builder)
	if err != nil {
		return nil, err
	}
	r.ruleLines, r.warnings = expansion.RuleLines, expansion.Warnings
	p, err := r.build()
	if err != nil {
		return nil, err
	}

	p.Written = &protocol.Written{Title: p.Title, Notes: p.Notes, Rewrite: expansion.Rewrite}
	p.Written.Text = r.withValues(expansion.Parameters)
	for _, parameter := range expansion.Parameters {
		p.Written.Parameters = append(p.Written.Parameters, parameter.Parameter)
	}
	if err := r.addConditions(p); err != nil {
		return nil, err
	}
	return p, nil
}

// splitLine cuts a line at each ; and at its comment.
func (r *familyReader) splitLine(written string, number int) {
	if len(written) > maxStatement {
		r.err = fault.Limitf("line %d is longer than %d bytes, the limit beside param: or var:",
			number, maxStatement)
		return
	}

	// Straightening keeps the columns, so they find a statement as it was typed.
	rest, column := straighten(withoutTeX(written)), 1
	take := func(length int) family.Statement {
		width := utf8.RuneCountInString(rest[:length])
		s := family.Statement{Text: rest[:length], Written: rest[:length], Line: number, Column: column}
		if !strings.HasPrefix(written, s.Text) {
			s.Written = fmt.Sprintf("%.*s", width, written)
		}
		rest, written, column = rest[length:], written[len(s.Written):], column+width
		return s
	}

	for more := true; more && r.err == nil; {
		key, after := leadingKey(rest)
		head := take(len(rest) - len(strings.TrimLeftFunc(after, unicode.IsSpace)))
		s := take(statementLength(key, rest))
		r.add(key, head, s)

		if strings.HasPrefix(rest, "//") && s.Text != "" {
			r.comments = append(r.comments, take(len(rest)))
		}
		more = strings.HasPrefix(rest, ";")
		if more {
			take(1)
		}
	}
}

// statementLength returns how much of text comes before a ; or a comment.
func statementLength(key, text string) int {
	if isConditionKey(key) {
		return conditionLength(text, `_"(-`)
	}

	for end := 0; end < len(text); end++ {
		switch text[end] {
		case ';', '#':
			return end
		case '/':
			if strings.HasPrefix(text[end:], "//") {
				return end
			}
		case '"':
			end += max(textfile.QuotedLength(text[end:])-1, 0)
		}
	}
	return len(text)
}

// add takes a statement. head is its key with the colon, or just space.
func (r *familyReader) add(key string, head, s family.Statement) {
	// The plain reader gets the statement alone on its line, in its own columns.
	alone := func() string { return strings.Repeat(" ", head.Column-1) + head.Text + s.Text }

	switch key {
	case "", "rules":
		if strings.TrimSpace(s.Text) != "" {
			r.addRule(s)
		}
	case "param", "var", "states", "input", "leaders", "true", "false":
		s.Key = key
		r.statements = append(r.statements, s)
	case "predicate", "assume", "goal":
		r.line, r.number = alone(), s.Line
		r.once(token{offset: head.Column - 1}, key)
		r.conditions[key] = condition{strings.TrimSpace(s.Text), position{s.Line, s.Column}}
	default:
		r.textReader.statements(alone(), s.Line)
	}
}

var familyArrows = map[tokenKind]string{arrowToken: family.OneWay, twoWayToken: family.TwoWay}

// addRule gives the rule's arrow the one spelling that package family knows.
func (r *familyReader) addRule(s family.Statement) {
	for at := 0; at < len(s.Text); at++ {
		rest := s.Text[at:]
		kind, length := leadingArrow(rest)
		if strings.HasPrefix(rest, ratedArrow) { // here its rate may follow after a space
			kind, length = arrowToken, len(ratedArrow)
		}

		if arrow, ok := familyArrows[kind]; ok {
			padding := strings.Repeat(" ", utf8.RuneCountInString(rest[:length])-1)
			s.Text = s.Text[:at] + arrow + padding + rest[length:]
			r.statements = append(r.statements, s)
			return
		}
		at += max(textfile.QuotedLength(rest)-1, 0)
	}
	r.err = place(noRule(term.Word(s.Text)), s.Line, s.Column)
}

// refuseFloorDivision keeps the // 2 of (i + j) // 2 from being passed over as a comment.
func (r *familyReader) refuseFloorDivision() error {
	if r.comments == nil {
		return nil
	}

	declared := map[string]bool{}
	for _, s := range r.statements {
		if s.Key == "param" || s.Key == "var" {
			for _, word := range plainWords().FindAllString(s.Text, -1) {
				declared[word] = true
			}
		}
	}

	for _, comment := range r.comments {
		operand := divisor().FindStringSubmatch(comment.Text)
		if operand != nil && (operand[1] == "" || declared[operand[1]]) {
			return fault.Inputf("this has two readings: a comment, or a division").
				At(comment.Line, comment.Column).
				WithHint("a single / rounds down, and # starts a comment")
		}
	}
	return nil
}

var (
	plainWords = textfile.LazyPattern(`[\pL_][\pL\pN_']*`)
	divisor    = textfile.LazyPattern(`^//\s*(?:\(|(?:\d+|([\pL_][\pL\pN_']*))\s*(?:$|[-+*/,)<>=@#]|(?:if|where|otherwise|mod)\b))`)
)

// withValues returns the text with the values of the parameters that were set from outside.
func (r *familyReader) withValues(parameters []family.Parameter) string {
	for _, parameter := range slices.Backward(parameters) {
		if parameter.Set {
			line := []rune(r.lines[parameter.Line-1])
			r.lines[parameter.Line-1] = string(line[:parameter.From-1]) + parameter.Value +
				string(line[parameter.To-1:])
		}
	}
	return strings.Join(r.lines, "\n")
}
