// Command ppnb analyses population protocols, from a shell or as a Jupyter kernel.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"slices"

	"ppnb/kernel/internal/command"
	"ppnb/kernel/internal/jupyter"
	"ppnb/kernel/internal/notebook"
	"ppnb/kernel/internal/setup"
)

func main() {
	// The searches allocate much and keep little, so the collector would run every few megabytes.
	// This ballast spaces it out. It is never touched, and so takes no memory itself.
	ballast := make([]byte, 24<<20)
	status := run(os.Args[1:])
	runtime.KeepAlive(ballast)
	os.Exit(status)
}

func run(args []string) int {
	parts := setup.Prepare()
	switch append(args, "")[0] {
	case "kernel":
		return report(serve(parts, args[1:]))
	case "paint":
		return report(parts.Paint())
	case "install":
		return report(parts.Install(args[1:], os.Stdout))
	case "version", "--version":
		fmt.Println("ppnb", setup.Version)
		return command.Answered
	case "doctor":
		if parts.Doctor(os.Stdout, slices.Contains(args, "--json")) {
			return command.Answered
		}
		return command.OverLimit
	}

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	return command.Shell(ctx, args, os.Stdout, os.Stderr)
}

func serve(parts setup.Runtime, args []string) error {
	onGoNB := len(args) == 3 && args[1] == "--gonb"
	if len(args) == 0 || slices.Contains(args, "--gonb") && !onGoNB {
		return fmt.Errorf("write kernel CONNECTION-FILE [--gonb PROGRAM]")
	}

	go notebook.WarmUp()
	n := notebook.New(notebook.Installation{
		Version: setup.Version, GoVersion: runtime.Version(),
		Go: parts.Go, Library: parts.Library, Painter: parts.Painter(),
	})
	defer n.Close()

	var bridge jupyter.Bridge
	if onGoNB {
		bridge = n.UseGoNB(args[2], args[0])
	}
	return jupyter.Serve(args[0], n, bridge)
}

func report(err error) int {
	if err != nil {
		fmt.Fprintln(os.Stderr, "ppnb:", err)
		return command.BadInput
	}
	return command.Answered
}
