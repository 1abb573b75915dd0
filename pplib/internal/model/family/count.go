package family

import (
	"maps"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// counting is a pattern whose states are counted: after a #, or as a bare tuple.
type counting struct {
	pattern *term.Expr // nil if nothing is counted
	parser  *term.Parser
	mark    string // "#" or ""
}

// counted returns what is counted at an offset, where the mark stands.
func (w *rewriter) counted(from, to int, mark string) counting {
	e, p := w.primary(from+len(mark), to)
	switch {
	case e == nil || e.IsTuple():
	case mark == "":
		e = nil
	case strings.ContainsAny(w.text[from+1:from+2], "(-"):
	case !slices.ContainsFunc(e.Names(), w.scope.Declares):
		e = nil // a plain name, which may be an input symbol
	}
	return counting{e, p, mark}
}

// matching calls visit for each state that can be counted and fits the pattern.
func (w *rewriter) matching(c counting, visit func(term.Value, *term.Frame, []term.Value)) {
	e, p, countsEnds := c.pattern, c.parser, w.isGoal && c.mark != ""
	frame := w.scope.Frame(p)
	patterns, condition := frame.Patterns(e)
	if p.Err() != nil {
		return
	}

	countable := w.states.values
	if !countsEnds {
		countable = nil
		for _, in := range w.inputs {
			countable = append(countable, w.states.values[in.state])
		}
	}
	countable = slices.SortedFunc(slices.Values(countable), term.Value.Compare)

	env, found := term.Env{Slots: make([]term.Value, len(frame.Slots()))}, false
	w.work += len(countable) * (10 + e.Size())
	for _, v := range slices.CompactFunc(countable, term.Value.Equal) {
		env.Reset()
		if w.err == nil && patterns[0].Match(v, env.Slots) && env.Holds(condition) {
			found = true
			visit(v, frame, env.Slots)
		}
	}

	if !found && countsEnds {
		p.Fail(0, fault.Inputf("no state matches this"))
	} else if !found {
		p.Fail(0, fault.Inputf("no input state matches this"))
	}
}

// count writes the count of a pattern as a sum over the states that match it.
func (w *rewriter) count(from, to int, mark string) int {
	c := w.counted(from, to, mark)
	if c.pattern == nil {
		return 0
	}

	var terms []string
	tuples := &protocol.Protocol{Tuples: true}
	w.matching(c, func(v term.Value, _ *term.Frame, _ []term.Value) {
		terms = append(terms, mark+tuples.Quote(v.String()))
	})
	w.fail(from, c.parser.Err())

	text := strings.Join(terms, " + ")
	if len(terms) > 1 {
		text = "(" + text + ")"
	}
	w.emit(text, from)
	return len(mark) + c.parser.Consumed()
}

// sum writes its body once for each value that the first count with variables gives them.
func (w *rewriter) sum(from, to int) int {
	body := from + len("sum(")
	end, over := w.scanSum(body, to)
	if end == to || over.pattern == nil {
		w.fail(from, fault.Inputf("sum needs brackets around a count with a variable").
			WithHint("write sum(i * #i)"))
		return to - from
	}

	outer, seen := w.scope, map[string]bool{}
	w.emit("(", from)
	w.matching(over, func(_ term.Value, frame *term.Frame, slots []term.Value) {
		values := valuesText(frame, slots)
		if seen[values] {
			return
		} else if len(seen) > 0 {
			w.emit(" + ", from)
		}
		seen[values] = true

		w.scope = withValues(outer, frame, slots)
		w.rewrite(body, end)
	})
	w.scope = outer
	w.fail(from, over.parser.Err())
	w.emit(")", end)
	return end + 1 - from
}

// scanSum finds the bracket that ends the body of a sum, and its first count with a variable.
func (w *rewriter) scanSum(body, to int) (end int, over counting) {
	isFree := func(name string) bool { return w.scope.Variables[name] }
	depth := 0
	for end = body; end < to; end += verbatim(w.text[end:to]) {
		var c counting
		switch next := w.text[end]; {
		case next == ')' && depth == 0:
			return end, over
		case next == ')':
			depth--
		case next == '(':
			depth++
			if over.pattern == nil {
				c = w.counted(end, to, "")
			}
		case next == '#' && over.pattern == nil:
			c = w.counted(end, to, "#")
		}

		if c.pattern != nil && slices.ContainsFunc(c.pattern.Names(), isFree) {
			over = c
		}
	}
	return end, over
}

// withValues returns a scope in which the frame's variables have become parameters.
func withValues(outer *term.Scope, frame *term.Frame, slots []term.Value) *term.Scope {
	inner := &term.Scope{
		Parameters: maps.Clone(outer.Parameters), Variables: maps.Clone(outer.Variables),
	}
	for slot, name := range frame.Slots() {
		if name != "" {
			inner.Parameters[name] = term.Literal(slots[slot])
			delete(inner.Variables, name)
		}
	}
	return inner
}
