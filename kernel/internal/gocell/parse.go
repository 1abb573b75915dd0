package gocell

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"slices"
	"strings"
)

// declaration is one remembered piece of source.
type declaration struct {
	kind  token.Token
	names []string // a method is Type~Name; an import has its alias or else its quoted path
	code  string
	// source is code behind a line directive, so that errors and panics name the cell.
	source string
	path   string // of an import
}

func (d *declaration) declares(name string) bool { return slices.Contains(d.names, name) }

// isFunction is false for a method.
func (d *declaration) isFunction() bool {
	return d.kind == token.FUNC && !strings.Contains(d.names[0], "~")
}

// hasAlias is for an import.
func (d *declaration) hasAlias() bool { return d.names[0][0] != '"' }

// importedAs returns an import's alias, or else the likely name of its package.
func (d *declaration) importedAs() string {
	if d.hasAlias() {
		return d.names[0]
	}
	return guessName(d.path)
}

// parsed is what a cell adds to the program.
type parsed struct {
	declarations []*declaration
	main         string // the whole function; empty if the cell has none

	// For a cell of bare statements:
	body     string                 // main, without its closing brace
	final    struct{ from, to int } // the final expression's place in body; zero if there is none
	mustShow bool                   // the final expression is no call, so it is an error unless it is shown
	locals   []string
}

// declared returns the names that the cell declares, apart from imports.
func (p *parsed) declared() (names []string) {
	for _, d := range p.declarations {
		if d.kind != token.IMPORT {
			names = append(names, d.names...)
		}
	}
	return names
}

func directive(cell, line, column int) string {
	return fmt.Sprintf("\n//line Cell[%d]:%d:%d\n", cell, line, column)
}

// generated marks the source that no cell holds.
const generated = "\n//line generated.go:1:1\n"

func parseFile(source string) (*token.FileSet, *ast.File, error) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.ParseComments|parser.SkipObjectResolution)
	if list, ok := errors.AsType[scanner.ErrorList](err); ok {
		err = list[0] // the others mostly follow from it
	}
	return files, file, err
}

func (c *Cell) parse() (*parsed, error) {
	top, body := c.text(), ""
	if c.mainLine > 0 {
		top = strings.Join(c.lines[:c.mainLine], "\n")
		body = strings.Repeat("\n", c.mainLine) + strings.Join(c.lines[c.mainLine:], "\n")
	} else {
		top, body = separate(top)
	}

	source := "package main" + directive(c.Number, 1, 1) + top
	files, file, err := parseFile(source)
	if err != nil {
		return nil, err
	}

	p := &parsed{}
	for _, node := range file.Decls {
		for _, d := range c.declare(files, source, node) {
			switch {
			case d.kind != token.FUNC || d.names[0] != "main":
				p.declarations = append(p.declarations, d)
			case body != "" || c.Entry != "":
				return nil, fmt.Errorf("%v: the cell has a func main, and also statements that "+
					"would make one", files.Position(node.Pos()))
			default:
				p.main = d.source
			}
		}
	}
	if p.main != "" {
		return p, nil
	}

	if c.Entry != "" {
		body += "\n" + c.Entry + "()"
	}
	p.body = generated + "func main() { ppnbFlag.Parse()" + directive(c.Number, 1, 1) + body
	p.main = p.body + "\n}"
	if c.mainLine > 0 || c.Entry != "" {
		_, _, err = parseFile("package main" + p.main)
		return p, err
	}
	return p, p.analyseBare()
}

// analyseBare finds the locals and the final expression of a cell of statements.
func (p *parsed) analyseBare() error {
	const header = "package main"
	files, file, err := parseFile(header + p.main)
	if err != nil {
		return err
	}
	offset := func(at token.Pos) int { return files.File(at).Offset(at) - len(header) }

	statements := file.Decls[0].(*ast.FuncDecl).Body.List[1:] // after the parsing of flags
	for i, statement := range statements {
		switch s := statement.(type) {
		case *ast.AssignStmt:
			for _, left := range s.Lhs {
				if name, ok := left.(*ast.Ident); ok && s.Tok == token.DEFINE && name.Name != "_" {
					p.locals = append(p.locals, name.Name)
				}
			}
		case *ast.ExprStmt:
			if i == len(statements)-1 {
				_, isCall := ast.Unparen(s.X).(*ast.CallExpr)
				p.final.from, p.final.to = offset(s.Pos()), offset(s.End())
				p.mustShow = !isCall
			}
		}
	}
	p.finishBare(p.mustShow)
	return nil
}

// showFinal displays a final expression, and fails the cell if that is an error.
const showFinal = generated + `var ppnbFailed bool
func ppnbExit() { if ppnbFailed { ppnbOS.Exit(1) } }
func ppnbShow(values ...any) { ppnbLibrary.Show(values...); _, ppnbFailed = values[len(values)-1].(error) }`

// finishBare writes main. Locals count as used, since a notebook's reader is their use.
func (p *parsed) finishBare(show bool) {
	p.main = p.body
	if show {
		// The directive gives the expression back the column that ppnbShow( has taken from it.
		from, to := p.final.from, p.final.to
		column := from - strings.LastIndexByte(p.body[:from], '\n')
		line := strings.Count(p.body[strings.Index(p.body, "//line Cell"):from], "\n")
		p.main = fmt.Sprintf("%s%sppnbShow(/*line :%d:%d*/%s)%s",
			showFinal, p.body[:from], line, column, p.body[from:to], p.body[to:])
		p.main = strings.Replace(p.main, "ppnbFlag.Parse()", "defer ppnbExit(); ppnbFlag.Parse()", 1)
	}

	for _, name := range p.locals {
		p.main += "\n_ = " + name
	}
	p.main += "\n}"
}
