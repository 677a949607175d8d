package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func coefficientTable(t *testing.T, flags string) [][]string {
	t.Helper()
	table, err := csv.NewReader(strings.NewReader(succeed(t, "coef model.json "+flags).stdout)).ReadAll()
	require.NoError(t, err)
	return table
}

func TestCoef(t *testing.T) {
	clinics(t)
	succeed(t, fitVisits+"--intervals 0.9")
	model, table := readModel(t), coefficientTable(t, "")
	in := model.Intervals
	assert.Equal(t, [][]string{
		{"feature", "coefficient", "debiased", "lower", "upper"},
		{"(intercept)", fmt.Sprint(model.Intercept), "NA", "NA", "NA"},
		strings.Fields(fmt.Sprintln("'=A1", model.Coef[0], in.Estimate[0], in.Lower[0], in.Upper[0])),
	}, table[:3])
	assert.Equal(t, "<b>x", table[3][0])

	succeed(t, fitVisits+"--shape 1x2")
	assert.Equal(t, []string{"<b>x", fmt.Sprint(readModel(t).Coef[1]), "1", "2"}, coefficientTable(t, "")[3])

	succeed(t, fitVisits+"--lambda 1000")
	assert.Len(t, coefficientTable(t, ""), 4)
	assert.Len(t, coefficientTable(t, "--nonzero"), 2)
}

func TestFitAsJSON(t *testing.T) {
	clinics(t)
	var got struct {
		Tau, Intercept        float64
		Sources, Coefficients []map[string]any
		Warnings              []string
	}
	require.NoError(t, json.Unmarshal([]byte(succeed(t, fitVisits+"--json --quiet").stdout), &got))
	model := readModel(t)
	assert.Equal(t, math.MaxFloat64, got.Tau)
	assert.Equal(t, model.Intercept, got.Intercept)
	require.Len(t, got.Sources, 1)
	assert.Subset(t, got.Sources[0], map[string]any{"name": "a", "rows": 100.0, "selected": true, "distance": model.Datasets[1].Distance, "left_out": nil})
	assert.Subset(t, got.Coefficients[0], map[string]any{
		"feature": "=A1", "coefficient": model.Coef[0], "rate_ratio": math.Exp(model.Coef[0]), "per_sd": model.Coef[0] * model.StdDev[0],
	})
	assert.Equal(t, []string{}, got.Warnings)
}

func TestCompareAsJSON(t *testing.T) {
	clinics(t)
	line := asComparison.Replace(fitVisits) + "--json --method target --refine none"
	var got struct {
		Rows, Fits int
		Methods    []struct {
			Label, Method    string
			Loss, Difference float64
		}
		Selections []map[string]any
	}
	require.NoError(t, json.Unmarshal([]byte(succeed(t, line).stdout), &got))
	assert.Equal(t, []int{100, 5}, []int{got.Rows, got.Fits})
	require.Len(t, got.Methods, 2)
	assert.Equal(t, []string{"tn (default)", "tn"}, []string{got.Methods[0].Label, got.Methods[0].Method})
	assert.InDelta(t, got.Methods[1].Loss-got.Methods[0].Loss, got.Methods[1].Difference, 1e-12)
	assert.Equal(t, []map[string]any{
		{"label": "tn (default)", "source": "a", "times_selected": 5.0}, {"label": "target", "source": "a", "times_selected": 0.0},
	}, got.Selections)
}

func TestNamesCannotCommandTheTerminal(t *testing.T) {
	clinics(t)
	const name = "\x1b[2J\a\u009b"
	table, err := os.ReadFile("clinics.csv")
	require.NoError(t, err)
	write(t, "clinics.csv", strings.NewReplacer("=A1", "x"+name, "\na,", "\na"+name+",").Replace(string(table)))
	comparison := asComparison.Replace(fitVisits) + "--method pool --use a" + name
	for _, line := range []string{
		fitVisits, fitVisits + "--json", "coef model.json", comparison + "--json", fitVisits + "--use b", "coef " + name, "fit --" + name,
	} {
		out := kindred(t.Context(), line)
		assert.Contains(t, out.stdout+out.stderr, "[2J", line)
		assert.NotRegexp(t, `[\x1b\a\x{9b}]`, out.stdout+out.stderr, line)
	}
}

func TestSuggestions(t *testing.T) {
	for line, want := range map[string]string{
		"fit --lamda 1":     "Did you mean --lambda?",
		"fit --lambda_q 1":  "Did you mean --lambda-q?",
		"fit -tau=1":        "Did you mean --tau?",
		"fit --out m":       "Did you mean --output?",
		"fit --frobnicate":  "--frobnicate\nRun 'kindred fit --help'",
		"coefficients":      "Did you mean this?\n  coef\n",
		"predict --Missing": "Did you mean --missing?",
	} {
		fail(t, line, exitUsage, want)
	}
}

func TestCompletion(t *testing.T) {
	for line, want := range map[string]string{
		"fit --family b":           "binomial\n:4\n",
		"fit --method tr":          "transfusion\ntrans-lasso\n:4\n",
		"compare --method pool,ta": "pool,target\n:4\n",
		"predict --missing d":      "drop\n:4\n",
		"fit --lambda 0":           ":4\n",
		"fit -o m":                 ":0\n",
		"simulate trace-lo":        "trace-logit\n:4\n",
	} {
		assert.Equal(t, want, succeed(t, "__complete "+line).stdout, line)
	}
}

func TestEveryCommandHasAnExample(t *testing.T) {
	for name := range strings.FieldsSeq("fit compare predict coef report simulate version") {
		assert.Regexp(t, `Examples:\n(  .*\n)*  kindred `+name, succeed(t, name+" --help").stdout)
	}
}
