package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/summary"
)

// namedSources is the most sources that a chart names.
const namedSources = 30

func sources(m *core.Model) section {
	s := section{Title: "Sources"}
	if len(m.Datasets) == 1 {
		s.Finding = "There were none: this is a fit to the target alone."
		return s
	}
	s.Table = [][]string{{"Source", "Rows", "Distance", "Verdict"}}
	var offered []core.DatasetFit
	selected, rows, fuses := 0, 0, summary.Fuses(m)
	for _, source := range m.Datasets[1:] {
		if source.LeftOut != "" || !fuses {
			source.Distance = math.NaN()
		}
		if source.LeftOut == "" {
			offered = append(offered, source)
		}
		if source.Selected {
			selected, rows = selected+1, rows+source.Rows
		}
		s.Table = append(s.Table, []string{source.Name, strconv.Itoa(source.Rows), number(source.Distance), summary.Verdict(source)})
	}
	s.Finding = fmt.Sprintf("%d of %d selected, adding %s to the target's.", selected, len(m.Datasets)-1, count(rows, "row"))
	if leftOut := len(m.Datasets) - 1 - len(offered); leftOut > 0 {
		s.Finding += fmt.Sprintf(" %d could not take part; the table says why.", leftOut)
	}

	switch {
	case offered == nil:
	case fuses:
		c := sourceChart("distance from the target's coefficients", offered, func(d core.DatasetFit) float64 { return d.Distance })
		s.Note = markTau(c, m)
		s.Figures = []figure{c.figure("Each source's distance from the target")}
	default:
		c := sourceChart("rows", offered, func(d core.DatasetFit) float64 { return float64(d.Rows) })
		s.Note = "This fit has no distances, so the chart shows the sources' sizes."
		s.Figures = []figure{c.figure("Each source's rows")}
	}
	return s
}

// sourceChart shows a value for each source, the least first.
func sourceChart(label string, sources []core.DatasetFit, value func(core.DatasetFit) float64) *chart {
	slices.SortStableFunc(sources, func(a, b core.DatasetFit) int { return cmp.Compare(value(a), value(b)) })
	var names []string
	for _, source := range sources {
		names = append(names, source.Name)
	}
	c, place := newChart(label, "sources, in order"), func(k int) float64 { return float64(k + 1) }
	useCounts(&c.Y, 1)
	if len(sources) <= namedSources {
		c, place = newRowChart(label, names), row
	}
	include(&c.X, 0)
	for k, source := range sources {
		colour := grey
		if source.Selected {
			colour = blue
		}
		if at := xy(value(source), place(k)); c.rows == nil {
			c.dots(colour, 2, summary.Verdict(source), at)
		} else {
			c.line(colour, 1, "", xy(0, at.Y), at)
			c.dots(colour, 4, summary.Verdict(source), at)
		}
	}
	return c
}

// markTau draws τ if it can, and returns a note on what it means.
func markTau(c *chart, m *core.Model) string {
	const farthest = 10 // times the largest distance; beyond that, τ would squash the distances together
	switch {
	case summary.IsRival(m):
		return "This method has no threshold τ."
	case math.IsInf(m.Tau, 1):
		return "τ is infinite, so no source is too far to be selected."
	case c.X.Max > 0 && m.Tau > farthest*c.X.Max:
		return fmt.Sprintf("τ = %s is far beyond every distance.", number(m.Tau))
	}
	c.vertical(orange, "τ = "+number(m.Tau), m.Tau)
	return "A source is selected when its distance is below τ. Selection draws it toward the target, which widens the gap."
}
