package command

import (
	"regexp"
	"sync"
)

// LazyPattern compiles a pattern at its first use, which spares a shell command's start the
// compiling of Unicode classes.
func LazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
