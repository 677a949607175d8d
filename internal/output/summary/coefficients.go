package summary

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/sys/families"
)

// Largest returns the features whose coefficients are not zero, the largest effect first.
func Largest(model *core.Model) []int {
	return largestBy(model, func(j int) float64 { return model.Coef[j] * Unit(model, j) })
}

func largestBy(model *core.Model, value func(j int) float64) []int {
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

// ratioOf names what e^coefficient is a ratio of, in a family where it is one.
func ratioOf(family glm.Family) string {
	return families.Of(family).Ratio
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
	table := make([][]string, 1+len(features))
	column := func(header string, cell func(j int) string) {
		table[0] = append(table[0], header)
		for at, j := range features {
			table[1+at] = append(table[1+at], cell(j))
		}
	}
	column("Feature", func(j int) string { return FeatureName(model, j) })
	column("Coefficient", func(j int) string { return Number(model.Coef[j]) })
	of, format, debiased, bounds := ratioOf(model.Family), Number, "Debiased", "%.6g%% interval"
	if of != "" {
		format, debiased, bounds = ratio, "Debiased ratio", "Its "+bounds
		column(strings.ToUpper(of[:1])+of[1:]+" ratio", func(j int) string { return ratio(model.Coef[j]) })
	}
	if in := model.Intervals; in != nil {
		column(debiased, func(j int) string {
			if math.IsInf(in.Upper[j], 1) {
				return "-"
			}
			return format(in.Estimate[j])
		})
		column(fmt.Sprintf(bounds, 100*in.Level), func(j int) string {
			if math.IsInf(in.Upper[j], 1) {
				return "unbounded"
			}
			return format(in.Lower[j]) + " to " + format(in.Upper[j])
		})
	}
	if model.StdDev != nil {
		column("Per SD", func(j int) string { return Number(model.Coef[j] * model.StdDev[j]) })
		if of != "" {
			column("Ratio per SD", func(j int) string { return ratio(model.Coef[j] * model.StdDev[j]) })
		}
	}
	return table
}

func coefficients(part Part) []string {
	active, by := Largest(part.Model), "by effect per standard deviation (SD)"
	if part.StdDev == nil {
		by = "in the data's units"
	}
	lines := []string{"", fmt.Sprintf("Largest coefficients%s, %s; %d of %d are not zero", Printable(part.Of()), by, len(active), len(part.Coef))}
	table := CoefficientTable(part.Model, active[:min(shown, len(active))])
	if families.Of(part.Family).HasIntercept() {
		intercept := slices.Repeat([]string{"-"}, len(table[0]))
		intercept[0], intercept[1] = "(intercept)", Number(part.Intercept)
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
