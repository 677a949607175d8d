package sparse_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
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

// Each cohort keeps its own baseline hazard, so a source may have another clock, or sicker patients.
func Example_survival() {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(name string, rows int, hazard float64) core.Dataset {
		d := core.Dataset{Name: name, Y: make([]float64, rows), Events: make([]float64, rows)}
		x := mat.NewDense(rows, 10, nil)
		x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
		for i := range rows {
			years := rng.ExpFloat64() / (hazard * math.Pow(2, x.At(i, 0)))
			if d.Y[i] = min(years, 10); years <= 10 { // the others are censored when the study ends
				d.Events[i] = 1
			}
		}
		d.X = x
		return d
	}
	target, registry := draw("trial", 300, 0.1), draw("registry", 2000, 0.5)

	model, err := sparse.Fit(context.Background(), target, []core.Dataset{registry}, core.Options{Family: glm.Cox})
	if err != nil {
		log.Fatal(err)
	}
	survival, err := model.Survival(mat.NewDense(1, 10, nil), nil, []float64{1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("hazard ratio: %.0f\n", math.Exp(model.Coef[0]))
	fmt.Printf("one-year survival of an average patient: %.1f\n", survival.At(0, 0))
	// Output:
	// hazard ratio: 2
	// one-year survival of an average patient: 0.9
}

// A source helps even if it lacks some of the target's classes.
func Example_classes() {
	rng := rand.New(rand.NewPCG(1, 2))
	draw := func(name string, rows, classes int) core.Dataset {
		x, y := mat.NewDense(rows, 10, nil), make([]float64, rows)
		x.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, x)
		for i := range rows {
			class := i % classes // in which feature number class is high
			y[i] = float64(class)
			x.Set(i, class, x.At(i, class)+2)
		}
		return core.Dataset{Name: name, X: x, Y: y}
	}
	options := core.Options{Family: glm.Multinomial, Classes: []string{"luminal", "basal", "HER2"}}

	model, err := sparse.Fit(context.Background(), draw("ours", 60, 3), []core.Dataset{draw("theirs", 400, 2)}, options)
	if err != nil {
		log.Fatal(err)
	}
	patient := mat.NewDense(1, 10, nil)
	patient.Set(0, 2, 3)
	class, err := model.Predict(patient)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("source selected:", model.Datasets[1].Selected)
	fmt.Println("likeliest class:", model.Classes[int(class[0])].Label)
	// Output:
	// source selected: true
	// likeliest class: HER2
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
