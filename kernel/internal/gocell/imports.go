package gocell

import (
	"context"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"slices"
)

const libraryPath = "ppnb/pplib"

// ownImports are always at hand. Generated code uses names that no cell will hide.
var ownImports = map[string]string{
	"pplib": libraryPath, "ppnbLibrary": libraryPath, "ppnbFlag": "flag", "ppnbOS": "os",
}

// freeNames returns the names that source uses without declaring, each with its selectors.
func freeNames(source string) map[string][]string {
	file, _ := parser.ParseFile(token.NewFileSet(), "", "package main"+source, 0)
	free := map[string][]string{}
	ast.Inspect(file, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok {
			if name, ok := selector.X.(*ast.Ident); ok && name.Obj == nil {
				free[name.Name] = append(free[name.Name], selector.Sel.Name)
			}
		} else if name, ok := n.(*ast.Ident); ok && name.Obj == nil && free[name.Name] == nil {
			free[name.Name] = nil
		}
		return true
	})
	return free
}

// compose writes the whole program: the imports that it uses, then the rest. The line numbers of
// cells must survive, so the source is never reformatted.
func (w *Workspace) compose(ctx context.Context, m memory, main string, fetch bool) (string, error) {
	body := m.source() + main
	free := freeNames(body)
	protocols := w.protocolsAmong(ctx, free)
	for _, name := range slices.Sorted(maps.Keys(protocols)) {
		const variable = "var %s = ppnbLibrary.Must(ppnbLibrary.Parse(%q))"
		body += generated + fmt.Sprintf(variable, name, protocols[name])
		delete(free, name)
		free["ppnbLibrary"] = []string{"Must"}
	}

	imports, err := w.imports(ctx, m, free, fetch)
	if err != nil {
		return "", err
	}
	return "package main" + imports + body + "\n", ctx.Err()
}

// imports writes those that the free names need, and takes the declared ones out of free.
func (w *Workspace) imports(
	ctx context.Context, m memory, free map[string][]string, fetch bool,
) (header string, _ error) {
	for _, d := range slices.Backward(m) { // the latest import of a name wins
		if d.kind != token.IMPORT {
			continue
		}
		name, err := w.packageName(ctx, d.path, fetch)
		if err != nil {
			return "", err
		} else if d.hasAlias() {
			name = d.names[0]
		}
		if name == "_" || name == "." || free[name] != nil {
			header += d.source
			delete(free, name)
		}
	}

	for _, name := range slices.Sorted(maps.Keys(free)) {
		if free[name] == nil { // without a selector it is no package
			continue
		}
		importPath := ownImports[name]
		if importPath == "" {
			importPath = w.findImport(ctx, name, free[name])
		}
		if importPath == libraryPath && w.Library == "" {
			return "", errNoLibrary
		} else if importPath != "" {
			header += generated + fmt.Sprintf("import %s %q", name, importPath)
		}
	}
	return header, nil
}

// protocolsAmong returns the texts of the protocols that a program's free names stand for.
func (w *Workspace) protocolsAmong(ctx context.Context, free map[string][]string) map[string]string {
	texts := map[string]string{}
	for name, selectors := range free {
		text, ok := w.Protocols(name)
		if ok && CanDeclare(name) && !w.meansPackage(ctx, name, selectors) {
			texts[name] = text
		}
	}
	return texts
}

// meansPackage keeps a protocol called log or time from hiding the package, where that is what is
// used.
func (w *Workspace) meansPackage(ctx context.Context, name string, selectors []string) bool {
	return slices.ContainsFunc(w.standardPackages(ctx)[name], func(path string) bool {
		return w.countMembers(ctx, path, selectors) > 0
	})
}
