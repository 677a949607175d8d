package view

import (
	"cmp"
	"slices"

	"github.com/kindred/kindred/core"
)

// Differing returns the sources that have differences: the selected ones first, and the farthest first. If there are
// more than most, it keeps about as many selected ones as others, and also returns how many it leaves out.
func Differing(model *core.Model, most int) (sources []core.DatasetFit, more int) {
	lists := Ranked(model)
	for at, list := range lists {
		lists[at] = slices.DeleteFunc(list, func(d core.DatasetFit) bool { return len(d.Differences) == 0 })
		slices.SortStableFunc(lists[at], func(a, b core.DatasetFit) int { return cmp.Compare(b.Distance, a.Distance) })
	}
	selected, others := lists[0], lists[1]
	kept := min(len(selected), max(most/2, most-len(others)))
	sources = slices.Concat(selected[:kept], others[:min(len(others), most-kept)])
	return sources, len(selected) + len(others) - len(sources)
}

// DifferenceName names a difference's feature, with any class.
func DifferenceName(model *core.Model, d core.Difference) string {
	if model.Classes == nil {
		return FeatureName(model, d.Feature)
	}
	return FeatureName(model, d.Feature) + " for " + Printable(model.Classes[d.Class].Label)
}

// DifferencePerSD returns θ_k − θ_0 for one standard deviation of the feature.
func DifferencePerSD(model *core.Model, d core.Difference) float64 {
	return (d.Source - d.Target) * model.StdDev[d.Feature]
}
