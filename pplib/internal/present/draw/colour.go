package draw

import (
	"fmt"
	"math"
	"strconv"
)

// Colours that pictures share. They stay apart for colour-blind readers.
const (
	Ink        = "#1f2933"
	Muted      = "#4a5563"
	Accent     = "#c2410c"
	Neutral    = "#f3f5f7"
	TrueFill   = "#d6e9fb"
	FalseFill  = "#fde7c4"
	SilentFill = "#e4e7eb"
	AlertFill  = "#fbdada"
	NoteFill   = "#fff9d6"
)

var palette = []string{
	"#d55e00", "#0072b2", "#009e73", "#e69f00", "#56b4e9",
	"#cc79a7", "#6a3d9a", "#8c6d31", "#444444", "#a6b727",
}

// Colour returns the colour of the i-th series.
func Colour(i int) string { return palette[i%len(palette)] }

// ramps run from dark to light in the hues of TrueFill and FalseFill.
var ramps = map[bool][3]string{
	true:  {"#0b3a82", "#1673c4", "#52b0e8"},
	false: {"#8f2a00", "#d45f00", "#e8a020"},
}

// Shade returns the colour of the i-th among some states that have one output.
func Shade(output bool, i, among int) string {
	ramp := ramps[output]
	if among == 1 {
		return ramp[1]
	}

	position := 2 * float64(i) / float64(among-1)
	segment := min(int(position), 1)
	mix := func(from, to float64) int {
		return int(math.Round(255 * (from + (to-from)*(position-float64(segment)))))
	}
	r0, g0, b0 := channels(ramp[segment])
	r1, g1, b1 := channels(ramp[segment+1])
	return fmt.Sprintf("#%02x%02x%02x", mix(r0, r1), mix(g0, g1), mix(b0, b1))
}

// InkOn returns the colour of text that can be read on a fill.
func InkOn(fill string) string {
	red, green, blue := channels(fill)
	return choose(0.3*red+0.59*green+0.11*blue > 0.58, Ink, "#ffffff")
}

// channels splits "#rrggbb" into numbers from 0 to 1.
func channels(colour string) (red, green, blue float64) {
	rgb, _ := strconv.ParseUint(colour[1:], 16, 24)
	return float64(rgb>>16) / 255, float64(rgb>>8&255) / 255, float64(rgb&255) / 255
}
