package view

import (
	"cmp"
	"slices"
	"strconv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/setting"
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
	case HasWeight(source):
		return "not selected, but averaged in"
	}
	return "not selected"
}

// HasWeight reports whether a source counts in a blend.
func HasWeight(source core.DatasetFit) bool { return source.Weight > 0 }

// Transfers reports whether any source has a part in the final estimate.
func Transfers(model *core.Model) bool {
	return len(Selected(model)) > 0 || slices.ContainsFunc(model.Datasets, HasWeight)
}

// WeightNote says how to read the sources' weights, if they have any.
func WeightNote(model *core.Model) string {
	var total float64
	for _, source := range model.Datasets {
		total += source.Weight
	}
	if total == 0 {
		return ""
	}
	return "The estimate is an average of fits, of which those with sources weigh " + percent(min(total, 1)) + ". A source's weight is its part of that."
}

func percent(share float64) string {
	if 0 < share && share < 0.001 {
		return "<0.1%"
	}
	return strconv.FormatFloat(100*share, 'f', 1, 64) + "%"
}

// HasContribution reports whether a source's contribution was measured.
func HasContribution(source core.DatasetFit) bool { return source.Contribution != nil }

// ContributionNote says how to read the sources' contributions, or how to get them. It is empty if the fit can have none.
func ContributionNote(model *core.Model, words *setting.Vocabulary) string {
	const meaning = "A contribution is how much the held-out loss rises without that source, ± its standard error."
	switch selected := Selected(model); {
	case len(selected) == 1 && HasContribution(selected[0]):
		return meaning
	case len(selected) == 0 || IsRival(model):
		return ""
	case !slices.ContainsFunc(selected, HasContribution):
		return words.Sprintf("Fit with {contributions} to see how much each selected source helps.")
	}
	return meaning + " Sources that are alike stand in for each other, so each may add little although together they help."
}

// SourceTable has a header, and then a row for each of the given sources, with the columns that the model has values for.
func SourceTable(model *core.Model, sources []core.DatasetFit) [][]string {
	t := Table[core.DatasetFit]{Items: sources}
	t.Column(true, "Source", func(d core.DatasetFit) string { return Printable(d.Name) })
	t.Column(true, "Rows", func(d core.DatasetFit) string { return strconv.Itoa(d.Rows) })
	t.Column(Fuses(model), "Distance", func(d core.DatasetFit) string {
		if d.LeftOut != "" {
			return "-"
		}
		return Number(d.Distance)
	})
	t.Column(slices.ContainsFunc(model.Datasets, HasWeight), "Weight", func(d core.DatasetFit) string { return percent(d.Weight) })
	t.Column(slices.ContainsFunc(model.Datasets, HasContribution), "Contribution", func(d core.DatasetFit) string {
		if d.Contribution == nil {
			return "-"
		}
		return Change(*d.Contribution)
	})
	t.Column(true, "Verdict", Status)
	return t.Cells
}

// Ranked returns the selected sources, those not selected, and those left out. In each list the
// largest contribution comes first, then the largest weight, the least distance and the most rows.
func Ranked(model *core.Model) (lists [3][]core.DatasetFit) {
	contribution := func(d core.DatasetFit) float64 { return cmp.Or(d.Contribution, &core.Loss{}).Mean }
	for _, source := range slices.SortedStableFunc(slices.Values(model.Datasets[1:]), func(a, b core.DatasetFit) int {
		return cmp.Or(cmp.Compare(contribution(b), contribution(a)), cmp.Compare(b.Weight, a.Weight), cmp.Compare(a.Distance, b.Distance), b.Rows-a.Rows)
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
