package report

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// largest bounds what is drawn, so that no range overflows.
const largest = 1e300

// include widens an axis to a value, or as far toward it as can be drawn.
func include(axis *plot.Axis, value float64) {
	value = min(max(value, -largest), largest)
	axis.Min, axis.Max = min(axis.Min, value), max(axis.Max, value)
}

// pad widens an axis a little, and gives a range to one that has a single value or none.
func pad(axis *plot.Axis) {
	const share = 0.04
	if axis.Min > axis.Max {
		axis.Min, axis.Max = 1, 1
	}
	if _, log := axis.Scale.(plot.LogScale); log {
		factor := max(math.Pow(axis.Max, share)/math.Pow(axis.Min, share), 1.05)
		axis.Min, axis.Max = max(axis.Min/factor, math.SmallestNonzeroFloat64), min(axis.Max*factor, 2*largest)
		return
	}
	room := share * (axis.Max - axis.Min)
	if size := math.Abs(axis.Max); room <= max(1e-13*size, 1/largest) {
		room = 1
		if size > 1/largest {
			room = size / 10
		}
	}
	axis.Min, axis.Max = axis.Min-room, axis.Max+room
}

func useLogScale(axis *plot.Axis) {
	axis.Scale, axis.Tick.Marker = plot.LogScale{}, plot.TickerFunc(logTicks)
}

// useCounts keeps an axis's ticks at whole numbers, from least.
func useCounts(axis *plot.Axis, least float64) {
	axis.Tick.Marker = plot.TickerFunc(func(from, to float64) []plot.Tick {
		return ticksEvery(max(roundStep(to-from), 1), max(from, least), to)
	})
}

// roundTicks has short labels in any units, where plot's own would spell out 1e-8.
func roundTicks(from, to float64) []plot.Tick { return ticksEvery(roundStep(to-from), from, to) }

// roundStep returns the 1, 2 or 5 times a power of ten that divides a span into at most seven.
func roundStep(span float64) float64 {
	const most = 7
	power := math.Pow(10, math.Floor(math.Log10(span/most)))
	for _, multiple := range []float64{1, 2, 5} {
		if span <= most*multiple*power {
			return multiple * power
		}
	}
	return 10 * power
}

func ticksEvery(step, from, to float64) []plot.Tick {
	var ticks []plot.Tick
	for i := math.Ceil(from / step); i*step <= to; i++ {
		ticks = append(ticks, tick(i*step))
	}
	return ticks
}

func logTicks(from, to float64) []plot.Tick {
	decades := math.Log10(to) - math.Log10(from)
	if decades < 1 {
		return roundTicks(from, to)
	}
	multiples := []float64{1}
	if decades < 3 {
		multiples = []float64{1, 2, 5}
	}
	var ticks []plot.Tick
	for _, power := range ticksEvery(max(roundStep(decades), 1), math.Floor(math.Log10(from)), math.Log10(to)) {
		for _, multiple := range multiples {
			if value := multiple * math.Pow(10, power.Value); from <= value && value <= to {
				ticks = append(ticks, tick(value))
			}
		}
	}
	return ticks
}

func tick(value float64) plot.Tick {
	if value == 0 {
		return plot.Tick{Label: "0"} // and never -0
	}
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'g', 14, 64), 64) // what FormatFloat wrote, it parses
	return plot.Tick{Value: value, Label: strconv.FormatFloat(rounded, 'g', -1, 64)}
}
