package testkit

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.uber.org/goleak"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

// CheckPanics checks that a panic or a runtime.Goexit in the caller's own code, which is the last
// dataset's matrix or Progress, ends the fit's caller in the same way. No goroutine may outlive it.
func CheckPanics(t *testing.T, fit Fit, s Case) {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	reports := 0
	s.Options.Threads, s.Options.Folds, s.Options.Progress = 4, 2, func(core.Progress) { reports++ }
	_, err := fit.Try(t.Context(), s)
	require.NoError(t, err)
	s.Options.Progress = nil

	for want, escape := range map[any]func(){assert.AnError: func() { panic(assert.AnError) }, nil: runtime.Goexit} {
		check := func(s Case) {
			ended := make(chan any)
			go func() {
				defer func() { ended <- recover() }()
				_, err := fit.Try(t.Context(), s)
				t.Errorf("the fit returned, with the error %v", err)
			}()
			assert.Equal(t, want, <-ended)
		}
		last := len(s.Data) - 1
		x := escaping{s.Data[last].X, escape}
		for _, x := range []mat.Matrix{escapingAt(x), escapingDims(x), escapingEntries(x)} {
			s := s.Clone()
			s.Data[last].X = x
			check(s)
		}
		for _, at := range []int{1, min(3, reports), (reports + 1) / 2, reports} {
			s, seen := s, 0
			s.Options.Progress = func(core.Progress) {
				if seen++; seen == at {
					escape()
				}
			}
			check(s)
		}
	}
}

type escaping struct {
	mat.Matrix
	escape func()
}

type (
	escapingAt      escaping
	escapingDims    escaping
	escapingEntries escaping
)

func (m escapingAt) At(int, int) float64                    { m.escape(); return 0 }
func (m escapingDims) Dims() (rows, cols int)               { m.escape(); return 0, 0 }
func (m escapingEntries) DoNonZero(func(int, int, float64)) { m.escape() }
