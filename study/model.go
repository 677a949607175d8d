package study

import (
	"context"
	"encoding/json"
	"io"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/csvfile"
	"github.com/kindred/kindred/internal/output/report"
	"github.com/kindred/kindred/internal/output/summary"
)

// Model is a fitted model that can read new rows as its fit read its own. That preprocessing is in
// the Metadata, and so in the model file, which is also what encoding/json makes of a Model.
//
// Any core.Model can be wrapped in one. If it came from sparse.Fit or lowrank.Fit, its features are read as they stand.
type Model struct{ *core.Model }

// Open reads a model file.
func Open(path string) (*Model, error) {
	m, err := model.Open(path)
	if err != nil {
		return nil, err
	}
	return &Model{m.Model}, nil
}

// MarshalJSON returns the bytes of the model file, or null if there is no model.
func (m Model) MarshalJSON() ([]byte, error) { return json.Marshal(m.Model) }

// UnmarshalJSON reads the bytes of a model file, and checks its preprocessing too.
func (m *Model) UnmarshalJSON(data []byte) error {
	decoded, err := model.Decode(data)
	if err == nil {
		m.Model = decoded.Model
	}
	return err
}

// Save writes the model file. It replaces an existing file only once the new one is whole.
func (m *Model) Save(ctx context.Context, path string) error {
	return m.with(func(m model.Model) error { return m.Save(ctx, path) })
}

// WriteSummary describes the fit in plain text, for people. The wording may change.
func (m *Model) WriteSummary(w io.Writer) error {
	return m.with(func(m model.Model) error { return summary.Write(w, m, nil) })
}

// WriteCoefficients writes the intercept and the coefficients as CSV, with any intervals.
func (m *Model) WriteCoefficients(w io.Writer, onlyNonzero bool) error {
	return m.with(func(m model.Model) error { return csvfile.WriteCoefficients(w, m.Model, onlyNonzero) })
}

// WriteReport describes the model in one HTML page with plots, which needs no script and no network.
// The score may be nil, and is otherwise one that this model's Score returned.
func (m *Model) WriteReport(w io.Writer, score *Score) error {
	var test *model.Test
	if score != nil {
		if score.test == nil || score.model != m.Model {
			return errForeignScore
		}
		test = score.test
	}
	return m.with(func(m model.Model) error { return report.Write(w, m, test) })
}

// with calls do with the model and its preprocessing.
func (m *Model) with(do func(model.Model) error) error {
	whole, err := model.Of(m.Model)
	if err != nil {
		return err
	}
	return do(whole)
}
