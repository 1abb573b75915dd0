package family

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/model/term"
)

// maxDeclared bounds the parameters and variables of a family.
const maxDeclared = 256

// Argument sets a parameter: the one with this name or, for "", the next in order.
type Argument struct{ Name, Value string }

// ParseArguments splits a list such as "20, d=2".
func ParseArguments(text string) []Argument {
	var arguments []Argument
	for field := range strings.SplitSeq(strings.ReplaceAll(text, "−", "-"), ",") {
		name, value, named := strings.Cut(field, "=")
		if !named {
			name, value = "", field
		}
		name, value = strings.TrimSpace(name), strings.TrimSpace(value)
		if named || value != "" {
			arguments = append(arguments, Argument{name, value})
		}
	}
	return arguments
}

// Assign returns the value that the arguments give each parameter. A later one overrides.
func Assign(parameters []string, arguments []Argument) (map[string]string, error) {
	values, next := map[string]string{}, 0
	for _, argument := range arguments {
		name := protocol.Normalize(argument.Name)
		switch {
		case len(parameters) == 0:
			return nil, fault.Inputf("the protocol has no parameters").
				WithHint("declare one with a line such as param: c = 5")
		case name == "" && next == len(parameters):
			return nil, fault.Inputf("there are more values than parameters").
				WithHint("the parameters are %s", strings.Join(parameters, ", "))
		case name == "":
			name, next = parameters[next], next+1
		case !slices.Contains(parameters, name):
			return nil, fault.Inputf("the protocol has no parameter %.40q", name).
				WithHint("its parameters are %s", strings.Join(parameters, ", "))
		}
		values[name] = argument.Value
	}
	return values, nil
}

// Parameter is a parameter with the place of its value in the text.
type Parameter struct {
	protocol.Parameter
	Line, From, To int // the value stands in the columns from From and before To

	statement Statement
	parser    *term.Parser
	value     *term.Expr
}

// declare reads var: and param:, wherever they stand, and computes the parameters in order.
func (r *reader) declare(statements []Statement, arguments []Argument) error {
	var names []string
	for _, s := range statements {
		if s.Key != "var" && s.Key != "param" {
			continue
		}
		p := term.NewParser(s.Text)
		list(p, func() { names = r.declareName(s, p, names) })
		if p.Err() != nil {
			return s.place(p.Err())
		}
	}

	values, err := Assign(names, arguments)
	if err != nil {
		return err
	}
	for i := range r.Parameters {
		if err := r.compute(&r.Parameters[i], values); err != nil {
			return err
		}
	}
	return nil
}

// declareName reads one item of var: or param:, and returns the parameters so far.
func (r *reader) declareName(s Statement, p *term.Parser, parameters []string) []string {
	offset, name := p.Offset(), p.Name()
	switch {
	case name == "" || name == "_":
		p.Fail(offset, fault.Inputf("a name is missing here").
			WithHint("write var: i j, or param: c = 5"))
	case r.scope.Variables[name] || slices.Contains(parameters, name):
		p.Fail(offset, fault.Inputf("%s is declared twice", name))
	case len(r.scope.Variables)+len(parameters) == maxDeclared:
		p.Fail(offset, protocol.TooMany(maxDeclared, "parameters and variables"))
	case s.Key == "var":
		r.scope.Variables[name] = true
	case !p.Accept("="):
		p.Fail(offset, fault.Inputf("the parameter %s needs a value", name).
			WithHint("write param: %s = 5; --set changes it later", name))
	default:
		column := func(offset int) int { return s.Column + utf8.RuneCountInString(s.Text[:offset]) }
		parameter := Parameter{Line: s.Line, From: column(p.Offset()), statement: s, parser: p}
		parameter.Name, parameter.value = name, p.Item()
		parameter.To = column(p.Consumed())
		r.Parameters = append(r.Parameters, parameter)
		return append(parameters, name)
	}
	return parameters
}

func (r *reader) compute(parameter *Parameter, values map[string]string) error {
	p, value := parameter.parser, parameter.value
	text, set := values[parameter.Name]
	if set {
		p = term.NewParser(text)
		value = p.Item()
		p.Finish("")
	}

	constant, written := r.scope.Frame(p).Constant(value)
	r.scope.Parameters[parameter.Name] = constant
	parameter.Value, parameter.Set = written, set
	if set && errors.Is(p.Err(), fault.ErrInput) {
		hint := "give it a number"
		if strings.Contains(text, "..") {
			hint = "only compare takes a range"
		}
		return fault.Inputf("%s cannot be %.40q", parameter.Name, cmp.Or(text, " ")).
			WithHint("%s", hint)
	} else if set {
		return p.Err()
	}
	return parameter.statement.place(p.Err())
}
