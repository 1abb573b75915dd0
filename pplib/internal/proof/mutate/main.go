// Mutate tests the tests of a checker. It changes the checker in many small ways, and fails if the
// quick tests pass with a change that the package's testdata/survivors.txt does not excuse.
//
//	go run ./pplib/internal/proof/mutate [-only TEXT] FOLDER...
//
// All changes are compiled into one test binary, and an environment variable turns one on. The
// sources stay as they are.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"
)

func main() {
	only := flag.String("only", "", "try only the mutants whose name has this text")
	flag.Parse()
	if flag.NArg() == 0 {
		fmt.Fprintln(os.Stderr, "usage: mutate [-only TEXT] FOLDER...")
		os.Exit(2)
	}

	status := 0
	for _, folder := range flag.Args() {
		if err := mutate(folder, *only); err != nil {
			fmt.Fprintf(os.Stderr, "%s: %v\n", folder, err)
			status = 1
		}
	}
	os.Exit(status)
}

func mutate(folder, only string) error {
	folder, err := filepath.Abs(folder)
	if err != nil {
		return err
	}
	plan, err := readPlan(filepath.Join(folder, "testdata", "survivors.txt"))
	if err != nil {
		return err
	}

	scratch, err := os.MkdirTemp("", "mutate")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)

	tests := suite{folder: folder, binary: filepath.Join(scratch, "tests"), pattern: plan.tests}
	mutants, err := build(folder, plan, tests.binary)
	if err != nil {
		return err
	}
	mutants = slices.DeleteFunc(mutants, func(m mutant) bool { return !strings.Contains(m.name, only) })

	survivors, err := tests.survivors(mutants)
	if err != nil {
		return err
	}
	fmt.Printf("%s: %d mutants, %d survive\n", filepath.Base(folder), len(mutants), len(survivors))
	return plan.judge(survivors, only)
}

// suite is the quick tests of a package, built with all its mutants.
type suite struct{ folder, binary, pattern string }

// run runs the tests with one mutant, or with none if id is 0.
func (s suite) run(id int, patience time.Duration) ([]byte, error) {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()

	flags := []string{"-test.short", "-test.failfast", "-test.run", s.pattern}
	command := exec.CommandContext(ctx, s.binary, flags...)
	command.Dir = s.folder
	command.Env = append(os.Environ(), fmt.Sprint("MUTANT=", id), "GOMAXPROCS=1")
	return command.CombinedOutput()
}

// survivors returns the names of the mutants with which the tests pass.
func (s suite) survivors(mutants []mutant) ([]string, error) {
	start := time.Now()
	output, err := s.run(0, 10*time.Minute)
	if err != nil {
		return nil, fmt.Errorf("the tests fail without any mutant: %w\n%s", err, output)
	}
	patience := 10*time.Second + 20*time.Since(start)

	results := make([]error, len(mutants))
	slots := make(chan struct{}, runtime.NumCPU())
	var running sync.WaitGroup
	for i, m := range mutants {
		slots <- struct{}{}
		running.Go(func() {
			_, results[i] = s.run(m.id, patience)
			<-slots
		})
	}
	running.Wait()

	var names []string
	for i, err := range results {
		if err == nil {
			names = append(names, mutants[i].name)
		} else if !errors.As(err, new(*exec.ExitError)) {
			return nil, err // the tests did not run, so they killed nothing
		}
	}
	return names, nil
}
