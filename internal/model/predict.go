package model

import (
	"context"
	"errors"
	"math"
	"path/filepath"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/prepare"
)

// Schema returns what the model expects of a new file.
func (m Model) Schema() prepare.Schema {
	s := prepare.Schema{Preprocessing: m.Preprocessing, Family: m.Family, Features: m.Features, Shape: m.Shape, HasOffset: m.HasOffset}
	for _, d := range m.Datasets {
		s.Datasets = append(s.Datasets, d.Name)
	}
	return s
}

// Prediction has a value for each row of a file: NaN where the row was left out.
type Prediction struct {
	Values []float64
	ID     datafile.Column // as in prepare.Rows
	prepare.Notes
}

// PredictFile returns the mean response for each row of a file, or with link the linear predictor.
func (m Model) PredictFile(ctx context.Context, query prepare.Query, link bool) (*Prediction, error) {
	rows, err := m.Schema().ReadRows(ctx, query)
	if err != nil {
		return nil, err
	}
	predict := m.PredictOffset
	if link {
		predict = m.LinearPredictor
	}
	values, err := predict(rows.X, rows.Offset)
	if dataErr := new(core.DataError); errors.As(err, &dataErr) {
		return nil, rows.Locate(dataErr)
	}
	if err != nil {
		return nil, err
	}
	for _, i := range rows.LeftOut {
		values[i] = math.NaN()
	}
	return &Prediction{values, rows.ID, rows.Notes}, nil
}

// Test has a model's predictions for rows that its fit has not seen.
type Test struct {
	Name    string    // of their file
	Y, Eta  []float64 // the responses and the linear predictors
	Weights []float64 // all above 0
	prepare.Notes
}

// PredictTest predicts the target's rows in a file.
func (m Model) PredictTest(ctx context.Context, file prepare.TestFile) (*Test, error) {
	rows, err := m.Schema().ReadTest(ctx, file)
	if err != nil {
		return nil, err
	}
	etas, err := m.LinearPredictor(rows.X, rows.Offset)
	if err != nil {
		return nil, err
	}
	t := &Test{Name: filepath.Base(file.Path), Notes: rows.Notes}
	if file.Path == datafile.Stdin {
		t.Name = "standard input"
	}
	for i, eta := range etas {
		weight := 1.0
		if rows.Weights != nil {
			weight = rows.Weights[i]
		}
		if weight > 0 {
			t.Y, t.Eta, t.Weights = append(t.Y, rows.Y[i]), append(t.Eta, eta), append(t.Weights, weight)
		}
	}
	return t, nil
}
