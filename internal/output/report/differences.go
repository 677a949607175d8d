package report

import (
	"fmt"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
)

// The most sources, and features of each, in the chart of differences; and about the most rows in its table.
const chartedSources, chartedDifferences, listedDifferences = 6, 3, 300

func differences(m *core.Model) section {
	sources, _ := view.Differing(m, len(m.Datasets))
	if len(sources) == 0 {
		return section{}
	}
	s := section{
		Title:   "Where sources differ",
		Finding: "The features whose effect in a source is farthest from that in the target.",
		Note:    "Effects are before any refinement. A source that is not selected is fitted alone, so some of its differences are noise.",
		Table:   [][]string{{"Source", "Feature", "In target", "In source", "Difference per SD"}},
	}
	for _, source := range sources {
		for _, d := range source.Differences[:min(max(listedDifferences/len(sources), 1), len(source.Differences))] {
			s.Table = append(s.Table, []string{
				source.Name, view.DifferenceName(m, d), number(d.Target), number(d.Source), number(view.DifferencePerSD(m, d)),
			})
		}
	}
	farthest, more := view.Differing(m, chartedSources)
	if more > 0 {
		s.Note += fmt.Sprintf(" The chart has the farthest sources, and the table %d more.", more)
	}
	s.Figures = []figure{differenceChart(m, farthest).figure("The effects that differ most, in the target and in each source")}
	return s
}

func differenceChart(m *core.Model, sources []core.DatasetFit) *chart {
	var names []string
	var charted []*core.Difference // nil in a row that names a source
	for _, source := range sources {
		names, charted = append(names, source.Name+" ("+view.Status(source)+")"), append(charted, nil)
		for _, d := range source.Differences[:min(chartedDifferences, len(source.Differences))] {
			names, charted = append(names, view.DifferenceName(m, d)), append(charted, &d)
		}
	}
	c := newRowChart(perStdDev, names)
	c.vertical(grey, "", 0)
	for i, d := range charted {
		if d != nil {
			c.rows[i] = strings.Repeat("\u00a0", 4) + c.rows[i] // SVG would drop plain spaces
			ours, theirs := xy(d.Target*m.StdDev[d.Feature], row(i)), xy(d.Source*m.StdDev[d.Feature], row(i))
			c.line(paleGrey, 2, "", ours, theirs)
			c.dots(blue, 3.5, "in the target", ours)
			c.dots(orange, 3.5, "in the source", theirs)
		}
	}
	return c
}
