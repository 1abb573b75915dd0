package gocell

import (
	"context"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/types"
	"io"
	"os"
	"regexp"
	"slices"
	"strings"
)

// importer reads packages from the build cache, and keeps them.
func (w *Workspace) importer(ctx context.Context) types.Importer {
	w.importing = ctx
	if w.packages == nil {
		w.packages = importer.ForCompiler(w.files, "gc", func(path string) (io.ReadCloser, error) {
			listing, err := w.goTool(w.importing, "list", "-export", "-f",
				"{{.Export}}\n{{.Dir}}", "--", path)
			if err != nil {
				return nil, err
			}
			export, folder, _ := strings.Cut(strings.TrimSpace(listing), "\n")
			w.folders[path] = folder
			return os.Open(export)
		})
	}
	return w.packages
}

// checked is a program with whatever types could be worked out.
type checked struct {
	file *ast.File
	pkg  *types.Package
	info *types.Info
}

// typeCheck passes over errors, and fetches nothing. It returns nil if there is no program.
func (w *Workspace) typeCheck(ctx context.Context, m memory, main string) *checked {
	source, err := w.compose(ctx, m, main, false)
	if err != nil {
		return nil
	}
	file, err := parser.ParseFile(w.files, "main.go", source, parser.SkipObjectResolution)
	if added := w.files.File(file.FileStart); added != nil {
		defer w.files.RemoveFile(added)
	}
	if err != nil {
		return nil
	}

	info := &types.Info{
		Types: map[ast.Expr]types.TypeAndValue{},
		Uses:  map[*ast.Ident]types.Object{},
	}
	config := types.Config{Importer: w.importer(ctx), Error: func(error) {}, FakeImportC: true}
	pkg, _ := config.Check("main", w.files, []*ast.File{file}, info)
	return &checked{file, pkg, info}
}

// printingCall matches calls that are made for their output, though some also return a count.
var printingCall = regexp.MustCompile(
	`^(fmt\.(Print|Fprint)\w*|pplib\.Show|os\.Std(out|err)\.Write\w*|io\.(Copy|WriteString))\(`)

// showsFinal reports whether a bare cell ends in an expression that gives something to show.
func (w *Workspace) showsFinal(ctx context.Context, m memory, p *parsed) bool {
	switch {
	case p.mustShow:
		return true
	case p.final.to == 0 || printingCall.MatchString(p.body[p.final.from:]):
		return false
	}

	c := w.typeCheck(ctx, m, p.body+"\n}")
	if c == nil {
		return false
	}
	for _, d := range c.file.Decls {
		if f, ok := d.(*ast.FuncDecl); ok && f.Name.Name == "main" && f.Recv == nil {
			for _, statement := range slices.Backward(f.Body.List) {
				if last, ok := statement.(*ast.ExprStmt); ok {
					return c.info.Types[last.X].IsValue()
				}
			}
		}
	}
	return false
}
