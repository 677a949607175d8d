package core_test

import (
	"encoding/json"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// file is format version 1, which scripts depend on.
const file = `{"format_version": 1, "family": "poisson", "method": "tn", "features": ["<b>x", "null"],
	"coef": [0.1, 0], "intercept": -2, "has_offset": true,
	"lambda": 0.04, "lambda_q": 0.02, "tau": 12.5, "refinement": "reweight",
	"objective": 1.23, "optimality": 1e-11, "converged": true, "backend": "purego",
	"datasets": [
		{"name": "target", "rows": 250, "coef": [0.2, 0], "intercept": -1},
		{"name": "drama", "rows": 400, "selected": true, "distance": 0, "coef": [0.2, 0], "intercept": 0},
		{"name": "empty", "rows": 3, "selected": false, "distance": 0.8, "left_out": "no counts", "coef": [0, 0], "intercept": 0}],
	"validation": {"folds": 5, "repeats": 2, "final": {"mean": 1, "std_err": 0.1}, "target_alone": {"mean": 2, "std_err": 0.3},
		"curve": [{"sources": 1, "lambda": 0.04, "lambda_q": 0.02, "loss": {"mean": 1.5, "std_err": 0.2}}]},
	"intervals": {"level": 0.9, "estimate": [0.3, 0], "lower": [0.2, -1], "upper": [0.4, 1], "dispersion": 1.5},
	"warnings": ["take care"], "metadata": {"note":[1,2]}}`

func fullModel() core.Model {
	return core.Model{
		Family: glm.Poisson, Method: core.MethodTN, Features: []string{"<b>x", "null"}, Coef: []float64{0.1, 0}, Intercept: -2, HasOffset: true,
		Lambda: 0.04, LambdaQ: 0.02, Tau: 12.5, Refinement: core.RefineReweight,
		Objective: 1.23, Optimality: 1e-11, Converged: true, Backend: "purego",
		Datasets: []core.DatasetFit{
			{Name: "target", Rows: 250, Coef: []float64{0.2, 0}, Intercept: -1},
			{Name: "drama", Rows: 400, Coef: []float64{0.2, 0}, Selected: true},
			{Name: "empty", Rows: 3, Coef: []float64{0, 0}, Distance: 0.8, LeftOut: "no counts"},
		},
		Validation: &core.Validation{
			Folds: 5, Repeats: 2, Final: core.Loss{Mean: 1, StdErr: 0.1}, TargetAlone: core.Loss{Mean: 2, StdErr: 0.3},
			Curve: []core.CurvePoint{{Sources: 1, Lambda: 0.04, LambdaQ: 0.02, Loss: core.Loss{Mean: 1.5, StdErr: 0.2}}},
		},
		Intervals: &core.Intervals{
			Level: 0.9, Estimate: []float64{0.3, 0}, Lower: []float64{0.2, -1}, Upper: []float64{0.4, 1}, Dispersion: 1.5,
		},
		Warnings: []string{"take care"}, Metadata: map[string]json.RawMessage{"note": []byte("[1,2]")},
	}
}

// roundTrip asserts that m reads back as it was written, and returns the file.
func roundTrip(t *testing.T, m core.Model) string {
	t.Helper()
	text, err := json.Marshal(m)
	require.NoError(t, err)
	var read core.Model
	require.NoError(t, json.Unmarshal(text, &read))
	assert.Equal(t, m, read)
	return string(text)
}

func TestFileLayout(t *testing.T) {
	assert.JSONEq(t, file, roundTrip(t, fullModel()))
}

func TestFileKeepsEveryBit(t *testing.T) {
	for _, v := range []float64{1.0 / 3, math.Nextafter(1, 2), math.SmallestNonzeroFloat64, 1e300 / 7} {
		m := fullModel()
		m.Coef[0], m.Intercept, m.Lambda, m.LambdaQ, m.Tau, m.Objective = -v, v, v, v, v, -v
		m.Datasets[1].Coef[1], m.Datasets[1].Intercept, m.Datasets[1].Distance = v, v, v
		roundTrip(t, m)
	}
}

func TestFileHoldsInfinities(t *testing.T) {
	m := fullModel()
	m.LambdaQ, m.Tau = math.Inf(1), math.Inf(1)
	m.Objective, m.Validation.Curve[0].LambdaQ = math.Inf(1), math.Inf(1)
	m.Intervals.Lower[1], m.Intervals.Upper[1] = math.Inf(-1), math.Inf(1)
	text := roundTrip(t, m)
	assert.Contains(t, text, `"tau":1.7976931348623157e+308`)
	assert.Contains(t, text, `"lower":[0.2,-1.7976931348623157e+308]`)
}

func TestFileRefusesNaN(t *testing.T) {
	m := fullModel()
	m.Coef[0] = math.NaN()
	_, err := json.Marshal(m)
	assert.ErrorContains(t, err, "NaN")
}

func TestLongVectorsListOnlyNonZeros(t *testing.T) {
	for features, want := range map[int]string{100_000: `"coef":[0.1,0,`, 100_001: `"coef":{"index":[0,100000],"value":[0.1,-3]}`} {
		m := fullModel()
		m.Intervals = nil
		m.Features, m.Coef = slices.Repeat([]string{"x"}, features), make([]float64, features)
		m.Coef[0], m.Coef[features-1] = 0.1, -3
		m.Datasets = []core.DatasetFit{{Name: "target", Coef: make([]float64, features)}}
		assert.Contains(t, roundTrip(t, m), want)
	}
}

func TestTruncatedFile(t *testing.T) {
	for length := range len(file) {
		var m core.Model
		require.Error(t, json.Unmarshal([]byte(file[:length]), &m), "%d bytes", length)
		require.Zero(t, m)
	}
}

func TestDamagedFile(t *testing.T) {
	const coef = `[0.1, 0]`
	for name, c := range map[string]struct{ old, replacement, says string }{
		"newer":              {`1, "family": "poisson"`, `3, "family": {"new": 1}`, "format version 3, which is newer"},
		"no version":         {`"format_version": 1,`, ``, "not a kindred model"},
		"not an object":      {file, `[1]`, "not a kindred model"},
		"no family":          {`"family": "poisson",`, ``, "lacks"},
		"unknown family":     {`poisson`, `gamma`, "unknown family"},
		"no intercept":       {`"intercept": -2,`, ``, "lacks"},
		"no datasets":        {`"datasets"`, `"other"`, "lacks"},
		"no coefficients":    {`"coef": [0.1, 0],`, ``, "lacks coef"},
		"short coefficients": {coef, `[0.1]`, "1 coefficients for 2 features"},
		"short in a dataset": {`[0, 0]`, `[0]`, `dataset "empty"`},
		"null coefficient":   {coef, `[0.1, null]`, "null"},
		"text coefficient":   {coef, `[0.1, "NaN"]`, "damaged"},
		"empty object":       {coef, `{}`, "do not match"},
		"unmatched index":    {coef, `{"index": [0, 1], "value": [1]}`, "do not match"},
		"index too large":    {coef, `{"index": [2], "value": [1]}`, "index 2"},
		"negative index":     {coef, `{"index": [-1], "value": [1]}`, "index -1"},
		"repeated index":     {coef, `{"index": [1, 1], "value": [1, 2]}`, "index 1"},
		"null value":         {coef, `{"index": [1], "value": [null]}`, "null"},
		"rank alone":         {`"tau"`, `"shape": [1, 2], "rank": 1, "tau"`, "factors do not match"},
		"null factor":        {`"tau"`, `"shape": [1, 2], "rank": 1, "singular_values": [1], "left": [[1]], "right": [[1, null]], "tau"`, "right[0][1] is null"},
		"null index":         {coef, `{"index": [null], "value": [1]}`, "null"},
	} {
		t.Run(name, func(t *testing.T) {
			m := fullModel()
			require.ErrorContains(t, json.Unmarshal([]byte(strings.Replace(file, c.old, c.replacement, 1)), &m), c.says)
			assert.Equal(t, fullModel(), m, "a failed read changes nothing")
		})
	}
}
