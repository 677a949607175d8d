package blas_test

import (
	"fmt"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
)

// Form the normal equations XᵀX and Xᵀy of a regression.
func Example() {
	x := blas64.General{Rows: 3, Cols: 2, Stride: 2, Data: []float64{
		1, 0,
		1, 1,
		1, 2,
	}}
	y := []float64{1, 3, 5}

	gram := blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: make([]float64, 4)}
	blas.Syrk(true, 1, x, 0, gram)
	xy := make([]float64, 2)
	blas.Gemv(true, x, y, xy)
	fmt.Println(gram.Data, xy)
	// Output: [3 3 3 5] [9 13]
}
