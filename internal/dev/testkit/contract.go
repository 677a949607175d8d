package testkit

import (
	"context"
	"encoding/json"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// CheckThreads checks that fits on 1, 2 and 7 threads give the same model bit for bit,
// while they run at once on the same data.
func CheckThreads(t *testing.T, fit Fit, s Case) {
	threads := []int{1, 2, 7}
	models, errs := make([]*core.Model, len(threads)), make([]error, len(threads))
	var wg sync.WaitGroup
	for i, n := range threads {
		s := s
		s.Options.Threads = n
		wg.Go(func() { models[i], errs[i] = fit.Try(t.Context(), s) })
	}
	wg.Wait()
	for i, n := range threads {
		require.NoError(t, errs[i])
		assert.Equal(t, models[0], models[i], "%d threads", n)
	}
}

// CheckDataUnchanged checks that a fit writes to none of its input.
func CheckDataUnchanged(t *testing.T, fit Fit, s Case) {
	dense, sparse := s.Clone(), s.Sparse()
	fit.Must(t, dense)
	fit.Must(t, sparse)
	assert.Equal(t, s.Clone(), dense)
	assert.Equal(t, s.Sparse(), sparse)
}

// CheckProgress checks that progress rises from 0 to 1, one call at a time.
func CheckProgress(t *testing.T, fit Fit, s Case) {
	var fractions []float64
	var active atomic.Int32
	s.Options.Threads = 4
	s.Options.Progress = func(p core.Progress) {
		assert.EqualValues(t, 1, active.Add(1), "calls at once")
		defer active.Add(-1)
		runtime.Gosched()
		assert.NotEmpty(t, p.Stage)
		fractions = append(fractions, p.Fraction)
	}
	fit.Must(t, s)
	require.GreaterOrEqual(t, len(fractions), 2)
	assert.True(t, slices.IsSorted(fractions), "%v", fractions)
	assert.Equal(t, []float64{0, 1}, []float64{fractions[0], fractions[len(fractions)-1]})
}

// CheckCancellation cancels a fit before it starts, and then at each report of progress but the last.
// No goroutine may outlive it.
func CheckCancellation(t *testing.T, fit Fit, s Case) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	reports := 0
	s.Options.Progress = func(core.Progress) { reports++ }
	fit.Must(t, s)
	for at := range reports {
		ctx, cancelWith := context.WithCancelCause(t.Context())
		cancel := func() { cancelWith(assert.AnError) }
		seen := 0
		s.Options.Progress = func(core.Progress) {
			if seen++; seen == at {
				cancel()
			}
		}
		if at == 0 {
			cancel()
		}
		m, err := fit.Try(ctx, s)
		cancel()
		require.ErrorIs(t, err, context.Canceled, "at report %d", at)
		assert.Nil(t, m)
		assert.Equal(t, at, seen, "no progress follows a cancellation")
	}
}

// CheckIterationLimit checks that a fit that runs out of iterations says so, and still gives
// a usable model. The study's parameters must be fixed.
func CheckIterationLimit(t *testing.T, fit Fit, s Case) {
	best := fit.Must(t, s)
	assert.Empty(t, best.Warnings)
	s.Options.MaxIter = 2
	m, err := fit.Try(t.Context(), s)
	require.NoError(t, err)
	assert.False(t, m.Converged)
	assert.Greater(t, m.Optimality, best.Optimality)
	assert.Greater(t, m.Objective, best.Objective)
	require.NotEmpty(t, m.Warnings)
	assert.Contains(t, m.Warnings[0], "iteration limit")
	_, err = json.Marshal(m)
	assert.NoError(t, err)
}

// CheckIntegerWeights checks that weights of 0 to 3 equal repeated rows, within tol of the
// largest coefficient. The study must have fixed parameters, and no weights or offsets.
func CheckIntegerWeights(t *testing.T, fit Fit, s Case, tol float64) {
	if s.Options.Family == glm.Cox { // Efron's ties count the rows, whatever their weights
		s.Options.Ties = core.TiesBreslow
	}
	weighted, repeated := s.Clone(), s.Clone()
	rng := Rand(1)
	for k, d := range s.Data {
		var x, y, events []float64
		for i := range d.Y {
			times := rng.IntN(4)
			weighted.Data[k].Weights = append(weighted.Data[k].Weights, float64(times))
			for range times {
				x, y = append(x, mat.Row(nil, i, d.X)...), append(y, d.Y[i])
				if d.Events != nil {
					events = append(events, d.Events[i])
				}
			}
		}
		repeated.Data[k].X, repeated.Data[k].Y, repeated.Data[k].Events = mat.NewDense(len(y), len(x)/len(y), x), y, events
	}
	want := fit.Must(t, repeated)
	weighted.EachStorage(t, func(t *testing.T, s Case) {
		got := fit.Must(t, s)
		AssertClose(t, want, got, tol)
		assert.InEpsilon(t, want.Objective, got.Objective, tol)
	})
}
