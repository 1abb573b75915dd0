package notebook

import (
	"context"
	"fmt"
	"os"
	"slices"
	"strings"

	"ppnb/kernel/internal/command"
	"ppnb/kernel/internal/gocell"
	"ppnb/pplib"
)

// magic is a % command that only a notebook has.
type magic struct {
	names, arguments, summary string
	run                       func(*Notebook, context.Context, *use) error
}

// use is one use of a magic.
type use struct {
	rest string // of its line
	body string // of a whole-cell magic
	line int
	cell *gocell.Cell
}

func (u *use) args() []string { return command.Texts(command.SplitLine(u.rest)) }

func (m *magic) usage() string {
	return strings.TrimSpace(strings.ReplaceAll(m.names, " ", ", ") + " " + m.arguments)
}

func (m *magic) help() string { return m.usage() + "\n" + m.summary }

func magics() []*magic {
	return []*magic{
		{"%% %main", "[ARG …]", "Make the rest of the cell the body of main.", (*Notebook).setArgs},
		{"%args", "ARG …", "Give this cell's program its arguments.", (*Notebook).setArgs},
		{"%exec", "FUNC [ARG …]", "Run a function as this cell's main.", (*Notebook).setEntry},
		{"%ls %list", "", "List the remembered declarations and protocols.", (*Notebook).list},
		{"%rm %remove", "NAME …", "Forget declarations or protocols. A method is Type~Name.",
			(*Notebook).remove},
		{"%reset", "[go.mod]", "Forget everything and start a new go.mod, or do only the second.",
			(*Notebook).reset},
		{"%env", "NAME VALUE", "Set an environment variable.", (*Notebook).setEnvironment},
		{"%cd", "[DIR]", "Change or print the working directory.", (*Notebook).changeDirectory},
		{"%goflags", "[FLAG …]", `Set or print the flags for go build; "" clears them.`,
			(*Notebook).setGoFlags},
		{"%autoget", "", "Fetch the modules that cells import. This is the default.", autoGet(true)},
		{"%noautoget", "", "Do not fetch modules.", autoGet(false)},
		{"%%writefile", "[-a] FILE", "Write the rest of the cell to a file, or append it.",
			(*Notebook).writeFile},
		{"%%script", "COMMAND", "Give the rest of the cell to a command as its input.",
			(*Notebook).script},
		{"%%bash", "", "Run the rest of the cell in bash.", interpreter("bash")},
		{"%%sh", "", "Run the rest of the cell in sh.", interpreter("sh")},
		{"%version", "", "Print the versions of ppnb and Go.", (*Notebook).version},
		{"%help", "", "", (*Notebook).help},
		{"%%protocol", "NAME [FLAG …]",
			"Define a protocol from the rest of the cell, and analyse it with these flags.",
			(*Notebook).defineProtocol},
	}
}

var onlyInGoNB = strings.Fields("%test %wasm %capture %goworkfix %track %untrack %with_inputs " +
	"%with_password %%gx %widgets %widgets_hb")

func findMagic(name string) *magic {
	for _, m := range magics() {
		if slices.Contains(strings.Fields(m.names), name) {
			return m
		}
	}
	return nil
}

func (n *Notebook) runMagic(ctx context.Context, name string, u *use) error {
	switch m := findMagic(name); {
	case m != nil:
		return m.run(n, ctx, u)
	case slices.Contains(onlyInGoNB, name):
		return fmt.Errorf("%s is a GoNB command, which only the kernel ppnb-gonb has", name)
	case name == "%protocol":
		return fmt.Errorf("write %%%%protocol, with two percent signs")
	case u.cell == nil:
		return fmt.Errorf("there is no command %s\nhint: %%help lists them", name)
	}

	// As in GoNB, an unknown line does not fail its cell.
	hint := "%help lists the commands."
	for _, c := range command.Table() {
		if len(name) > 3 && strings.HasPrefix(c.Name, strings.ToLower(name[1:4])) {
			hint = "Did you mean %" + c.Name + "?"
		}
	}
	n.out.Stream("stderr",
		fmt.Sprintf("There is no command %s, so line %d is passed over. %s\n", name, u.line, hint))
	return nil
}

