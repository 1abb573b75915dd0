package gocell

import (
	"context"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/tools/go/types/typeutil"
)

// cursorName stands in for the word at the cursor while the cell is type-checked.
const cursorName = "ppnbCursor"

func isWordRune(r rune) bool { return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) }

// WordAt returns the bounds of the identifier around a cursor.
func WordAt(code string, cursor int) (start, end int) {
	before := strings.TrimRightFunc(code[:cursor], isWordRune)
	after := strings.TrimLeftFunc(code[cursor:], isWordRune)
	return len(before), len(code) - len(after)
}

var selectorChain = regexp.MustCompile(`(?:\w+(?:\([^()\n]*\))?\.)*$`)

// visible returns what could stand at code[start:end], and whether it follows a dot.
// A cell in the making rarely parses, so ever less of it is tried.
func (w *Workspace) visible(
	ctx context.Context, code string, start, end int,
) (objects []types.Object, m memory, selected bool) {
	if w.prepare(ctx) != nil {
		return nil, nil, false
	}

	before := code[:start] + cursorName
	closing := closers(tokens(Split(0, before).text()))
	inner := strings.TrimRight(closing, "}")
	attempts := []string{
		before + code[end:],
		before + closing,
		before + inner + " {}" + closing[len(inner):], // in the header of an if or a for
		selectorChain.FindString(code[max(0, start-200):start]) + cursorName,
	}

	for _, attempt := range attempts {
		p, err := Split(0, attempt).parse()
		if err != nil {
			continue
		}
		m = w.memory.with(p.declarations)
		if p.body != "" {
			p.main = p.body + "\n}"
		}
		if c := w.typeCheck(ctx, m, p.main); c != nil {
			objects, selected = c.atCursor()
			return objects, m, selected
		}
	}
	return nil, w.memory, false
}

func (c *checked) atCursor() (objects []types.Object, selected bool) {
	ast.Inspect(c.file, func(n ast.Node) bool {
		if selector, ok := n.(*ast.SelectorExpr); ok && selector.Sel.Name == cursorName {
			objects, selected = c.members(selector.X), true
			return false
		}
		if name, ok := n.(*ast.Ident); ok && name.Name == cursorName {
			for scope := c.pkg.Scope().Innermost(name.Pos()); scope != nil; scope = scope.Parent() {
				objects = append(objects, objectsIn(scope)...)
			}
		}
		return true
	})

	isHidden := func(o types.Object) bool {
		isImported := o.Pkg() != nil && o.Pkg() != c.pkg
		return strings.HasPrefix(o.Name(), "ppnb") || isImported && !o.Exported()
	}
	return slices.DeleteFunc(objects, isHidden), selected
}

func objectsIn(scope *types.Scope) (objects []types.Object) {
	for _, name := range scope.Names() {
		objects = append(objects, scope.Lookup(name))
	}
	return objects
}

func (c *checked) members(x ast.Expr) (objects []types.Object) {
	if name, ok := x.(*ast.Ident); ok {
		if imported, ok := c.info.Uses[name].(*types.PkgName); ok {
			return objectsIn(imported.Imported().Scope())
		}
	}
	t := c.info.TypeOf(x)
	if t == nil {
		return nil
	}
	for _, method := range typeutil.IntuitiveMethodSet(t, nil) {
		objects = append(objects, method.Obj())
	}
	return append(objects, fields(t, 4)...)
}

// fields includes those of embedded structs, to a depth that ends any cycle.
func fields(t types.Type, depth int) (objects []types.Object) {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		t = pointer.Elem()
	}
	if s, ok := t.Underlying().(*types.Struct); ok && depth > 0 {
		for field := range s.Fields() {
			objects = append(objects, field)
			if field.Embedded() {
				objects = append(objects, fields(field.Type(), depth-1)...)
			}
		}
	}
	return objects
}

// Complete returns the names that can stand at the cursor. more is added where no dot precedes it.
func (w *Workspace) Complete(ctx context.Context, code string, cursor int, more []string) []string {
	start, end := WordAt(code, cursor)
	objects, m, selected := w.visible(ctx, code, start, end)
	var names []string
	for _, o := range objects {
		names = append(names, o.Name())
	}
	if selected || w.dir == "" {
		return names
	}

	names = slices.Concat(names, more, []string{"pplib"})
	names = slices.AppendSeq(names, maps.Keys(w.standardPackages(ctx)))
	for keyword := token.BREAK; keyword.IsKeyword(); keyword++ {
		names = append(names, keyword.String())
	}
	for _, d := range m {
		if d.kind == token.IMPORT {
			names = append(names, d.importedAs())
		}
	}
	return names
}

// Inspect describes the name at the cursor or, inside a call's brackets, the function called.
func (w *Workspace) Inspect(ctx context.Context, code string, cursor int) string {
	start, end := WordAt(code, cursor)
	if text := w.describe(ctx, code, start, end); text != "" {
		return text
	}
	depth := 0
	for _, l := range slices.Backward(tokens(code[:cursor])) {
		depth += nesting(l.kind)
		if depth > 0 && l.kind == token.LPAREN {
			start, end = WordAt(code, l.offset)
			return w.describe(ctx, code, start, end)
		}
	}
	return ""
}

func (w *Workspace) describe(ctx context.Context, code string, start, end int) string {
	name := code[start:end]
	if name == "" {
		return ""
	}
	objects, m, selected := w.visible(ctx, code, start, end)
	var object types.Object
	if i := slices.IndexFunc(objects, func(o types.Object) bool { return o.Name() == name }); i >= 0 {
		object = objects[i]
	}

	isLocal := object != nil && object.Parent() != object.Pkg().Scope()
	if d := m.find(name); d != nil && !selected && !isLocal {
		return d.code
	}

	if t, isType := object.(*types.TypeName); isType && selected && t.Pkg() != nil {
		text, _ := w.goTool(ctx, "doc", t.Pkg().Path(), name) // also lists its methods
		return text
	}
	if _, isPackage := object.(*types.PkgName); object != nil && !isPackage {
		signature := types.ObjectString(object, func(p *types.Package) string {
			return strings.TrimPrefix(p.Name(), "main")
		})
		return strings.TrimSpace(signature + "\n\n" + w.documentation(ctx, object))
	}

	importPath := ownImports[name]
	if standard := w.standardPackages(ctx)[name]; standard != nil {
		importPath = standard[0]
	}
	if importPath == "" || selected {
		return ""
	}
	text, _ := w.goTool(ctx, "doc", importPath)
	return text
}

// documentation reads the comment on an imported object from its source.
func (w *Workspace) documentation(ctx context.Context, o types.Object) (text string) {
	if o.Pkg() == nil || o.Pkg().Path() == "main" {
		return ""
	}
	w.importer(ctx).Import(o.Pkg().Path()) // which finds its folder
	at := w.files.Position(o.Pos())
	source := filepath.Join(w.folders[o.Pkg().Path()], filepath.Base(at.Filename))

	files := token.NewFileSet()
	file, err := parser.ParseFile(files, source, nil, parser.ParseComments|parser.SkipObjectResolution)
	if err != nil {
		return ""
	}

	// The comment above it is preferred to the one beside it.
	for _, comment := range file.Comments {
		end := files.Position(comment.End()).Line
		if end == at.Line-1 || end == at.Line && text == "" {
			text = comment.Text()
		}
	}
	return text
}
