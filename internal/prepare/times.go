package prepare

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/kindred/kindred/internal/sys/valid"
)

// A notation is one way to write times. It returns a number that rises with the time in a cell, or NaN
// if the cell is written otherwise. The value is the cell's as a number.
type notation func(text string, value float64) float64

// notations returns all that are read. Times with a zone are apart from those without, since the two have no order.
func notations() []notation {
	all := []notation{func(_ string, value float64) float64 { return value }, duration}
	for _, dates := range [][]string{
		{"2006-1-2", "2006/1/2", "2006.1.2", "2006-1", "2 Jan 2006", "2-Jan-2006", "2Jan2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006"},
		{"2/1/2006", "2.1.2006", "2-1-2006"},
		{"1/2/2006", "1.2.2006", "1-2-2006"},
	} {
		clocks := []string{" 15:04:05", "T15:04:05", " 15:04", "T15:04", " 3:04:05 PM", " 3:04 PM"}
		all = append(all, calendar(dates, append([]string{""}, clocks...), ""), calendar(dates, clocks, "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"))
	}
	return all
}

// calendar returns the notation of a date, a time of day and a zone, each in any of the layouts of package time.
func calendar(dates, clocks []string, zones ...string) notation {
	var layouts []string
	for _, date := range dates {
		for _, clock := range clocks {
			for _, zone := range zones {
				layouts = append(layouts, date+clock+zone)
			}
		}
	}
	return func(text string, _ float64) float64 {
		for at, layout := range layouts {
			if t, err := time.Parse(layout, text); err == nil {
				layouts[0], layouts[at] = layout, layouts[0] // the next cell is likely to have it too
				return float64(t.Unix()) + float64(t.Nanosecond())/1e9
			}
		}
		return math.NaN()
	}
}

var hoursOn = regexp.MustCompile(`^-?(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?$`)

// duration is the notation of a time of day, whose hours have no limit.
func duration(text string, _ float64) (seconds float64) {
	match := hoursOn.FindStringSubmatch(text)
	if match == nil {
		return math.NaN()
	}
	for _, digits := range match[1:] {
		value, _ := strconv.ParseFloat(digits, 64) // no digits are 0
		seconds = 60*seconds + value
	}
	if strings.HasPrefix(text, "-") {
		return -seconds
	}
	return seconds
}

const timeAdvice = "--time-order takes numbers, or dates such as 2024-03-31 and 2024-03-31T14:05:00"

// parseTimes gives the column that orders the rows its values, by the one notation that fits all its cells.
func (p *part) parseTimes() error {
	column, fitting, first := p.column(timeOrderFlag), notations(), -1
	for i, text := range column.Text {
		if text == "" {
			continue
		}
		fitting = slices.DeleteFunc(fitting, func(read notation) bool { return valid.Number(read(text, column.Values[i])) != nil })
		switch {
		case len(fitting) == 0 && first < 0:
			return p.fault(i, column.Name, fmt.Errorf("%.40q is not a time; %s", text, timeAdvice))
		case len(fitting) == 0:
			return p.fault(i, column.Name, fmt.Errorf("%.40q is not a time of the same kind as those before it, such as %.40q; %s", text, column.Text[first], timeAdvice))
		case first < 0:
			first = i
		}
	}
	if first >= 0 && len(fitting) > 1 {
		return p.fault(first, column.Name, fmt.Errorf("%.40q may have its day or its month first, and no other row shows which; %s", column.Text[first], timeAdvice))
	}
	for i, text := range column.Text {
		if text != "" {
			column.Values[i] = fitting[0](text, column.Values[i])
		}
	}
	return nil
}
