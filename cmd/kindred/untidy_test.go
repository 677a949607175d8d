package main

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/internal/dev/testkit"
)

// writeColumns writes a table whose header is the given start and then the features, named f0, f1 and so on.
func writeColumns(t *testing.T, path, start string, features []int, rows int, row func(i int) (cells string, x []float64)) {
	t.Helper()
	text := []byte(start)
	for _, j := range features {
		text = fmt.Appendf(text, ",f%d", j)
	}
	for i := range rows {
		cells, x := row(i)
		text = append(text, "\n"+cells...)
		for _, j := range features {
			text = fmt.Appendf(text, ",%.3f", x[j])
		}
	}
	write(t, path, string(text)+"\n")
}

func normals(rng *rand.Rand, n int) []float64 {
	values := make([]float64, n)
	for j := range values {
		values[j] = rng.NormFloat64()
	}
	return values
}

func upTo(n int) (all []int) {
	for j := range n {
		all = append(all, j)
	}
	return all
}

// unevenErrors fits a study in which each of four sources lacks a sixth of the features, true ones
// among them. It returns the coefficients' ℓ2 error for the target alone, for shared and for target.
func unevenErrors(t *testing.T, seed uint64, features, targetRows, sourceRows int) (errs []float64) {
	t.Helper()
	rng, truth := testkit.Rand(seed), make([]float64, features)
	floats.AddConst(0.5, truth[:12])
	row := func(int) (string, []float64) {
		x := normals(rng, features)
		return fmt.Sprint(floats.Dot(x, truth) + rng.NormFloat64()), x
	}
	writeColumns(t, "t.csv", "y", upTo(features), targetRows, row)
	for k := range 4 {
		writeColumns(t, fmt.Sprintf("s%d.csv", k), "y", slices.DeleteFunc(upTo(features), func(j int) bool { return j%6 == k }), sourceRows, row)
	}
	const sources = "s0.csv s1.csv s2.csv s3.csv --match-features "
	for _, args := range []string{"", sources + "shared", sources + "target"} {
		assert.Empty(t, succeed(t, "fit -q -o model.json t.csv "+args).stderr)
		m, coef := readModel(t), make([]float64, features)
		for at, name := range m.Features {
			j, err := strconv.Atoi(name[1:])
			require.NoError(t, err)
			coef[j] = m.Coef[at]
		}
		errs = append(errs, floats.Distance(coef, truth, 2))
	}
	return errs
}

func TestSourcesThatLackFeaturesStillHelp(t *testing.T) {
	t.Chdir(t.TempDir())
	errs := unevenErrors(t, 1, 60, 60, 150)
	assert.Less(t, errs[2], 0.5*errs[0], "against the target alone")
	assert.Less(t, errs[2], 0.5*errs[1], "against shared")

	const fit = "fit t.csv s0.csv -o model.json --lambda 0.3 --lambda-q 0.1 --tau inf --match-features "
	assert.Contains(t, succeed(t, fit+"shared").stdout, "dropped, as a source lacks them, 10: f0, f6, f12, f18, f24, ...")
	assert.Contains(t, succeed(t, fit+"target").stdout, "s0 lacks 10: f0, f6,")
	assert.Contains(t, succeed(t, fit+"target --json").stdout, `"feature": "f54"`)
	fail(t, fit+"all", exitFailure, "--match-features")

	m := readModel(t)
	used := slices.DeleteFunc(upTo(60), func(j int) bool { return m.Coef[j] == 0 })
	require.Less(t, len(used), 30)
	writeColumns(t, "new.csv", "note", used, 1, func(int) (string, []float64) { return "a", slices.Repeat([]float64{1}, 60) })
	assert.InDelta(t, m.Intercept+floats.Sum(m.Coef), predictions(t, "model.json new.csv")[0], 1e-12)
}

type scored struct {
	Loss   float64
	StdErr float64 `json:"std_err"`
}

// reported returns the held-out loss of a fit, or the first of a comparison.
func reported(t *testing.T, line string) scored {
	t.Helper()
	var out struct {
		HeldOut scored `json:"held_out"`
		Methods []scored
	}
	require.NoError(t, json.Unmarshal([]byte(succeed(t, line+" --json").stdout), &out))
	return append(out.Methods, out.HeldOut)[0]
}

// writeVisits writes 30 people's 8 nearly equal visits, whose response is noise for each person. It returns the responses' variance.
func writeVisits(t *testing.T, path string, seed uint64) float64 {
	t.Helper()
	const people, features = 30, 40
	rng := testkit.Rand(seed)
	y, x := normals(rng, people), normals(rng, people*features)
	writeColumns(t, path, "y,person", upTo(features), 8*people, func(i int) (string, []float64) {
		p := i % people
		return fmt.Sprintf("%v,p%d-%d", y[p], seed, p), floats.AddScaledTo(make([]float64, features), x[p*features:(p+1)*features], 0.05, normals(rng, features))
	})
	return stat.PopVariance(y, nil)
}

