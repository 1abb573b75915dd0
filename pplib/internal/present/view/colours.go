package view

import (
	"slices"

	"ppnb/pplib/internal/base/bitset"
	"ppnb/pplib/internal/model/protocol"
	"ppnb/pplib/internal/present/draw"
)

// stateColours gives some states a colour each: the hue of their output, and a shade within it.
func stateColours(p *protocol.Protocol, states []protocol.State) map[protocol.State]string {
	colours := map[protocol.State]string{}
	if !p.HasOutputs() {
		for i, q := range states {
			colours[q] = draw.Colour(i)
		}
		return colours
	}

	byOutput := map[bool][]protocol.State{}
	for _, q := range states {
		byOutput[p.Output[q]] = append(byOutput[p.Output[q]], q)
	}
	for output, alike := range byOutput {
		for i, q := range alike {
			colours[q] = draw.Shade(output, i, len(alike))
		}
	}
	return colours
}

func allStates(p *protocol.Protocol) []protocol.State {
	return slices.Collect(bitset.Full(len(p.States)).All())
}

// outputFill is grey where there is no one output.
func outputFill(output, known bool) string {
	switch {
	case !known:
		return draw.Neutral
	case output:
		return draw.TrueFill
	}
	return draw.FalseFill
}
