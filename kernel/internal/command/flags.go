package command

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"ppnb/pplib"
)

// flag is an option of some commands. One without a placeholder takes no value.
type flag struct {
	placeholder, help string
	// option is nil for a flag that the command reads itself.
	option func(value string) (pplib.Option, error)
}

// number reads a whole number, which may be written 1_000, 1e3 or 10^3.
func number(text string) (float64, error) {
	plain := strings.Replace(strings.ReplaceAll(text, "_", ""), "10^", "1e", 1)
	value, err := strconv.ParseFloat(plain, 64)
	if err != nil || value != math.Floor(value) || strings.Index(text, "10^") > 0 {
		return 0, usagef("%q is not a whole number", text)
	}
	return value, nil
}

// count cuts a huge number down to one that is still past every limit.
func count(text string) (int, error) {
	value, err := number(text)
	return int(max(min(value, 1<<62), -1<<62)), err
}

func parsed[T any](
	parse func(string) (T, error), option func(T) pplib.Option,
) func(string) (pplib.Option, error) {
	return func(text string) (pplib.Option, error) {
		value, err := parse(text)
		return option(value), err
	}
}

func text(value string) (string, error) { return value, nil }

func fixed(option pplib.Option) func(string) (pplib.Option, error) {
	return func(string) (pplib.Option, error) { return option, nil }
}

func seed(text string) (uint64, error) {
	value, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return 0, usagef("%q is not a whole number from 0 to 2^64-1", text)
	}
	return value, nil
}

func duration(text string) (time.Duration, error) {
	for _, unit := range []string{"", "s"} {
		if value, err := time.ParseDuration(text + unit); err == nil {
			return value, nil
		}
	}
	return 0, usagef("%q is not a time such as 30s or 2m", text)
}

var flags = map[string]flag{
	"method": {"tight|paper",
		"use one method only; by default, the better bound of the two", parsed(text, pplib.WithMethod)},
	"as-published": {"", "the paper's method without its corrections, which is not a proof",
		fixed(pplib.AsPublished())},
	"max-stages":  {"N", "the budget of the analysis", parsed(count, pplib.WithMaxStages)},
	"no-lower":    {"", "skip the search for a lower bound", fixed(pplib.WithoutLower())},
	"certificate": {"FILE", "also save the proof, for certify", nil},
	"up-to":       {"N", "the largest number of agents", parsed(count, pplib.WithUpTo)},
	"predicate":   {"TEXT", "use this predicate instead of the protocol's", nil},
	"assume":      {"TEXT", `use this assumption instead of the protocol's; "" for none`, nil},
	"goal": {"TEXT",
		`use this goal instead of the protocol's, as in "#L = 1"; "" for none`, nil},
	"set":         {"c=20", "give parameters other values; may be repeated", nil},
	"max-configs": {"N", "the budget of configurations", parsed(count, pplib.WithMaxConfigs)},
	"start": {"A=3,B=2", "agents by input symbol or state; a count may be written 1e9",
		parsed(text, pplib.WithStart)},
	"n":     {"N", "the slowest start of N agents", nil},
	"until": {"stable|silent", "what to wait for", parsed(text, pplib.WithUntil)},
	"seed":  {"S", "chooses the random runs; 1 by default", parsed(seed, pplib.WithSeed)},
	"runs":  {"R", "how many runs; 1 by default", parsed(count, pplib.WithRuns)},
	"max-interactions": {"N", "end each run after N interactions",
		parsed(number, pplib.WithMaxInteractions)},
	"max-steps": {"N", "the work allowed for each run, in fired rules",
		parsed(number, pplib.WithMaxSteps)},
	"log":    {"", "a logarithmic time axis", fixed(pplib.WithLogTime())},
	"remove": {"", "remove the notes on the target", nil},
	"to":     {"FILE", "write the result to a file, in the format of its extension", nil},
	"format": {"NAME", "the format for --to, instead of the extension's",
		parsed(text, pplib.WithFormat)},
	"timeout": {"TIME", "give up after this long, as in 30s",
		parsed(duration, pplib.WithTimeout)},
	"json": {"", "print the result as one JSON object", nil},
	"help": {"", "describe the command", nil},
}

// commonFlags belong to every command.
var commonFlags = []string{"json", "timeout", "help"}

func options(values map[string]string) ([]pplib.Option, error) {
	var all []pplib.Option
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if convert := flags[name].option; convert != nil {
			option, err := convert(values[name])
			if err != nil {
				return nil, fmt.Errorf("--%s: %w", name, err)
			}
			all = append(all, option)
		}
	}
	return all, nil
}
