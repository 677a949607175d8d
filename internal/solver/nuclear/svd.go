package nuclear

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

var errDecomposition = errors.New("a singular value decomposition failed: it did not converge, or the fit has overflowed")

// decomposition is a thin SVD, u·diag(values)·vt, whose storage is reused.
type decomposition struct {
	lapack.Workspace
	values []float64
	u, vt  blas64.General
	input  []float64
}

func (d *decomposition) valuesOf(x []float64, shape core.Shape) ([]float64, error) {
	err := d.run(x, shape, blas64.General{}, blas64.General{})
	return d.values, err
}

func (d *decomposition) of(x []float64, shape core.Shape) error {
	if side := min(shape.Rows, shape.Cols); d.u.Data == nil {
		d.u, d.vt = matrix.New(shape.Rows, side), matrix.New(side, shape.Cols)
	}
	return d.run(x, shape, d.u, d.vt)
}

func (d *decomposition) run(x []float64, shape core.Shape, u, vt blas64.General) error {
	if d.input = append(d.input[:0], x...); d.values == nil {
		d.values = make([]float64, min(shape.Rows, shape.Cols))
	}
	if !d.SVD(matrix.Over(d.input, shape.Rows, shape.Cols), d.values, u, vt) {
		return errDecomposition
	}
	return nil
}

// compose sets dst to u·diag(f(values))·vt. It uses up vt.
func (d *decomposition) compose(dst []float64, f func(r int, value float64) float64) {
	for r, value := range d.values {
		floats.Scale(f(r, value), matrix.Row(d.vt, r))
	}
	blas.Gemm(false, false, 1, d.u, d.vt, 0, matrix.Over(dst, d.u.Rows, d.vt.Cols))
}

// negligibleValue is the share of the largest singular value below which one does not count
// toward the rank. A value on the verge of entering is only as small as the tolerance makes it.
const negligibleValue = 1e-6

// factorize decomposes coefficients that are in the data's units. It takes the rank from the
// standardized ones, so that units do not decide it.
func factorize(coef, factor []float64, shape core.Shape) (*core.Factors, error) {
	standardized := slices.Clone(coef)
	for j, f := range factor {
		if f > 0 {
			standardized[j] /= f
		}
	}
	var d decomposition
	values, err := d.valuesOf(standardized, shape)
	if err != nil {
		return nil, err
	}
	rank := floats.Count(func(v float64) bool { return v > negligibleValue*values[0] }, values)
	if err := d.of(coef, shape); err != nil {
		return nil, err
	}
	f := &core.Factors{SingularValues: d.values[:rank], Left: [][]float64{}, Right: [][]float64{}}
	for r := range rank {
		left, right := make([]float64, shape.Rows), slices.Clone(matrix.Row(d.vt, r))
		for i := range left {
			left[i] = matrix.Row(d.u, i)[r]
		}
		sign := math.Copysign(1, floats.Max(left)+floats.Min(left))
		floats.Scale(sign, left)
		floats.Scale(sign, right)
		f.Left, f.Right = append(f.Left, left), append(f.Right, right)
	}
	return f, nil
}
