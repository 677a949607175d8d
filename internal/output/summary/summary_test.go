package summary

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/prepare"
)

func TestWrite(t *testing.T) {
	m := model.Model{
		Preprocessing: prepare.Preprocessing{Response: "ill", Classes: []string{"no", "yes"}},
		Model: &core.Model{
			Family: glm.Binomial, Features: []string{"<b>x", "unused", "\x1b[2J\t"}, Coef: []float64{0.5, 0, -2}, Intercept: 1,
			Lambda: 0.1, LambdaQ: math.Inf(1), Tau: 3, Refinement: core.RefineNone, Converged: true,
			Validation: &core.Validation{Folds: 5, Final: core.Loss{Mean: 1, StdErr: 0.1}, TargetAlone: core.Loss{Mean: 1.25, StdErr: 0.2}},
			Datasets: []core.DatasetFit{
				{Name: "ours", Rows: 30},
				{Name: "near", Rows: 100, Distance: 0.25, Selected: true},
				{Name: "far", Rows: 80, Distance: 7},
				{Name: "=A1", Rows: 9, LeftOut: "one class"},
			},
		},
	}
	truth := &simulate.Truth{Coef: []float64{0.5, 3, 2}, Useful: []string{"near", "far"}, Harmful: []string{"=A1"}}
	var out strings.Builder
	require.NoError(t, Write(&out, m, truth))
	assert.Equal(t, `Target ours: 30 rows, 3 features, binomial response ill
The positive class is "yes", against "no"

Source  Rows  Distance  Verdict
near    100   0.25      selected
far     80    7         not selected
=A1     9     -         left out: one class
1 of 3 selected (distance below tau)

Method:             tn
Parameters:         lambda 0.1, lambda-q inf, tau 3, refinement none
Held-out loss:      1 ± 0.1; the target alone 1.25 ± 0.2 (mean deviance, 5 folds)
Against the truth:  l2 error 5, TPR 0.50, TNR 1.00

Largest coefficients, in the data's units (2 of 3 are not zero)
(intercept)   1
\x1b[2J\t    -2
<b>x          0.5
`, out.String())
}

func TestRivalsShowOnlyWhatTheyHave(t *testing.T) {
	model := &core.Model{
		Method: core.MethodPool, Lambda: 0.1, LambdaQ: math.Inf(1), Tau: math.Inf(1), Refinement: core.RefineNone, Converged: true,
		Datasets: []core.DatasetFit{{}, {Name: "near", Rows: 100, Selected: true}},
	}
	assert.Equal(t, []string{"", "Source\tRows\tVerdict", "near\t100\tselected", "1 of 1 selected"}, sources(model))
	assert.Equal(t, []string{"", "Method:\tpool", "Parameters:\tlambda 0.1, refinement none"}, parameters(model))

	model.Method, model.LambdaQ, model.Datasets[1].Distance = core.MethodTransFusion, 0.2, 3
	assert.Contains(t, sources(model), "near\t100\t3\tselected")
	assert.Contains(t, parameters(model), "Parameters:\tlambda 0.1, lambda-q 0.2, refinement none")
}

func TestIntervals(t *testing.T) {
	model := &core.Model{
		Features: []string{"a", "b"}, Coef: []float64{-2, 1}, Intercept: 3,
		Intervals: &core.Intervals{
			Level: 0.95, Dispersion: 4,
			Estimate: []float64{-2.5, 0}, Lower: []float64{-3, math.Inf(-1)}, Upper: []float64{-2, math.Inf(1)},
		},
	}
	var out strings.Builder
	require.NoError(t, writeAligned(&out, coefficients(Part{Model: model})[2:]))
	assert.Equal(t, `Feature       Coefficient   Debiased   95% interval
(intercept)   3             -          -
a            -2            -2.5       -3 to -2
b             1             -          unbounded
`, out.String())
	assert.Contains(t, noise(model)[0], "Noise level:\t2 ")
	model.Family = glm.Poisson
	assert.Empty(t, noise(model))
}

func TestSourcesOfAComparison(t *testing.T) {
	names := strings.Split("abcdefgh", "")
	for want, times := range map[string][]int{
		"all":                         {5, 5, 5, 5, 5, 5, 5, 5},
		"none":                        {0, 0, 0, 0, 0, 0, 0, 0},
		"c, a (2/5)":                  {2, 0, 5, 0, 0, 0, 0, 0},
		"b, c, d, e, f, g and 2 more": {1, 5, 5, 5, 5, 5, 5, 5},
	} {
		assert.Equal(t, want, selection(names, times, 5))
	}
}

func TestSpectrum(t *testing.T) {
	assert.Equal(t, []string{"Rank:\t0"}, spectra(&core.Model{Factors: &core.Factors{}}))
	assert.Equal(t, []string{"Rank:\t11, with singular values 11 10 9 8 7 6 5 4 3 2 ..."},
		spectra(&core.Model{Factors: &core.Factors{SingularValues: []float64{11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1}}}))
}
