package summary

import (
	"io"
	"math"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
)

// WriteCoefficients writes the intercept and then the coefficients as CSV, with their places
// in a matrix and their intervals if the model has those.
func WriteCoefficients(w io.Writer, model *core.Model, onlyNonzero bool) error {
	header, cols, in := []string{"feature", "coefficient"}, model.Shape.Cols, model.Intervals
	if cols > 0 {
		header = append(header, "row", "column")
	}
	if in != nil {
		header = append(header, "debiased", "lower", "upper")
	}
	out := newCSVWriter(w)
	out.Header(header...)
	out.Text("(intercept)")
	out.Number(model.Intercept)
	for range header[2:] {
		out.Number(math.NaN())
	}
	out.EndRow()

	for j, coef := range model.Coef {
		if onlyNonzero && coef == 0 {
			continue
		}
		out.Text(model.Features[j])
		out.Number(coef)
		if cols > 0 {
			out.Int(j/cols + 1)
			out.Int(j%cols + 1)
		}
		if in != nil {
			estimate, lower, upper := Interval(in, j)
			out.Number(estimate)
			out.Number(lower)
			out.Number(upper)
		}
		out.EndRow()
	}
	return out.Flush()
}

// Interval returns feature j's debiased estimate and its bounds. Where they are infinite,
// the estimate is NaN.
func Interval(in *core.Intervals, j int) (estimate, lower, upper float64) {
	if math.IsInf(in.Upper[j], 1) {
		return math.NaN(), math.Inf(-1), math.Inf(1)
	}
	return in.Estimate[j], in.Lower[j], in.Upper[j]
}

// WritePredictions writes CSV in full precision, with any ids first.
func WritePredictions(w io.Writer, prediction *model.Prediction) error {
	out, id := newCSVWriter(w), prediction.ID
	if id.Text != nil {
		out.Text(id.Name)
	}
	out.Header("prediction")
	for i, value := range prediction.Values {
		if id.Text != nil {
			out.Text(id.Text[i])
		}
		out.Number(value)
		out.EndRow()
	}
	return out.Flush()
}
