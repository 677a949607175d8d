// Package summary describes a fit or a comparison: as text for a person at a terminal, and as JSON for a program.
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
	"unicode/utf8"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

// shown bounds the lists of coefficients, sources, classes and singular values.
const shown = 10

// Write writes the summary of a fit. The truth may be nil.
func Write(w io.Writer, m model.Model, truth *simulate.Truth) error {
	verdict := view.Judge(m.Model, setting.Current())
	lines := slices.Concat([]string{verdict.Headline}, wrap(verdict.Detail), []string{""}, heading(m),
		sources(m.Model), parameters(m.Model), spectra(m.Model), heldOut(m.Model), noise(m.Model))
	if truth != nil {
		lines = append(lines, score(truth.Score(m.Model))...)
	}
	for _, part := range view.Parts(m.Model) {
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
		view.Printable(target.Name), target.Rows, features, m.Family, view.Printable(m.Preprocessing.Response))}
	if r := m.Preprocessing; r.Proportions {
		lines = append(lines, "The response is the share of successes among the trials in "+view.Printable(r.Weights))
	} else if classes := r.Classes; classes != nil {
		lines = append(lines, fmt.Sprintf("The positive class is %q, against %q", classes[1], classes[0]))
	}
	if families.Of(m.Family).HasEvents {
		lines = append(lines, view.Printable(view.EventCoding(m)))
	}
	if m.Classes != nil {
		var labels []string
		for _, class := range m.Classes {
			labels = append(labels, strconv.Quote(class.Label))
		}
		lines = append(lines, fmt.Sprintf("The %d classes are %s", len(labels), firstFew(labels, shown, ", ")))
	}
	return append(lines, matching(m)...)
}

func parameters(model *core.Model) []string {
	line := "Parameters:\t"
	for _, p := range view.Parameters(model) {
		line += p.Name + " " + view.Number(p.Value) + ", "
	}
	line += "refinement " + string(model.Refinement)
	if r := model.Refined; r != nil && model.Refinement == core.RefineBlend {
		line += fmt.Sprintf(" (%.0f%% ridge)", 100*r.RidgeShare)
	} else if r != nil {
		line += " at lambda " + view.Number(r.Lambda)
		if r.LambdaQ > 0 {
			line += " and lambda-q " + view.Number(r.LambdaQ)
		}
	}
	lines := []string{"", "Method:\t" + string(cmp.Or(model.Method, core.MethodTN)), line}
	if !model.Converged {
		lines = append(lines, "Not converged:\toptimality "+view.Number(model.Optimality))
	}
	return lines
}

func spectra(model *core.Model) (lines []string) {
	for _, part := range view.Parts(model) {
		if part.Factors == nil {
			continue
		}
		line := fmt.Sprintf("Rank%s:\t%d", view.Printable(part.Of()), part.Factors.Rank())
		var values []string
		for _, value := range part.Factors.SingularValues {
			values = append(values, view.Number(value))
		}
		if values != nil {
			line += ", with singular values " + firstFew(values, shown, " ")
		}
		lines = append(lines, line)
	}
	return lines
}

// firstFew joins so many of the items, and dots for any others.
func firstFew(items []string, most int, separator string) string {
	if len(items) > most {
		items = append(items[:most:most], "...")
	}
	return strings.Join(items, separator)
}

func heldOut(model *core.Model) []string {
	v := model.Validation
	if v == nil {
		return nil
	}
	lines := []string{fmt.Sprintf("Held-out loss:\t%s; the target alone %s (%s, %s)",
		view.Loss(v.Final), view.Loss(v.TargetAlone), families.Of(model.Family).Measure, view.Count(v.Folds, "fold"))}
	if value := heldOutAgreement(v); !math.IsNaN(value) {
		lines = append(lines, fmt.Sprintf("Held-out %s:\t%.3f", families.Of(model.Family).Agreement, value))
	}
	return lines
}

func noise(model *core.Model) []string {
	if model.Intervals == nil || !families.Of(model.Family).HasUnit {
		return nil
	}
	return []string{"Noise level:\t" + view.Number(math.Sqrt(model.Intervals.Dispersion)) + " (standard deviation of the held-out residuals)"}
}

func score(s simulate.Score) []string {
	line := "Against the truth:\tl2 error " + view.Number(s.Error)
	if s.Useful > 0 {
		line += fmt.Sprintf(", TPR %.2f", s.TPR())
	}
	if s.Harmful > 0 {
		line += fmt.Sprintf(", TNR %.2f", s.TNR())
	}
	return []string{line}
}

// heldOutAgreement returns the score that a family has beside its loss, or NaN.
func heldOutAgreement(v *core.Validation) float64 {
	switch {
	case v.Concordance != nil:
		return *v.Concordance
	case v.Confusion != nil:
		return heldout.Accuracy(v.Confusion)
	}
	return math.NaN()
}

// writeAligned writes lines whose cells end in tabs.
func writeAligned(w io.Writer, lines []string) error {
	table := tabwriter.NewWriter(w, 0, 0, 2, ' ', 0)
	if _, err := io.WriteString(table, strings.Join(lines, "\n")+"\n"); err != nil {
		return err
	}
	return table.Flush()
}

// lineWidth is where sentences are wrapped.
const lineWidth = 100

// wrap breaks a text into lines at its spaces.
func wrap(text string) (lines []string) {
	for word := range strings.FieldsSeq(text) {
		if last := len(lines) - 1; last >= 0 && utf8.RuneCountInString(lines[last]+word) < lineWidth {
			lines[last] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}
