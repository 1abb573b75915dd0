package command

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"ppnb/pplib"
)

// mostMembers bounds the protocols that ranges may stand for.
const mostMembers = 64

var (
	callSyntax = regexp.MustCompile(`^(.+?)\(([^()]*)\)\s*$`)
	callRange  = regexp.MustCompile(`([(,=]\s*)(-?\d+)\s*\.\.\s*(-?\d+)(\s*[,)])`)
)

// splitCall takes apart a name such as "mine(20)". ok is false for a name that is no call.
// pplib.Load splits the names of files in the same way.
func splitCall(name string) (callee, arguments string, ok bool) {
	if parts := callSyntax.FindStringSubmatch(name); parts != nil {
		return parts[1], parts[2], true
	}
	return name, "", false
}

// withSettings writes --set into a name, so that "mine" becomes "mine(c=20)". Notes and the last
// protocol used then belong to that member of the family.
func (c *call) withSettings(name string) (string, error) {
	text, ok := c.values["set"]
	if !ok {
		return name, nil
	}

	callee, arguments, _ := splitCall(name)
	if c.defined[name] != nil || isFile(name) || c.inGo(name) {
		callee, arguments = name, ""
	}
	settings := commaList(text)
	if len(settings) == 0 || slices.ContainsFunc(settings, isNoSetting) {
		return "", usagef("--set takes names with numbers, not %q\n"+
			"hint: write --set c=20, or --set m=5,d=2", text)
	}

	all := commaList(arguments)
	for _, setting := range settings {
		parameter, _, _ := strings.Cut(setting, "=")
		all = slices.DeleteFunc(all, func(earlier string) bool {
			return strings.HasPrefix(earlier, parameter+"=")
		})
		all = append(all, setting)
	}
	return callee + "(" + strings.Join(all, ",") + ")", nil
}

func commaList(text string) []string {
	isComma := func(r rune) bool { return r == ',' }
	return strings.FieldsFunc(strings.ReplaceAll(text, " ", ""), isComma)
}

func isNoSetting(text string) bool {
	parameter, value, _ := strings.Cut(text, "=")
	return parameter == "" || value == "" || strings.ContainsAny(text, "()")
}

// members returns the calls that a name with ranges, such as "mine(2..10)", stands for.
func members(name string) ([]string, error) {
	names := []string{name}
	for !isFile(name) && callRange.MatchString(names[0]) {
		var next []string
		for _, name := range names {
			at := callRange.FindStringSubmatchIndex(name)
			low, lowErr := strconv.ParseInt(name[at[4]:at[5]], 10, 62)
			high, highErr := strconv.ParseInt(name[at[6]:at[7]], 10, 62)
			if lowErr != nil || highErr != nil || int64(len(next))+high-low >= mostMembers {
				return nil, limitError(fmt.Sprintf("the ranges give more than %d protocols, "+
					"the limit", mostMembers))
			} else if high < low {
				return nil, usagef("the range %d..%d is empty", low, high)
			}

			for value := low; value <= high; value++ {
				next = append(next, name[:at[4]]+strconv.FormatInt(value, 10)+name[at[7]:])
			}
		}
		names = next
	}
	return names, nil
}

// called resolves a call of a family that a cell has defined or declared. It returns nil and no
// error for any other name.
func (c *call) called(name string) (p *pplib.Protocol, err error) {
	callee, arguments, isCall := splitCall(name)
	switch {
	case !isCall:
		return nil, nil
	case c.defined[callee] != nil && len(c.defined[callee].Parameters()) == 0 && inCatalog(callee):
		return nil, nil // a cell's protocol called flock does not hide flock(5)
	case c.defined[callee] != nil:
		return c.defined[callee].Call(arguments)
	case c.inGo(callee) && setsByName().MatchString(arguments):
		p, err = c.Evaluate(c.ctx, callee)
		if err != nil {
			return nil, err
		}
		return p.Call(arguments)
	}
	return nil, nil
}

// setsByName matches arguments such as c=20, which no call in Go can have.
var setsByName = LazyPattern(`^[\pL_][\pL\pN_']*=[^=]`)
