package summary

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
)

// WriteComparison writes a line for each way of fitting.
func WriteComparison(w io.Writer, c *compare.Comparison) error {
	where := fmt.Sprintf("%d test rows", len(c.Y))
	if c.Folds > 0 {
		where = fmt.Sprintf("%d rows of the target, in %s", len(c.Y), view.Count(c.Splits, "fold"))
	}
	units := ""
	if c.TimeOrdered {
		where, units = where+" in time order", " over runs of times"
	}
	if c.KeptTogether {
		units = " over the groups kept together"
	}
	baseline := c.Results[0]
	agreement := families.Of(baseline.Options.Family).Agreement
	if agreement != "" {
		agreement = strings.ToUpper(agreement[:1]) + agreement[1:] + "\t"
	}
	lines := []string{
		fmt.Sprintf("Held-out %s on %s, ± its standard error%s", families.Of(baseline.Options.Family).Measure, where, units),
		"", "Method\tLoss\tAgainst the default\t" + agreement + "Seconds a fit\tSources",
	}
	for _, r := range c.Results {
		difference := "-"
		if r != baseline {
			difference = view.Change(c.Difference(r, baseline))
		}
		if value := r.Agreement(); !math.IsNaN(value) {
			difference += fmt.Sprintf("\t%.3f", value)
		} else if agreement != "" {
			difference += "\t-"
		}
		lines = append(lines, fmt.Sprintf("%s\t%s\t%s\t%.2f\t%s",
			r.Name, view.Loss(c.Loss(r)), difference, r.Time.Seconds()/float64(c.Splits), selection(c.Sources, r.Selected, c.Splits)))
	}
	return writeAligned(w, lines)
}

// selection lists the sources that were selected, the most often first, with a count for
// those that were not selected in every fit.
func selection(names []string, times []int, fits int) string {
	const most = 6
	var parts []string
	for count := fits; count > 0; count-- {
		for k, name := range names {
			switch {
			case times[k] == count && count == fits:
				parts = append(parts, view.Printable(name))
			case times[k] == count:
				parts = append(parts, fmt.Sprintf("%s (%d/%d)", view.Printable(name), count, fits))
			}
		}
	}
	switch {
	case len(parts) == 0:
		return "none"
	case slices.Min(times) == fits:
		return "all"
	case len(parts) > most:
		return fmt.Sprintf("%s and %d more", strings.Join(parts[:most], ", "), len(parts)-most)
	}
	return strings.Join(parts, ", ")
}
