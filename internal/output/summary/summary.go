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
	lines := slices.Concat(heading(m), sources(m.Model), parameters(m.Model), spectra(m.Model), heldOut(m.Model), noise(m.Model))
	if truth != nil {
		lines = append(lines, score(truth.Score(m.Model))...)
	}
	for _, part := range Parts(m.Model) {
		lines = append(lines, coefficients(part)...)
	}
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
	if m.Family == glm.Cox {
		lines = append(lines, Printable(EventCoding(m)))
	}
	if m.Classes != nil {
		lines = append(lines, fmt.Sprintf("The %d classes are %s", len(m.Classes), classList(m.Classes)))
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

func spectra(model *core.Model) (lines []string) {
	for _, part := range Parts(model) {
		if part.Factors != nil {
			lines = append(lines, "Rank"+Printable(part.Of())+":\t"+spectrum(part.Factors))
		}
	}
	return lines
}

func spectrum(factors *core.Factors) string {
	line := strconv.Itoa(factors.Rank())
	if factors.Rank() > 0 {
		line += ", with singular values"
	}
	for _, value := range factors.SingularValues[:min(shown, factors.Rank())] {
		line += " " + Number(value)
	}
	if factors.Rank() > shown {
		line += " ..."
	}
	return line
}

func heldOut(model *core.Model) []string {
	v := model.Validation
	if v == nil {
		return nil
	}
	lines := []string{fmt.Sprintf("Held-out loss:\t%s; the target alone %s (%s, %d folds)",
		Loss(v.Final), Loss(v.TargetAlone), Measure(model.Family), v.Folds)}
	if value := heldOutAgreement(v); !math.IsNaN(value) {
		lines = append(lines, fmt.Sprintf("Held-out %s:\t%.3f", Agreement(model.Family), value))
	}
	return lines
}

// Measure names a family's held-out loss.
func Measure(family glm.Family) string {
	switch family {
	case glm.Gaussian:
		return "mean squared error"
	case glm.Cox:
		return "mean partial-likelihood deviance"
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

func coefficients(part Part) []string {
	active, in := Largest(part.Model), part.Intervals
	lines := []string{
		"", fmt.Sprintf("Largest coefficients%s, in the data's units (%d of %d are not zero)", Printable(part.Of()), len(active), len(part.Coef)),
	}
	header, ratios := "Feature\t Coefficient", part.Family == glm.Cox
	if ratios {
		header += "\t Hazard ratio"
	}
	switch {
	case in != nil && ratios:
		lines = append(lines, fmt.Sprintf("%s\t Debiased ratio\t Its %.6g%% interval", header, 100*in.Level))
	case in != nil:
		lines = append(lines, fmt.Sprintf("%s\t Debiased\t %.6g%% interval", header, 100*in.Level))
	case ratios && active != nil:
		lines = append(lines, header)
	}
	if !ratios {
		lines = append(lines, fmt.Sprintf("(intercept)\t% .4g%s", part.Intercept, interval(part.Model, -1)))
	}
	for _, j := range active[:min(shown, len(active))] {
		line := fmt.Sprintf("%s\t% .4g", Printable(part.Features[j]), part.Coef[j])
		if ratios {
			line += fmt.Sprintf("\t% .4g", math.Exp(part.Coef[j]))
		}
		lines = append(lines, line+interval(part.Model, j))
	}
	return lines
}

// interval returns the cells that follow coefficient j, or the intercept if j is negative. A cox model's are hazard ratios.
func interval(model *core.Model, j int) string {
	in := model.Intervals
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
	if model.Family == glm.Cox {
		estimate, lower, upper = math.Exp(estimate), math.Exp(lower), math.Exp(upper)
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
