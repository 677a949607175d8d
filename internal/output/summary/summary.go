// Package summary describes a fit, its progress and a comparison: as text for a person
// at a terminal, and as JSON or CSV for a program.
package summary

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/problem"
)

// shown bounds the lists of coefficients and of singular values.
const shown = 10

// Write writes the summary of a fit. The truth may be nil.
func Write(w io.Writer, m model.Model, truth *simulate.Truth) error {
	lines := slices.Concat(heading(m), sources(m.Model), parameters(m.Model), spectrum(m.Factors), heldOut(m.Model), noise(m.Model))
	if truth != nil {
		lines = append(lines, score(truth.Score(m.Model))...)
	}
	lines = append(lines, coefficients(m.Model)...)
	return writeAligned(w, lines)
}

// writeAligned writes lines whose cells end in tabs.
func writeAligned(w io.Writer, lines []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, strings.Join(lines, "\n")+"\n"); err != nil {
		return err
	}
	return table.Flush()
}

func heading(m model.Model) []string {
	target := m.Datasets[0]
	features := fmt.Sprintf("%d features", len(m.Features))
	if m.Shape != (core.Shape{}) {
		features = fmt.Sprintf("%dx%d matrices", m.Shape.Rows, m.Shape.Cols)
	}
	lines := []string{fmt.Sprintf("Target %s: %d rows, %s, %s response %s",
		Printable(target.Name), target.Rows, features, m.Family, Printable(m.Preprocessing.Response))}
	if classes := m.Preprocessing.Classes; classes != nil {
		lines = append(lines, fmt.Sprintf("The positive class is %q, against %q", classes[1], classes[0]))
	}
	return lines
}

// IsRival reports whether the model comes from a rival method, and so has no τ.
func IsRival(model *core.Model) bool { return cmp.Or(model.Method, core.MethodTN) != core.MethodTN }

// Fuses reports whether the model has a λq, and distances from the target.
func Fuses(model *core.Model) bool {
	if IsRival(model) {
		return problem.HasLambdaQ(model.Method) && slices.ContainsFunc(model.Datasets, func(d core.DatasetFit) bool { return d.Selected })
	}
	return len(model.Datasets) > 1
}

func sources(model *core.Model) []string {
	if len(model.Datasets) == 1 {
		return nil
	}
	withDistance := Fuses(model)
	row := func(name, rows, distance, verdict string) string {
		if withDistance {
			rows += "\t" + distance
		}
		return name + "\t" + rows + "\t" + verdict
	}
	lines, selected := []string{"", row("Source", "Rows", "Distance", "Verdict")}, 0
	for _, source := range model.Datasets[1:] {
		distance := Number(source.Distance)
		switch {
		case source.LeftOut != "":
			distance = "-"
		case source.Selected:
			selected++
		}
		lines = append(lines, row(Printable(source.Name), strconv.Itoa(source.Rows), distance, Verdict(source)))
	}
	total := fmt.Sprintf("%d of %d selected", selected, len(model.Datasets)-1)
	if !IsRival(model) {
		total += " (distance below tau)"
	}
	return append(lines, total)
}

// Verdict says whether a source was selected, or why it could not be.
func Verdict(source core.DatasetFit) string {
	switch {
	case source.LeftOut != "":
		return "left out: " + Printable(source.LeftOut)
	case source.Selected:
		return "selected"
	}
	return "not selected"
}

func parameters(model *core.Model) []string {
	line := "Parameters:\tlambda " + Number(model.Lambda)
	if Fuses(model) {
		line += ", lambda-q " + Number(model.LambdaQ)
		if !IsRival(model) {
			line += ", tau " + Number(model.Tau)
		}
	}
	line += ", refinement " + string(model.Refinement)
	if r := model.Refined; r != nil && model.Refinement == core.RefineBlend {
		line += fmt.Sprintf(" (%.0f%% ridge)", 100*r.RidgeShare)
	} else if r != nil {
		line += " at lambda " + Number(r.Lambda)
		if r.LambdaQ > 0 {
			line += " and lambda-q " + Number(r.LambdaQ)
		}
	}
	lines := []string{"", "Method:\t" + string(cmp.Or(model.Method, core.MethodTN)), line}
	if !model.Converged {
		lines = append(lines, "Not converged:\toptimality "+Number(model.Optimality))
	}
	return lines
}

