package report

import (
	"io"
	"math"
	"reflect"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// numbersIn returns every float64 that a value reaches.
func numbersIn(v reflect.Value) (all []reflect.Value) {
	switch v.Kind() {
	case reflect.Float64:
		if v.CanSet() {
			all = append(all, v)
		}
	case reflect.Pointer:
		return numbersIn(v.Elem())
	case reflect.Slice:
		for i := range v.Len() {
			all = append(all, numbersIn(v.Index(i))...)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			all = append(all, numbersIn(v.Field(i))...)
		}
	}
	return all
}

func TestAnyNumberOfAModelMayBeExtreme(t *testing.T) {
	m := tuned()
	explain(m.Model)
	numbers := numbersIn(reflect.ValueOf(m.Model))
	require.Greater(t, len(numbers), 40)
	for at, number := range numbers {
		was := number.Float()
		for _, extreme := range []float64{1e308, 9e299, -1e308, math.SmallestNonzeroFloat64} {
			number.SetFloat(extreme)
			assert.NotPanics(t, func() { assert.NoError(t, Write(io.Discard, m, nil)) }, "number %d is %g", at, extreme)
		}
		number.SetFloat(was)
	}
}

func TestALongLabelStaysWithinItsChart(t *testing.T) {
	const label, widerFont = "mean partial-likelihood deviance, ± its standard error", 1.15
	for _, name := range []string{"alone", strings.Repeat("a long name ", 9)} {
		c := newRowChart(label, []string{name})
		start := regexp.MustCompile(`<text x="([-\d.]+)"[^>]*>` + label).FindStringSubmatch(string(c.figure("").SVG))
		require.NotNil(t, start)
		x, err := strconv.ParseFloat(start[1], 64)
		require.NoError(t, err)
		assert.Positive(t, x)
		assert.LessOrEqual(t, x+widerFont*float64(c.X.Label.TextStyle.Width(label)), float64(chartWidth))
	}
}
