package lowrank_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/lowrank"
)

// Each sample is a 6×4 matrix, and the response follows the sum of its top left 2×2 block.
// A small target borrows from the source that resembles it, and passes over the other.
func Example() {
	shape := core.Shape{Rows: 6, Cols: 4}
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(name string, rows int, effect float64) core.Dataset {
		x, y := mat.NewDense(rows, shape.Rows*shape.Cols, nil), make([]float64, rows)
		x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
		for i := range y {
			sample := mat.NewDense(shape.Rows, shape.Cols, x.RawRowView(i))
			y[i] = effect*mat.Sum(sample.Slice(0, 2, 0, 2)) + rng.NormFloat64()
		}
		return core.Dataset{Name: name, X: x, Y: y}
	}
	target := draw("target", 40, 1)
	sources := []core.Dataset{draw("alike", 500, 1), draw("opposite", 500, -1)}

	model, err := lowrank.Fit(context.Background(), target, sources, shape, core.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, source := range model.Datasets[1:] {
		fmt.Println(source.Name, "selected:", source.Selected)
	}
	fmt.Printf("largest singular value: %.0f\n", model.Factors.SingularValues[0])
	// Output:
	// alike selected: true
	// opposite selected: false
	// largest singular value: 2
}

// In matrix completion a sample holds a single 1, at the entry that was observed. Here the
// target has seen too few entries to fill in the rest alone. With the binomial family and
// responses of 0 or 1, the same call does one-bit completion.
func Example_matrixCompletion() {
	shape := core.Shape{Rows: 20, Cols: 15}
	entries := shape.Rows * shape.Cols
	truth := func(entry int) float64 {
		return 4 * math.Sin(float64(entry/shape.Cols)) * math.Cos(float64(entry%shape.Cols))
	}
	rng := rand.New(rand.NewPCG(1, 2))
	observe := func(name string, n int, sign float64) core.Dataset {
		start, index, ones, y := make([]int, n+1), make([]int32, n), make([]float64, n), make([]float64, n)
		for i, entry := range rng.Perm(entries)[:n] {
			start[i+1], index[i], ones[i] = i+1, int32(entry), 1
			y[i] = sign*truth(entry) + 0.3*rng.NormFloat64()
		}
		x, err := core.NewCSR(n, entries, start, index, ones)
		if err != nil {
			log.Fatal(err)
		}
		return core.Dataset{Name: name, X: x, Y: y}
	}
	target := observe("target", 50, 1)
	sources := []core.Dataset{observe("alike", 200, 1), observe("opposite", 200, -1)}

	// All entries are in the same units, so there is nothing to standardize.
	model, err := lowrank.Fit(context.Background(), target, sources, shape, core.Options{NoStandardize: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, source := range model.Datasets[1:] {
		fmt.Println(source.Name, "selected:", source.Selected)
	}
	var missed, total float64
	for entry, coef := range model.Coef {
		missed += math.Pow(model.Intercept+coef-truth(entry), 2)
		total += math.Pow(truth(entry), 2)
	}
	fmt.Println("over 95% of the matrix explained:", missed < 0.05*total)
	// Output:
	// alike selected: true
	// opposite selected: false
	// over 95% of the matrix explained: true
}
