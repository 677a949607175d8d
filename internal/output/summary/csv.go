package summary

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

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

// csvWriter writes, cell by cell, CSV that R, pandas and spreadsheets all read as it was meant: numbers in
// full precision, and text that no spreadsheet takes for a formula. It keeps the first error for Flush to return.
type csvWriter struct {
	out   *bufio.Writer
	inRow bool
}

func newCSVWriter(w io.Writer) *csvWriter { return &csvWriter{out: bufio.NewWriter(w)} }

// Header writes a whole row of text.
func (w *csvWriter) Header(names ...string) {
	for _, name := range names {
		w.Text(name)
	}
	w.EndRow()
}

// Text adds a cell of text. Text that a spreadsheet would evaluate gets a leading
// apostrophe, and control characters other than tabs and newlines become U+FFFD, so
// that they cannot command a terminal.
func (w *csvWriter) Text(text string) {
	if isFormula(text) {
		text = "'" + text
	}
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\t' && r != '\n' {
			return unicode.ReplacementChar
		}
		return r
	}, strings.ReplaceAll(text, "\r\n", "\n"))

	// Some spreadsheets split at semicolons and tabs too.
	if text == "" || strings.ContainsAny(text, ",;\t\n\"") || text != strings.TrimSpace(text) {
		text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
	}
	w.write(append(w.cell(), text...))
}

// Number adds a cell with the shortest digits that give back value. NaN is written
// as NA, and the infinities as Inf and -Inf.
func (w *csvWriter) Number(value float64) {
	switch cell := w.cell(); {
	case math.IsNaN(value):
		w.write(append(cell, "NA"...))
	case math.IsInf(value, 1):
		w.write(append(cell, "Inf"...))
	default:
		w.write(strconv.AppendFloat(cell, value, 'g', -1, 64))
	}
}

// Int adds a cell with a whole number.
func (w *csvWriter) Int(n int) { w.write(strconv.AppendInt(w.cell(), int64(n), 10)) }

// EndRow ends the current row.
func (w *csvWriter) EndRow() {
	w.write(append(w.out.AvailableBuffer(), '\n'))
	w.inRow = false
}

// Flush writes what is buffered, and returns the first error of any write.
func (w *csvWriter) Flush() error { return w.out.Flush() }

// cell starts a cell, and returns the buffer to append it to.
func (w *csvWriter) cell() []byte {
	buffer := w.out.AvailableBuffer()
	if w.inRow {
		buffer = append(buffer, ',')
	}
	w.inRow = true
	return buffer
}

func (w *csvWriter) write(text []byte) {
	_, _ = w.out.Write(text) // bufio keeps the error for Flush
}

// isFormula reports whether text starts as a formula does, and is not a plain number.
func isFormula(text string) bool {
	text = strings.TrimSpace(text)
	if strings.IndexAny(text, "=+-@＝＋－＠") != 0 {
		return false
	}
	_, err := strconv.ParseFloat(text, 64)
	return err != nil || strings.Trim(text, "0123456789+-.eE") != ""
}
