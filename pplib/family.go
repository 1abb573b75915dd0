package pplib

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"ppnb/pplib/internal/model/family"
	"ppnb/pplib/internal/model/format"
	"ppnb/pplib/internal/model/protocol"
)

// Parameters returns the value of each parameter of a family, as in "c": "5".
func (p *Protocol) Parameters() map[string]string {
	values := map[string]string{}
	for _, parameter := range p.parameters() {
		values[parameter.Name] = parameter.Value
	}
	return values
}

func (p *Protocol) parameters() []protocol.Parameter {
	if p.core.Written == nil {
		return nil
	}
	return p.core.Written.Parameters
}

// Call returns another member of a family. Each argument is the value of the next parameter, or
// names its parameter: Call(20) and Call("c=20") do the same. The others keep their values.
func (p *Protocol) Call(arguments ...any) (*Protocol, error) {
	if p.isMissing() {
		return nil, errNoProtocol
	}

	// The settings so far come first, so that they stay in the title.
	var all []family.Argument
	for _, parameter := range p.parameters() {
		if parameter.Set {
			all = append(all, family.Argument{Name: parameter.Name, Value: parameter.Value})
		}
	}
	for _, argument := range arguments {
		all = append(all, family.ParseArguments(fmt.Sprint(argument))...)
	}
	if p.parameters() == nil {
		_, err := family.Assign(nil, all)
		return wrap(p.core, err)
	}

	called, err := wrap(format.Parse([]byte(p.core.Written.Text), all...))
	if err != nil {
		return nil, err
	}
	called.core.Title, called.core.Notes = p.familyTitle(), p.core.Notes
	called.addSettingsToTitle()

	// Conditions given after the text was read apply to the new member too.
	replaced := p.core.Written.Replaced
	for _, role := range slices.Sorted(maps.Keys(replaced)) {
		called, err = called.withCondition(condition{role, replaced[role]})
		if err != nil {
			return nil, err
		}
	}
	return called, nil
}

// settingsText is what tells the members of a family apart in their titles, as in " (c = 20)".
func (p *Protocol) settingsText() string {
	var settings []string
	for _, parameter := range p.parameters() {
		if parameter.Set {
			settings = append(settings, parameter.Name+" = "+parameter.Value)
		}
	}
	if settings == nil {
		return ""
	}
	return " (" + strings.Join(settings, ", ") + ")"
}

var titleSettings = regexp.MustCompile(` \((\S+) = [^()]*\)$`)

// familyTitle is the title without any settings, which it keeps when [Protocol.Source] is read
// back.
func (p *Protocol) familyTitle() string {
	settings := titleSettings.FindStringSubmatch(p.Title())
	if settings == nil || p.Parameters()[settings[1]] == "" {
		return p.Title()
	}
	return strings.TrimSuffix(p.Title(), settings[0])
}

// addSettingsToTitle changes a protocol that has just been made.
func (p *Protocol) addSettingsToTitle() {
	if p.core.Title != "" {
		p.core.Title += p.settingsText()
	}
}

// Source returns a text that [Parse] reads back. For a family or a reaction network that is the
// text as it was written, with the parameters' present values, where [Protocol.String] has every
// rule.
func (p *Protocol) Source() string { return format.Source(p.core) }

var callSyntax = regexp.MustCompile(`^(.+?)\(([^()]*)\)\s*$`)

// splitCall takes apart a name such as "mine.pp(20)".
func splitCall(name string) (callee string, arguments []family.Argument) {
	parts := callSyntax.FindStringSubmatch(name)
	if parts == nil {
		return name, nil
	}
	return parts[1], family.ParseArguments(parts[2])
}
