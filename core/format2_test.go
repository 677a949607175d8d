package core_test

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
)

const (
	fitFields = `"method": "tn", "features": ["a", "b"], "has_offset": false, "lambda": 0.04, "lambda_q": 0.02, "tau": 12.5,
		"refinement": "none", "objective": 1.23, "optimality": 1e-11, "converged": true, "backend": "purego",
		"validation": {"folds": 5, "repeats": 1, "final": {"mean": 1, "std_err": 0.1}, "target_alone": {"mean": 2, "std_err": 0.3}, "curve": [],`

	coxFile = `{"format_version": 2, "family": "cox", ` + fitFields + `
		"concordance": 0.75, "risk_groups": [{"rows": 9, "events": 2, "times": [2, 7], "survival": [0.9, 0.5]}]},
		"coef": [1, -2], "intercept": 0, "baseline": {"times": [2, 5], "log_hazard": [-1, 0.5], "follow_up": 7},
		"datasets": [{"name": "t", "rows": 9, "coef": [1, 0], "intercept": 0}]}`

	multinomialFile = `{"format_version": 2, "family": "multinomial", ` + fitFields + `
		"confusion": [[4, 1], [0, 4]]}, "shape": [1, 2],
		"classes": [
			{"label": "A", "response": 3, "coef": [1, 0], "intercept": 0.5, "rank": 1, "singular_values": [1], "left": [[1]], "right": [[1, 0]]},
			{"label": "B", "response": 7, "coef": [0, 1], "intercept": -0.5, "rank": 1, "singular_values": [1], "left": [[1]], "right": [[0, 1]]}],
		"datasets": [{"name": "t", "rows": 9, "classes": [
			{"label": "A", "response": 3, "coef": [2, 0], "intercept": 1},
			{"label": "B", "response": 7, "coef": [-2, 0], "intercept": -1}]}]}`
)

func open(t *testing.T, text string) *core.Model {
	t.Helper()
	m := new(core.Model)
	require.NoError(t, json.Unmarshal([]byte(text), m))
	return m
}

func TestLayoutOfFormat2(t *testing.T) {
	for _, text := range []string{coxFile, multinomialFile} {
		m := open(t, text)
		assert.JSONEq(t, text, roundTrip(t, *m))
		m.Options = &core.Options{Family: m.Family, Method: m.Method, Features: m.Features, Ties: core.TiesBreslow, Classes: []string{"A", "B"}}
		roundTrip(t, *m)
	}
}

func TestDamagedFormat2(t *testing.T) {
	for _, c := range []struct{ text, old, replacement, says string }{
		{file, `"format_version": 1`, `"format_version": 2`, "a poisson model has format version 1, and not 2"},
		{file, `"tau"`, `"baseline": {"times": [1], "log_hazard": [0], "follow_up": 1}, "tau"`, "has no baseline"},
		{coxFile, `"format_version": 2`, `"format_version": 1`, "damaged: a cox model has format version 2"},
		{coxFile, `"tau"`, `"classes": [], "tau"`, "has no classes"},
		{coxFile, `[2, 5]`, `[]`, "lacks its baseline"},
		{coxFile, `[2, 5]`, `[2]`, "2 hazards for 1 times"},
		{coxFile, `[2, 5]`, `[5, 2]`, "do not rise"},
		{coxFile, `[2, 5]`, `[-2, 5]`, "do not rise"},
		{coxFile, `[2, 5]`, `[2, 8]`, "do not rise"},
		{coxFile, `[-1, 0.5]`, `[1, 0.5]`, "hazard falls"},
		{file, `"tau"`, `"std_dev": [], "tau"`, "std_dev: 0 coefficients"},
		{coxFile, `"tau"`, `"std_dev": {"index": [0], "value": [-1]}, "tau"`, "standard deviation is negative"},
		{coxFile, `"name"`, `"differences": [{"feature": 0, "target": 1, "source": 2}], "name"`, "do not match its standard deviations"},
		{coxFile, `"concordance"`, `"calibration": {"bins": [{"class": 1, "rows": 1, "predicted": 0, "observed": 0, "std_err": 0}]}, "concordance"`, "its calibration"},
		{coxFile, `0.75`, `75`, "concordance"},
		{coxFile, `[0.9, 0.5]`, `[0.9]`, "risk group"},
		{multinomialFile, `"format_version": 2`, `"format_version": 1`, "damaged: a multinomial model has format version 2"},
		{multinomialFile, `"tau"`, `"intercept": 1, "tau"`, "only within its classes"},
		{multinomialFile, `"has_offset": false`, `"has_offset": true`, "no intervals or offset"},
		{multinomialFile, `"B"`, `"A"`, `class "A" is repeated`},
		{multinomialFile, `"response": 7`, `"response": 3`, `class "B" is repeated`},
		{multinomialFile, `"B"`, `"C"`, `dataset "t": class "B" is repeated or out of place`},
		{multinomialFile, `[-2, 0]`, `[-2]`, `dataset "t": class "B": 1 coefficients for 2`},
		{multinomialFile, `-1}]`, `-1}, {"label": "C", "response": 8, "coef": [0, 0], "intercept": 0}]`, "3 classes, but the model has 2"},
		{multinomialFile, `"rank": 1`, `"rank": 2`, "factors do not match"},
		{multinomialFile, `[0, 4]]`, `[0]]`, "confusion"},
		{multinomialFile, `[0, 4]]`, `[0, -4]]`, "confusion"},
	} {
		assert.ErrorContains(t, json.Unmarshal([]byte(strings.Replace(c.text, c.old, c.replacement, 1)), new(core.Model)), c.says)
	}
}

