package lapack_test

import (
	"fmt"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/lapack"
)

// Solve a positive definite system.
func Example() {
	a := blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: []float64{
		3, 3,
		3, 5,
	}}
	b := []float64{9, 13}
	if lapack.Cholesky(a) {
		lapack.CholeskySolve(a, b)
		fmt.Printf("%.3f\n", b)
	}
	// Output: [1.000 2.000]
}

func ExampleWorkspace_SVD() {
	a := blas64.General{Rows: 2, Cols: 3, Stride: 3, Data: []float64{
		3, 2, 2,
		2, 3, -2,
	}}
	var w lapack.Workspace
	s := make([]float64, 2)
	if w.SVD(a, s, blas64.General{}, blas64.General{}) {
		fmt.Printf("%.3f\n", s)
	}
	// Output: [5.000 3.000]
}

func ExampleWorkspace_Eigen() {
	a := blas64.General{Rows: 2, Cols: 2, Stride: 2, Data: []float64{
		5, 2,
		2, 2,
	}}
	var w lapack.Workspace
	values := make([]float64, 2)
	if w.Eigen(a, values) {
		leading := a.Data[a.Stride:]
		fmt.Printf("values %.3f, slope of the leading vector %.3f\n", values, leading[1]/leading[0])
	}
	// Output: values [1.000 6.000], slope of the leading vector 0.500
}
