package command

import (
	"regexp"
	"slices"
	"strings"
)

// parse separates flags from the other words. Flags may stand anywhere before a lone "--".
func (c *Command) parse(
	words []Word, inNotebook bool,
) (values map[string]string, rest []Word, err error) {
	values = map[string]string{}
	for len(words) > 0 {
		switch word := words[0]; {
		case word.Raw == "--":
			return values, append(rest, words[1:]...), nil
		case word.Raw == "-h" || strings.HasPrefix(word.Raw, "--"):
			words, err = c.takeFlag(words, values)
			if err != nil {
				return nil, nil, err
			}
		case inNotebook && c.Name == "note" && startsNoteText(word, rest):
			return values, append(rest, words...), nil
		default:
			rest, words = append(rest, word), words[1:]
		}
	}
	return values, rest, nil
}

// startsNoteText reports whether a word without quotes follows a note's target. In a cell, such a
// text runs to the end of the line.
func startsNoteText(word Word, before []Word) bool {
	return word.Raw == word.Text && slices.ContainsFunc(Texts(before), noteTarget.MatchString)
}

// takeFlag puts the flag that the words start with into values, and returns the words after it.
func (c *Command) takeFlag(words []Word, values map[string]string) ([]Word, error) {
	name, value, joined := strings.Cut(strings.TrimPrefix(words[0].Raw, "--"), "=")
	if words[0].Raw == "-h" {
		name = "help"
	}
	if inner := SplitLine(value); len(inner) == 1 { // as in --goal="#L = 1"
		value = inner[0].Text
	}
	words = words[1:]

	placeholder := flags[name].placeholder
	awaitsValue := placeholder != "" && !joined
	earlier, repeated := values[name]
	switch {
	case !slices.Contains(c.Flags(), name):
		return nil, usagef("%s has no flag --%s\nhint: its flags are --%s",
			c.Name, name, strings.Join(c.Flags(), ", --"))
	case repeated && name != "set":
		return nil, usagef("--%s is given twice", name)
	case joined && placeholder == "":
		return nil, usagef("--%s takes no value", name)
	case awaitsValue && (len(words) == 0 || strings.HasPrefix(words[0].Raw, "--")):
		return nil, usagef("--%s needs a value: --%[1]s %s", name, placeholder)
	case awaitsValue:
		value, words = words[0].Text, words[1:]
	}

	separator, isList := listSeparators[name]
	for isList && len(words) > 0 && continuesList(value, words[0]) {
		value, words = value+separator+words[0].Raw, words[1:]
	}
	if repeated {
		value = earlier + "," + value
	}
	if placeholder == "FILE" {
		value = ExpandHome(value)
	}
	values[name] = value
	return words, nil
}

// The value of these flags is a list of name=number, which may go on in the next words.
var (
	listSeparators = map[string]string{"start": " ", "set": ","}
	listItem       = regexp.MustCompile(`^[^-=][^=]*=\d[\w.^]*,?$`)
)

func continuesList(list string, next Word) bool {
	return strings.HasSuffix(list, ",") || listItem.MatchString(next.Raw)
}
