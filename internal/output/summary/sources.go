package summary

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/core"
)

// Selected returns a copy of the selected sources.
func Selected(model *core.Model) []core.DatasetFit {
	return slices.DeleteFunc(slices.Clone(model.Datasets[1:]), func(d core.DatasetFit) bool { return !d.Selected })
}

// Status says whether a source was selected, or why it could not be.
func Status(source core.DatasetFit) string {
	switch {
	case source.LeftOut != "":
		return "left out: " + Printable(source.LeftOut)
	case source.Selected:
		return "selected"
	}
	return "not selected"
}

// HasContribution reports whether a source's contribution was measured.
func HasContribution(source core.DatasetFit) bool { return source.Contribution != nil }

// ContributionNote says how to read the sources' contributions, or how to get them. It is empty if the fit can have none.
func ContributionNote(model *core.Model) string {
	const meaning = "A contribution is how much the held-out loss rises without that source, ± its standard error."
	switch selected := Selected(model); {
	case len(selected) == 1 && HasContribution(selected[0]):
		return meaning
	case len(selected) == 0 || IsRival(model):
		return ""
	case !slices.ContainsFunc(selected, HasContribution):
		return "Fit with --contributions to see how much each selected source helps."
	}
	return meaning + " Sources that are alike stand in for each other, so each may add little although together they help."
}

// SourceTable has a header, and then a row for each of the given sources, with the columns that the model has values for.
func SourceTable(model *core.Model, sources []core.DatasetFit) [][]string {
	fuses, measured := Fuses(model), slices.ContainsFunc(model.Datasets, HasContribution)
	row := func(name, rows, distance, contribution, status string) []string {
		cells := []string{name, rows}
		if fuses {
			cells = append(cells, distance)
		}
		if measured {
			cells = append(cells, contribution)
		}
		return append(cells, status)
	}
	table := [][]string{row("Source", "Rows", "Distance", "Contribution", "Verdict")}
	for _, source := range sources {
		distance, contribution := Number(source.Distance), "-"
		if source.LeftOut != "" {
			distance = "-"
		}
		if source.Contribution != nil {
			contribution = Change(*source.Contribution)
		}
		table = append(table, row(Printable(source.Name), strconv.Itoa(source.Rows), distance, contribution, Status(source)))
	}
	return table
}

// Ranked returns the selected sources, those not selected, and those left out. In each list the
// largest contribution comes first, or else the least distance, or else the most rows.
func Ranked(model *core.Model) (lists [3][]core.DatasetFit) {
	contribution := func(d core.DatasetFit) float64 { return cmp.Or(d.Contribution, &core.Loss{}).Mean }
	for _, source := range slices.SortedStableFunc(slices.Values(model.Datasets[1:]), func(a, b core.DatasetFit) int {
		return cmp.Or(cmp.Compare(contribution(b), contribution(a)), cmp.Compare(a.Distance, b.Distance), b.Rows-a.Rows)
	}) {
		at := 1
		if source.Selected {
			at = 0
		} else if source.LeftOut != "" {
			at = 2
		}
		lists[at] = append(lists[at], source)
	}
	return lists
}

// mostListed is the most sources that the summary lists in full.
const mostListed = 20

// listed returns all the sources, or the first few of each ranked list and a sentence on the others.
func listed(model *core.Model) (sources []core.DatasetFit, others string) {
	if len(model.Datasets)-1 <= mostListed {
		return model.Datasets[1:], ""
	}
	var counts []string
	for at, list := range Ranked(model) {
		most := []int{shown, shown / 2, shown / 2}[at]
		sources = append(sources, list[:min(most, len(list))]...)
		if len(list) > most {
			counts = append(counts, fmt.Sprintf("%d %s", len(list)-most, []string{"selected", "not selected", "left out"}[at]))
		}
	}
	return sources, "... and " + strings.Join(counts, ", ") + "; --json and kindred report have them all"
}

func sources(model *core.Model) []string {
	if len(model.Datasets) == 1 {
		return nil
	}
	some, others := listed(model)
	lines := []string{""}
	for _, cells := range SourceTable(model, some) {
		lines = append(lines, strings.Join(cells, "\t"))
	}
	total := fmt.Sprintf("%d of %d selected", len(Selected(model)), len(model.Datasets)-1)
	if !IsRival(model) {
		total += " (distance below tau)"
	}
	return slices.Concat(lines, wrap(others), wrap(total+AddedRows(model)), wrap(FusedNote(model)), wrap(ContributionNote(model)))
}

// AddedRows ends a sentence that counts the selected sources.
func AddedRows(model *core.Model) string {
	var rows int
	for _, source := range Selected(model) {
		rows += source.Rows
	}
	if rows == 0 {
		return "."
	}
	return ", adding " + Count(rows, "row") + " to the target's."
}

// FusedNote explains a selected source's distance of 0, if there is one.
func FusedNote(model *core.Model) string {
	if Fuses(model) && slices.ContainsFunc(Selected(model), func(d core.DatasetFit) bool { return d.Distance == 0 }) {
		return "A selected source at distance 0 is fused: its rows are fitted with the target's coefficients."
	}
	return ""
}
