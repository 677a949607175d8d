package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	asCox     = " --family cox --response days --event died --ignore kind "
	asClasses = " --family multinomial --response kind --ignore days,died "
	patients  = 60
)

// patient is a row of a cohort, as its file spells it.
type patient struct{ days, died, kind string }

// writeCohort writes rows in which a raises the hazard and sets the class, and b is noise. edit may change each row.
func writeCohort(t *testing.T, path string, seed uint64, edit func(i int, p *patient)) {
	t.Helper()
	rng, text := rand.New(rand.NewPCG(seed, 1)), "a,b,days,died,kind\n"
	for i := range patients {
		a := rng.NormFloat64()
		p := patient{fmt.Sprint(math.Ceil(300 * rng.ExpFloat64() * math.Exp(-a))), fmt.Sprint(min(i%4, 1)), "mid"}
		if score := a + 0.3*rng.NormFloat64(); math.Abs(score) > 0.45 {
			p.kind = map[bool]string{true: "high", false: "low"}[score > 0]
		}
		if edit != nil {
			edit(i, &p)
		}
		text += fmt.Sprintf("%.3f,%.3f,%s,%s,%s\n", a, rng.NormFloat64(), p.days, p.died, p.kind)
	}
	write(t, path, text)
}

// inCohorts moves to a folder that has a target, a source and test rows.
func inCohorts(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	for seed, name := range []string{"ours.csv", "theirs.csv", "test.csv"} {
		writeCohort(t, name, uint64(seed), nil)
	}
}

// cells runs a command that writes CSV.
func cells(t *testing.T, line string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(succeed(t, line).stdout)).ReadAll()
	require.NoError(t, err)
	return rows
}

func numbersOf(t *testing.T, cells []string) (values []float64) {
	t.Helper()
	for _, cell := range cells {
		value, err := strconv.ParseFloat(cell, 64)
		require.NoError(t, err)
		values = append(values, value)
	}
	return values
}

func TestSenselessFlagsForAFamilyAreRefusedBeforeReading(t *testing.T) {
	for flags, says := range map[string]string{
		"--family cox":                         "--family cox needs --event",
		"--event died":                         "--event needs --family cox",
		"--ties breslow":                       "--ties needs --family cox",
		asCox + "--ties exact":                 "efron, breslow",
		asCox + "--no-intercept":               "--no-intercept does not go with --family cox",
		"--family multinomial --offset o":      "--offset does not go with the multinomial family",
		"--family multinomial --positive a":    "--positive needs --family binomial or cox",
		"--family multinomial --intervals 0.9": "--intervals does not go with --family multinomial",
	} {
		fail(t, "fit absent.csv -o model.json "+flags, exitUsage, says)
	}
	fail(t, "compare absent.csv --ties efron", exitUsage, "--ties needs --family cox")
	fail(t, "predict absent.json absent.csv --link --times 1", exitUsage, "--link does not go with --times")
	fail(t, "predict absent.json absent.csv --times 1,-2", exitUsage, "at least 0")
	fail(t, "predict absent.json absent.csv --times 1,1.0", exitUsage, "1 is given twice")
	fail(t, "simulate ho-s -o study --family poisson", exitUsage, "cox, multinomial")
}

func TestCoxFromFitToReport(t *testing.T) {
	inCohorts(t)
	out := succeed(t, "fit ours.csv theirs.csv --intervals 0.9 --ties breslow -o model.json"+asCox)
	assert.NotContains(t, out.stderr, "warning")
	assert.Contains(t, out.stdout, `In column died, "1" is an event and "0" is censored; ties: breslow`)
	assert.Regexp(t, `(?s)Held-out concordance: +0\.[67].*Hazard ratio +Debiased ratio +Its 90% interval +Per SD +Ratio per SD\na `, out.stdout)
	m := readModel(t)

	coef := cells(t, "coef model.json")
	assert.Equal(t, "feature coefficient hazard_ratio debiased lower upper hazard_ratio_debiased hazard_ratio_lower hazard_ratio_upper", strings.Join(coef[0], " "))
	beta, in := m.Coef[0], m.Intervals
	assert.Equal(t, []float64{
		beta, math.Exp(beta), in.Estimate[0], in.Lower[0], in.Upper[0], math.Exp(in.Estimate[0]), math.Exp(in.Lower[0]), math.Exp(in.Upper[0]),
	}, numbersOf(t, coef[1][1:]))

	write(t, "new.csv", "a,b\n0,0\n1,0\nNA,0\n")
	assert.Equal(t, [][]string{{"prediction"}, {"1"}, {fmt.Sprint(math.Exp(beta))}, {"NA"}}, cells(t, "predict model.json new.csv --missing drop"))
	survival := cells(t, "predict model.json new.csv --missing drop --times 365,0")
	assert.Equal(t, [][]string{{"survival_365", "survival_0"}, {"NA", "NA"}}, [][]string{survival[0], survival[3]})
	assert.InDeltaSlice(t, []float64{math.Pow(numbersOf(t, survival[1])[0], math.Exp(beta)), 1}, numbersOf(t, survival[2]), 1e-12)
	assert.Empty(t, succeed(t, "predict model.json test.csv --times 365").stderr)
	assert.Contains(t, succeed(t, "predict model.json test.csv --times 365,1e6").stderr, "the survival given for 1000000 is that at its end")

	write(t, "far.csv", "a,b\n0,0\n1e4,0\n")
	fail(t, "predict model.json far.csv", exitFailure, "far.csv, row 2 (line 3): the relative risk")
	assert.Equal(t, []float64{0, 1e4 * beta}, predictions(t, "model.json far.csv --link"))

	page := reportOf(t, reportOnTest)
	assert.Equal(t, 2, strings.Count(page, `aria-label="Kaplan–Meier curves`))
	assert.Regexp(t, `60 rows of test.csv: mean partial-likelihood deviance [\d.]+ ± [\d.]+, concordance 0\.[67]`, page)
	assert.NotContains(t, page, "Intercept")
}

