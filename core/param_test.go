package core_test

import (
	"encoding/gob"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

func TestOptionsSurviveJSON(t *testing.T) {
	for _, want := range []core.Options{
		{},
		{Use: []string{}, Lambda: core.Fixed(0), Tau: core.Fixed(math.MaxFloat64)},
		{
			Family: glm.Poisson, Method: core.MethodPool, Use: []string{"a"}, Refine: core.RefineNone, Intervals: 0.9,
			Lambda: core.Fixed(1.0 / 3), LambdaQ: core.Fixed(math.Inf(1)), ValidateAllRows: true, Solver: core.SolverADMM,
			NoIntercept: true, NoStandardize: true, PenaltyFactors: []float64{0, 2}, Ridge: 0.1, Features: []string{"u", "v"},
			Tol: 1e-7, MaxIter: 9, Folds: 3, Seed: math.MaxUint64, Threads: 2,
		},
	} {
		sent := want
		sent.Progress = func(core.Progress) {}
		data, err := json.Marshal(sent)
		require.NoError(t, err)
		got := core.Options{Tau: core.Fixed(7), Use: []string{"stale"}}
		require.NoError(t, json.Unmarshal(data, &got))
		assert.Equal(t, want, got)
	}
}

func TestParamAsText(t *testing.T) {
	params := []core.Param{{}, core.Fixed(0.3), core.Fixed(math.Inf(1))}
	data, err := json.Marshal(params)
	require.NoError(t, err)
	assert.JSONEq(t, `[null, 0.3, "+Inf"]`, string(data))
	assert.Equal(t, "[tuned 0.3 +Inf]", fmt.Sprint(params))

	p := core.Fixed(1)
	for _, bad := range []string{`true`, `"much"`, `""`, `[]`, `{"value": 1}`, `1e999`} {
		require.ErrorContains(t, json.Unmarshal([]byte(bad), &p), "not "+bad)
	}
	require.NoError(t, json.Unmarshal([]byte(`{ }`), &p))
	assert.Equal(t, core.Param{}, p)
}

// gob reads an empty Use, which allows no source, as a nil one, which allows all.
func TestGobRefusesOptions(t *testing.T) {
	assert.Error(t, gob.NewEncoder(io.Discard).Encode(core.Options{Use: []string{}}))
}
