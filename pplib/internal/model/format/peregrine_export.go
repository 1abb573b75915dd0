package format

import (
	"encoding/json"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// Peregrine writes Peregrine's JSON. It refuses what would change the protocol's meaning, and
// returns remarks on what the format has no place for.
func Peregrine(p *protocol.Protocol) (data []byte, remarks []string, err error) {
	weighted := func(r protocol.Rule) bool { return r.Probability != nil }
	if p.Ordered || slices.ContainsFunc(p.Rules, weighted) {
		return nil, nil, fault.Inputf("Peregrine's format has neither ordered rules nor probabilities").
			WithHint("export to .pp or .prism instead")
	}

	file := peregrineFile(p)
	if p.HasLeaders() {
		remarks = append(remarks,
			`The leaders are in the field "leaders", which ppnb reads but Peregrine may ignore.`)
	}
	if len(p.InputStates()) == len(p.Inputs) {
		file.Predicate = peregrineCondition(p, p.Predicate)
		file.Precondition = peregrineCondition(p, p.Assume)
	} else if p.Predicate != nil || p.Assume != nil {
		remarks = append(remarks, "The predicate and assume: are left out: "+
			"Peregrine cannot tell apart two input symbols with one state.")
	}
	if p.Goal != nil || p.Notes != nil {
		remarks = append(remarks,
			"Peregrine's format has no place for goal: or for notes, so they are left out.")
	}

	data, err = json.MarshalIndent(file, "", "  ")
	return append(data, '\n'), remarks, err
}

// peregrineFile fills in all but the conditions. A list that is empty is not nil, so it is written.
func peregrineFile(p *protocol.Protocol) PeregrineJSON {
	names := func(states ...protocol.State) []Name {
		list := []Name{}
		for _, q := range states {
			list = append(list, Name(p.States[q]))
		}
		return list
	}
	file := PeregrineJSON{
		Title: p.Title, InitialStates: names(p.InputStates()...),
		Leaders: Leaders{}, Transitions: []PeregrineTransition{},
	}

	if p.HasOutputs() {
		file.TrueStates = names()
	}
	for q, name := range p.States {
		file.States = append(file.States, Name(name))
		if p.HasOutputs() && p.Output[q] {
			file.TrueStates = append(file.TrueStates, Name(name))
		}
		if p.Leaders[q] > 0 {
			file.Leaders[name] = p.Leaders[q]
		}
	}

	for _, r := range p.Rules {
		pre, post := names(r.Left[:]...), names(r.Right[:]...)
		file.Transitions = append(file.Transitions, PeregrineTransition{
			Name: pre[0] + ", " + pre[1] + " -> " + post[0] + ", " + post[1], Pre: pre, Post: post,
		})
	}
	return file
}

func peregrineCondition(p *protocol.Protocol, condition *predicate.Predicate) string {
	if condition == nil {
		return ""
	}
	return peregrinePredicate(p, condition.Root)
}

// linear adds factor × e to the coefficients, of which the last is the constant. It fails at a mod.
func linear(e *predicate.Expr, factor *big.Int, into []big.Int) bool {
	switch e.Op {
	case predicate.Constant:
		into[len(into)-1].Add(&into[len(into)-1], new(big.Int).Mul(factor, e.Value))
	case predicate.Count:
		into[e.Symbol].Add(&into[e.Symbol], factor)
	case predicate.Scale:
		return linear(e.Args[0], new(big.Int).Mul(factor, e.Value), into)
	case predicate.Sum:
		return !slices.ContainsFunc(e.Args, func(arg *predicate.Expr) bool {
			return !linear(arg, factor, into)
		})
	}
	return e.Op != predicate.Mod
}

func peregrineCount(p *protocol.Protocol, symbol int) string {
	name := p.States[p.Inputs[symbol].State]
	if strings.ContainsAny(name, "[]\"\n") || strings.TrimSpace(name) != name {
		name = protocol.Quote(name)
	}
	return "C[" + name + "]"
}

var peregrineOperators = map[predicate.Op]string{
	predicate.Sum: "+", predicate.And: "&&", predicate.Or: "||",
	predicate.Less: "<", predicate.AtMost: "<=", predicate.Equal: "=",
}

// peregrineAtom writes a threshold or a congruence in the normal form that Peregrine uses.
func peregrineAtom(p *protocol.Protocol, e *predicate.Expr) (string, bool) {
	left, right, relation := e.Args[0], e.Args[1], peregrineOperators[e.Op]
	if e.Op == predicate.Equal && left.Op == predicate.Mod {
		m := left.Value
		sameModulus := right.Op == predicate.Mod && right.Value.Cmp(m) == 0
		isResidue := right.Op == predicate.Constant && right.Value.Sign() >= 0 && right.Value.Cmp(m) < 0
		if sameModulus {
			right = right.Args[0]
		}
		if sameModulus || isResidue {
			left, relation = left.Args[0], "%=_"+m.String()
		}
	}

	coefficients := make([]big.Int, len(p.Inputs)+1)
	if !linear(left, big.NewInt(1), coefficients) || !linear(right, big.NewInt(-1), coefficients) {
		return "", false
	}
	var terms []string
	for i := range p.Inputs {
		terms = append(terms, fmt.Sprintf("%v*%s", &coefficients[i], peregrineCount(p, i)))
	}
	bound := new(big.Int).Neg(&coefficients[len(p.Inputs)])
	return fmt.Sprintf("%s %s %v", strings.Join(terms, " + "), relation, bound), true
}

func peregrinePredicate(p *protocol.Protocol, e *predicate.Expr) string {
	if e.Op == predicate.Less || e.Op == predicate.AtMost || e.Op == predicate.Equal {
		if atom, ok := peregrineAtom(p, e); ok {
			return atom
		}
	}

	var args []string
	for _, arg := range e.Args {
		args = append(args, "("+peregrinePredicate(p, arg)+")")
	}
	switch {
	case e.Op == predicate.Constant:
		return e.Value.String()
	case e.Op == predicate.Count:
		return peregrineCount(p, e.Symbol)
	case e.Op == predicate.Scale:
		return e.Value.String() + "*" + args[0]
	case e.Op == predicate.Mod:
		return args[0] + " % " + e.Value.String()
	case e.Op == predicate.Not:
		return "!" + args[0]
	case args == nil:
		return fmt.Sprint(e.Op == predicate.And)
	}
	return strings.Join(args, " "+peregrineOperators[e.Op]+" ")
}