func TestMultinomialFromFitToReport(t *testing.T) {
	inCohorts(t)
	writeCohort(t, "theirs.csv", 1, func(_ int, p *patient) { p.kind = strings.Replace(p.kind, "mid", "low", 1) })
	out := succeed(t, "fit ours.csv theirs.csv -o model.json"+asClasses)
	assert.NotContains(t, out.stderr, "warning")
	assert.Regexp(t, `(?s)The 3 classes are "high", "low", "mid".*Held-out accuracy: +0\.[678].*Largest coefficients of class mid`, out.stdout)
	m := readModel(t)

	coef := cells(t, "coef model.json")
	require.Len(t, coef, 1+3*3)
	assert.Equal(t, []string{"class", "feature", "coefficient"}, coef[0])
	assert.Equal(t, []string{"low", "a", fmt.Sprint(m.Classes[1].Coef[0])}, coef[5])

	write(t, "new.csv", "a,b,kind\n3,0,other\n-3,0,other\n0,0,other\nNA,0,other\n")
	rows, links := cells(t, "predict model.json new.csv --missing drop"), cells(t, "predict model.json new.csv --missing drop --link")
	assert.Equal(t, []string{"prediction", "probability_high", "probability_low", "probability_mid"}, rows[0])
	assert.Equal(t, []string{"prediction", "link_high", "link_low", "link_mid"}, links[0])
	for i, class := range []string{"high", "low", "mid"} {
		p, eta := numbersOf(t, rows[i+1][1:]), numbersOf(t, links[i+1][1:])
		assert.Equal(t, class, rows[i+1][0])
		assert.InDelta(t, 1, p[0]+p[1]+p[2], 1e-12)
		assert.InDelta(t, eta[0]-eta[2], math.Log(p[0]/p[2]), 1e-9)
	}
	assert.Equal(t, []string{"NA", "NA", "NA", "NA"}, rows[4])
	fail(t, "predict model.json test.csv --times 1", exitFailure, "--times is for a cox model")
	fail(t, "predict model.json test.csv --offset b", exitFailure, "--offset does not go")
	fail(t, reportOnTest+"--event died", exitFailure, "--event is for a cox model")

	writeCohort(t, "test.csv", 2, func(i int, p *patient) { p.kind = map[bool]string{true: "new", false: p.kind}[i == 4] })
	for _, line := range []string{"report model.json -o report.html", "compare ours.csv --method target" + asClasses} {
		fail(t, line+" --test test.csv", exitFailure, `test.csv, row 5 (line 6), column "kind": no class is named "new"`)
	}
	page := reportOf(t, reportOnTest+"--missing drop")
	assert.Contains(t, page, "the scores leave out 1 row with a class that the fit did not see")
	assert.Regexp(t, `59 rows of test.csv: mean deviance [\d.]+ ± [\d.]+, accuracy 0\.[678]`, page)
	assert.Equal(t, 2, strings.Count(page, "<th>Observed</th><th>high</th><th>low</th><th>mid</th>"))
}

func TestClassLabelsStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	labels := strings.NewReplacer("high", "<script>", "low", "=A1", "mid", "\x1b[2J")
	writeCohort(t, "ours.csv", 0, func(_ int, p *patient) { p.kind = labels.Replace(p.kind) })
	summary := succeed(t, "fit ours.csv --shape 1x2 -o model.json"+asClasses).stdout
	page, predicted := reportOf(t, "report model.json -o report.html --test ours.csv"), succeed(t, "predict model.json ours.csv").stdout
	assert.Contains(t, page, "Coefficient matrix of class &lt;script&gt;")
	assert.NotContains(t, page, "<script")
	assert.NotContains(t, summary+page+predicted+succeed(t, "coef model.json").stdout, "\x1b")
	assert.Contains(t, predicted, "\n'=A1,")
}

