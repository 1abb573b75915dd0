package format

import (
	"errors"
	"strings"

	"ppnb/pplib/internal/base/fault"
	"ppnb/pplib/internal/base/textfile"
	"ppnb/pplib/internal/model/predicate"
	"ppnb/pplib/internal/model/protocol"
)

// This file refuses a large text that is past a limit, many times faster than reading it would.
// One pass counts the arrows and picks a sample of the lines: the first ones, those with a key, and
// those with a new name. If the sample is past a limit, so is the whole. A census may miss a limit,
// since the readers have the exact tests.

const (
	censusBytes = 4 << 20 // the size from which a text is worth a census
	headBytes   = 1 << 18 // of the first lines
	pickedBytes = 1 << 20 // of the lines with a key, and again of those with a new name
	filterWords = 1 << 15
)

type census struct {
	arrows int                 // one that goes both ways counts twice
	seen   [filterWords]uint64 // a Bloom filter of the names, with all bits of a name in one word

	sample               strings.Builder
	keyedRoom, novelRoom int // the bytes that are left for lines of each kind
}

// refuseLargeText takes ppnb's format. Like its reader, it may return errFamily.
func refuseLargeText(text string) error {
	return takeCensus(text, protocol.MaxRules, func(sample string) error {
		r := newTextReader()
		r.sampling = true
		_, err := r.read(sample)

		// Outside the sample, a name with ".." would turn the sample's ranges into names.
		if dots := strings.Count(sample, ".."); dots > 0 && dots < strings.Count(text, "..") {
			return nil
		} else if errors.Is(err, fault.ErrLimit) || err == errFamily {
			return err
		}
		return nil
	})
}

// refuseLargePeregrineText only counts the arcs, since the states come first anyway.
func refuseLargePeregrineText(text string) error {
	const arrowsPerArc = 2
	return takeCensus(text, arrowsPerArc*protocol.MaxRules, func(string) error { return nil })
}

// takeCensus has the sample judged whenever one of its parts is full, and at the end.
func takeCensus(text string, mostArrows int, judge func(sample string) error) error {
	if len(text) < censusBytes {
		return nil
	}
	c := &census{keyedRoom: pickedBytes, novelRoom: pickedBytes}
	crooked := hasLookalikes(text)

	for rest := text; rest != ""; {
		if rest[0] == '\n' {
			rest = rest[1:]
			continue
		}
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		if isTitle(line) {
			continue
		}

		straight, before := line, c.arrows
		if crooked {
			straight = straighten(line)
		}
		keyed, novel, err := c.scan(straight)
		if err != nil {
			return err
		} else if c.arrows > mostArrows {
			return protocol.TooMany(protocol.MaxRules, "rules")
		}

		const mostOnLine = 10_000 // more rules would take as long in the sample as in the whole
		if c.arrows-before <= mostOnLine && c.pick(line, keyed, novel) {
			if err := judge(c.sample.String()); err != nil {
				return err
			}
		}
	}
	return judge(c.sample.String())
}

// pick adds a line to the sample if there is room for it, and reports whether that fills a part.
func (c *census) pick(line string, keyed, novel bool) (filled bool) {
	switch {
	case keyed && c.keyedRoom > 0:
		c.keyedRoom -= len(line)
		filled = c.keyedRoom <= 0
	case novel && c.novelRoom > 0:
		c.novelRoom -= len(line)
		filled = c.novelRoom <= 0
	case c.sample.Len()+len(line) > headBytes:
		return false
	}

	c.sample.Grow(len(line) + 1)
	c.sample.WriteString(line)
	c.sample.WriteByte('\n')
	return filled
}

type byteClass uint8

const (
	nameByte  byteClass = iota
	arrowByte           // may start an arrow, and is else part of a name
	groupByte           // a quote or a bracket
	gapByte
	stopByte // ends a statement or its key
)

var byteClasses = func() (classes [256]byteClass) {
	for class, members := range map[byteClass]string{
		arrowByte: "-|\\<=>\xE2", groupByte: `"()[]`, gapByte: " \t,+{}@", stopByte: ";:#/",
	} {
		for _, b := range []byte(members) {
			classes[b] = class
		}
	}
	return classes
}()

// scan counts the arrows of a line, and reports whether it has a key, and a name that is new.
func (c *census) scan(line string) (keyed, novel bool, err error) {
	word, words := "", 0
	for at := 0; at < len(line); {
		class := byteClasses[line[at]]
		if class == gapByte {
			at++
			continue
		}

		rest, length := line[at:], 0
		if class == arrowByte {
			length = c.countArrow(rest)
		}
		switch {
		case length > 0:
		case class != stopByte:
			var hash uint64
			length, hash = leadingName(rest)
			word, words = rest[:length], words+1
			if words <= 4 && c.isNew(hash) { // later ones are weights
				novel = true
			}
		case rest[0] == '#' || strings.HasPrefix(rest, "//"):
			return keyed, novel, nil
		case rest[0] == '/':
			length = 1
		case rest[0] == ';' || plainKey(word) == "rules":
			length, words = 1, 0
		default:
			key := plainKey(word)
			keyed, length = true, 1+statementLength(key, rest[1:])
			if isConditionKey(key) {
				err = predicate.CheckLength(len(strings.TrimSpace(rest[1:length])))
			}
			if err != nil {
				return keyed, novel, err
			}
		}
		at += length
	}
	return keyed, novel, nil
}

// countArrow returns the length of the arrow that text starts with, with its rates, or 0.
func (c *census) countArrow(text string) int {
	kind, length := leadingArrow(text)
	switch kind {
	case arrowToken:
		c.arrows++
	case twoWayToken:
		c.arrows += 2
	default:
		return 0
	}

	if strings.HasPrefix(text[length:], "{") {
		rates, _, _ := strings.Cut(text[length:], "}")
		if !strings.ContainsAny(rates, `"#`) {
			length += len(rates)
		}
	}
	return length
}

// leadingName measures and hashes at least one byte. It takes whole what is in quotes or brackets.
func leadingName(text string) (int, uint64) {
	var hash uint64
	depth := 0
	for i := 0; i < len(text); i++ {
		switch class := byteClasses[text[i]]; {
		case class == nameByte:
		case class == gapByte && depth <= 0:
			return i, hash
		case text[i] == '"':
			for end := i + textfile.QuotedLength(text[i:]) - 1; i < end; i++ {
				hash = mix(hash, text[i])
			}
		case text[i] == '(' || text[i] == '[':
			depth++
		case text[i] == ')' || text[i] == ']':
			depth--
		case depth > 0 || i == 0:
		case class == stopByte || startsArrow(text[i:]):
			return i, hash
		}
		hash = mix(hash, text[i])
	}
	return len(text), hash
}

func mix(hash uint64, b byte) uint64 { return (hash ^ uint64(b)) * 0x9E3779B97F4A7C15 }

// isNew records the hash of a name, and reports whether this is the first time.
func (c *census) isNew(hash uint64) bool {
	word := &c.seen[hash>>48%filterWords]
	bits := uint64(1)<<(hash>>42&63) | 1<<(hash>>36&63) | 1<<(hash>>30&63) | 1<<(hash>>24&63)
	if *word&bits == bits {
		return false
	}
	*word |= bits
	return true
}