func TestVisitsKeptTogetherShowNoSignal(t *testing.T) {
	t.Chdir(t.TempDir())
	variance := writeVisits(t, "visits.csv", 1)
	for _, command := range []string{"fit visits.csv -o model.json", "compare visits.csv --method tn --refine none --folds 3"} {
		assert.Less(t, reported(t, command+" --ignore person").Loss, 0.2*variance, command)
		assert.Greater(t, reported(t, command+" --keep-together person").Loss, 0.8*variance, command)
	}

	// Eight equal visits tell no more than one, so the standard error is √((240−1)/(30−1)) times that over rows.
	writeVisits(t, "test.csv", 2)
	const null = "compare visits.csv --method tn --refine none --lambda 100 --test test.csv "
	rows, people := reported(t, null+"--ignore person"), reported(t, null+"--keep-together person")
	assert.InDelta(t, rows.Loss, people.Loss, 1e-12)
	assert.InEpsilon(t, math.Sqrt(239.0/29)*rows.StdErr, people.StdErr, 1e-9)
}

func TestCompareInTimeOrderTrainsOnEarlierRows(t *testing.T) {
	t.Chdir(t.TempDir())
	days := []int{7, 2, 5, 8, 1, 4, 6, 3}
	writeColumns(t, "days.csv", "y,day", upTo(1), len(days), func(i int) (string, []float64) {
		return fmt.Sprintf("%d,2024-01-%02d", days[i], days[i]), []float64{float64(i % 2)}
	})
	// Days 5 and 6 are predicted by the mean of days 1 to 4, and days 7 and 8 by that of 1 to 6.
	got := reported(t, "compare days.csv --time-order day --method tn --refine none --lambda 100 --folds 2")
	assert.InDelta(t, (2.5*2.5+3.5*3.5+3.5*3.5+4.5*4.5)/4, got.Loss, 1e-9)
}

func TestProportionsGiveTheModelOfTheirTrials(t *testing.T) {
	t.Chdir(t.TempDir())
	rng := testkit.Rand(1)
	for _, name := range []string{"t", "s"} {
		shares, trials := []string{"y,n,a,b"}, []string{"y,a,b"}
		for range 25 {
			x, n, successes := normals(rng, 2), 1+rng.IntN(9), 0
			for range n {
				y := 0
				if rng.Float64() < 1/(1+math.Exp(-x[0])) {
					y = 1
				}
				successes, trials = successes+y, append(trials, fmt.Sprint(y, ",", x[0], ",", x[1]))
			}
			shares = append(shares, fmt.Sprint(float64(successes)/float64(n), ",", n, ",", x[0], ",", x[1]))
		}
		write(t, name+".csv", strings.Join(shares, "\n"))
		write(t, name+"-trials.csv", strings.Join(trials, "\n"))
	}
	const fit = "fit --family binomial --lambda 0.02 --lambda-q 0.01 --tau inf -o model.json "
	area := regexp.MustCompile(`AUC [\d.]+`)
	score := func(test string) string {
		succeed(t, "report model.json -o report.html --test "+test)
		page, err := os.ReadFile("report.html")
		require.NoError(t, err)
		return string(area.Find(page))
	}
	succeed(t, fit+"t-trials.csv s-trials.csv")
	want, wantArea := predictions(t, "model.json s.csv"), score("s-trials.csv")
	assert.Contains(t, succeed(t, fit+"t.csv s.csv --weights n").stdout, "share of successes")
	assert.InDeltaSlice(t, want, predictions(t, "model.json s.csv"), 1e-8)
	require.NotEmpty(t, wantArea)
	assert.Equal(t, wantArea, score("s.csv"))

	assert.Positive(t, reported(t, "compare t.csv s.csv --family binomial --weights n --method pool --refine none --folds 2").Loss)
	fail(t, fit+"t.csv s.csv", exitFailure, "--weights")
}

func TestCopiesAreFoundInASourceThatLacksFeatures(t *testing.T) {
	t.Chdir(t.TempDir())
	row := func(i int) (string, []float64) {
		x := normals(testkit.Rand(uint64(i)), 7)
		return fmt.Sprint(x[6]), x
	}
	writeColumns(t, "t.csv", "y", upTo(6), 20, row)
	writeColumns(t, "s.csv", "y", []int{0, 2, 4}, 50, row)
	out := succeed(t, "fit t.csv s.csv --match-features target --lambda 0.1 --lambda-q 0.1 --tau inf -o model.json")
	assert.Contains(t, out.stderr, "the first of 20 copies of the target's rows")
}
