package core_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func smallModel(family glm.Family) *core.Model {
	return &core.Model{Family: family, Features: []string{"a", "b", "c"}, Coef: []float64{2, 0, -1}, Intercept: 0.5}
}

func TestPredict(t *testing.T) {
	x := mat.NewDense(3, 3, []float64{1, 7, 3, 0, 0, 0, 0, 0, -1})
	means := map[glm.Family][]float64{
		glm.Gaussian: {-0.5, 0.5, 1.5},
		glm.Binomial: {0.377540668798, 0.622459331202, 0.817574476194},
		glm.Poisson:  {0.606530659713, 1.648721270700, 4.481689070338},
	}
	for family, want := range means {
		for _, x := range []mat.Matrix{x, testkit.Compress(x), mat.DenseCopyOf(x.T()).T()} {
			m := smallModel(family)
			got, err := m.Predict(x)
			require.NoError(t, err)
			assert.InDeltaSlice(t, want, got, 1e-11)

			got, err = m.PredictOffset(x, []float64{1, 1, -2})
			require.NoError(t, err)
			assert.InDeltaSlice(t, []float64{want[1], want[2], want[0]}, got, 1e-11)

			got, err = m.LinearPredictor(x, nil)
			require.NoError(t, err)
			assert.Equal(t, means[glm.Gaussian], got)
		}
	}
}

func TestPredictWithNoStoredEntries(t *testing.T) {
	for rows, want := range [][]float64{{}, {0.5}} {
		x, err := core.NewCSR(rows, 3, make([]int, rows+1), nil, nil)
		require.NoError(t, err)
		got, err := smallModel(glm.Gaussian).Predict(x)
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestPredictRefusesBadInput(t *testing.T) {
	good, withOffset := smallModel(glm.Poisson), smallModel(glm.Poisson)
	withOffset.HasOffset = true
	x := mat.NewDense(2, 3, nil)
	nan := mat.NewDense(2, 3, []float64{0, 0, 0, 0, math.NaN(), 0})
	inf := testkit.Compress(mat.NewDense(2, 3, []float64{0, 0, 0, 0, 0, math.Inf(1)}))
	for name, c := range map[string]struct {
		model  *core.Model
		x      mat.Matrix
		offset []float64
		says   string
	}{
		"nil model":      {nil, x, nil, "not been fitted"},
		"zero model":     {&core.Model{}, x, nil, "not been fitted"},
		"unknown family": {smallModel(9), x, nil, "unknown family"},
		"nil matrix":     {good, nil, nil, "nil"},
		"nil dense":      {good, (*mat.Dense)(nil), nil, "nil"},
		"nil sparse":     {good, (*core.CSR)(nil), nil, "nil"},
		"empty matrix":   {good, &mat.Dense{}, nil, "0 columns"},
		"wrong width":    {good, x.T(), nil, "2 columns, but the model has 3"},
		"missing offset": {withOffset, x, nil, "fitted with an offset"},
		"short offset":   {good, x, []float64{1}, "2 rows, but the offset has 1"},
		"NaN offset":     {good, x, []float64{1, math.NaN()}, `row 2, column "offset": NaN`},
		"NaN unused":     {good, nan, nil, `row 2, column "b": NaN`},
		"sparse Inf":     {good, inf, nil, `row 2, column "c": +Inf`},
	} {
		t.Run(name, func(t *testing.T) {
			got, err := c.model.PredictOffset(c.x, c.offset)
			assert.Nil(t, got)
			var place *core.DataError
			require.ErrorAs(t, err, &place)
			require.ErrorIs(t, err, place.Err)
			assert.ErrorContains(t, err, c.says)
		})
	}
}

// triplets is a sparse matrix in coordinate form, without an At.
type triplets struct {
	mat.Matrix
	rows, cols int
	entries    [][3]float64
}

func (m triplets) Dims() (rows, cols int) { return m.rows, m.cols }

func (m triplets) DoNonZero(visit func(i, j int, value float64)) {
	for _, e := range m.entries {
		visit(int(e[0]), int(e[1]), e[2])
	}
}

func TestSparseFormsPredictAsDense(t *testing.T) {
	m, nan := smallModel(glm.Gaussian), math.NaN()
	for _, entries := range [][][3]float64{
		nil,
		{{0, 0, 1}, {0, 0, 2}, {0, 2, 3}, {3, 1, 4}},
		{{3, 2, 1}, {1, 2, 2}, {3, 0, 3}, {3, 2, 4}, {1, 0, 5}},
		{{3, 0, nan}, {1, 2, nan}, {1, 1, math.Inf(-1)}},
		{{2, 0, math.MaxFloat64}, {2, 0, math.MaxFloat64}},
	} {
		dense, flipped := mat.NewDense(4, 3, nil), triplets{rows: 3, cols: 4}
		for _, e := range entries {
			i, j := int(e[0]), int(e[1])
			dense.Set(i, j, dense.At(i, j)+e[2])
			flipped.entries = append(flipped.entries, [3]float64{e[1], e[0], e[2]})
		}
		plain := triplets{rows: 4, cols: 3, entries: entries}
		for _, offset := range [][]float64{nil, {0, 0, nan, 0}} {
			want, wantErr := m.PredictOffset(dense, offset)
			for _, x := range []mat.Matrix{
				plain, mat.Transpose{Matrix: flipped}, mat.Transpose{Matrix: mat.Transpose{Matrix: plain}},
				testkit.Compress(mat.DenseCopyOf(dense.T())).T(),
			} {
				got, err := m.PredictOffset(x, offset)
				assert.Equal(t, want, got)
				assert.Equal(t, wantErr, err)
			}
		}
	}
	_, err := m.Predict(triplets{rows: 4, cols: 3, entries: [][3]float64{{4, 0, 1}}})
	assert.ErrorContains(t, err, "a 4×3 sparse matrix has an entry at (4, 0)")
}

// The matrix has 10¹² cells, which could not be visited one by one.
func TestTransposedCSRStaysSparse(t *testing.T) {
	const n = 1_000_000
	start := make([]int, n+1)
	start[n] = 1
	x, err := core.NewCSR(n, n, start, []int32{5}, []float64{3})
	require.NoError(t, err)
	m := &core.Model{Features: make([]string, n), Coef: make([]float64, n)}
	m.Coef[n-1] = 2
	got, err := m.Predict(x.T())
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 6, 0}, got[4:7])
}
