package view

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/families"
)

// Largest returns the features whose coefficients are not zero, the largest effect first.
func Largest(model *core.Model) []int {
	return LargestBy(model, func(j int) float64 { return model.Coef[j] * Unit(model, j) })
}

// LargestBy is Largest by the size of any value.
func LargestBy(model *core.Model, value func(j int) float64) []int {
	var active []int
	for j, coef := range model.Coef {
		if coef != 0 {
			active = append(active, j)
		}
	}
	slices.SortStableFunc(active, func(a, b int) int { return cmp.Compare(math.Abs(value(b)), math.Abs(value(a))) })
	return active
}

// Unit returns the change in feature j for which effects are compared: its standard deviation, or 1 if the model does not have those.
func Unit(model *core.Model, j int) float64 {
	if model.StdDev == nil {
		return 1
	}
	return model.StdDev[j]
}

// FeatureName returns a feature's printable name, with its row and column if it is in a matrix.
func FeatureName(model *core.Model, j int) string {
	if cols := model.Shape.Cols; cols > 0 {
		return fmt.Sprintf("%s [%d,%d]", Printable(model.Features[j]), j/cols+1, j%cols+1)
	}
	return Printable(model.Features[j])
}

// ratio formats e^coef, with the digits that tell it from 1.
func ratio(coef float64) string {
	digits := min(max(2-math.Floor(math.Log10(math.Abs(coef))), 4), 12)
	if value := math.Exp(coef); !math.IsInf(value, 1) {
		return strconv.FormatFloat(value, 'g', int(digits), 64)
	}
	return ">1e+308"
}

// CoefficientTable has a header, and then a row for each of the features: its coefficient, ratio and interval for one
// of the feature's units, and its effect for one standard deviation. It has the columns that the model has values for.
func CoefficientTable(model *core.Model, features []int) [][]string {
	t, of, in := Table[int]{Items: features}, families.Of(model.Family).Ratio, cmp.Or(model.Intervals, new(core.Intervals))
	format, debiased, bounds := Number, "Debiased", fmt.Sprintf("%.6g%% interval", 100*in.Level)
	if of != "" {
		format, debiased, bounds, of = ratio, "Debiased ratio", "Its "+bounds, strings.ToUpper(of[:1])+of[1:]
	}
	bounded := func(j int, text, otherwise string) string {
		if math.IsInf(in.Upper[j], 1) {
			return otherwise
		}
		return text
	}
	t.Column(true, "Feature", func(j int) string { return FeatureName(model, j) })
	t.Column(true, "Coefficient", func(j int) string { return Number(model.Coef[j]) })
	t.Column(of != "", of+" ratio", func(j int) string { return ratio(model.Coef[j]) })
	t.Column(model.Intervals != nil, debiased, func(j int) string { return bounded(j, format(in.Estimate[j]), "-") })
	t.Column(model.Intervals != nil, bounds, func(j int) string { return bounded(j, format(in.Lower[j])+" to "+format(in.Upper[j]), "unbounded") })
	t.Column(model.StdDev != nil, "Per SD", func(j int) string { return Number(model.Coef[j] * model.StdDev[j]) })
	t.Column(model.StdDev != nil && of != "", "Ratio per SD", func(j int) string { return ratio(model.Coef[j] * model.StdDev[j]) })
	return t.Cells
}

// Estimate is a value of a coefficient, by its name in JSON and CSV.
type Estimate struct {
	Name  string
	Value float64
}

// Bounds returns feature j's debiased estimate and its bounds, if the model has intervals. Where those are infinite, the estimate is NaN.
func Bounds(model *core.Model, j int) []Estimate {
	switch in := model.Intervals; {
	case in == nil:
		return nil
	case math.IsInf(in.Upper[j], 1):
		return []Estimate{{"debiased", math.NaN()}, {"lower", math.Inf(-1)}, {"upper", math.Inf(1)}}
	default:
		return []Estimate{{"debiased", in.Estimate[j]}, {"lower", in.Lower[j]}, {"upper", in.Upper[j]}}
	}
}