func TestManyClassesCannotFillTheMemory(t *testing.T) {
	var classes strings.Builder
	for c := range 5000 {
		fmt.Fprintf(&classes, `{"label":"%d","response":%d,"coef":{"index":[],"value":[]},"intercept":0},`, c, 10+c)
	}
	text := strings.NewReplacer(`"a",`, strings.Repeat(`"",`, 100_000), `"classes": [`, `"classes": [`+classes.String()).Replace(multinomialFile)
	require.ErrorContains(t, json.Unmarshal([]byte(text), new(core.Model)), "pass the limit")
}

func TestCoxPredictions(t *testing.T) {
	m, x := open(t, coxFile), mat.NewDense(2, 2, []float64{0, 0, 3, 1})
	risk, err := m.PredictOffset(x, []float64{0, 1})
	require.NoError(t, err)
	assert.Equal(t, []float64{1, math.Exp(2)}, risk)

	survival, err := m.Survival(x, nil, []float64{99, 0, 2, 4.9, 5})
	require.NoError(t, err)
	early, late := math.Exp(-math.Exp(-1+1)), math.Exp(-math.Exp(0.5+1))
	assert.InDeltaSlice(t, []float64{late, 1, early, early, late}, survival.RawRowView(1), 1e-15)

	for _, times := range [][]float64{nil, {-1}, {math.NaN()}} {
		_, err = m.Survival(x, nil, times)
		require.ErrorContains(t, err, "time")
	}
	_, err = m.Probabilities(x)
	require.ErrorContains(t, err, "only a multinomial")
}

func TestARiskBeyondFloatsIsAnErrorButItsSurvivalIsNot(t *testing.T) {
	for _, eta := range []float64{-800, 800} {
		m, x := open(t, coxFile), mat.NewDense(2, 2, []float64{0, 0, eta, 0})
		_, err := m.Predict(x)
		require.ErrorContains(t, err, fmt.Sprintf("row 2: the relative risk, exp(%v)", eta))
		m.Baseline.LogHazard = []float64{-eta, -eta}
		survival, err := m.Survival(x, nil, []float64{3})
		require.NoError(t, err)
		assert.Equal(t, math.Exp(-1), survival.At(1, 0))
	}
	_, err := open(t, coxFile).LinearPredictor(mat.NewDense(1, 2, []float64{0, 1e308}), nil)
	require.ErrorContains(t, err, "row 1: the linear predictor overflows")
}

func TestMultinomialPredictions(t *testing.T) {
	m := open(t, multinomialFile)
	sparse, err := core.NewCSR(3, 2, []int{0, 0, 1, 2}, []int32{0, 0}, []float64{-2, 5000})
	require.NoError(t, err)
	for _, x := range []mat.Matrix{sparse, mat.DenseCopyOf(sparse)} {
		eta, err := m.LinearPredictors(x, nil)
		require.NoError(t, err)
		assert.Equal(t, []float64{0.5, -0.5, -1.5, -0.5, 5000.5, -0.5}, eta.RawMatrix().Data)
		probabilities, err := m.Probabilities(x)
		require.NoError(t, err)
		p := 1 / (1 + math.Exp(-1))
		assert.InDeltaSlice(t, []float64{p, 1 - p, 1 - p, p, 1, 0}, probabilities.RawMatrix().Data, 1e-15)
		classes, err := m.Predict(x)
		require.NoError(t, err)
		assert.Equal(t, []float64{3, 7, 3}, classes)
	}
	_, err = m.LinearPredictor(sparse, nil)
	require.ErrorContains(t, err, "use LinearPredictors")
	_, err = m.PredictOffset(sparse, make([]float64, 3))
	require.ErrorContains(t, err, "takes no offset")
	_, err = m.Survival(sparse, nil, []float64{1})
	require.ErrorContains(t, err, "only a cox")
	m.Classes[1].Coef = nil
	_, err = m.Probabilities(sparse)
	require.ErrorContains(t, err, "not been fitted")
}
