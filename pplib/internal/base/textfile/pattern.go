package textfile

import (
	"regexp"
	"sync"
)

// LazyPattern compiles a pattern at its first use. One with Unicode classes or long repeats would
// otherwise add up to milliseconds to the start of every command.
func LazyPattern(pattern string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })
}
