// Package nonzero recognizes a caller's sparse matrices, and gathers their entries by rows.
package nonzero

import (
	"cmp"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// CSR is *core.CSR, which cannot be named here because core imports this package.
type CSR interface {
	mat.Matrix
	RawRow(i int) (index []int32, value []float64)
}

// Compress returns x in compressed rows if it is an M, a mat.NonZeroDoer, or a transpose of either.
// For any other matrix it returns nil. build is core.NewCSR.
func Compress[M CSR](x mat.Matrix, build func(rows, cols int, start []int, index []int32, value []float64) (M, error)) (none M, err error) {
	if csr, ok := x.(M); ok {
		return csr, nil
	}
	each := entries[M](x)
	if each == nil {
		return none, nil
	}
	type entry struct {
		i, j  int32
		value float64
	}
	rows, cols := x.Dims()
	var all []entry
	last, rising := make([]int32, rows), true // each row's latest column, and whether its columns rise
	each(func(i, j int, value float64) {
		if i < 0 || i >= rows || j < 0 || j >= cols {
			err = fmt.Errorf("a %d×%d sparse matrix has an entry at (%d, %d)", rows, cols, i, j)
			return
		}
		rising, last[i] = rising && int32(j) >= last[i], int32(j)
		all = append(all, entry{int32(i), int32(j), value})
	})
	if err != nil {
		return none, err
	}
	if !rising { // entries that come by rows or by columns need no sorting
		slices.SortStableFunc(all, func(a, b entry) int { return cmp.Compare(a.j, b.j) })
	}

	start := make([]int, rows+1)
	for _, e := range all {
		if start[e.i+1] == 0 || last[e.i] != e.j {
			last[e.i] = e.j
			start[e.i+1]++
		}
	}
	for i := range rows {
		start[i+1] += start[i]
	}
	index, value, next := make([]int32, start[rows]), make([]float64, start[rows]), slices.Clone(start)
	for _, e := range all {
		at := next[e.i]
		if at > start[e.i] && index[at-1] == e.j { // coordinate formats sum repeats
			value[at-1] += e.value
			continue
		}
		index[at], value[at], next[e.i] = e.j, e.value, at+1
	}
	return build(rows, cols, start, index, value)
}

type visitor = func(i, j int, value float64)

// entries returns a function that visits x's stored entries, or nil if x is not sparse.
func entries[M CSR](x mat.Matrix) func(visitor) {
	switch x := x.(type) {
	case M:
		return func(visit visitor) {
			rows, _ := x.Dims()
			for i := range rows {
				index, value := x.RawRow(i)
				for at, j := range index {
					visit(i, int(j), value[at])
				}
			}
		}
	case mat.NonZeroDoer:
		return x.DoNonZero
	case mat.Untransposer:
		if each := entries[M](x.Untranspose()); each != nil {
			return func(visit visitor) { each(func(i, j int, value float64) { visit(j, i, value) }) }
		}
	}
	return nil
}
