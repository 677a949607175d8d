package core_test

import (
	"encoding/json"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
)

func TestShapeCheck(t *testing.T) {
	require.NoError(t, core.Shape{Rows: 24, Cols: 6}.Check(144))
	require.EqualError(t, core.Shape{Rows: 24, Cols: 6}.Check(145), "the shape 24x6 has 144 entries, but there are 145 features")
	require.ErrorContains(t, core.Shape{}.Check(0), "no entries")
	require.ErrorContains(t, core.Shape{Rows: -2, Cols: -3}.Check(6), "no entries")
	require.Error(t, core.Shape{Rows: math.MaxInt, Cols: math.MaxInt}.Check(1), "the product overflows to 1")
}

func TestMatrixInTheModelFile(t *testing.T) {
	m := fullModel()
	assert.NotRegexp(t, `"(shape|rank|singular_values|left|right)"`, roundTrip(t, m))

	m.Shape = core.Shape{Rows: 1, Cols: 2}
	m.Factors = &core.Factors{SingularValues: []float64{}, Left: [][]float64{}, Right: [][]float64{}}
	assert.Contains(t, roundTrip(t, m), `"shape":[1,2],"rank":0,"singular_values":[],"left":[],"right":[]`)

	m.Factors = &core.Factors{SingularValues: []float64{0.1}, Left: [][]float64{{1}}, Right: [][]float64{{1, 0}}}
	text := roundTrip(t, m)
	assert.Contains(t, text, `"shape":[1,2],"rank":1,"singular_values":[0.1],"left":[[1]],"right":[[1,0]]`)

	for _, c := range []struct{ from, to, says string }{
		{`"shape":[1,2],`, ``, "0 numbers"},
		{`"shape":[1,2]`, `"shape":[2]`, "1 numbers"},
		{`"shape":[1,2]`, `"shape":[2,2]`, "4 entries, but there are 2"},
		{`"shape":[1,2]`, `"shape":[2,1]`, "factors do not match"},
		{`"left":[[1]]`, `"left":[]`, "factors do not match"},
	} {
		err := json.Unmarshal([]byte(strings.Replace(text, c.from, c.to, 1)), new(core.Model))
		assert.ErrorContains(t, err, c.says, c.to)
	}
}
