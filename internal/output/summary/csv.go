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
	"github.com/kindred/kindred/internal/sys/families"
)

// WriteCoefficients writes any intercept and then the coefficients as CSV, class by class if there are
// classes, with their hazard ratios, places in a matrix and intervals if the model has those.
func WriteCoefficients(w io.Writer, model *core.Model, onlyNonzero bool) error {
	out, columns := newCSVWriter(w), featureColumns(model)
	if model.Classes != nil {
		out.Text("class")
	}
	header := []string{"feature", "coefficient"}
	for _, column := range columns {
		header = append(header, column.name)
	}
	out.Header(header...)
	for _, part := range Parts(model) {
		start := func(name string, coef float64) {
			if model.Classes != nil {
				out.Text(part.Class)
			}
			out.Text(name)
			out.Number(coef)
		}
		if families.Of(model.Family).HasIntercept() {
			start("(intercept)", part.Intercept)
			for range columns {
				out.Number(math.NaN())
			}
			out.EndRow()
		}
		for j, coef := range part.Coef {
			if onlyNonzero && coef == 0 {
				continue
			}
			start(model.Features[j], coef)
			for _, column := range columns {
				column.write(out, j)
			}
			out.EndRow()
		}
	}
	return out.Flush()
}

// featureColumn is a column that follows the coefficient of feature j.
type featureColumn struct {
	name  string
	write func(out *csvWriter, j int)
}

func featureColumns(model *core.Model) (columns []featureColumn) {
	add := func(name string, value func(j int) float64) {
		columns = append(columns, featureColumn{name, func(out *csvWriter, j int) { out.Number(value(j)) }})
	}
	if families.Of(model.Family).HasEvents {
		add("hazard_ratio", func(j int) float64 { return math.Exp(model.Coef[j]) })
	}
	if cols := model.Shape.Cols; cols > 0 {
		columns = append(columns,
			featureColumn{"row", func(out *csvWriter, j int) { out.Int(j/cols + 1) }},
			featureColumn{"column", func(out *csvWriter, j int) { out.Int(j%cols + 1) }})
	}
	if model.Intervals == nil {
		return columns
	}
	interval := func(j int) [3]float64 {
		estimate, lower, upper := Interval(model.Intervals, j)
		return [3]float64{estimate, lower, upper}
	}
	for at, name := range []string{"debiased", "lower", "upper"} {
		add(name, func(j int) float64 { return interval(j)[at] })
	}
	if families.Of(model.Family).HasEvents {
		for at, name := range []string{"debiased", "lower", "upper"} {
			add("hazard_ratio_"+name, func(j int) float64 { return math.Exp(interval(j)[at]) })
		}
	}
	return columns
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
func WritePredictions(w io.Writer, p *model.Prediction) error {
	out, rows := newCSVWriter(w), len(p.Values)
	if p.ID.Text != nil {
		out.Text(p.ID.Name)
	}
	if p.Values != nil {
		out.Text("prediction")
	}
	for _, column := range p.More {
		out.Text(column.Name)
		rows = len(column.Values)
	}
	out.EndRow()
	for i := range rows {
		if p.ID.Text != nil {
			out.Text(p.ID.Text[i])
		}
		if p.Classes != nil && !math.IsNaN(p.Values[i]) {
			out.Text(p.Classes[int(p.Values[i])])
		} else if p.Values != nil {
			out.Number(p.Values[i])
		}
		for _, column := range p.More {
			out.Number(column.Values[i])
		}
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
