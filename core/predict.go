package core

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/sys/nonzero"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Predict returns the expected response for each row of x, whose columns are
// the model's features in order. A model fitted with an offset needs PredictOffset.
// A *CSR, a mat.NonZeroDoer and their transposes stay sparse.
func (m *Model) Predict(x mat.Matrix) ([]float64, error) { return m.PredictOffset(x, nil) }

// PredictOffset is Predict with an offset for each row.
func (m *Model) PredictOffset(x mat.Matrix, offset []float64) ([]float64, error) {
	eta, err := m.LinearPredictor(x, offset)
	for i, e := range eta {
		eta[i] = m.Family.Mean(e)
	}
	return eta, err
}

// LinearPredictor returns Intercept + offset_i + ⟨Coef, x_i⟩ for each row of x.
// The offset may be nil if the model was fitted without one.
func (m *Model) LinearPredictor(x mat.Matrix, offset []float64) ([]float64, error) {
	if err := m.checkInput(x, offset); err != nil {
		return nil, &DataError{Err: err}
	}
	x, err := compressed(x)
	if err != nil {
		return nil, &DataError{Err: err}
	}
	rows, _ := x.Dims()
	eta := make([]float64, rows)
	scratch := make([]float64, len(m.Coef))
	for i := range eta {
		index, value := row(x, i, scratch)
		for at, v := range value {
			j := at
			if index != nil {
				j = int(index[at])
			}
			if err := valid.Number(v); err != nil {
				return nil, &DataError{Row: i + 1, Column: m.Features[j], Err: err}
			}
			eta[i] += v * m.Coef[j]
		}
		eta[i] += m.Intercept
		if offset != nil {
			if err := valid.Number(offset[i]); err != nil {
				return nil, &DataError{Row: i + 1, Column: "offset", Err: err}
			}
			eta[i] += offset[i]
		}
	}
	return eta, nil
}

func (m *Model) checkInput(x mat.Matrix, offset []float64) error {
	if m == nil || len(m.Coef) == 0 || len(m.Coef) != len(m.Features) {
		return errors.New("the model has not been fitted")
	}
	if _, err := m.Family.MarshalText(); err != nil {
		return err
	}
	if valid.IsNil(x) {
		return errors.New("the matrix is nil")
	}
	switch rows, cols := x.Dims(); {
	case cols != len(m.Coef):
		return fmt.Errorf("the matrix has %d columns, but the model has %d features", cols, len(m.Coef))
	case offset == nil && m.HasOffset:
		return errors.New("the model was fitted with an offset, so predictions need one")
	case offset != nil && len(offset) != rows:
		return fmt.Errorf("the matrix has %d rows, but the offset has %d", rows, len(offset))
	}
	return nil
}

// compressed returns x as a *CSR if it is sparse, and otherwise as it is.
func compressed(x mat.Matrix) (mat.Matrix, error) {
	if csr, err := nonzero.Compress(x, NewCSR); csr != nil || err != nil {
		return csr, err
	}
	return x, nil
}

// row returns the entries of row i. The index is nil if every column has one.
func row(x mat.Matrix, i int, scratch []float64) (index []int32, value []float64) {
	if csr, ok := x.(*CSR); ok {
		return csr.RawRow(i)
	}
	return nil, mat.Row(scratch, i, x)
}
