package format

import (
	"cmp"
	"errors"
	"maps"
	"regexp"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

var keys = []string{
	"protocol", "states", "input", "leaders", "true", "false", "predicate", "assume", "goal",
	"ordered", "param", "var", "note", "rules",
}

var keySynonyms = map[string]string{
	"title": "protocol", "inputs": "input", "initial": "input", "leader": "leaders",
	"params": "param", "parameter": "param", "parameters": "param",
	"vars": "var", "variable": "var", "variables": "var",
	"transitions": "rules", "reactions": "rules",
}

// plainKey returns the key that a word stands for.
func plainKey(word string) string {
	key := strings.ToLower(word)
	return cmp.Or(keySynonyms[key], key)
}

func isConditionKey(key string) bool {
	return key == "predicate" || key == "assume" || key == "goal"
}

type position struct{ line, column int }

type condition struct {
	text string
	position
}

// textReader reads the text twice. The first pass only learns the names of states, because how
// "AB" or "2A" reads depends on names that may come later.
type textReader struct {
	scanner
	building bool // this is the second pass
	sampling bool // the text is only some of the lines, for a census
	builder  protocol.Builder

	declared []string        // by states:
	listed   map[string]bool // by any key
	known    map[string]bool // listed, or written out in some rule
	symbols  map[string]bool // written before an = in input:
	rules    int

	lones    map[lone]bool
	inLists  map[string]bool // listed other than as the state of an input symbol
	dotted   bool            // outside the lists some name has "..", so it marks no range in them either
	chemical bool            // some rule is written with + or a rate
	network  bool            // the rules are reactions
	expanded bool            // the protocol's rules or lists are not those that were written

	reactions  []protocol.Reaction
	ruleLines  []int32
	seenKeys   map[string]bool
	conditions map[string]condition
	numbered   []numberedInput
	warnings   []string
	warned     map[string]bool // the names that warnings are about
}

func newTextReader() *textReader {
	return &textReader{
		listed: map[string]bool{}, known: map[string]bool{}, symbols: map[string]bool{},
		lones: map[lone]bool{}, inLists: map[string]bool{}, warned: map[string]bool{},
		seenKeys: map[string]bool{}, conditions: map[string]condition{},
	}
}

func parseText(text string) (*protocol.Protocol, error) {
	if err := refuseLargeText(text); err != nil {
		return nil, err
	}
	return newTextReader().read(text)
}

func (r *textReader) read(text string) (*protocol.Protocol, error) {
	r.learnNames(text)
	if r.err == nil {
		r.building = true
		r.pass(text)
	}
	if r.err != nil {
		return nil, r.err
	}
	if r.network {
		r.builder.Network(r.reactions)
	}

	p, err := r.build()
	if err != nil {
		return nil, err
	}
	if r.network || r.expanded {
		p.Written = &protocol.Written{Text: text, Title: p.Title, Notes: p.Notes}
	}
	if err := r.review(p); err != nil {
		return nil, err
	}
	return p, r.addConditions(p)
}

// learnNames is the first pass.
func (r *textReader) learnNames(text string) {
	r.pass(text)
	if r.err == nil && (r.builder.Tuples || r.dotted) {
		// Only now is it known whether (A, B) may be a tuple, and whether 0..3 is a name.
		again := newTextReader()
		again.builder.Tuples, again.dotted, again.sampling = r.builder.Tuples, r.dotted, r.sampling
		*r = *again
		r.pass(text)
	}

	if r.declared != nil {
		clear(r.known)
		for _, name := range r.declared {
			r.known[name] = true
			r.builder.State(name)
		}
	}
	r.learnProducts()
}

func (r *textReader) build() (*protocol.Protocol, error) {
	p, err := r.builder.Build()
	if bad, ok := errors.AsType[*protocol.RuleError](err); ok {
		return nil, bad.At(int(r.ruleLines[bad.Index]), 1)
	} else if err != nil {
		return nil, place(err, 1, 1)
	}

	p.Warnings = append(p.Warnings, r.warnings...)
	return p, nil
}

func (r *textReader) addConditions(p *protocol.Protocol) error {
	if c, ok := r.conditions["predicate"]; ok && !p.HasOutputs() {
		return fault.Inputf("a predicate needs outputs").At(c.line, c.column).
			WithHint("list the states that output true after true:, or state a goal: instead")
	}

	var faults [3]error
	p.Predicate, faults[0] = r.condition("predicate", p.ParsePredicate)
	p.Assume, faults[1] = r.condition("assume", p.ParsePredicate)
	p.Goal, faults[2] = r.condition("goal", p.ParseGoal)
	return cmp.Or(faults[:]...)
}

func (r *textReader) condition(
	key string, parse func(string) (*predicate.Predicate, error),
) (*predicate.Predicate, error) {
	c, ok := r.conditions[key]
	if !ok {
		return nil, nil
	}
	parsed, err := parse(c.text)
	return parsed, place(err, c.line, c.column)
}

var titleLine = regexp.MustCompile(`^\s*(?i:protocol(?:\s*:|\s|$)|title\s*:)`)

func isTitle(line string) bool {
	trimmed := strings.TrimSpace(line)
	if trimmed == "" || trimmed[0]|0x20 != 'p' && trimmed[0]|0x20 != 't' {
		return false
	}
	start := trimmed[:min(len(trimmed), 5)]
	mayBe := strings.EqualFold(start, "proto") || strings.EqualFold(start, "title")
	return mayBe && titleLine.MatchString(line[:min(len(line), 200)]) // the expression is slow
}

func (r *textReader) pass(text string) {
	r.seenKeys = map[string]bool{}
	number := 0
	for line := range strings.SplitSeq(text, "\n") {
		number++
		if isTitle(line) {
			r.title(line, number)
		} else {
			r.statements(withoutTeX(line), number)
		}
		if r.err != nil {
			return
		}
	}
}

func (r *textReader) statements(line string, number int) {
	r.start(line, number)
	for r.token.kind != endToken {
		r.statement()
	}
}

var titleComment = regexp.MustCompile(`(^|\s)#(\s.*)?$`)

func withoutTitleComment(text string) string {
	return strings.TrimSpace(titleComment.ReplaceAllString(text, ""))
}

// title takes the rest of the line as it is, unless all of that is in quotes.
func (r *textReader) title(line string, number int) {
	r.line, r.number = line, number
	r.once(token{}, "protocol")

	text := strings.TrimSpace(line[len(titleLine.FindString(line)):])
	straight := straighten(text)
	title, length, quoted := textfile.ReadQuoted(straight)
	if !quoted || withoutTitleComment(straight[length:]) != "" {
		title = withoutTitleComment(text)
	}
	r.builder.Title = protocol.Normalize(title)
}

func (r *textReader) once(at token, key string) {
	if r.seenKeys[key] {
		r.fail(at, fault.Inputf("%s is given twice", key).WithHint("keep one of the two lines"))
	}
	r.seenKeys[key] = true
}

func (r *textReader) statement() {
	first, rest := r.token, strings.TrimLeft(r.line[r.at:], " \t")
	if first.kind == nameToken && strings.HasPrefix(rest, ":") {
		r.at = len(r.line) - len(rest) + 1
		r.keyed(first)
	} else if !first.is(";") {
		r.rule()
	}

	r.fail(first, r.builder.Err())
	if !r.accept(";") && r.token.kind != endToken {
		r.fail(r.token, fault.Inputf("unexpected %q", r.token.text).
			WithHint("put a name with special characters in quotes, and ; between rules"))
	}
}

func (r *textReader) keyed(name token) {
	switch key := plainKey(name.text); key {
	case "param", "var":
		r.fail(name, errFamily)
	case "predicate", "assume", "goal":
		r.once(name, key)
		text, start := r.raw(r.counted(key))
		r.dotted = r.dotted || strings.Contains(text, "..")
		r.conditions[key] = condition{text, position{r.number, r.column(start.offset)}}
	case "ordered":
		r.once(name, key)
		r.ordered()
	case "note":
		r.note()
	case "rules":
		r.advance()
		if r.token.kind != endToken {
			r.rule()
		}
	case "states", "input", "leaders", "true", "false":
		r.list(key)
	default:
		all := "the keys are " + strings.Join(keys[1:], ", ") + "; a title has a line of its own"
		hint := cmp.Or(fault.Suggest(key, keys[1:]), all)
		r.fail(name, fault.Inputf("unknown key %q", name.text).WithHint("%s", hint))
	}
}

func (r *textReader) ordered() {
	r.advance()
	switch strings.ToLower(r.token.text) {
	case "yes", "true":
		r.builder.Ordered = true
	case "no", "false":
	default:
		r.fail(r.token, fault.Inputf("ordered: takes yes or no"))
	}
	r.advance()
}

// counted returns the further characters that may follow the # of a count. In a predicate without
// tuples they make it a comment.
func (r *textReader) counted(key string) string {
	switch {
	case key == "goal":
		return "(-"
	case r.builder.Tuples:
		return "("
	}
	return ""
}

func (r *textReader) note() {
	var fields []string
	for r.advance(); r.token.kind == nameToken; r.advance() {
		fields = append(fields, r.token.text)
	}

	var anchor string
	if len(fields) == 3 && protocol.IsAnchor(fields[2]) {
		fields, anchor = fields[:2], fields[2]
	}
	if len(fields) != 2 {
		r.fail(r.token, fault.Inputf("a note is a target and a text in quotes").
			WithHint(`write note: S3 "the slow step"`))
	} else if r.building {
		note := protocol.Note{Target: fields[0], Text: fields[1], Anchor: anchor}
		r.builder.Notes = append(r.builder.Notes, note)
	}
}

func (r *textReader) learn(name token) {
	if !r.known[name.text] {
		r.known[name.text] = true
		// Twice the limit, since 2A may yet turn out to be no name. The builder has the exact test.
		if len(r.known) > 2*protocol.MaxStates {
			r.fail(name, protocol.TooMany(protocol.MaxStates, "states"))
		}
	}
}

func (r *textReader) state(name token) protocol.State {
	if r.declared != nil && !r.known[name.text] && r.err == nil {
		hint := cmp.Or(fault.Suggest(name.text, slices.Sorted(maps.Keys(r.known))), "add it to states:")
		r.fail(name, fault.Inputf("unknown state %q", name.text).WithHint("%s", hint))
	}
	return r.builder.State(name.text)
}
