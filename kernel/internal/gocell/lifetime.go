package gocell

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"slices"
	"strings"
)

// Values do not outlive their cell, which surprises those who know other kernels. This file finds
// the places where that should be said.

const noValueSurvives = "values do not survive a cell"

// mainVariables returns the locals of a cell's main, and the package variables that it assigns to.
func mainVariables(m memory, main string) (locals, assigned []string) {
	file, err := parser.ParseFile(token.NewFileSet(), "", "package main"+main, 0)
	if err != nil {
		return nil, nil
	}

	note := func(target ast.Expr) {
		name := rootName(target)
		if name == nil || name.Name == "_" || name.Obj != nil || slices.Contains(assigned, name.Name) {
			return
		}
		if d := m.find(name.Name); d != nil && d.kind == token.VAR {
			assigned = append(assigned, name.Name)
		}
	}
	ast.Inspect(file, func(n ast.Node) bool {
		switch n := n.(type) {
		case *ast.Ident:
			if n.Obj != nil && n.Obj.Kind == ast.Var {
				locals = append(locals, n.Name)
			}
		case *ast.AssignStmt:
			for _, target := range n.Lhs {
				note(target)
			}
		case *ast.IncDecStmt:
			note(n.X)
		}
		return true
	})
	return locals, assigned
}

// rootName returns the x of x.f[i], or nil.
func rootName(target ast.Expr) *ast.Ident {
	switch target := ast.Unparen(target).(type) {
	case *ast.Ident:
		return target
	case *ast.SelectorExpr:
		return rootName(target.X)
	case *ast.IndexExpr:
		return rootName(target.X)
	case *ast.StarExpr:
		return rootName(target.X)
	}
	return nil
}

// assignmentNotice is for a cell that assigns to variables of earlier cells. One that also declares
// the variable is a whole program, and needs no telling.
func assignmentNotice(assigned, declared []string) string {
	isOwn := func(name string) bool { return slices.Contains(declared, name) }
	assigned = slices.DeleteFunc(assigned, isOwn)
	if len(assigned) == 0 {
		return ""
	}
	const notice = "Later cells will not see this change to %s: %s.\n" +
		"To keep it, write var %s = …\n"
	return fmt.Sprintf(notice, strings.Join(assigned, ", "), noValueSurvives, assigned[0])
}

// LocalHint explains a compiler's error that is about a local of an earlier cell. It is empty for
// any other.
func (w *Workspace) LocalHint(message string) string {
	for _, rest := range strings.Split(message, "undefined: ")[1:] {
		_, end := WordAt(rest, 0)
		name := rest[:end]
		if cell, ok := w.locals[name]; ok {
			return fmt.Sprintf("hint: %s was a local of Cell[%d], and %s;\n"+
				"declare it as var %s = … to have it in later cells", name, cell, noValueSurvives, name)
		}
	}
	return ""
}
