package matrix

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/sys/parallel"
)

// everyTenth returns a standardized matrix that came as a dense one, in which every tenth entry is value(i).
func everyTenth(t *testing.T, rows, cols int, value func(i int) float64) *sparse {
	t.Helper()
	raw := rawDense{New(rows, cols), parallel.NewPool(1)}
	for at := 0; at < rows*cols; at += 10 {
		raw.Data[at] = value(at / cols)
	}
	m, compressed := raw.Standardize(raw.Summarize(slices.Repeat([]float64{1}, rows)), slices.Repeat([]float64{1}, cols), true).(*sparse)
	require.True(t, compressed)
	return m
}

func TestSparseShortCutsAreTaken(t *testing.T) {
	for name, c := range map[string]struct {
		rows            int
		value           func(int) float64
		uniform, byRows bool
	}{
		"indicators":    {400, func(int) float64 { return 1 }, true, false},
		"short columns": {40, func(i int) float64 { return float64(i + 1) }, false, true},
	} {
		m := everyTenth(t, c.rows, 31, c.value)
		assert.Equal(t, c.uniform, len(m.value) == 31, name)
		assert.Equal(t, c.byRows, m.byRows != nil, name)
	}
}

// Passes that read a block at a time add up in another order than whole ones.
func TestSeveralProductsShareAPass(t *testing.T) {
	const rows, cols = 300, 400
	raw, r := rawDense{New(rows, cols), parallel.NewPool(1)}, make([]float64, 2*rows)
	for at := range raw.Data {
		raw.Data[at], r[at%len(r)] = 1/float64(at+1), 1/float64(at+3)
	}
	x := raw.Standardize(Summary{}, slices.Repeat([]float64{1}, cols), false)
	shared, alone := make([]float64, 2*cols), make([]float64, cols)
	TransMulVecs(x, shared, r)
	x.TransMulVec(alone, r[:rows])
	assert.InEpsilonSlice(t, alone, shared[:cols], 1e-12)
	assert.NotEqual(t, alone, shared[:cols])
}
