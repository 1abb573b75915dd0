package gocell

import (
	"go/scanner"
	"go/token"
	"slices"
)

type lexeme struct {
	kind   token.Token
	offset int
}

func (l lexeme) ends() bool { return l.kind == token.SEMICOLON }

// tokens scans Go leniently; the parser reports the errors.
func tokens(source string) []lexeme {
	file := token.NewFileSet().AddFile("", -1, len(source))
	var s scanner.Scanner
	s.Init(file, []byte(source), nil, 0)
	var all []lexeme
	for {
		position, kind, _ := s.Scan()
		if kind == token.EOF {
			return all
		}
		all = append(all, lexeme{kind, file.Offset(position)})
	}
}

func nesting(kind token.Token) int {
	switch kind {
	case token.LPAREN, token.LBRACK, token.LBRACE:
		return 1
	case token.RPAREN, token.RBRACK, token.RBRACE:
		return -1
	}
	return 0
}

var closerOf = map[token.Token]byte{token.LPAREN: ')', token.LBRACK: ']', token.LBRACE: '}'}

// closers returns the brackets that would close those still open.
func closers(all []lexeme) string {
	var open []byte
	for _, l := range all {
		if nesting(l.kind) > 0 {
			open = append(open, closerOf[l.kind])
		} else if nesting(l.kind) < 0 && len(open) > 0 {
			open = open[:len(open)-1]
		}
	}
	slices.Reverse(open)
	return string(open)
}

// declaresFunc tells a function or method declaration from a statement that starts with a literal.
func declaresFunc(chunk []lexeme) bool {
	if len(chunk) > 1 && chunk[1].kind == token.IDENT {
		return true
	}

	// A method has a name and a bracket after its receiver.
	depth := 0
	for i := 1; i+2 < len(chunk); i++ {
		depth += nesting(chunk[i].kind)
		if depth == 0 {
			return chunk[i+1].kind == token.IDENT && chunk[i+2].kind == token.LPAREN
		}
	}
	return false
}

// separate returns two copies of the source with the same lines and columns: one keeps the
// declarations, the other the bare statements. After a statement, only functions and imports
// are still declarations, since a variable may then depend on a local.
func separate(source string) (declarations, statements string) {
	onlyDeclarations, onlyStatements := []byte(source), []byte(source)
	from, sawStatement := 0, false
	for rest := tokens(source); len(rest) > 0; {
		n := chunkLength(rest)
		to := len(source)
		if n < len(rest) {
			to = min(rest[n].offset+1, to)
		}

		kind := rest[0].kind
		alwaysDeclares := kind == token.IMPORT || kind == token.FUNC && declaresFunc(rest[:n])
		mayBeLocal := kind == token.VAR || kind == token.CONST || kind == token.TYPE
		if alwaysDeclares || mayBeLocal && !sawStatement {
			blank(onlyStatements[from:to])
		} else {
			blank(onlyDeclarations[from:to])
			sawStatement = true
		}
		rest, from = rest[min(n+1, len(rest)):], to
	}

	if !sawStatement {
		return source, ""
	}
	return string(onlyDeclarations), string(onlyStatements)
}

// chunkLength counts the tokens before the first semicolon outside brackets.
func chunkLength(all []lexeme) int {
	depth := 0
	for i, l := range all {
		if depth <= 0 && l.ends() {
			return i
		}
		depth += nesting(l.kind)
	}
	return len(all)
}

// blank leaves only the line breaks.
func blank(text []byte) {
	for i := range text {
		if text[i] != '\n' {
			text[i] = ' '
		}
	}
}
