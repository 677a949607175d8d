package estimate

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// The estimate restates the solvers' choices of storage, so this fails if they part ways.
func TestWorkingBytesAreNearWhatAFitHolds(t *testing.T) {
	for name, c := range map[string]struct {
		rows, cols int
		shape      core.Shape
		family     glm.Family
	}{
		"rows":          {rows: 10_000, cols: 4},
		"Gram matrices": {rows: 150, cols: 300},
		"features":      {rows: 100, cols: 3000},
		"low rank":      {rows: 200, cols: 100, shape: core.Shape{Rows: 10, Cols: 10}},
		"risk sets":     {rows: 1500, cols: 2, family: glm.Cox},
		"classes":       {rows: 1500, cols: 2, family: glm.Multinomial},
	} {
		rng := rand.New(rand.NewPCG(1, 2))
		datasets := make([]core.Dataset, 3)
		for k := range datasets {
			x, y := mat.NewDense(c.rows, c.cols, nil), make([]float64, c.rows)
			x.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, x)
			for i := range y {
				y[i] = x.At(i, 0) + rng.NormFloat64()
			}
			datasets[k] = core.Dataset{X: x, Y: y}
			if c.family != glm.Gaussian { // five classes, or as many times
				for i := range y {
					y[i] = min(math.Floor(math.Abs(y[i]+2)), 4)
				}
			}
			if c.family == glm.Cox {
				datasets[k].Events = slices.Repeat([]float64{1}, c.rows)
			}
		}
		liveBytes() // empties the pools of the last fit
		before, peak := liveBytes(), 0.0
		// A blend reports no progress, so its peak cannot be seen from here.
		options := core.Options{Family: c.family, Threads: 1, Refine: core.RefineReweight, Progress: func(core.Progress) { peak = max(peak, liveBytes()) }}
		if c.family == glm.Multinomial {
			options.Classes = []string{"a", "b", "c", "d", "e"}
		}
		_, err := Fit(t.Context(), datasets[0], datasets[1:], c.shape, options)
		require.NoError(t, err)
		ratio := workingBytes(datasets, c.shape, options) / (peak - before)
		assert.True(t, ratio > 0.5 && ratio < 3, "%s: the estimate is %.2f times the peak", name, ratio)
	}
}

func TestOnlyWhatTakesPartIsCounted(t *testing.T) {
	x := mat.NewDense(200, 100, nil)
	datasets := []core.Dataset{{X: x}, {X: x, Name: "a"}, {X: x, Name: "b"}}
	bytes := func(count int, o core.Options) float64 { return workingBytes(datasets[:count], core.Shape{}, o) }
	assert.InDelta(t, bytes(2, core.Options{}), bytes(3, core.Options{Use: []string{"b"}}), 0)
	assert.Less(t, bytes(3, core.Options{Refine: core.RefineReweight}), bytes(3, core.Options{}))
	one := core.Fixed(1)
	assert.Less(t, bytes(3, core.Options{Lambda: one, LambdaQ: one, Tau: one}), bytes(3, core.Options{Lambda: one})/2)
}

func TestAFitWithoutRoomIsRefused(t *testing.T) {
	require.NoError(t, makeRoom(1e6, 2e9))
	assert.Regexp(t, `^the fit needs about 11\d GB of memory, and the limit here is 2 GB$`, makeRoom(100e9, 2e9).Error())
}
