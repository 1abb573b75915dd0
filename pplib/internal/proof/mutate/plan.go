package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
)

// plan is a package's survivors.txt. Its lines are
//
//	tests: the pattern of the quick tests, which run with -short
//	skip: files, functions and methods (with their calls) that decide nothing, to be left alone
//	# a reason why the mutants in this paragraph are sound
//	the name of a mutant
type plan struct {
	tests   string
	skip    []string
	excused []string
}

func readPlan(path string) (plan, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return plan{}, err
	}

	var p plan
	hasReason := false
	for i, line := range strings.Split(string(data), "\n") {
		line = strings.TrimSpace(line)
		key, value, _ := strings.Cut(line, ": ")
		switch {
		case line == "":
			hasReason = false
		case strings.HasPrefix(line, "#"):
			hasReason = true
		case !hasReason:
			return p, fmt.Errorf("%s:%d: a paragraph must begin with its reason", path, i+1)
		case key == "tests":
			p.tests = value
		case key == "skip":
			p.skip = append(p.skip, strings.Fields(value)...)
		default:
			p.excused = append(p.excused, line)
		}
	}
	return p, nil
}

// judge fails unless the survivors are exactly the excused mutants among those that were tried.
func (p plan) judge(survivors []string, only string) error {
	var faults []string
	for _, name := range survivors {
		if !slices.Contains(p.excused, name) {
			faults = append(faults, "survives: "+name)
		}
	}
	for _, name := range p.excused {
		if strings.Contains(name, only) && !slices.Contains(survivors, name) {
			faults = append(faults, "needs no excuse: "+name)
		}
	}

	if len(faults) == 0 {
		return nil
	}
	return errors.New("testdata/survivors.txt does not match\n" + strings.Join(faults, "\n"))
}
