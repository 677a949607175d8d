// Package valid has the checks of a caller's input that several levels make.
package valid

import (
	"fmt"
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// MostClasses bounds those of a multinomial response. It is far more than a study's subtypes, and far fewer than its ids or measurements.
const MostClasses = 100

// Number returns an error if v is NaN or infinite.
func Number(v float64) error {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return fmt.Errorf("%v is not a finite number", v)
	}
	return nil
}

// IsNil reports whether x is nil, a nil pointer, or the transpose of one.
func IsNil(x mat.Matrix) bool {
	if value := reflect.ValueOf(x); x == nil || value.Kind() == reflect.Pointer && value.IsNil() {
		return true
	}
	transposed, ok := x.(mat.Untransposer)
	return ok && IsNil(transposed.Untranspose())
}