func (n *Notebook) help(ctx context.Context, _ *use) error {
	if err := n.runCommand(ctx, command.Find("help"), nil); err != nil {
		return err
	}
	table := pplib.NewTable("in Go cells", "what it does")
	for _, m := range magics() {
		if m.names != "%help" && m.names != "%%protocol" {
			table.Add(m.usage(), m.summary)
		}
	}
	return n.show(ctx, table.Add("!COMMAND, !*COMMAND",
		"Run a shell command here, or in the folder where cells are built."))
}

func (n *Notebook) version(context.Context, *use) error {
	n.out.Printf("ppnb %s, built with %s\n", n.installation.Version, n.installation.GoVersion)
	return nil
}

func (n *Notebook) setArgs(_ context.Context, u *use) error {
	if u.rest != "" {
		u.cell.Args = u.args()
	}
	return nil
}

func (n *Notebook) setEntry(_ context.Context, u *use) error {
	args := u.args()
	if len(args) == 0 {
		return fmt.Errorf("%%exec needs the name of a function")
	}
	u.cell.Entry = args[0]
	if len(args) > 1 {
		u.cell.Args = args[1:]
	}
	return nil
}

// protocolList is the line of %ls for protocols, if there are any.
func (n *Notebook) protocolList() string {
	names := n.session.Names()
	if names == nil {
		return ""
	}
	return fmt.Sprintf("%-9s %s\n", "protocol", strings.Join(names, ", "))
}

func (n *Notebook) list(context.Context, *use) error {
	text := n.workspace.List() + n.protocolList()
	if text == "" {
		text = "Nothing is declared.\n"
	}
	n.out.Stream("stdout", text)
	return nil
}

func (n *Notebook) remove(_ context.Context, u *use) error {
	for _, name := range u.args() {
		wasGo, wasProtocol := n.workspace.Remove(name), n.session.Undefine(name)
		if wasGo || wasProtocol {
			n.out.Printf("Removed %s.\n", name)
		} else {
			n.out.Stream("stderr", fmt.Sprintf("Nothing is called %s.\n", name))
		}
	}
	return nil
}

func (n *Notebook) reset(ctx context.Context, u *use) error {
	if u.rest == "" {
		n.workspace.Forget()
		n.session.Reset()
	} else if u.rest != "go.mod" {
		return fmt.Errorf("%%reset takes go.mod or nothing, not %q", u.rest)
	}
	return n.workspace.ResetModule(ctx)
}

func (n *Notebook) setEnvironment(_ context.Context, u *use) error {
	args := u.args()
	name, value, hasEquals := strings.Cut(u.rest, "=")
	if hasEquals && !strings.ContainsAny(name, " \t") { // NAME=VALUE
		args = append([]string{name}, command.Texts(command.SplitLine(value))...)
		if len(args) == 1 {
			args = append(args, "")
		}
	}
	if len(args) < 2 {
		return fmt.Errorf("%%env needs a name and a value")
	}
	return os.Setenv(args[0], strings.Join(args[1:], " "))
}

func (n *Notebook) changeDirectory(_ context.Context, u *use) error {
	if u.rest != "" {
		if err := os.Chdir(command.ExpandHome(strings.Join(u.args(), " "))); err != nil {
			return err
		}
	}
	dir, err := os.Getwd()
	if err == nil {
		n.out.Printf("%s\n", dir)
	}
	return err
}

func (n *Notebook) setGoFlags(_ context.Context, u *use) error {
	if u.rest != "" {
		n.workspace.Flags = slices.DeleteFunc(u.args(), func(flag string) bool { return flag == "" })
		for i, flag := range n.workspace.Flags {
			n.workspace.Flags[i] = strings.ReplaceAll(flag, `"`, "") // as in -ldflags="-X a=b"
		}
	}
	n.out.Printf("%%goflags %q\n", n.workspace.Flags)
	return nil
}

func autoGet(on bool) func(*Notebook, context.Context, *use) error {
	return func(n *Notebook, _ context.Context, _ *use) error {
		n.workspace.NoAutoGet = !on
		return nil
	}
}
