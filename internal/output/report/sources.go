package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/setting"
)

// namedSources is the most sources that a chart names.
const namedSources = 30

func sources(m *core.Model) section {
	if len(m.Datasets) == 1 {
		return section{}
	}
	s, ranked := section{Title: "Sources"}, view.Ranked(m)
	offered := slices.Concat(ranked[0], ranked[1])
	s.Table = view.SourceTable(m, slices.Concat(ranked[:]...))
	s.Finding = fmt.Sprintf("%d of %d selected%s", len(ranked[0]), len(m.Datasets)-1, view.AddedRows(m))
	s.Open = len(offered) == 0 || len(offered) > namedSources
	if leftOut := len(ranked[2]); leftOut > 0 {
		s.Finding += fmt.Sprintf(" %d could not take part; the table says why.", leftOut)
	}

	switch {
	case len(offered) == 0:
	case view.Fuses(m):
		c := sourceChart("distance from the target's coefficients", offered, func(d core.DatasetFit) float64 { return d.Distance })
		s.Note = markTau(c, m) + " " + view.FusedNote(m)
		s.Figures = []figure{c.figure("Each source's distance from the target")}
	default:
		c := sourceChart("rows", offered, func(d core.DatasetFit) float64 { return float64(d.Rows) })
		s.Note = "This fit has no distances, so the chart shows the sources' sizes."
		s.Figures = []figure{c.figure("Each source's rows")}
	}
	if note := view.WeightNote(m); note != "" {
		c := sourceChart("weight in the estimate", offered, func(d core.DatasetFit) float64 { return d.Weight })
		s.Figures, s.Note = append(s.Figures, c.figure("Each source's weight")), s.Note+" "+note
	}
	if !slices.ContainsFunc(m.Datasets, view.HasContribution) {
		s.Note += " " + view.ContributionNote(m, setting.Flags)
	}
	return s
}

func contributions(m *core.Model) section {
	measured := slices.DeleteFunc(view.Ranked(m)[0], func(d core.DatasetFit) bool { return !view.HasContribution(d) })
	if len(measured) == 0 {
		return section{}
	}
	s := section{
		Title: "How much each source helped", Note: view.ContributionNote(m, setting.Flags),
		Finding: fmt.Sprintf("Without %s, the held-out loss changes by %s.", measured[0].Name, view.Change(*measured[0].Contribution)),
	}
	if len(measured) > namedSources {
		s.Note += fmt.Sprintf(" The chart has the %d largest and the %[1]d least; the table of sources has all %d.", namedSources/2, len(measured))
		measured = slices.Delete(measured, namedSources/2, len(measured)-namedSources/2)
	}
	c := newRowChart("rise in the loss without it", namesOf(measured))
	c.vertical(grey, "", 0)
	for k, source := range measured {
		c.estimate(blue, *source.Contribution, row(k))
	}
	s.Figures = []figure{c.figure("Each selected source's contribution")}
	return s
}

func namesOf(sources []core.DatasetFit) (names []string) {
	for _, source := range sources {
		names = append(names, source.Name)
	}
	return names
}

// sourceChart shows a value for each source, the least first.
func sourceChart(label string, sources []core.DatasetFit, value func(core.DatasetFit) float64) *chart {
	slices.SortStableFunc(sources, func(a, b core.DatasetFit) int { return cmp.Compare(value(a), value(b)) })
	c, place := newChart(label, "sources, in order"), func(k int) float64 { return float64(k + 1) }
	useCounts(&c.Y, 1)
	if len(sources) <= namedSources {
		c, place = newRowChart(label, namesOf(sources)), row
	}
	include(&c.X, 0)
	for k, source := range sources {
		colour := grey
		if source.Selected {
			colour = blue
		}
		if at := xy(value(source), place(k)); c.rows == nil {
			c.dots(colour, 2, view.Status(source), at)
		} else {
			c.line(colour, 1, "", xy(0, at.Y), at)
			c.dots(colour, 4, view.Status(source), at)
		}
	}
	return c
}

// markTau draws τ if it can, and returns a note on what it means.
func markTau(c *chart, m *core.Model) string {
	const farthest = 10 // times the largest distance; beyond that, τ would squash the distances together
	switch {
	case view.IsRival(m):
		return "This method has no threshold τ."
	case math.IsInf(m.Tau, 1):
		return "τ is infinite, so no source is too far to be selected."
	case c.X.Max > 0 && m.Tau > farthest*c.X.Max:
		return fmt.Sprintf("τ = %s is far beyond every distance.", number(m.Tau))
	}
	c.vertical(orange, "τ = "+number(m.Tau), m.Tau)
	if m.TauSelectsOthers {
		return "Held-out loss chose the sources, and a fit at this τ would select others."
	}
	return "A source is selected when its distance is below τ. Selection draws it toward the target, which widens the gap."
}
