package sparse_test

import (
	"context"
	"fmt"
	"log"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/sparse"
)

// A small target borrows from the source that resembles it, and passes over the other.
func Example() {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(name string, rows int, effect float64) core.Dataset {
		x, y := mat.NewDense(rows, 50, nil), make([]float64, rows)
		x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
		for i := range y {
			y[i] = effect*(x.At(i, 0)-x.At(i, 1)) + rng.NormFloat64()
		}
		return core.Dataset{Name: name, X: x, Y: y}
	}
	target := draw("target", 40, 2)
	sources := []core.Dataset{draw("alike", 500, 2), draw("opposite", 500, -2)}

	model, err := sparse.Fit(context.Background(), target, sources, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, source := range model.Datasets[1:] {
		fmt.Println(source.Name, "selected:", source.Selected)
	}
	fmt.Printf("effects: %.0f\n", model.Coef[:2])
	// Output:
	// alike selected: true
	// opposite selected: false
	// effects: [2 -2]
}

// With uncorrelated features of unit variance, the lasso takes λ off each effect.
func ExampleFitPath() {
	data := core.Dataset{
		X: mat.NewDense(4, 2, []float64{1, 1, 1, -1, -1, 1, -1, -1}),
		Y: []float64{4, 2, -2, -4}, // 3·x1 + x2
	}
	path, err := sparse.FitPath(context.Background(), data, []float64{4, 2, 0.5}, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for at, lambda := range path.Lambdas {
		fmt.Printf("λ = %.1f: %.1f\n", lambda, mat.Row(nil, at, path.Coef))
	}
	// Output:
	// λ = 4.0: [0.0 0.0]
	// λ = 2.0: [1.0 0.0]
	// λ = 0.5: [2.5 0.5]
}