func TestJSONOfBothFamilies(t *testing.T) {
	inCohorts(t)
	for flags, score := range map[string]string{asCox: "concordance", asClasses: "accuracy"} {
		var fit struct {
			Intercept    *float64
			Classes      []map[string]any
			Coefficients []map[string]any
			HeldOut      map[string]any `json:"held_out"`
		}
		require.NoError(t, json.Unmarshal([]byte(succeed(t, "fit ours.csv -o model.json --json"+flags).stdout), &fit))
		assert.Nil(t, fit.Intercept)
		assert.InDelta(t, 0.75, fit.HeldOut[score], 0.15)
		if first := fit.Coefficients[0]; flags == asCox {
			assert.Equal(t, math.Exp(readModel(t).Coef[0]), first["hazard_ratio"])
		} else {
			assert.Equal(t, []any{"high", "a", "mid"}, []any{first["class"], first["feature"], fit.Classes[2]["class"]})
		}

		for _, test := range []string{"", " --test test.csv"} {
			var comparison struct{ Methods []map[string]any }
			line := "compare ours.csv theirs.csv --method target --refine none --folds 3 --json" + flags + test
			require.NoError(t, json.Unmarshal([]byte(succeed(t, line).stdout), &comparison))
			require.Len(t, comparison.Methods, 2)
			for _, method := range comparison.Methods {
				assert.InDelta(t, 0.75, method[score], 0.15)
				assert.Positive(t, method["loss"])
			}
		}
	}
}

func TestEventCodesGiveOneModel(t *testing.T) {
	inCohorts(t)
	const line = "fit ours.csv --lambda 0.01 -o model.json" + asCox
	succeed(t, line)
	want := readModel(t)
	for _, c := range []struct{ censored, event, flag, warns string }{
		{"FALSE", "TRUE", "", ""},
		{"1", "2", "", `"2" is taken to mean an event`},
		{"Alive", "Dead", "", `"Dead" is taken to mean an event`},
		{"1", "0", "--positive 0", ""},
		{"stayed", "left", "--positive left", ""},
	} {
		writeCohort(t, "ours.csv", 0, func(_ int, p *patient) { p.died = map[string]string{"0": c.censored, "1": c.event}[p.died] })
		out := succeed(t, line+c.flag)
		assert.Contains(t, out.stdout, fmt.Sprintf("%q is an event and %q is censored", c.event, c.censored))
		assert.Equal(t, c.warns != "", strings.Contains(out.stderr, "warning"), out.stderr)
		assert.Contains(t, out.stderr, c.warns)
		assert.Equal(t, want.Coef, readModel(t).Coef)
	}
	fail(t, line, exitFailure, `among "left", "stayed": name that value with --positive`)
}

func TestOddResponses(t *testing.T) {
	only := func(row int, edit func(*patient)) func(int, *patient) {
		return func(i int, p *patient) {
			if i == row {
				edit(p)
			}
		}
	}
	for name, c := range map[string]struct {
		flags  string
		edit   func(i int, p *patient)
		status int
		says   string
	}{
		"no events":          {asCox, func(_ int, p *patient) { p.died = "0" }, exitFailure, "it has no events"},
		"one event":          {asCox, func(i int, p *patient) { p.died = fmt.Sprint(1 - min(i, 1)) }, exitSuccess, "only one row with an event"},
		"all events at once": {asCox, func(_ int, p *patient) { p.days, p.died = "5", "1" }, exitFailure, "no row outlives its events"},
		"all times tied":     {asCox, func(_ int, p *patient) { p.days = "5" }, exitSuccess, "every time is 5"},
		"a time of zero":     {asCox, only(1, func(p *patient) { p.days = "0" }), exitSuccess, ""},
		"a negative time":    {asCox, only(1, func(p *patient) { p.days = "-1" }), exitFailure, `row 2 (line 3), column "days": a survival time`},
		"a missing event":    {asCox, only(1, func(p *patient) { p.died = "" }), exitFailure, `column "died": 1 missing value`},
		"a third event code": {asCox, only(1, func(p *patient) { p.died = "2" }), exitFailure, `"2" is a third value`},
		"a class of one row": {asClasses, only(1, func(p *patient) { p.kind = "rare" }), exitSuccess, `only one row of class "rare"`},
		"one class":          {asClasses, func(_ int, p *patient) { p.kind = "low" }, exitFailure, "only one class"},
		"ids as the classes": {asClasses, func(i int, p *patient) { p.kind = fmt.Sprint("id", i) }, exitFailure, "looks like an id"},
	} {
		t.Run(name, func(t *testing.T) {
			inCohorts(t)
			writeCohort(t, "ours.csv", 0, c.edit)
			out := kindred(t.Context(), "fit ours.csv theirs.csv --quiet -o model.json"+c.flags)
			require.Equal(t, c.status, out.status, out.stderr)
			assert.Contains(t, out.stderr, c.says)
			assert.Equal(t, min(len(c.says), 1), strings.Count(out.stderr, "\n"), "it is said once: %s", out.stderr)
			assert.Equal(t, c.status, kindred(t.Context(), "compare ours.csv theirs.csv --method target --refine none --folds 2"+c.flags).status)
			if c.status == exitSuccess {
				assert.NotContains(t, succeed(t, "predict model.json test.csv").stdout, "NA")
				assert.NotContains(t, reportOf(t, "report model.json -o report.html"), "NaN")
			}
		})
	}
}
