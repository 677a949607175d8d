package prepare

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/internal/sys/valid"
)

// A notation is one way to write times. It returns a number that rises with the time in a cell, or NaN
// if the cell is written otherwise. The value is the cell's as a number.
type notation func(text string, value float64) float64

// notations returns those of text. Times with a zone are apart from those without, since the two have no order.
func notations() []notation {
	all := []notation{duration, period("Q", 4), period("M", 12), period("W", 53)}
	for _, dates := range [][]string{
		{"2006-1-2", "2006/1/2", "2006.1.2", "2006-1", "2 Jan 2006", "2-Jan-2006", "2Jan2006", "2 January 2006", "Jan 2, 2006", "January 2, 2006",
			"2Jan06", "2-Jan-06", "2006/1", "1/2006", "1-2006", "Jan 2006", "Jan-2006", "Jan2006", "January 2006", "2006 Jan", "2006-Jan"},
		{"2/1/2006", "2.1.2006", "2-1-2006"},
		{"1/2/2006", "1.2.2006", "1-2-2006"},
	} {
		clocks := []string{" 15:04:05", "T15:04:05", " 15:04", "T15:04", " 3:04:05 PM", " 3:04 PM", ":15:04:05", ":15:04"}
		all = append(all, calendar(dates, append([]string{""}, clocks...), ""), calendar(dates, clocks, "Z07:00", "Z0700", "Z07", " Z07:00", " Z0700", " UTC"))
	}
	return all
}

// doubtfulCentury is the year from which one of two digits, which package time puts before 2069, may as well be of the century before.
const doubtfulCentury = 2045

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
			if t, err := time.Parse(layout, text); err == nil && (strings.Contains(layout, "2006") || t.Year() < doubtfulCentury) {
				layouts[0], layouts[at] = layout, layouts[0] // the next cell is likely to have it too
				return float64(t.Unix()) + float64(t.Nanosecond())/1e9
			}
		}
		return math.NaN()
	}
}

// period returns the notation of a part of a year that is named by a letter, as in 2021Q4 or Q4 2021.
func period(letter string, perYear int) notation {
	pattern := regexp.MustCompile(`(?i)^(?:(\d{4})[-/ ]?` + letter + `(\d\d?)|` + letter + `(\d\d?)[-/ ](\d{4}))$`)
	return func(text string, _ float64) float64 {
		if match := pattern.FindStringSubmatch(text); match != nil {
			year, _ := strconv.Atoi(match[1] + match[4])
			if part, _ := strconv.Atoi(match[2] + match[3]); part >= 1 && part <= perYear {
				return float64(year*perYear + part)
			}
		}
		return math.NaN()
	}
}

// packed returns the notations of dates that are written as numbers, which may have lost a leading or a trailing zero.
func packed(layouts ...string) (all []notation) {
	for _, layout := range layouts {
		_, decimals, _ := strings.Cut(layout, ".")
		all = append(all, func(_ string, value float64) float64 {
			text := fmt.Sprintf("%0*.*f", len(layout), len(decimals), value)
			t, err := time.Parse(layout, text)
			if exact, _ := strconv.ParseFloat(text, 64); err != nil || exact != value || t.Year() < 1900 || t.Year() >= 2100 {
				return math.NaN()
			}
			return float64(t.Unix())
		})
	}
	return all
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

// parseTimes gives a column of Times its values, by the notation that fits all its cells. Several may, if they agree on the order.
func (p *part) parseTimes(column tabular.Column, role setting.Name) error {
	timeAdvice := role.String() + " takes numbers, or dates such as 2024-03-31 and 2024-03-31T14:05:00"
	rows := where(except(len(column.Text), nil), func(i int) bool { return column.Text[i] != "" })
	if len(rows) == 0 {
		return nil
	}
	first, number := rows[0], []notation{func(_ string, value float64) float64 { return value }}
	fitting, misfit := fit(slices.Concat(number, notations()), column, rows)
	switch {
	case misfit == first:
		return p.fault(first, column.Name, fmt.Errorf("%.40q is not a time; %s", column.Text[first], timeAdvice))
	case misfit >= 0:
		return p.fault(misfit, column.Name, fmt.Errorf("%.40q is not a time of the same kind as those before it, such as %.40q; %s",
			column.Text[misfit], column.Text[first], timeAdvice))
	}
	if !math.IsNaN(column.Values[first]) {
		dates, _ := fit(packed("02012006", "01022006", "012006", "01.2006"), column, rows)
		short, _ := fit(packed("020106", "010206"), column, rows)
		yearFirst, _ := fit(packed("200601"), column, rows)
		switch {
		case len(yearFirst) > 0:
		case len(dates) > 0:
			fitting = dates
		case slices.ContainsFunc(rows, func(i int) bool { return len(column.Text[i]) >= len("020106") }) && !agree(slices.Concat(number, short), column, rows):
			p.Warnings = append(p.Warnings, fmt.Sprintf("column %q is ordered as numbers, which is wrong if %.40q is a date with its day or its month first; %s",
				column.Name, column.Text[first], timeAdvice))
		}
	}
	if !agree(fitting, column, rows) {
		return p.fault(first, column.Name, fmt.Errorf("%.40q may have its day or its month first, and no other row shows which; %s", column.Text[first], timeAdvice))
	}
	for _, i := range rows {
		column.Values[i] = fitting[0](column.Text[i], column.Values[i])
	}
	return nil
}

// fit returns the notations that read all the rows. If there is none it returns the row at which the last one failed, and not −1.
func fit(all []notation, column tabular.Column, rows []int) (fitting []notation, misfit int) {
	for _, i := range rows {
		if all = slices.DeleteFunc(all, func(read notation) bool { return valid.Number(read(column.Text[i], column.Values[i])) != nil }); len(all) == 0 {
			return nil, i
		}
	}
	return all, -1
}

// agree reports whether the notations, of which there is at least one, put the rows in one order.
func agree(all []notation, column tabular.Column, rows []int) bool {
	order := func(read notation) []int {
		times := make([]float64, len(column.Text))
		for _, i := range rows {
			times[i] = read(column.Text[i], column.Values[i])
		}
		return slices.SortedStableFunc(slices.Values(rows), func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	}
	return !slices.ContainsFunc(all[1:], func(read notation) bool { return !slices.Equal(order(read), order(all[0])) })
}
