package pplib

import (
	"slices"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/model/catalog"
	"ppnb/pplib/internal/model/family"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/view"
)

// CatalogList is the list of the built-in protocols.
type CatalogList struct {
	result
	Protocols []CatalogEntry `json:"protocols"`
}

// CatalogEntry is a built-in protocol, or a family of them.
type CatalogEntry struct {
	Name       string `json:"name"`
	Parameters string `json:"parameters"`
	Example    string `json:"example"` // a name that Load accepts
	Computes   string `json:"computes"`
	Source     string `json:"source"`
}

// Catalog lists the protocols that [Load] can build.
func Catalog() *CatalogList {
	list := &CatalogList{result: newResult("", view.Catalog)}
	for _, e := range catalog.Entries() {
		entry := CatalogEntry{e.Name, e.Parameters, e.Example, e.Computes, e.Source}
		list.Protocols = append(list.Protocols, entry)
	}
	return list
}

// buildEntry is catalog.Build for a call whose arguments may name their parameters. Those that are
// left out then have the values of the entry's example.
func buildEntry(entry catalog.Entry, call string) (*protocol.Protocol, error) {
	callee, arguments := splitCall(call)
	if !slices.ContainsFunc(arguments, func(a family.Argument) bool { return a.Name != "" }) {
		return catalog.Build(call)
	} else if entry.Parameters == "" {
		return nil, fault.Inputf("%s takes no parameters", entry.Name)
	}

	var named []family.Argument
	var values []string
	for _, argument := range arguments {
		if argument.Name == "" {
			values = append(values, argument.Value)
		} else {
			named = append(named, argument)
		}
	}
	_, example := splitCall(entry.Example)
	for _, argument := range example[min(len(values), len(example)):] {
		values = append(values, argument.Value)
	}

	// Only a list such as "a…" has no name of its own, and it comes first.
	names := strings.Split(entry.Parameters, ", ")
	isList := func(name string) bool { return strings.HasSuffix(name, "…") }
	names = slices.DeleteFunc(names, isList)
	settings, err := family.Assign(names, named)
	if err != nil {
		return nil, err
	}
	for i, name := range names {
		if value, ok := settings[name]; ok {
			values[len(values)-len(names)+i] = value
		}
	}
	return catalog.Build(callee + "(" + strings.Join(values, ", ") + ")")
}
