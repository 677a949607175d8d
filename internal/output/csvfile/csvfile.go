// Package csvfile writes coefficients and predictions as CSV.
package csvfile

import (
	"bufio"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
)

// WriteCoefficients writes any intercept and then the coefficients as CSV, class by class if there are
// classes, with their hazard ratios, places in a matrix and intervals if the model has those.
func WriteCoefficients(w io.Writer, model *core.Model, onlyNonzero bool) error {
	out, columns := newCSVWriter(w), further(model, 0)
	if model.Classes != nil {
		out.Text("class")
	}
	out.Text("feature")
	out.Text("coefficient")
	for _, column := range columns {
		out.Text(column.Name)
	}
	out.EndRow()
	for _, part := range view.Parts(model) {
		row := func(name string, coef float64, more []view.Estimate) {
			if model.Classes != nil {
				out.Text(part.Class)
			}
			out.Text(name)
			out.Number(coef)
			for _, cell := range more {
				if cell.Name == "row" || cell.Name == "column" {
					out.Int(int(cell.Value))
				} else {
					out.Number(cell.Value)
				}
			}
			out.EndRow()
		}
		if families.Of(model.Family).HasIntercept() {
			row("(intercept)", part.Intercept, slices.Repeat([]view.Estimate{{Value: math.NaN()}}, len(columns)))
		}
		for j, coef := range part.Coef {
			if !onlyNonzero || coef != 0 {
				row(model.Features[j], coef, further(model, j))
			}
		}
	}
	return out.Flush()
}

// further returns the cells that follow the coefficient of feature j.
func further(model *core.Model, j int) (cells []view.Estimate) {
	add := func(name string, value float64) { cells = append(cells, view.Estimate{Name: name, Value: value}) }
	hazards, bounds := families.Of(model.Family).HasEvents, view.Bounds(model, j)
	if hazards {
		add("hazard_ratio", math.Exp(model.Coef[j]))
	}
	if cols := model.Shape.Cols; cols > 0 {
		add("row", float64(j/cols+1))
		add("column", float64(j%cols+1))
	}
	cells = append(cells, bounds...)
	for _, bound := range bounds {
		if hazards {
			add("hazard_ratio_"+bound.Name, math.Exp(bound.Value))
		}
	}
	return cells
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
