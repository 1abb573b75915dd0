package term

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"ppnb/pplib/internal/base/fault"
)

// ErrNotANumber says that a variable holds a symbol or a tuple where a number is needed.
var ErrNotANumber = errors.New("not a number")

func errOverflow() error { return fault.Limitf("a number passes 2^63, the limit") }

// Env evaluates expressions. It keeps its first fault, after which results mean nothing.
type Env struct {
	Slots []Value // the values of the variables
	Err   error

	// Most tuples are looked at once, so they are made in memory that Reset takes back.
	tuples []compound
	parts  []Value
}

// Reset forgets the fault. It also ends the life of each tuple so far that has not been cloned.
func (env *Env) Reset() { env.Err, env.tuples, env.parts = nil, env.tuples[:0], env.parts[:0] }

func (env *Env) fail(err error) int64 {
	if env.Err == nil {
		env.Err = err
	}
	return 0
}

// Holds evaluates a condition. Any number but 0 is true, and so is a nil condition.
func (env *Env) Holds(e *Expr) bool { return e == nil || env.Int(e) != 0 && env.Err == nil }

// Value evaluates a term.
func (env *Env) Value(e *Expr) Value {
	switch e.op {
	case constant:
		return e.value
	case variable:
		return env.Slots[e.slot]
	case whole:
		return env.Value(e.args[0])
	case tupleOf:
		start := len(env.parts)
		env.parts = slices.Grow(env.parts, len(e.args))[:start+len(e.args)]
		parts := env.parts[start:]
		for i, arg := range e.args {
			parts[i] = env.Value(arg)
		}
		return env.tuple(parts)
	}
	return Number(env.Int(e))
}

func (env *Env) tuple(parts []Value) Value {
	leaves := 0
	for _, part := range parts {
		leaves += part.leaves()
	}
	if leaves > maxLeaves {
		return Number(env.fail(fault.Limitf("a tuple has more than %d parts, the limit", maxLeaves)))
	}

	env.tuples = append(env.tuples, compound{parts: parts, leaves: leaves})
	return Value{other: &env.tuples[len(env.tuples)-1]}
}

func (env *Env) number(v Value) int64 {
	if v.other != nil {
		return env.fail(ErrNotANumber)
	}
	return v.number
}

// Int evaluates an expression in whole numbers.
func (env *Env) Int(e *Expr) int64 {
	switch e.op {
	case constant:
		return env.number(e.value)
	case variable:
		return env.number(env.Slots[e.slot])
	case whole:
		return env.Int(e.args[0])
	case tupleOf:
		return env.number(env.Value(e))
	case fraction:
		return env.fail(fault.Inputf("%.40s is not a whole number", e.exact.RatString()))
	case equal, unequal:
		return truth(env.Value(e.args[0]).Equal(env.Value(e.args[1])) == (e.op == equal))
	}

	a := env.Int(e.args[0])
	switch e.op {
	case and:
		return truth(a != 0 && env.Int(e.args[1]) != 0)
	case or:
		return truth(a != 0 || env.Int(e.args[1]) != 0)
	case not:
		return truth(a == 0)
	case negate:
		return -a
	case absolute:
		return max(a, -a)
	}
	return env.arithmetic(e.op, a, env.Int(e.args[1]))
}

// arithmetic keeps its results within ±(2^63 - 1), so that every number has a negative.
func (env *Env) arithmetic(op op, a, b int64) int64 {
	switch op {
	case less:
		return truth(a < b)
	case atMost:
		return truth(a <= b)
	case minimum:
		return min(a, b)
	case maximum:
		return max(a, b)
	case power:
		return env.power(a, b)
	case divide, modulo:
		return env.division(op, a, b)
	case add:
		return env.sum(a, b)
	case subtract:
		return env.sum(a, -b)
	}

	high, low := bits.Mul64(uint64(max(a, -a)), uint64(max(b, -b)))
	if high > 0 || low > math.MaxInt64 {
		return env.fail(errOverflow())
	}
	return a * b
}

func (env *Env) sum(a, b int64) int64 {
	if b > 0 && a > math.MaxInt64-b || b < 0 && a < -math.MaxInt64-b {
		return env.fail(errOverflow())
	}
	return a + b
}

// division rounds down, so a remainder has the sign of the divisor.
func (env *Env) division(op op, a, b int64) int64 {
	if b == 0 {
		return env.fail(fault.Inputf("division by zero"))
	}

	quotient, remainder := a/b, a%b
	if remainder != 0 && (remainder < 0) != (b < 0) {
		quotient, remainder = quotient-1, remainder+b
	}
	if op == divide {
		return quotient
	}
	return remainder
}

func (env *Env) power(base, exponent int64) int64 {
	if exponent < 0 {
		return env.fail(fault.Inputf("the exponent %d is negative", exponent))
	}

	result := int64(1)
	for ; exponent > 0; exponent /= 2 {
		if exponent%2 == 1 {
			result = env.arithmetic(multiply, result, base)
		}
		if exponent > 1 {
			base = env.arithmetic(multiply, base, base)
		}
	}
	return result
}
