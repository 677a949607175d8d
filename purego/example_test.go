package purego_test

import (
	"fmt"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/purego"
)

// Factor the Gram matrix XᵀX, whatever backend the build has.
func Example() {
	x := blas64.General{Rows: 3, Cols: 2, Stride: 2, Data: []float64{
		2, 1,
		0, 3,
		0, 4,
	}}
	gram := blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: make([]float64, 4)}
	purego.Syrk(true, 1, x, 0, gram)
	fmt.Println(gram.Data)
	fmt.Println(purego.Cholesky(gram), gram.Data)
	// Output:
	// [4 2 0 26]
	// true [2 1 0 5]
}
