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

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/families"
)

// shown bounds the lists of coefficients, sources, classes and singular values.
const shown = 10

// Write writes the summary of a fit. The truth may be nil.
func Write(w io.Writer, m model.Model, truth *simulate.Truth) error {
	lines := slices.Concat(Judge(m.Model).lines(), heading(m), sources(m.Model), parameters(m.Model), spectra(m.Model), heldOut(m.Model), noise(m.Model))
	if truth != nil {
		lines = append(lines, score(truth.Score(m.Model))...)
	}
	for _, part := range Parts(m.Model) {
		lines = append(lines, coefficients(part)...)
	}
	return writeAligned(w, append(lines, differences(m.Model)...))
}

func heading(m model.Model) []string {
	target := m.Datasets[0]
	features := fmt.Sprintf("%d features", len(m.Features))
	if m.Shape != (core.Shape{}) {
		features = fmt.Sprintf("%dx%d matrices", m.Shape.Rows, m.Shape.Cols)
	}
	lines := []string{fmt.Sprintf("Target %s: %d rows, %s, %s response %s",
		Printable(target.Name), target.Rows, features, m.Family, Printable(m.Preprocessing.Response))}
	if r := m.Preprocessing; r.Proportions {
		lines = append(lines, "The response is the share of successes among the trials in "+Printable(r.Weights))
	} else if classes := r.Classes; classes != nil {
		lines = append(lines, fmt.Sprintf("The positive class is %q, against %q", classes[1], classes[0]))
	}
	if families.Of(m.Family).HasEvents {
		lines = append(lines, Printable(EventCoding(m)))
	}
	if m.Classes != nil {
		lines = append(lines, fmt.Sprintf("The %d classes are %s", len(m.Classes), classList(m.Classes)))
	}
	return append(lines, matching(m)...)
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
	lines := []string{fmt.Sprintf("Held-out loss:\t%s; the target alone %s (%s, %s)",
		Loss(v.Final), Loss(v.TargetAlone), Measure(model.Family), Count(v.Folds, "fold"))}
	if value := heldOutAgreement(v); !math.IsNaN(value) {
		lines = append(lines, fmt.Sprintf("Held-out %s:\t%.3f", Agreement(model.Family), value))
	}
	return lines
}

// Measure names a family's held-out loss.
func Measure(family glm.Family) string { return families.Of(family).Measure }

func noise(model *core.Model) []string {
	if model.Intervals == nil || !families.Of(model.Family).HasUnit {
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
