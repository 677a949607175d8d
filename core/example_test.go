package core_test

import (
	"encoding/json"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// A saved model is read with encoding/json.
func Example() {
	file := `{"format_version": 1, "family": "binomial", "features": ["age", "dose"],
		"coef": [0.5, -1], "intercept": 1,
		"datasets": [{"name": "target", "rows": 80, "coef": [0.5, -1], "intercept": 1}]}`
	var model core.Model
	if err := json.Unmarshal([]byte(file), &model); err != nil {
		log.Fatal(err)
	}
	probability, err := model.Predict(mat.NewDense(2, 2, []float64{
		0, 1,
		2, 0,
	}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", probability)
	// Output: [0.500 0.881]
}

func ExampleNewCSR() {
	x, err := core.NewCSR(2, 3, []int{0, 2, 3}, []int32{0, 2, 1}, []float64{4, 5, 6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Formatted(x))
	// Output:
	// ⎡4  0  5⎤
	// ⎣0  6  0⎦
}
