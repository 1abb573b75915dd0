// Command ppnb-paint paints pictures for ppnb and its library. It is a program of its own because
// Graphviz takes a tenth of a second to initialise, even where it is never called.
//
// It serves its standard input and output or, given a socket's path, the first client there.
package main

import (
	"fmt"
	"os"

	"ppnb/kernel/internal/child"
	"ppnb/pplib/painter"
)

func main() {
	if err := serve(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "ppnb-paint:", err)
		os.Exit(2)
	}
}

func serve(args []string) error {
	if len(args) == 0 {
		return painter.Serve(os.Stdin, os.Stdout)
	}
	client, err := child.AwaitClient(args[0])
	if err != nil {
		return err
	}
	return painter.Serve(client, client)
}
