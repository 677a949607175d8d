package summary

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/setting"
)

func init() { setting.Use(setting.Flags) }

func TestWrite(t *testing.T) {
	gain := &core.Loss{Mean: 0.25, StdErr: 0.05}
	m := model.Model{
		Preprocessing: prepare.Preprocessing{Columns: prepare.Columns{Response: "ill"}, Classes: []string{"no", "yes"}},
		Model: &core.Model{
			Family: glm.Binomial, Features: []string{"<b>x", "unused", "\x1b[2J\t"}, Coef: []float64{0.5, 0, -2}, Intercept: 1,
			StdDev: []float64{10, 2, 0.5}, Lambda: 0.1, LambdaQ: math.Inf(1), Tau: 3, Refinement: core.RefineNone, Converged: true,
			Validation: &core.Validation{Folds: 5, Final: core.Loss{Mean: 1, StdErr: 0.1}, TargetAlone: core.Loss{Mean: 1.25, StdErr: 0.2}, Gain: gain},
			Datasets: []core.DatasetFit{
				{Name: "ours", Rows: 30},
				{Name: "near", Rows: 100, Selected: true, Contribution: gain},
				{Name: "far", Rows: 80, Distance: 7, Differences: []core.Difference{{Feature: 1, Source: 3}, {Feature: 2, Target: -2, Source: -4}}},
				{Name: "=A1", Rows: 9, LeftOut: "one class"},
			},
		},
	}
	truth := &simulate.Truth{Coef: []float64{0.5, 3, 2}, Useful: []string{"near", "far"}, Harmful: []string{"=A1"}}
	var out strings.Builder
	require.NoError(t, Write(&out, m, truth))
	assert.Equal(t, `Transfer helped.
The held-out mean deviance is 20% lower than for the target alone: a gain of 0.25, with a 95%
interval of 0.148 to 0.352. The folds also tuned the fit, so these figures are somewhat optimistic.

Target ours: 30 rows, 3 features, binomial response ill
The positive class is "yes", against "no"

Source  Rows  Distance  Contribution  Verdict
near    100   0         +0.25 ± 0.05  selected
far     80    7         -             not selected
=A1     9     -         -             left out: one class
1 of 3 selected (distance below tau), adding 100 rows to the target's.
A selected source at distance 0 is fused: its rows are fitted with the target's coefficients.
A contribution is how much the held-out loss rises without that source, ± its standard error.

Method:             tn
Parameters:         lambda 0.1, lambda-q inf, tau 3, refinement none
Held-out loss:      1 ± 0.1; the target alone 1.25 ± 0.2 (mean deviance, 5 folds)
Against the truth:  l2 error 5, TPR 0.50, TNR 1.00

Largest coefficients, by effect per standard deviation (SD); 2 of 3 are not zero
Feature       Coefficient   Odds ratio   Per SD   Ratio per SD
(intercept)   1             -            -        -
<b>x          0.5           1.649        5        148.4
\x1b[2J\t    -2             0.1353      -1        0.3679

Where sources differ most: their coefficient less the target's, per SD, before any refinement
far  not selected  unused +6, \x1b[2J\t -1
`, out.String())

	out.Reset()
	require.NoError(t, WriteJSON(&out, m, nil, nil))
	var got struct {
		Verdict                            view.Verdict
		Sources, Differences, Coefficients []map[string]any
	}
	require.NoError(t, json.Unmarshal([]byte(out.String()), &got))
	assert.Equal(t, view.Helped, got.Verdict.Outcome)
	assert.Subset(t, got.Sources[0], object{"contribution": 0.25, "contribution_std_err": 0.05})
	assert.Equal(t, object{"source": "far", "feature": "unused", "in_target": 0.0, "in_source": 3.0, "difference": 3.0, "per_sd": 6.0}, got.Differences[0])
	assert.Equal(t, object{
		"feature": "<b>x", "coefficient": 0.5, "per_sd": 5.0, "per_sd_rank": 1.0, "std_dev": 10.0, "odds_ratio": math.Exp(0.5), "odds_ratio_per_sd": math.Exp(5),
	}, got.Coefficients[1])
}

func TestAHundredSourcesFitAScreen(t *testing.T) {
	m := &core.Model{Features: []string{"x"}, StdDev: []float64{1}, Datasets: []core.DatasetFit{{}}}
	for k := range 100 {
		m.Datasets = append(m.Datasets, core.DatasetFit{
			Name: fmt.Sprint("s", k), Distance: float64(k), Selected: k < 60, Differences: []core.Difference{{Source: 1}},
		})
	}
	assert.Contains(t, sources(m), "Fit with --contributions to see how much each selected source helps.")
	m.Datasets[41].Contribution = &core.Loss{Mean: 1}
	lines := sources(m)
	assert.Less(t, len(lines), 25)
	assert.Regexp(t, `(?s)Verdict\ns40\t.*\ns60\t.*and 50 selected, 35 not selected.*60 of 100`, strings.Join(lines, "\n"))
	assert.Regexp(t, `(?s)refinement\ns59\t.*s55\t[^\n]*\ns99\t.*and 90 more$`, strings.Join(differences(m), "\n"))
}

func TestRivalsShowOnlyWhatTheyHave(t *testing.T) {
	model := &core.Model{
		Method: core.MethodPool, Lambda: 0.1, LambdaQ: math.Inf(1), Tau: math.Inf(1), Refinement: core.RefineNone, Converged: true,
		Datasets: []core.DatasetFit{{}, {Name: "near", Rows: 100, Selected: true}},
	}
	assert.Equal(t, []string{"", "Source\tRows\tVerdict", "near\t100\tselected", "1 of 1 selected, adding 100 rows to the target's."}, sources(model))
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
	require.NoError(t, writeAligned(&out, coefficients(view.Part{Model: model})[1:]))
	assert.Equal(t, `Largest coefficients, in the data's units; 2 of 2 are not zero
Feature       Coefficient   Debiased   95% interval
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
