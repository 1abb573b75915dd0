package pplib

import (
	"fmt"
	"reflect"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
)

// Generate builds a protocol from its transition function, on the states that the inputs and the
// leaders can produce. Each of the leaders is one agent. Without outputs, output is nil.
//
// The function gets the initiator first. The protocol is ordered only if that ever matters.
// A state is named as fmt.Sprint prints it, but a struct or an array as a tuple, such as (L,0).
func Generate[S comparable](
	inputs []S, transition func(a, b S) (S, S), output func(S) bool, leaders ...S,
) (*Protocol, error) {
	if transition == nil {
		return nil, fault.Inputf("the transition function is nil")
	}
	g := &generator[S]{transition: transition, index: map[S]protocol.State{}}
	g.Tuples = true

	for _, input := range inputs {
		g.Input(stateName(reflect.ValueOf(input), false), g.state(input))
	}
	counts := map[protocol.State]int64{}
	for _, leader := range leaders {
		counts[g.state(leader)]++
	}
	for q, count := range counts {
		g.Leaders(q, count)
	}

	g.addRules()
	for q, value := range g.values {
		if output != nil && g.Err() == nil {
			g.Output(output(value), q)
		}
	}
	return wrap(g.Build())
}

type generator[S comparable] struct {
	protocol.Builder
	transition func(a, b S) (S, S)
	values     []S // by state
	index      map[S]protocol.State
}

func (g *generator[S]) state(value S) protocol.State {
	if q, ok := g.index[value]; ok || g.Err() != nil {
		return q
	}

	name := stateName(reflect.ValueOf(value), false)
	if len(g.values) == protocol.MaxStates {
		g.overrun(protocol.MaxStates, "states")
	}
	q := g.State(name)
	if q < len(g.values) { // the name was taken
		g.Fail(fault.Inputf("the states %#v and %#v are both named %s", g.values[q], value, name).
			WithHint("give their type a String method that tells them apart"))
		return q
	}
	g.values, g.index[value] = append(g.values, value), q
	return q
}

func (g *generator[S]) overrun(limit int, what string) {
	latest := stateName(reflect.ValueOf(g.values[len(g.values)-1]), false)
	g.Fail(fault.Limitf("the protocol has more than %d %s, the limit; the last new state "+
		"was %.100s", limit, what, latest).
		WithRemedy("bound the values that the transition function returns"))
}

// addRules lets each state meet itself and the earlier ones, in both orders.
func (g *generator[S]) addRules() {
	var forward, backward []protocol.Rule
	for b := 0; b < len(g.values) && g.Err() == nil; b++ {
		for a := range b + 1 {
			there, back := g.apply(a, b), g.apply(b, a)
			g.Ordered = g.Ordered || there.Result() != back.Result()
			if there.Result() != there.Head() {
				forward = append(forward, there)
			}
			if back.Result() != back.Head() && a != b {
				backward = append(backward, back)
			}
		}
		if len(forward) > protocol.MaxRules || len(backward) > protocol.MaxRules {
			g.overrun(protocol.MaxRules, "rules")
		}
	}

	if g.Ordered {
		forward = append(forward, backward...)
	}
	for _, rule := range forward {
		g.Rule(rule)
	}
}

func (g *generator[S]) apply(a, b protocol.State) protocol.Rule {
	rule := protocol.Rule{Left: [2]protocol.State{a, b}, Right: [2]protocol.State{a, b}}
	if c, d := g.transition(g.values[a], g.values[b]); c != g.values[a] || d != g.values[b] {
		rule.Right = [2]protocol.State{g.state(c), g.state(d)}
	}
	return rule
}

func stateName(v reflect.Value, inTuple bool) string {
	if v.Kind() == reflect.Interface && !v.IsNil() {
		v = v.Elem()
	}

	var parts []string
	switch {
	case v.IsValid() && v.CanInterface() && v.Type().Implements(reflect.TypeFor[fmt.Stringer]()):
		// It has a name of its own, and so no parts.
	case v.Kind() == reflect.Struct:
		for i := range v.NumField() {
			parts = append(parts, stateName(v.Field(i), true))
		}
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			parts = append(parts, stateName(v.Index(i), true))
		}
	}

	switch {
	case len(parts) == 1:
		return parts[0]
	case parts != nil:
		return protocol.TupleName(parts)
	case inTuple:
		return protocol.TuplePart(fmt.Sprint(v))
	}
	return fmt.Sprint(v)
}
