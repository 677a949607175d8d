package model

import (
	"context"
	"errors"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
	"github.com/kindred/kindred/internal/sys/timefix"
)

// Schema returns what the model expects of a new file.
func (m Model) Schema() prepare.Schema {
	s := prepare.Schema{Preprocessing: m.Preprocessing, Family: m.Family, Features: m.Features, Shape: m.Shape, HasOffset: m.HasOffset}
	for _, d := range m.Datasets {
		s.Datasets = append(s.Datasets, d.Name)
	}
	for _, class := range m.Classes {
		s.Classes = append(s.Classes, class.Label)
	}
	terms := append([]core.Class{{Coef: m.Coef}}, m.Classes...)
	for j := range m.Features {
		if !slices.ContainsFunc(terms, func(c core.Class) bool { return j < len(c.Coef) && c.Coef[j] != 0 }) {
			s.Unused = append(s.Unused, j)
		}
	}
	return s
}

// Scale says what to predict. The zero value is the mean response, a cox model's relative
// risk, or a multinomial model's probabilities.
type Scale struct {
	Link  bool      // the linear predictor
	Times []float64 // the probability of surviving beyond each
}

// Check returns an error if it asks for two things.
func (s Scale) Check() error {
	if s.Link && s.Times != nil {
		return setting.Error("{link} does not go with {times}")
	}
	return nil
}

// Prediction has values for each row of a file: NaN where the row was left out.
type Prediction struct {
	// Values is nil if Scale.Times was given. If there are Classes, it has places among them.
	Values  []float64
	Classes []string

	// More has a column for each class or time.
	More []tabular.Column

	ID tabular.Column // as in prepare.Rows
	prepare.Notes
}

// PredictFile predicts each row of a file.
func (m Model) PredictFile(ctx context.Context, query prepare.Query, scale Scale) (*Prediction, error) {
	if err := scale.Check(); err != nil {
		return nil, err
	}
	if scale.Times != nil && !families.Of(m.Family).HasEvents {
		return nil, setting.Errorf("{times} is for a cox model, and this one is %s", m.Family)
	}
	rows, err := m.Schema().ReadRows(ctx, query)
	if err != nil {
		return nil, err
	}
	p := &Prediction{ID: rows.ID, Notes: rows.Notes}
	switch {
	case families.Of(m.Family).HasClasses:
		err = m.predictClasses(p, rows.X, scale.Link)
	case scale.Times != nil:
		err = m.predictSurvival(p, rows.Dataset, scale.Times)
	case scale.Link:
		p.Values, err = m.LinearPredictor(rows.X, rows.Offset)
	default:
		p.Values, err = m.PredictOffset(rows.X, rows.Offset)
	}
	if dataErr := new(core.DataError); errors.As(err, &dataErr) {
		if families.Of(m.Family).HasEvents && dataErr.Column == "" && scale.Times == nil && !scale.Link {
			dataErr.Err = setting.Errorf("%w ({link})", dataErr.Err)
		}
		return nil, rows.Locate(dataErr)
	}
	if err != nil {
		return nil, err
	}
	for _, i := range rows.LeftOut {
		if p.Values != nil {
			p.Values[i] = math.NaN()
		}
		for _, column := range p.More {
			column.Values[i] = math.NaN()
		}
	}
	return p, nil
}

func (m Model) predictClasses(p *Prediction, x mat.Matrix, link bool) error {
	predict, prefix := m.Probabilities, "probability_"
	if link {
		predict, prefix = func(x mat.Matrix) (*mat.Dense, error) { return m.LinearPredictors(x, nil) }, "link_"
	}
	values, err := predict(x)
	if err != nil {
		return err
	}
	p.Classes = m.Schema().Classes
	for c, label := range p.Classes {
		p.More = append(p.More, tabular.Column{Name: prefix + label, Values: mat.Col(nil, c, values)})
	}
	for i := range values.RawMatrix().Rows {
		p.Values = append(p.Values, float64(floats.MaxIdx(values.RawRowView(i))))
	}
	return nil
}

func (m Model) predictSurvival(p *Prediction, rows core.Dataset, times []float64) error {
	values, err := m.Survival(rows.X, rows.Offset, times)
	if err != nil {
		return err
	}
	var late []string
	for at, time := range times {
		digits := strconv.FormatFloat(time, 'f', -1, 64)
		p.More = append(p.More, tabular.Column{Name: "survival_" + digits, Values: mat.Col(nil, at, values)})
		if timefix.Before(m.Baseline.FollowUp, time) {
			late = append(late, digits)
		}
	}
	if late != nil {
		p.Warnings = append(p.Warnings, setting.Sprintf(
			"the target's follow-up ends at %.6g, so the survival given for %s is that at its end, and likely too high; {times} has the response's unit",
			m.Baseline.FollowUp, strings.Join(late, ", ")))
	}
	return nil
}

// Test has a model's predictions for rows that its fit has not seen, all of which have weight.
type Test struct {
	Name string // of their file
	heldout.Rows
	prepare.Notes
	units []int
}

// Loss returns the rows' weighted mean deviance, with its standard error over the independent units.
func (t *Test) Loss(model *core.Model) core.Loss {
	return cv.Score{Deviance: t.Deviances(model, nil), Weight: t.Weights, Units: t.units}.Summary()
}

// PredictTest predicts the target's rows in a file.
func (m Model) PredictTest(ctx context.Context, file prepare.Query) (*Test, error) {
	rows, err := m.Schema().ReadTest(ctx, file)
	if err != nil {
		return nil, err
	}
	predicted, err := heldout.Predict(m.Model, rows.Dataset)
	if err != nil {
		return nil, err
	}
	t := &Test{Name: filepath.Base(file.Path), Rows: predicted.Weighted(), units: heldout.Units(rows.Dataset), Notes: rows.Notes}
	if file.Path == stream.Stdin {
		t.Name = "standard input"
	}
	return t, nil
}
