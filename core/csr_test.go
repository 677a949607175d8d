package core_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

func TestCSRIsAMatrix(t *testing.T) {
	x, err := core.NewCSR(3, 4, []int{0, 2, 2, 3}, []int32{0, 3, 1}, []float64{1, 2, 3})
	require.NoError(t, err)
	want := mat.NewDense(3, 4, []float64{1, 0, 0, 2, 0, 0, 0, 0, 0, 3, 0, 0})
	assert.True(t, mat.Equal(want, x))
	assert.True(t, mat.Equal(want.T(), x.T()))
	for _, at := range [][2]int{{-1, 0}, {3, 0}, {0, -1}, {0, 4}} {
		assert.Panics(t, func() { x.At(at[0], at[1]) }, "%v", at)
	}
}

func TestNewCSRRefusesMalformedInput(t *testing.T) {
	for name, c := range map[string]struct {
		rows, cols int
		start      []int
		index      []int32
		says       string
	}{
		"negative rows":      {-1, 3, nil, []int32{0, 1}, "cannot be -1×3"},
		"negative columns":   {1, -3, []int{0, 2}, []int32{0, 1}, "cannot be 1×-3"},
		"too many columns":   {1, math.MaxInt, []int{0, 2}, []int32{0, 1}, "cannot be"},
		"no starts":          {0, 3, nil, []int32{0, 1}, "needs 1 row starts"},
		"too few indices":    {1, 3, []int{0, 2}, []int32{0}, "1 indices for 2 values"},
		"first start":        {1, 3, []int{1, 2}, []int32{0, 1}, "row starts"},
		"last start":         {1, 3, []int{0, 1}, []int32{0, 1}, "row starts"},
		"start past the end": {2, 3, []int{0, 9, 2}, []int32{0, 1}, "row starts"},
		"negative index":     {2, 3, []int{0, 1, 2}, []int32{0, -1}, "row 2 of a sparse matrix: index -1"},
		"index too large":    {1, 3, []int{0, 2}, []int32{0, 3}, "row 1 of a sparse matrix: index 3"},
		"unsorted":           {1, 3, []int{0, 2}, []int32{2, 1}, "out of order"},
		"repeated":           {1, 3, []int{0, 2}, []int32{1, 1}, "out of order"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := core.NewCSR(c.rows, c.cols, c.start, c.index, []float64{1, 2})
			assert.ErrorContains(t, err, c.says)
		})
	}
}
