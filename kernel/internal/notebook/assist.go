package notebook

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"ppnb/kernel/internal/command"
	"ppnb/kernel/internal/gocell"
	"ppnb/kernel/internal/jupyter"
	"ppnb/pplib"
)

var (
	protocolKeys = strings.Fields("states: input: leaders: true: false: predicate: assume: goal: " +
		"ordered: param: var: note: protocol")
	// ruleWords are offered inside the lines of a family.
	ruleWords = strings.Fields("if where otherwise and or not mod min max abs sum implies")

	plainWord     = command.LazyPattern(`[\pL_][\pL\pN_]*`)
	declaresNames = regexp.MustCompile(`(?im)^\s*(param|var)\s*:`)
)

const protocolHelp = `%%protocol NAME
input: A B            the states that agents start in, or symbol=state; 0..3 is a range
leaders: L=2 M        optional: agents that every start has besides its input
true: B b             the states that output true; leave out if there are no outputs
predicate: B >= A     optional: what it should compute
assume: A != B        optional: the inputs that it is meant for
goal: #L = 1          optional: what must hold in the end; # counts a state, a bare name the input
ordered: yes          optional: the first agent of a rule is the initiator
A B -> a b            a rule; add @ 0.25 for a probability
A + B <=>{2, 1} 2C    a reaction in both directions, with rates; C -> D is one of one agent

param: c = 5          a parameter; --set c=20 or NAME(20) gives it another value
var: i j              variables; with param: or var:, a comma separates the two agents
i, j -> 0, i + j      if i + j < c
i, j -> c, c          otherwise
(L, i), (F, _) -> (L, s), (F, s)   where s = (i + 1) mod c`

// lineAt returns the cursor's line up to the cursor, and in full.
func lineAt(code string, cursor int) (before, whole string) {
	from := strings.LastIndexByte(code[:cursor], '\n') + 1
	whole, _, _ = strings.Cut(code[from:], "\n")
	return code[from:cursor], whole
}

// Complete implements jupyter.Kernel.
func (n *Notebook) Complete(ctx context.Context, code string, cursor int) jupyter.Completion {
	before, _ := lineAt(code, cursor)
	start, _ := gocell.WordAt(code, cursor)

	var words []string
	switch {
	case gocell.IsSpecial(before):
		start = cursor - len(before) + strings.LastIndexAny(before, " \t") + 1
		words = n.commandWords(before, code[start:cursor])
	case wholeCellName(code) == "%%protocol":
		words = protocolWords(code, start, cursor)
	case wholeCellName(code) == "":
		return n.golang.complete(ctx, code, cursor)
	}
	return completion(words, code, start, cursor)
}

// completion offers those of some words that continue code[start:cursor].
func completion(words []string, code string, start, cursor int) jupyter.Completion {
	words = slices.DeleteFunc(words, func(word string) bool {
		return !strings.HasPrefix(word, code[start:cursor])
	})
	slices.Sort(words)
	return jupyter.Completion{Matches: slices.Compact(words), Start: start, End: cursor}
}

// protocolWords returns what could stand at code[start:cursor] in a protocol's cell.
func protocolWords(code string, start, cursor int) []string {
	body := strings.IndexByte(code, '\n') + 1
	words := plainWord().FindAllString(code[body:max(start, body)]+" "+code[cursor:], -1)
	words = slices.DeleteFunc(words, func(word string) bool {
		return slices.Contains(protocolKeys, word+":")
	})

	if start == 0 || code[start-1] == '\n' {
		return append(words, protocolKeys...)
	} else if declaresNames.MatchString(code) {
		return append(words, ruleWords...)
	}
	return words
}

// commandWords returns what could stand for the last word of a special line.
func (n *Notebook) commandWords(line, word string) (words []string) {
	if line == word {
		return n.commandNames()
	}
	before := strings.Fields(strings.TrimSuffix(line, word))
	previous := before[len(before)-1]
	c := command.Find(strings.Replace(before[0][1:], "%protocol", "analyze", 1))

	switch {
	case c != nil && strings.HasPrefix(word, "-"):
		for _, flag := range c.Flags() {
			words = append(words, "--"+flag)
		}
		return words
	case previous == "--method":
		return []string{"tight", "paper"}
	case previous == "--set":
		return n.parameterWords()
	case previous == "--until":
		return []string{"stable", "silent"}
	case previous == "--format":
		return strings.Fields("svg dot tex html json prism pp peregrine csv")
	case c != nil && c.Name == "help":
		return n.commandNames()
	case c != nil:
		for _, entry := range pplib.Catalog().Protocols {
			words = append(words, entry.Example)
		}
	}
	return slices.Concat(words, pathsBeside(word), n.session.Names(), n.workspace.Names())
}

func (n *Notebook) commandNames() (names []string) {
	for _, c := range command.Table() {
		names = append(names, "%"+c.Name)
	}
	for _, m := range magics() {
		names = append(names, strings.Fields(m.names)...)
	}
	if _, relays := n.golang.(*onGoNB); relays {
		names = append(names, onlyInGoNB...)
	}
	return names
}

// pathsBeside lists the folder of a path that is being typed, without its hidden files.
func pathsBeside(path string) (paths []string) {
	folder, _ := filepath.Split(path)
	entries, _ := os.ReadDir(filepath.Clean(folder))
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			paths = append(paths, folder+entry.Name())
		}
	}
	return paths
}

// parameterWords lists the parameters of the protocols that cells have defined, as in "c=".
func (n *Notebook) parameterWords() (words []string) {
	for _, name := range n.session.Names() {
		for parameter := range n.session.Defined(name).Parameters() {
			words = append(words, parameter+"=")
		}
	}
	return words
}

// Inspect implements jupyter.Kernel.
func (n *Notebook) Inspect(ctx context.Context, code string, cursor int) jupyter.Object {
	_, line := lineAt(code, cursor)
	text := n.ownHelp(code, cursor)
	if text != "" || wholeCellName(code) != "" || gocell.IsSpecial(line) {
		return plainText(text)
	}
	return n.golang.inspect(ctx, code, cursor)
}

func plainText(text string) jupyter.Object {
	if text == "" {
		return nil
	}
	return jupyter.Object{"text/plain": text}
}

// ownHelp describes the protocol or the command at the cursor, if there is one.
func (n *Notebook) ownHelp(code string, cursor int) string {
	_, line := lineAt(code, cursor)
	start, end := gocell.WordAt(code, cursor)
	if wholeCellName(code) == "%%protocol" {
		return protocolHelp
	}
	if p := n.session.Defined(code[start:end]); p != nil && !strings.HasSuffix(code[:start], ".") {
		text := p.Source()
		return "var " + code[start:end] + " *pplib.Protocol\n\n" +
			strings.ToValidUTF8(text[:min(len(text), 4000)], "")
	}
	if strings.HasPrefix(line, "%") {
		name := strings.Fields(line)[0]
		if c := command.Find(name[1:]); c != nil {
			return c.Help()
		} else if m := findMagic(name); m != nil {
			return m.help()
		}
	}
	return ""
}

// IsComplete implements jupyter.Kernel. In a console, a blank line ends a whole-cell magic.
func (n *Notebook) IsComplete(code string) string {
	switch {
	case wholeCellName(code) != "" && strings.HasSuffix(code, "\n"):
		return "complete"
	case wholeCellName(code) != "" || strings.HasSuffix(code, `\`):
		return "incomplete"
	}
	return gocell.Split(0, code).Completeness()
}
