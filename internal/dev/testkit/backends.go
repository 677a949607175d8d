package testkit

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
)

// modelsVariable names the file to which the pure-Go run of a comparison writes its models.
const modelsVariable = "KINDRED_TEST_MODELS"

// CompareBackends checks that both backends give the same sources, parameters and support (or
// rank), and coefficients within 1e-8 of the largest (1e-6 for matrices).
func CompareBackends(t *testing.T, fit Fit, studies map[string]Case) {
	skipUnlessComparing(t)
	models := map[string]*core.Model{}
	for name, s := range studies {
		models[name] = fit.Must(t, s)
	}
	EachOnBothBackends(t, models, func(t *testing.T, _ string, want, got *core.Model) {
		assert.Equal(t, []float64{want.Lambda, want.LambdaQ, want.Tau}, []float64{got.Lambda, got.LambdaQ, got.Tau}, "λ, λq and τ")
		if want.Shape != (core.Shape{}) {
			assert.Equal(t, ranks(want), ranks(got), "rank")
			AssertClose(t, want, got, 1e-6)
		} else {
			assert.Equal(t, support(want), support(got), "support")
			AssertClose(t, want, got, 1e-8)
		}
	})
}

// EachOnBothBackends runs a subtest on each model and its pure-Go twin. For those it runs the
// calling test, which must be a top-level one, a second time with -tags purego.
func EachOnBothBackends(t *testing.T, models map[string]*core.Model, test func(t *testing.T, name string, openBLAS, pureGo *core.Model)) {
	skipUnlessComparing(t)
	if path := os.Getenv(modelsVariable); path != "" {
		text, err := json.Marshal(models)
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(path, text, 0o600))
		return
	}
	others := pureGoModels(t)
	for _, name := range slices.Sorted(maps.Keys(models)) {
		t.Run(name, func(t *testing.T) {
			require.NotNil(t, others[name])
			require.Equal(t, []string{"openblas", "purego"}, []string{models[name].Backend, others[name].Backend})
			test(t, name, models[name], others[name])
		})
	}
}

func skipUnlessComparing(t *testing.T) {
	if os.Getenv(modelsVariable) == "" && blas.Backend() == "purego" {
		t.Skip("this build has no OpenBLAS to compare with")
	}
}

func pureGoModels(t *testing.T) map[string]*core.Model {
	path := filepath.Join(t.TempDir(), "models.json")
	cmd := exec.CommandContext(t.Context(), "go", "test", "-tags=purego", "-vet=off", "-count=1", fmt.Sprint("-short=", testing.Short()), "-run=^"+t.Name()+"$", ".")
	cmd.Env = append(os.Environ(), modelsVariable+"="+path)
	output, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", output)
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var models map[string]*core.Model
	require.NoError(t, json.Unmarshal(text, &models))
	return models
}

func ranks(m *core.Model) []int {
	ranks := []int{m.Factors.Rank()}
	for _, class := range m.Classes {
		ranks = append(ranks, class.Factors.Rank())
	}
	return ranks
}

func support(m *core.Model) []int {
	coef, _ := Final(m)
	var nonZero []int
	for j, c := range coef {
		if c != 0 {
			nonZero = append(nonZero, j)
		}
	}
	return nonZero
}
