package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/sparse"
)

type outcome struct {
	status         int
	stdout, stderr string
}

func kindred(ctx context.Context, line string) outcome {
	var stdout, stderr strings.Builder
	status := run(ctx, strings.Fields(line), &stdout, &stderr)
	return outcome{status, stdout.String(), stderr.String()}
}

func succeed(t *testing.T, line string) outcome {
	t.Helper()
	out := kindred(t.Context(), line)
	require.Equal(t, exitSuccess, out.status, out.stderr)
	return out
}

func fail(t *testing.T, line string, status int, says string) {
	t.Helper()
	out := kindred(t.Context(), line)
	assert.Equal(t, status, out.status, line)
	assert.Contains(t, out.stderr, says)
	assert.Empty(t, out.stdout)
}

func predictions(t *testing.T, args string) (values []float64) {
	t.Helper()
	lines := strings.Fields(succeed(t, "predict "+args).stdout)
	require.Equal(t, "prediction", lines[0])
	for _, line := range lines[1:] {
		value, err := strconv.ParseFloat(line, 64)
		require.NoError(t, err)
		values = append(values, value)
	}
	return values
}

func readModel(t *testing.T) model.Model {
	t.Helper()
	m, err := model.Open("model.json")
	require.NoError(t, err)
	return m
}

func write(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
}

const smallStudy = "simulate ho-s --seed 1 -o . --features 60 --target-rows 80 --source-rows 150 --useful 2 --harmful 1"

func TestSimulateThenFit(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, smallStudy)
	out := succeed(t, "fit target.npz source01.npz source02.npz source03.npz --truth truth.json -o model.json")
	assert.Regexp(t, `source02 +150 +[\d.]+ +[3-6]\d\.\d% +selected\nsource03 +150 +[\d.]+ +\d\.\d% +not selected, but averaged in`, out.stdout)
	assert.Contains(t, out.stdout, "the target alone")
	assert.Contains(t, out.stdout, "TPR 1.00, TNR 1.00")

	out = succeed(t, smallStudy+" --harmful 0")
	assert.Contains(t, out.stderr, "another study: source03.npz")
}

func TestCommandAgreesWithLibrary(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, smallStudy)
	out := succeed(t, `fit target.npz source01.npz source02.npz source03.npz -o model.json --quiet
		--lambda 0.05 --lambda-q 0.02 --tau inf --ridge 0.25 --no-intercept --no-standardize --tol 1e-9 --threads 1
		--dataset-weight target=2,source03=0.5 --source-lambda-q source02=inf --penalty-factor x1=0 --penalty-factor x7=3`)
	assert.Equal(t, outcome{}, out)

	study, err := simulate.Draw(simulate.Config{Design: "ho-s", Seed: 1, Features: 60, TargetRows: 80, SourceRows: 150, Useful: 2, Harmful: 1})
	require.NoError(t, err)
	study.Target.Alpha, study.Sources[2].Alpha, study.Sources[1].LambdaQ = 2, 0.5, core.Fixed(math.Inf(1))
	factors := make([]float64, 60)
	for j := 1; j < len(factors); j++ {
		factors[j] = 1
	}
	factors[6] = 3
	want, err := sparse.Fit(t.Context(), study.Target, study.Sources, core.Options{
		Lambda: core.Fixed(0.05), LambdaQ: core.Fixed(0.02), Tau: core.Fixed(math.Inf(1)),
		Ridge: 0.25, NoIntercept: true, NoStandardize: true, Tol: 1e-9, PenaltyFactors: factors,
	})
	require.NoError(t, err)
	assert.Equal(t, want.Coef, readModel(t).Coef)
	assert.Equal(t, core.RefineNone, readModel(t).Refinement)

	fitted, err := want.Predict(study.Target.X)
	require.NoError(t, err)
	assert.Equal(t, fitted, predictions(t, "model.json target.npz"))
}

// clinics enters a new directory with a table in which both responses rise with =A1.
func clinics(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	rng := rand.New(rand.NewPCG(1, 1))
	var table strings.Builder
	table.WriteString("site,ill,visits,log_years,=A1,<b>x\n")
	for i := range 200 {
		x, years, ill := rng.NormFloat64(), 1+rng.Float64(), "no"
		if x+rng.NormFloat64() > 0 {
			ill = "yes"
		}
		fmt.Fprintf(&table, "%c,%s,%.0f,%v,%v,%v\n", 'a'+i%2, ill, 5*years*math.Exp(x/2), math.Log(years), x, rng.NormFloat64())
	}
	write(t, "clinics.csv", table.String())
}

const (
	fitClinics = "fit clinics.csv --group site --target b --lambda 0.001 --lambda-q 0.01 --tau inf -o model.json "
	fitVisits  = fitClinics + "--family poisson --response visits --offset log_years --ignore ill "
)

var asComparison = strings.NewReplacer("fit ", "compare ", "-o model.json", "")

func TestIdleFlagsGetAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, smallStudy)
	assert.Equal(t, "warning: --lambda-q and --tau had no effect, because there is no source\n"+
		"warning: --folds had no effect, because no rows were held out\n",
		succeed(t, "fit target.npz -o m -q --lambda 1 --lambda-q 1 --tau 1 --folds 3").stderr)
	assert.Contains(t, succeed(t, "fit target.npz source01.npz -o m --method pool --validate all --lambda 1").stderr, "--validate had no effect")
	assert.Empty(t, succeed(t, "fit target.npz source01.npz -o m -q --tau 1 --folds 3").stderr)
}

