package glm_test

import (
	"fmt"

	"github.com/kindred/kindred/glm"
)

func Example() {
	family := glm.Binomial
	fmt.Printf("probability %.3f\n", family.Mean(2))
	fmt.Printf("loss %.3f if y is 1, and %.3f if y is 0\n", family.Loss(1, 2), family.Loss(0, 2))
	fmt.Println(family.Check(3))
	// Output:
	// probability 0.881
	// loss 0.127 if y is 1, and 2.127 if y is 0
	// a binomial response must be 0 or 1, not 3
}