func spectrum(factors *core.Factors) []string {
	if factors == nil {
		return nil
	}
	line := fmt.Sprintf("Rank:\t%d", factors.Rank())
	if factors.Rank() > 0 {
		line += ", with singular values"
	}
	for _, value := range factors.SingularValues[:min(shown, factors.Rank())] {
		line += " " + Number(value)
	}
	if factors.Rank() > shown {
		line += " ..."
	}
	return []string{line}
}

func heldOut(model *core.Model) []string {
	v := model.Validation
	if v == nil {
		return nil
	}
	return []string{fmt.Sprintf("Held-out loss:\t%s; the target alone %s (%s, %d folds)",
		Loss(v.Final), Loss(v.TargetAlone), Measure(model.Family), v.Folds)}
}

// Measure names a family's held-out loss.
func Measure(family glm.Family) string {
	if family == glm.Gaussian {
		return "mean squared error"
	}
	return "mean deviance"
}

// Loss formats a loss with its standard error.
func Loss(l core.Loss) string { return fmt.Sprintf("%s ± %.2g", Number(l.Mean), l.StdErr) }

func noise(model *core.Model) []string {
	if model.Intervals == nil || model.Family != glm.Gaussian {
		return nil
	}
	return []string{"Noise level:\t" + Number(math.Sqrt(model.Intervals.Dispersion)) + " (standard deviation of the held-out residuals)"}
}

func score(s simulate.Score) []string {
	line := "Against the truth:\tl2 error " + Number(s.Error)
	if s.Useful > 0 {
		line += fmt.Sprintf(", TPR %.2f", s.TPR())
	}
	if s.Harmful > 0 {
		line += fmt.Sprintf(", TNR %.2f", s.TNR())
	}
	return []string{line}
}

// Largest returns the features whose coefficients are not zero, the largest in size first.
func Largest(model *core.Model) []int {
	var active []int
	for j, coef := range model.Coef {
		if coef != 0 {
			active = append(active, j)
		}
	}
	slices.SortStableFunc(active, func(a, b int) int { return cmp.Compare(math.Abs(model.Coef[b]), math.Abs(model.Coef[a])) })
	return active
}

func coefficients(model *core.Model) []string {
	active := Largest(model)
	lines := []string{
		"", fmt.Sprintf("Largest coefficients, in the data's units (%d of %d are not zero)", len(active), len(model.Coef)),
	}
	if in := model.Intervals; in != nil {
		lines = append(lines, fmt.Sprintf("Feature\t Coefficient\t Debiased\t %.6g%% interval", 100*in.Level))
	}
	lines = append(lines, fmt.Sprintf("(intercept)\t% .4g%s", model.Intercept, interval(model.Intervals, -1)))
	for _, j := range active[:min(shown, len(active))] {
		lines = append(lines, fmt.Sprintf("%s\t% .4g%s", Printable(model.Features[j]), model.Coef[j], interval(model.Intervals, j)))
	}
	return lines
}

// interval returns the cells that follow coefficient j, or the intercept if j is negative.
func interval(in *core.Intervals, j int) string {
	switch {
	case in == nil:
		return ""
	case j < 0:
		return "\t -\t -"
	}
	estimate, lower, upper := Interval(in, j)
	if math.IsInf(upper, 1) {
		return "\t -\t unbounded"
	}
	return fmt.Sprintf("\t% .4g\t% .4g to %.4g", estimate, lower, upper)
}

// Number formats a value so that the command's flags accept it.
func Number(value float64) string {
	if math.IsInf(value, 1) {
		return "inf"
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

// Printable escapes the characters by which the user's text could act on a terminal.
func Printable(text string) string {
	var safe strings.Builder
	for _, r := range text {
		if strconv.IsPrint(r) {
			safe.WriteRune(r)
		} else {
			safe.WriteString(strings.Trim(strconv.QuoteRune(r), "'"))
		}
	}
	return safe.String()
}