func TestBinomialWithLabelsAndFilling(t *testing.T) {
	clinics(t)
	out := succeed(t, fitClinics+"--family binomial --response ill --ignore visits,log_years --missing mean")
	assert.Contains(t, out.stdout, `The positive class is "yes"`)
	model := readModel(t)
	assert.Equal(t, []string{"=A1", "<b>x"}, model.Features)
	assert.Greater(t, model.Coef[0], 1.0)

	write(t, "new.csv", "<B>X;note;=a1\n0,5;hello;NA\n")
	want, err := model.Predict(mat.NewDense(1, 2, []float64{model.Preprocessing.Fill[0], 0.5}))
	require.NoError(t, err)
	assert.Equal(t, want, predictions(t, "model.json new.csv"))
	assert.Equal(t, "prediction\nNA\n", succeed(t, "predict model.json new.csv --missing drop").stdout)
}

func TestPoissonWithOffset(t *testing.T) {
	clinics(t)
	succeed(t, fitVisits)
	write(t, "new.csv", "=A1,<b>x,log_years\n2,0,1\n")
	assert.InDelta(t, math.Log(5)+2, predictions(t, "model.json new.csv --link")[0], 0.05)
	assert.InEpsilon(t, 5*math.Exp(2), predictions(t, "model.json new.csv")[0], 0.05)
}

func TestFailureLeavesTheEarlierModel(t *testing.T) {
	clinics(t)
	write(t, "model.json", "earlier")
	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	assert.Equal(t, outcome{exitFailure, "", "kindred: interrupted\n"}, kindred(cancelled, fitVisits))

	write(t, "clinics.csv", "site,ill,visits,log_years,x\na,,1,0,1\nb,,2,0,2\na,,2,0,3\nb,,-1,0,4\n")
	for line, want := range map[string]string{
		fitVisits:                              `clinics.csv, dataset "b", row 4 (line 5), column "visits": `,
		"fit absent.csv -o model.json":         "absent.csv: ",
		"fit absent.csv -o nowhere/model.json": "cannot write nowhere/model.json",
		"predict model.json clinics.csv":       "not a model file",
		"simulate ho-s --features 999999999999 --target-rows 999999999999 -o big": "GB of memory",
	} {
		fail(t, line, exitFailure, want)
	}
	files, err := filepath.Glob("*")
	require.NoError(t, err)
	assert.Equal(t, []string{"clinics.csv", "model.json"}, files)
	earlier, err := os.ReadFile("model.json")
	require.NoError(t, err)
	assert.Equal(t, "earlier", string(earlier))
}

func TestUsageErrors(t *testing.T) {
	clinics(t)
	for line, want := range map[string]string{
		"fti":                                                  "Did you mean",
		"fit -o m":                                             "give the target's file",
		"fit a.csv":                                            "name the model file",
		"fit clinics.csv -o ./clinics.csv":                     "would overwrite",
		"fit a.csv -o m --lamda 1":                             "unknown flag",
		"fit a.csv -o m --lambda -1":                           "at least 0",
		"fit a.csv -o m --tau nan":                             "at least 0",
		"fit a.csv -o m --family gamma":                        "gamma",
		"fit a.csv -o m --refine much":                         "fine-tune",
		"fit a.csv -o m --folds 1":                             "at least 2",
		"fit a.csv -o m --group site":                          "go together",
		"fit a.csv -o m --dataset-weight a=0":                  "above 0",
		"fit a.csv -o m --penalty-factor a":                    "NAME=X",
		"fit a.csv -o m --shape 24":                            "as in 24x6",
		"fit a.csv -o m --shape 0x6":                           "as in 24x6",
		"fit a.csv -o m --shape 99999x99999":                   "the limit",
		"simulate ho-s -o d --shape 2x2":                       "no shape",
		"simulate trace-logit -o d --features 4":               "shape instead",
		"fit a.csv -o m --method lasso":                        "trans-lasso",
		"fit a.csv -o m --method pool --tau 1 --lambda-q 1":    "--method pool does not take --tau, --lambda-q",
		"fit a.csv -o m --method pool --source-lambda-q a=1":   "does not take --source-lambda-q",
		"fit a.csv -o m --method detect --refine reweight":     "does not take --refine reweight",
		"fit a.csv -o m --validate all":                        "--method tn does not take --validate all",
		"fit a.csv -o m --validate some":                       "target, all",
		"fit a.csv -o m --solver newton":                       "auto, admm",
		"fit a.csv -o m --intervals 95":                        "below 1",
		"fit a.csv -o m --intervals 0.9 --shape 2x2":           "do not go with --shape",
		"compare a.csv --ridge 0.5 --shape 2x2":                "do not go with --shape",
		"compare a.csv --method pool,lasso":                    "trans-lasso",
		"compare a.csv --method target --validate all":         "--validate all",
		"compare a.csv clinics.csv --test ./clinics.csv":       "also given as a dataset",
		"predict model.json":                                   "needs a file",
		"simulate nope -o d":                                   "ho-s",
		"fit a.csv -o clinics.csv --feature-names clinics.csv": "would overwrite",
		"fit a.csv -o -":                                       "needs a path",
		"fit a.csv -o m --weights=":                            "--weights cannot be empty",
		"compare a.csv --test=":                                "--test cannot be empty",
		"fit a.csv -o m --method target --use a":               "does not take --use",
		"help fti":                                             "Did you mean",
		"completion csh":                                       "csh",
		"version extra":                                        "unexpected argument",
	} {
		fail(t, line, exitUsage, want)
	}
}

func TestVersion(t *testing.T) {
	assert.Contains(t, succeed(t, "version").stdout, "backend: "+blas.Backend()+"\nkernels: "+blas.Kernels())
}
