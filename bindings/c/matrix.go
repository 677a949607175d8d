//go:build cgo && unix

package main

import (
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// matrix is a table's x, over the caller's storage.
type matrix struct {
	x     mat.Matrix
	shape core.Shape
}

func (m *matrix) decode(v value) error {
	var given struct {
		Layout                string
		Dims, Starts, Indices []int32
		Values                []float64
	}
	if err := decode(v, &given); err != nil {
		return err
	}
	dims, sparse := given.Dims, given.Layout == "csr" || given.Layout == "csc"
	if len(dims) != 2 && (len(dims) != 3 || sparse) {
		return fmt.Errorf("must have 2 dimensions, or 3 if it is dense, not %d", len(dims))
	}
	size := 1.0
	for _, n := range dims {
		if size *= float64(n); n < 1 {
			return fmt.Errorf("has the sizes %v, but each must be from 1 to 2^31", dims)
		}
	}
	if !sparse && float64(len(given.Values)) != size {
		return fmt.Errorf("has %d values, but the sizes %v", len(given.Values), dims)
	}
	rows, cols := int(dims[0]), int(dims[1])
	if len(dims) == 3 {
		m.shape, cols = core.Shape{Rows: cols, Cols: int(dims[2])}, cols*int(dims[2])
	}

	starts := convert(given.Starts, func(n int32) int { return int(n) })
	var err error
	switch {
	case given.Layout == "rows":
		m.x = mat.NewDense(rows, cols, given.Values)
	case given.Layout == "columns" && len(dims) == 3:
		m.x = fortranArray{rows, m.shape, given.Values}
	case given.Layout == "columns":
		m.x = mat.NewDense(cols, rows, given.Values).T()
	case given.Layout == "csr":
		m.x, err = core.NewCSR(rows, cols, starts, given.Indices, given.Values)
	case given.Layout == "csc":
		var transposed *core.CSR
		transposed, err = core.NewCSR(cols, rows, starts, given.Indices, given.Values)
		m.x = transposed.T()
	default:
		err = errors.New("its layout is not rows, columns, csr or csc")
	}
	if err != nil {
		return fmt.Errorf("is malformed: %w", err)
	}
	return nil
}

// fortranArray is a 3-D array whose first index varies fastest, seen as rows that are matrices in row-major order.
type fortranArray struct {
	rows   int
	shape  core.Shape
	values []float64
}

func (a fortranArray) Dims() (rows, cols int) { return a.rows, a.shape.Rows * a.shape.Cols }
func (a fortranArray) T() mat.Matrix          { return mat.Transpose{Matrix: a} }

func (a fortranArray) At(i, j int) float64 {
	return a.values[i+a.rows*(j/a.shape.Cols+a.shape.Rows*(j%a.shape.Cols))]
}
