package core

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/nonzero"
	"github.com/kindred/kindred/internal/sys/valid"
)

// Predict returns the expected response for each row of x, whose columns are
// the model's features in order. A model fitted with an offset needs PredictOffset.
// A *CSR, a mat.NonZeroDoer and their transposes stay sparse.
//
// A cox model gives the relative risk e^η, or an error where a float64 cannot hold that.
// A multinomial model gives the Response of the likeliest class, or of the first of several.
func (m *Model) Predict(x mat.Matrix) ([]float64, error) { return m.PredictOffset(x, nil) }

// PredictOffset is Predict with an offset for each row.
func (m *Model) PredictOffset(x mat.Matrix, offset []float64) ([]float64, error) {
	eta, err := m.predictors(x, offset)
	switch {
	case err != nil:
		return nil, err
	case families.Of(m.Family).HasEvents:
		return relativeRisks(eta)
	case families.Of(m.Family).HasClasses:
		return m.likeliest(eta), nil
	}
	for i, e := range eta {
		eta[i] = m.Family.Mean(e)
	}
	return eta, nil
}

// LinearPredictor returns Intercept + offset_i + ⟨Coef, x_i⟩ for each row of x.
// The offset may be nil if the model was fitted without one. A multinomial model needs LinearPredictors.
func (m *Model) LinearPredictor(x mat.Matrix, offset []float64) ([]float64, error) {
	if m != nil && families.Of(m.Family).HasClasses {
		return nil, errors.New("a multinomial model has a linear predictor for each class: use LinearPredictors")
	}
	return m.predictors(x, offset)
}

// LinearPredictors is LinearPredictor for every family. The result has a row for each row of x,
// and one column, or in a multinomial model one for each of Classes.
func (m *Model) LinearPredictors(x mat.Matrix, offset []float64) (*mat.Dense, error) {
	eta, err := m.predictors(x, offset)
	if err != nil {
		return nil, err
	}
	return byRows(eta, len(m.terms())), nil
}

// byRows returns the matrix of the values, which is empty if there are none.
func byRows(values []float64, cols int) *mat.Dense {
	if len(values) == 0 {
		return new(mat.Dense)
	}
	return mat.NewDense(len(values)/cols, cols, values)
}

// terms returns the coefficients and the intercept of each linear predictor.
func (m *Model) terms() []Class {
	if families.Of(m.Family).HasClasses {
		return m.Classes
	}
	return []Class{{Coef: m.Coef, Intercept: m.Intercept}}
}

// width returns the number of coefficients in a linear predictor.
func (m *Model) width() int {
	if terms := m.terms(); len(terms) > 0 {
		return len(terms[0].Coef)
	}
	return 0
}

// predictors returns the linear predictors of the first row, then those of the second, and so on.
func (m *Model) predictors(x mat.Matrix, offset []float64) ([]float64, error) {
	if err := m.checkInput(x, offset); err != nil {
		return nil, &DataError{Err: err}
	}
	x, err := compressed(x)
	if err != nil {
		return nil, &DataError{Err: err}
	}
	rows, cols := x.Dims()
	terms, scratch := m.terms(), make([]float64, cols)
	eta := make([]float64, 0, rows*len(terms))
	relative := !families.Of(m.Family).HasOneIntercept() // then differences of predictors are taken, which may be NaN
	for i := range rows {
		index, value := row(x, i, scratch)
		for at, v := range value {
			if err := valid.Number(v); err != nil {
				return nil, &DataError{Row: i + 1, Column: m.Features[column(index, at)], Err: err}
			}
		}
		for _, term := range terms {
			sum := 0.0
			for at, v := range value {
				sum += v * term.Coef[column(index, at)]
			}
			sum += term.Intercept
			if offset != nil {
				if err := valid.Number(offset[i]); err != nil {
					return nil, &DataError{Row: i + 1, Column: "offset", Err: err}
				}
				sum += offset[i]
			}
			if relative && valid.Number(sum) != nil {
				return nil, &DataError{Row: i + 1, Err: errors.New("the linear predictor overflows")}
			}
			eta = append(eta, sum)
		}
	}
	return eta, nil
}

func (m *Model) checkInput(x mat.Matrix, offset []float64) error {
	if m == nil || m.width() == 0 || slices.ContainsFunc(m.terms(), func(c Class) bool { return len(c.Coef) != len(m.Features) }) {
		return errors.New("the model has not been fitted")
	}
	if _, err := m.Family.MarshalText(); err != nil {
		return err
	}
	if valid.IsNil(x) {
		return errors.New("the matrix is nil")
	}
	switch rows, cols := x.Dims(); {
	case cols != len(m.Features):
		return fmt.Errorf("the matrix has %d columns, but the model has %d features", cols, len(m.Features))
	case offset != nil && families.Of(m.Family).HasClasses:
		return errors.New("a multinomial model takes no offset")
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

// column returns the column of the entry that row gave at this place.
func column(index []int32, at int) int {
	if index == nil {
		return at
	}
	return int(index[at])
}
