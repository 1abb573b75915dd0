package command

import (
	"strings"

	"ppnb/pplib"
)

func help(c *call) (any, error) {
	if len(c.words) == 0 {
		return overview(c.InNotebook), nil
	}

	name := strings.TrimLeft(c.words[0].Text, "%")
	if command := Find(name); command != nil {
		return command.help(), nil
	}
	for _, command := range onlyInShell {
		if command.name == name && !c.InNotebook {
			return pplib.NewTable(name, command.summary), nil
		}
	}
	return nil, usagef("there is no command %q\nhint: help lists them", c.words[0].Text)
}

// onlyInShell are the commands that the program answers itself.
var onlyInShell = []struct{ name, summary string }{
	{"doctor", "Say what is missing, and how to get it."},
	{"version", "Print the version."},
}

func overview(inNotebook bool) *pplib.Table {
	table := pplib.NewTable("command", "what it does")
	addCommands := func(prefix string) {
		for _, command := range Table() {
			table.Add(prefix+command.usage(), command.Summary)
		}
	}

	if inNotebook {
		table.Add("%%protocol NAME", "Define a protocol from the rest of the cell, and analyse it.")
		addCommands("%")
		return table.Add("P", "A name from %%protocol or a Go cell, a catalogue entry such as "+
			"flock(5), or a file. Left out, the last one used.")
	}
	addCommands("ppnb ")
	for _, command := range onlyInShell {
		table.Add("ppnb "+command.name, command.summary)
	}
	return table.Add("P", "A file, or a catalogue entry such as 'flock(5)'. Add --json for JSON.")
}

func (c *Command) usage() string { return strings.TrimSpace(c.Name + " " + c.Arguments) }

func (c *Command) help() *pplib.Table {
	table := pplib.NewTable(c.usage(), c.Summary)
	for _, name := range c.Flags() {
		table.Add(strings.TrimSpace("--"+name+" "+flags[name].placeholder), flags[name].help)
	}
	return table
}

// Help describes the command and its flags.
func (c *Command) Help() string { return c.help().String() }
