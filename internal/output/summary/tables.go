package summary

import (
	"fmt"
	"slices"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

// mostListed is the most sources that the summary lists in full.
const mostListed = 20

// listed returns all the sources, or the first few of each ranked list and a sentence on the others.
func listed(model *core.Model) (sources []core.DatasetFit, others string) {
	if len(model.Datasets)-1 <= mostListed {
		return model.Datasets[1:], ""
	}
	var counts []string
	for at, list := range view.Ranked(model) {
		most := []int{shown, shown / 2, shown / 2}[at]
		sources = append(sources, list[:min(most, len(list))]...)
		if len(list) > most {
			counts = append(counts, fmt.Sprintf("%d %s", len(list)-most, []string{"selected", "not selected", "left out"}[at]))
		}
	}
	return sources, setting.Sprintf("... and %s; [{json} and kindred report have|the report has] them all", strings.Join(counts, ", "))
}

func sources(model *core.Model) []string {
	if len(model.Datasets) == 1 {
		return nil
	}
	some, others := listed(model)
	lines := []string{""}
	for _, cells := range view.SourceTable(model, some) {
		lines = append(lines, strings.Join(cells, "\t"))
	}
	total := fmt.Sprintf("%d of %d selected", len(view.Selected(model)), len(model.Datasets)-1)
	if !view.IsRival(model) && !model.TauSelectsOthers {
		total += " (distance below tau)"
	}
	return slices.Concat(lines, wrap(others), wrap(total+view.AddedRows(model)), wrap(view.FusedNote(model)),
		wrap(view.WeightNote(model)), wrap(view.ContributionNote(model, setting.Current())))
}

func coefficients(part view.Part) []string {
	active, by := view.Largest(part.Model), "by effect per standard deviation (SD)"
	if part.StdDev == nil {
		by = "in the data's units"
	}
	lines := []string{"", fmt.Sprintf("Largest coefficients%s, %s; %d of %d are not zero", view.Printable(part.Of()), by, len(active), len(part.Coef))}
	table := view.CoefficientTable(part.Model, active[:min(shown, len(active))])
	if families.Of(part.Family).HasIntercept() {
		intercept := slices.Repeat([]string{"-"}, len(table[0]))
		intercept[0], intercept[1] = "(intercept)", view.Number(part.Intercept)
		table = slices.Insert(table, 1, intercept)
	}
	if len(table) == 1 {
		return lines
	}
	for _, cells := range table {
		line := cells[0]
		for _, cell := range cells[1:] {
			if line += "\t"; cell == "-" || cell[0] != '-' { // so that digits line up, whatever their sign
				line += " "
			}
			line += cell
		}
		lines = append(lines, line)
	}
	return lines
}

func differences(model *core.Model) []string {
	const features = 3
	sources, more := view.Differing(model, shown)
	if len(sources) == 0 {
		return nil
	}
	lines := []string{"", "Where sources differ most: their coefficient less the target's, per SD, before any refinement"}
	for _, source := range sources {
		var largest []string
		for _, d := range source.Differences[:min(features, len(source.Differences))] {
			largest = append(largest, fmt.Sprintf("%s %+.3g", view.DifferenceName(model, d), view.DifferencePerSD(model, d)))
		}
		lines = append(lines, view.Printable(source.Name)+"\t"+view.Status(source)+"\t"+strings.Join(largest, ", "))
	}
	if more > 0 {
		lines = append(lines, fmt.Sprintf("... and %d more", more))
	}
	return lines
}
