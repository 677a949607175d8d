package main

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
)

const smallFiles = " target.npz source01.npz source02.npz source03.npz "

func TestMethodFlagsReachTheLibrary(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, smallStudy)
	study, err := prepare.Read(t.Context(), prepare.Spec{Paths: strings.Fields(smallFiles), Columns: prepare.Columns{Response: "y"}})
	require.NoError(t, err)
	for flags, options := range map[string]core.Options{
		"--method pool --use SOURCE02,source01 --validate all": {Method: core.MethodPool, Use: []string{"source02", "source01"}, ValidateAllRows: true},
		"--method transfusion --solver admm --lambda 0.1 --lambda-q 0.05": {
			Method: core.MethodTransFusion, Solver: core.SolverADMM, Lambda: core.Fixed(0.1), LambdaQ: core.Fixed(0.05),
		},
		"--intervals 0.9 --validate target": {Intervals: 0.9},
	} {
		out := succeed(t, "fit -o model.json"+smallFiles+flags)
		want, err := estimate.FitPrepared(t.Context(), study, options)
		require.NoError(t, err)
		got := readModel(t)
		got.Metadata = nil
		assert.Equal(t, want, got.Model, flags)
		assert.Regexp(t, "Method: +"+string(want.Method), out.stdout)
		assert.Equal(t, options.Intervals > 0, strings.Contains(out.stdout, "90% interval"))
	}
	fail(t, "fit -o m --use sourc02"+smallFiles, exitFailure, `--use: no source is named "sourc02" (nearest: "source02"`)
}

func TestCompareInFolds(t *testing.T) {
	clinics(t)
	const line = "compare clinics.csv --group site --target b --family binomial --response ill --ignore visits,log_years --folds 3 -q --tau inf"
	out := succeed(t, line)
	assert.Empty(t, out.stderr)
	assert.Contains(t, out.stdout, "mean deviance on 100 rows of the target, in 3 folds")
	for _, method := range core.Methods() {
		assert.Regexp(t, `\n`+string(method)+` [a-z -]+[\d.]+ ± [\d.]+ +[-+]\S+ ± \S+ +[\d.]+ +(all|none|a \(\d/3\))\n`, out.stdout)
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, outcome{exitFailure, "", "kindred: interrupted\n"}, kindred(cancelled, line))
	write(t, "bad.csv", "y,x\n1,1\n2,2\n-1,3\n")
	fail(t, "compare bad.csv --family poisson", exitFailure, `bad.csv, row 3 (line 4), column "y"`)
	fail(t, "compare clinics.csv --response visits --ignore site,ill --test bad.csv", exitFailure, "bad.csv: ")
}

func TestCompareOnATestFileAgreesWithFitAndPredict(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "simulate trace-linear --shape 4x3 --useful 2 --harmful 0 --target-rows 100 --source-rows 100 -o .")
	succeed(t, "fit target.npz source01.npz --method pool --refine fine-tune -o model.json")
	test, err := prepare.Read(t.Context(), prepare.Spec{Paths: []string{"source02.npz"}, Columns: prepare.Columns{Response: "y"}})
	require.NoError(t, err)
	var squares float64
	for i, mean := range predictions(t, "model.json source02.npz") {
		squares += (test.Target.Y[i] - mean) * (test.Target.Y[i] - mean)
	}
	out := succeed(t, "compare target.npz source01.npz --test source02.npz --method pool")
	assert.Contains(t, out.stdout, "mean squared error on 100 test rows")
	assert.Regexp(t, fmt.Sprintf(`\ntn \(default\) .*\npool .*\npool fine-tuned +%.4g ± .* all\n$`, squares/100), out.stdout)
}
