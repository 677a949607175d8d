package core

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// CSR is a sparse matrix in compressed sparse row form. Fits never densify it.
type CSR struct {
	cols  int
	start []int
	index []int32
	value []float64
}

// NewCSR returns the rows×cols matrix whose row i holds value[start[i]:start[i+1]]
// in the columns index[start[i]:start[i+1]]. Columns count from 0 and must rise
// within a row. The matrix keeps the slices, so the caller must not change them.
func NewCSR(rows, cols int, start []int, index []int32, value []float64) (*CSR, error) {
	switch {
	case rows < 0 || cols < 0 || rows > math.MaxInt32 || cols > math.MaxInt32:
		return nil, fmt.Errorf("a sparse matrix cannot be %d×%d", rows, cols)
	case len(start) != rows+1:
		return nil, fmt.Errorf("a sparse matrix of %d rows needs %d row starts, not %d", rows, rows+1, len(start))
	case len(index) != len(value):
		return nil, fmt.Errorf("a sparse matrix has %d indices for %d values", len(index), len(value))
	case start[0] != 0 || start[rows] != len(value) || !slices.IsSorted(start):
		return nil, fmt.Errorf("a sparse matrix's row starts must run in order from 0 to its %d values", len(value))
	}
	for i := range rows {
		last := int32(-1)
		for _, j := range index[start[i]:start[i+1]] {
			if j <= last || int(j) >= cols {
				return nil, fmt.Errorf("row %d of a sparse matrix: index %d is out of order, or outside 0..%d", i+1, j, cols-1)
			}
			last = j
		}
	}
	return &CSR{cols: cols, start: start, index: index, value: value}, nil
}

// Dims returns the numbers of rows and columns.
func (m *CSR) Dims() (rows, cols int) { return max(len(m.start)-1, 0), m.cols }

// At returns the entry in row i and column j. It panics if they are out of range.
func (m *CSR) At(i, j int) float64 {
	if j < 0 || j >= m.cols {
		panic(mat.ErrColAccess)
	}
	index, value := m.RawRow(i)
	if at, found := slices.BinarySearch(index, int32(j)); found {
		return value[at]
	}
	return 0
}

// T returns the transpose, without copying. Fits and predictions keep that sparse too, so it serves for compressed columns.
func (m *CSR) T() mat.Matrix { return mat.Transpose{Matrix: m} }

// RawRow returns the columns and values stored for row i, without copying.
func (m *CSR) RawRow(i int) (index []int32, value []float64) {
	return m.index[m.start[i]:m.start[i+1]], m.value[m.start[i]:m.start[i+1]]
}
