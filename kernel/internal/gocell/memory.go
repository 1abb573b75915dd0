package gocell

import (
	"cmp"
	"fmt"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
)

// memory is the declarations of earlier cells, oldest first.
type memory []*declaration

// replaces follows GoNB: kind and name decide, and a constant block goes with its first name.
// A declaration without a name replaces its own text, so that running a cell again adds nothing.
func (d *declaration) replaces(old *declaration) bool {
	if d.kind != old.kind {
		return false
	}

	isNoName := func(name string) bool { return name == "_" || name == "." }
	names := slices.DeleteFunc(slices.Clone(old.names), isNoName)
	if d.kind == token.CONST {
		names = names[:min(1, len(names))]
	}
	return d.code == old.code || slices.ContainsFunc(names, d.declares)
}

func (m memory) with(added []*declaration) memory {
	kept := slices.DeleteFunc(slices.Clone(m), func(old *declaration) bool {
		return slices.ContainsFunc(added, func(d *declaration) bool { return d.replaces(old) })
	})
	return append(kept, added...)
}

func (m memory) find(name string) *declaration {
	for _, d := range m {
		if d.kind != token.IMPORT && d.declares(name) {
			return d
		}
	}
	return nil
}

// source writes all but the imports in GoNB's order, which is by name.
func (m memory) source() string {
	var b, initialisers strings.Builder
	byName := func(a, b *declaration) int { return cmp.Compare(a.names[0], b.names[0]) }
	for _, d := range slices.SortedStableFunc(slices.Values(m), byName) {
		if d.kind != token.IMPORT {
			b.WriteString(d.source)
		}
		if d.isFunction() && strings.HasPrefix(d.names[0], "init_") {
			initialisers.WriteString(d.names[0] + "(); ")
		}
	}
	return b.String() + generated + "func init() { " + initialisers.String() + "}"
}

// Declares reports whether a Go cell declared the name.
func (w *Workspace) Declares(name string) bool { return w.memory.find(name) != nil }

// Names returns the variables and functions that Go cells declared.
func (w *Workspace) Names() (names []string) {
	for _, d := range w.memory {
		if d.kind == token.VAR || d.isFunction() {
			names = append(names, d.names...)
		}
	}
	return names
}

// List describes what is remembered, a line for each kind.
func (w *Workspace) List() string {
	byKind := map[string][]string{}
	for _, d := range w.memory {
		label := strings.Join(d.names, ", ")
		if d.kind == token.IMPORT && d.hasAlias() {
			label += fmt.Sprintf(" %q", d.path)
		}
		byKind[d.kind.String()] = append(byKind[d.kind.String()], label)
	}

	var b strings.Builder
	for _, kind := range slices.Sorted(maps.Keys(byKind)) {
		slices.Sort(byKind[kind])
		fmt.Fprintf(&b, "%-9s %s\n", kind, strings.Join(byKind[kind], ", "))
	}
	return b.String()
}

// Remove forgets the declarations with a name, and reports whether there were any.
func (w *Workspace) Remove(name string) bool {
	before := len(w.memory)
	asMethod := strings.Replace(name, ".", "~", 1)
	w.memory = slices.DeleteFunc(w.memory, func(d *declaration) bool {
		importsIt := d.kind == token.IMPORT && (d.path == name || d.importedAs() == name)
		return importsIt || d.declares(name) || d.declares(asMethod)
	})
	return len(w.memory) < before
}

// CanDeclare reports whether a protocol's name can be a Go variable without hiding something
// needed.
func CanDeclare(name string) bool {
	return token.IsIdentifier(name) && types.Universe.Lookup(name) == nil &&
		!slices.Contains([]string{"_", "main", "init", "pplib"}, name)
}
