//go:build cgo && !purego

package openblas_test

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/openblas"
	"github.com/kindred/kindred/lowrank"
	"github.com/kindred/kindred/sparse"
)

// watched is a matrix that calls back when a fit reads it.
type watched struct {
	mat.Matrix
	read func()
}

func (w watched) At(i, j int) float64 {
	w.read()
	return w.Matrix.At(i, j)
}

func TestAFitGivesTheThreadsBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := mat.NewDense(30, 4, nil)
	x.Apply(func(_, _ int, _ float64) float64 { return rng.NormFloat64() }, x)
	options := core.Options{Threads: 1}
	for name, fit := range map[string]func(context.Context, core.Dataset) (any, error){
		"sparse": func(ctx context.Context, d core.Dataset) (any, error) { return sparse.Fit(ctx, d, nil, options) },
		"path":   func(ctx context.Context, d core.Dataset) (any, error) { return sparse.FitPath(ctx, d, nil, options) },
		"low rank": func(ctx context.Context, d core.Dataset) (any, error) {
			return lowrank.Fit(ctx, d, nil, core.Shape{Rows: 2, Cols: 2}, options)
		},
	} {
		t.Run(name, func(t *testing.T) {
			threads := openblas.WithThreads(t, 3)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			run := func(read func()) error {
				_, err := fit(ctx, core.Dataset{X: watched{x, read}, Y: mat.Col(nil, 0, x)})
				return err
			}
			require.NoError(t, run(func() { assert.Equal(t, 1, threads()) }))
			assert.Equal(t, 3, threads())
			assert.Panics(t, func() { _ = run(func() { panic("unreadable") }) })
			assert.Equal(t, 3, threads())
			require.ErrorIs(t, run(cancel), context.Canceled)
			assert.Equal(t, 3, threads())
		})
	}
}
