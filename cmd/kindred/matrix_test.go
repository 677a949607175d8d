package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/lowrank"
)

func TestMatricesAgreeWithLibrary(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "simulate trace-logit --shape 4x3 --useful 1 --harmful 0 -o .")
	out := succeed(t, "fit target.npz source01.npz --family binomial --lambda 0.02 --lambda-q 0.01 --tau inf -o model.json")
	assert.Empty(t, out.stderr)
	assert.Contains(t, out.stdout, "400 rows, 4x3 matrices")
	assert.Regexp(t, `Rank: +3, with singular values( [\d.]+){3}\n`, out.stdout)

	shape := core.Shape{Rows: 4, Cols: 3}
	study, err := simulate.Draw(simulate.Config{Design: "trace-logit", Shape: shape, Useful: 1, Harmful: simulate.None})
	require.NoError(t, err)
	want, err := lowrank.Fit(t.Context(), study.Target, study.Sources, shape, core.Options{
		Family: glm.Binomial, Lambda: core.Fixed(0.02), LambdaQ: core.Fixed(0.01), Tau: core.Fixed(1e9),
	})
	require.NoError(t, err)
	assert.Equal(t, want.Factors, readModel(t).Factors)
	assert.NotContains(t, string(readModel(t).Metadata["input"]), "shape")
	fitted, err := want.Predict(study.Target.X)
	require.NoError(t, err)
	assert.Equal(t, fitted, predictions(t, "model.json target.npz"))
}

func TestShapeFlag(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "y,a,b,c,d\n1,1,0,2,1\n2,0,1,1,3\n4,2,2,0,1\n")
	write(t, "t.svm", "1 1:1\n2 2:1\n4 3:1\n")
	for _, file := range []string{"t.csv", "t.svm"} {
		succeed(t, "fit "+file+" --shape 2x2 --lambda 0.1 -o model.json")
		assert.Equal(t, core.Shape{Rows: 2, Cols: 2}, readModel(t).Shape)
		assert.Len(t, predictions(t, "model.json "+file), 3)
		require.NoError(t, os.Remove("model.json"))
	}

	succeed(t, "simulate trace-linear --shape 2x3 -o wide")
	succeed(t, "simulate trace-linear --shape 3x2 -o tall")
	succeed(t, "fit wide/target.npz --shape 2x3 --lambda 0.1 -o model.json")
	for line, want := range map[string]string{
		"fit t.csv --shape 2x3 -o m":               "t.csv: the shape 2x3 has 6 entries, but there are 4 features\n",
		"fit t.csv --shape 1x3 -o m":               "3 entries, but there are 4 features; leave out",
		"fit t.svm --shape 1x2 -o m":               "2 entries, but there are 3 features\n",
		"fit wide/target.npz --shape 3x2 -o m":     "its matrices are 2x3, but --shape has 3x2",
		"fit wide/target.npz --ridge 0.5 -o m":     "ridge",
		"fit wide/target.npz --intervals 0.9 -o m": "intervals",
		"predict model.json tall/target.npz":       "its matrices are 3x2, but the model has 2x3",
	} {
		fail(t, line, exitFailure, want)
	}
}
