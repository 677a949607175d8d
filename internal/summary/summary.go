// Package summary describes a fit, and its progress, to a person at a terminal.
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
	"github.com/kindred/kindred/internal/load"
	"github.com/kindred/kindred/internal/simulate"
)

// shown bounds the lists of coefficients and of singular values.
const shown = 10

// Write writes the summary of a fit. The truth may be nil.
func Write(w io.Writer, model load.Model, truth *simulate.Truth) error {
	lines := slices.Concat(heading(model), sources(model.Model), parameters(model.Model), spectrum(model.Factors), heldOut(model.Model))
	if truth != nil {
		lines = append(lines, score(truth.Score(model.Model))...)
	}
	lines = append(lines, coefficients(model.Model)...)

	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, strings.Join(lines, "\n")+"\n"); err != nil {
		return err
	}
	return table.Flush()
}

func heading(model load.Model) []string {
	target := model.Datasets[0]
	features := fmt.Sprintf("%d features", len(model.Features))
	if model.Shape != (core.Shape{}) {
		features = fmt.Sprintf("%dx%d matrices", model.Shape.Rows, model.Shape.Cols)
	}
	lines := []string{fmt.Sprintf("Target %s: %d rows, %s, %s response %s",
		Printable(target.Name), target.Rows, features, model.Family, Printable(model.Recipe.Response))}
	if classes := model.Recipe.Classes; classes != nil {
		lines = append(lines, fmt.Sprintf("The positive class is %q, against %q", classes[1], classes[0]))
	}
	return lines
}

func sources(model *core.Model) []string {
	if len(model.Datasets) == 1 {
		return nil
	}
	lines, selected := []string{"", "Source\tRows\tDistance\tVerdict"}, 0
	for _, source := range model.Datasets[1:] {
		distance, verdict := number(source.Distance), "not selected"
		switch {
		case source.LeftOut != "":
			distance, verdict = "-", "left out: "+source.LeftOut
		case source.Selected:
			verdict = "selected"
			selected++
		}
		lines = append(lines, fmt.Sprintf("%s\t%d\t%s\t%s", Printable(source.Name), source.Rows, distance, verdict))
	}
	return append(lines, fmt.Sprintf("%d of %d selected (distance below tau)", selected, len(model.Datasets)-1))
}

func parameters(model *core.Model) []string {
	line := "Parameters:\tlambda " + number(model.Lambda)
	if len(model.Datasets) > 1 {
		line += ", lambda-q " + number(model.LambdaQ) + ", tau " + number(model.Tau)
	}
	lines := []string{"", line + ", refinement " + string(model.Refinement)}
	if !model.Converged {
		lines = append(lines, "Not converged:\toptimality "+number(model.Optimality))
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
		line += " " + number(value)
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
	measure := "mean deviance"
	if model.Family == glm.Gaussian {
		measure = "mean squared error"
	}
	loss := func(l core.Loss) string { return fmt.Sprintf("%s ± %.2g", number(l.Mean), l.StdErr) }
	return []string{fmt.Sprintf("Held-out loss:\t%s; the target alone %s (%s, %d folds)",
		loss(v.Final), loss(v.TargetAlone), measure, v.Folds)}
}

func score(s simulate.Score) []string {
	line := "Against the truth:\tl2 error " + number(s.Error)
	if s.Useful > 0 {
		line += fmt.Sprintf(", TPR %.2f", float64(s.UsefulSelected)/float64(s.Useful))
	}
	if s.Harmful > 0 {
		line += fmt.Sprintf(", TNR %.2f", float64(s.HarmfulRejected)/float64(s.Harmful))
	}
	return []string{line}
}

func coefficients(model *core.Model) []string {
	var active []int
	for j, coef := range model.Coef {
		if coef != 0 {
			active = append(active, j)
		}
	}
	slices.SortStableFunc(active, func(a, b int) int { return cmp.Compare(math.Abs(model.Coef[b]), math.Abs(model.Coef[a])) })
	lines := []string{
		"", fmt.Sprintf("Largest coefficients, in the data's units (%d of %d are not zero)", len(active), len(model.Coef)),
		fmt.Sprintf("(intercept)\t% .4g", model.Intercept),
	}
	for _, j := range active[:min(shown, len(active))] {
		lines = append(lines, fmt.Sprintf("%s\t% .4g", Printable(model.Features[j]), model.Coef[j]))
	}
	return lines
}

// number formats a value so that the command's flags accept it.
func number(value float64) string {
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
