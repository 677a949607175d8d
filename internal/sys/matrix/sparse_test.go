package matrix_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Few columns are read one by one, and many in a pass over all. Indicators have one value for each column.
func TestSomeColumnsMatchTheExplicitMatrix(t *testing.T) {
	const rows, cols = 20, 60
	rng := testkit.Rand(4)
	values, indicators := testkit.Matrix(rng, rows, cols, 0.2), new(mat.Dense)
	indicators.Apply(func(_, j int, v float64) float64 { return float64(j+1) * math.Min(1, math.Ceil(math.Abs(v))) }, values)
	r, ones := testkit.Uniform(rng, rows, -1, 1), slices.Repeat([]float64{1}, cols)
	for _, x := range []*mat.Dense{values, indicators} {
		eachStorage(t, x, func(t *testing.T, raw matrix.Raw) {
			m := raw.Standardize(raw.Summarize(ones[:rows]), ones, false)
			for _, index := range [][]int32{{7}, {0, 3, 4, 9, 17, 20, 21, 30, 33, 41, 58, 59}} {
				theta := matrix.Vector{Index: index, Value: r[:len(index)]}
				for at, column := range m.Columns(nil, index) {
					assert.InDelta(t, mat.Dot(x.ColView(int(index[at])), mat.NewVecDense(rows, r)), column.Dot(r), 1e-10)
				}
				var want mat.VecDense
				want.MulVec(x, mat.NewVecDense(cols, theta.Dense(cols)))
				got := make([]float64, rows)
				m.MulVec(got, theta)
				assert.InDeltaSlice(t, want.RawVector().Data, got, 1e-10)
			}
		})
	}
}
