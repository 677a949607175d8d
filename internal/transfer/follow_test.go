package transfer

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// solutionWith has the given coefficients of the datasets 0, 1, ...
func solutionWith(coefs ...[]float64) *problem.Solution {
	s := &problem.Solution{}
	for id, dense := range coefs {
		fit := problem.Fit{ID: id}
		for j, value := range dense {
			if value != 0 {
				fit.Coef = matrix.Vector{Index: append(fit.Coef.Index, int32(j)), Value: append(fit.Coef.Value, value)}
			}
		}
		s.Fits = append(s.Fits, fit)
	}
	return s
}

func TestAFoldFollowsTheSourcesButKeepsItsTarget(t *testing.T) {
	// The source is fused in the first feature, apart in the second, leaves in the third and enters in the last.
	before := solutionWith([]float64{1, 1, 0, 0}, []float64{1, 4, 2, 0})
	after := solutionWith([]float64{2, 3, 0, 9}, []float64{2, 6, 0, -1})
	from := solutionWith([]float64{1.5, 0, 0, 0}, []float64{1.5, 4.25, 2.5, 0})
	assert.Equal(t, solutionWith([]float64{1.5, 0, 0, 0}, []float64{1.5, 6.25, 0, -1}), sparseFollower{}.Follow(from, before, after))
	assert.Equal(t, solutionWith([]float64{2, 3, 0, 9}, []float64{2, 6, 0, -1}), after, "which other folds are reading")

	// A source that is new started from the target in both folds.
	before.Fits, from.Fits = before.Fits[:1], from.Fits[:1]
	assert.Equal(t, solutionWith([]float64{1.5, 0, 0, 0}, []float64{1.5, 5, 0, -1}), sparseFollower{}.Follow(from, before, after))
}

func TestFoldsWaitForTheFirstOnlyFarFromPooling(t *testing.T) {
	target := []float64{1, 2, 3, 0, 0}
	assert.False(t, standApart(nil))
	assert.False(t, standApart(solutionWith(target)))
	assert.False(t, standApart(solutionWith(target, target, []float64{1, 2, 4, 0, 5})))
	assert.True(t, standApart(solutionWith(target, []float64{1, 0, 4, 6, 5}, []float64{1, 2, 4, 0, 5})))
}
