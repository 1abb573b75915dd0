package notebook

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"strings"

	"ppnb/kernel/internal/command"
	"ppnb/kernel/internal/gocell"
	"ppnb/pplib"
)

// isCommand reports whether a line is about protocols, and so is ours whatever runs Go.
func isCommand(line gocell.Special) bool {
	name, rest := splitLine(line)
	if name == "%help" {
		return rest != ""
	}
	isMisplaced := name == "%protocol" || name == "%%protocol"
	return isMisplaced || name[0] == '%' && command.Find(name[1:]) != nil
}

func (n *Notebook) runCommandLine(ctx context.Context, cell *gocell.Cell, line gocell.Special) error {
	name, rest := splitLine(line)
	if m := findMagic("%" + strings.TrimPrefix(rest, "%")); name == "%help" && m != nil {
		n.out.Printf("%s\n", m.help())
		return nil
	}
	if c := command.Find(name[1:]); c != nil {
		return n.runCommand(ctx, c, command.SplitLine(rest))
	}
	return ownBuilds{n}.runLine(ctx, cell, line) // it says what is wrong with a misplaced %%protocol
}

func (n *Notebook) runCommand(ctx context.Context, c *command.Command, words []command.Word) error {
	// A card is shown at once, and updated in place as more is proved.
	shown := false
	displayID := rand.Text()
	n.session.ShowCard = func(card *pplib.Analysis) error {
		shown = true
		return n.display(ctx, card, displayID)
	}

	answer, err := n.session.Run(ctx, c, words, n.out.Progress)
	n.out.Progress("")
	if !command.HasAnswer(err) || n.session.Quiet {
		return err
	}

	if answer.Notice != "" {
		defer n.out.Stream("stderr", answer.Notice+"\n")
	}
	if answer.AsJSON {
		text, textErr := answer.Text()
		n.out.Stream("stdout", text)
		return errors.Join(err, textErr)
	}
	if shown {
		return err
	}
	return errors.Join(err, n.show(ctx, answer.Value))
}

func (n *Notebook) show(ctx context.Context, value any) error { return n.display(ctx, value, "") }

func (n *Notebook) display(ctx context.Context, value any, id string) error {
	bundle, err := pplib.Render(value, pplib.WithContext(ctx))
	if err == nil {
		n.out.Display(bundle, nil, id)
	}
	return err
}

// defineProtocol keeps the protocol even if its analysis is then interrupted.
func (n *Notebook) defineProtocol(ctx context.Context, u *use) error {
	words := command.SplitLine(u.rest)
	if len(words) == 0 || strings.HasPrefix(words[0].Text, "--") {
		words = append(command.Words([]string{"protocol"}), words...)
	}
	name := words[0].Text
	if len(words) > 1 && !strings.HasPrefix(words[1].Text, "--") {
		return fmt.Errorf("a protocol's name is one word\nhint: write %%%%protocol %s, and give "+
			"the title on a line of its own: protocol %s", name, u.rest)
	}

	// Blank lines stand in for the cell's first, so that errors count lines as the editor does.
	p, err := pplib.Parse(strings.Repeat("\n", u.line)+u.body,
		pplib.WithContext(ctx), pplib.ForCommandLine())
	if err != nil {
		return err
	}

	// The warnings are deferred, so that they stand under the card.
	n.session.Define(name, p)
	if n.workspace.Declares(name) {
		n.workspace.Remove(name)
		defer n.out.Stream("stderr",
			fmt.Sprintf("The protocol replaces the Go declaration of %s.\n", name))
	}
	if !gocell.CanDeclare(name) {
		defer n.out.Stream("stderr",
			fmt.Sprintf("%s cannot be a Go variable, so only commands will know it.\n", name))
	}
	return n.runCommand(ctx, command.Find("analyze"), words)
}
