package main

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const reportOnTest = "report model.json -o report.html --test test.csv "

func reportOf(t *testing.T, line string) string {
	t.Helper()
	succeed(t, line)
	page, err := os.ReadFile("report.html")
	require.NoError(t, err)
	return string(page)
}

func TestReportReadsClassesAsTheFitDid(t *testing.T) {
	clinics(t)
	succeed(t, fitClinics+"--family binomial --response ill --ignore visits,log_years --positive no")
	write(t, "test.csv", "site,ill,=A1,<b>x\nb,YES,2,0\nb,No,-2,0\na,no,3,0\nb,NA,0,0\n")
	page := reportOf(t, reportOnTest+"--missing drop")
	assert.Regexp(t, `2 rows of test.csv: .* AUC 1.000`, page)
	assert.Contains(t, page, "left out 1 of 3 rows for missing values")
	assert.NotContains(t, page, "<b>")

	fail(t, reportOnTest, exitFailure, `test.csv, row 4 (line 5), column "ill": 1 missing value`)
	fail(t, reportOnTest+"--response site", exitFailure, `"site" cannot serve twice`)
	fail(t, reportOnTest+"--response sick", exitFailure, "--response")
	fail(t, reportOnTest+"--group place", exitFailure, "check --group")
	after, err := os.ReadFile("report.html")
	require.NoError(t, err)
	assert.Equal(t, page, string(after))
}

func TestReportScoresATestFileAsCompareDoes(t *testing.T) {
	clinics(t)
	const flags = "--response log_years --weights visits --ignore ill --missing drop "
	succeed(t, fitClinics+flags)
	write(t, "test.csv", "site,log_years,visits,=A1,<b>x\nb,1,1,0,0\n b ,2,5,1,0\nb,9,0,0,1\nb,9,NA,0,1\na,9,1,0,0\n")
	comparison := succeed(t, asComparison.Replace(fitClinics)+flags+"--test test.csv --method tn").stdout
	loss := regexp.MustCompile(`\(default\) +(\S+ ± \S+)`).FindStringSubmatch(comparison)[1]
	assert.Contains(t, reportOf(t, reportOnTest), "2 rows of test.csv: weighted mean squared error "+loss)

	write(t, "test.csv", "log_years,visits,=A1,<b>x\n1,-1,0,0\n")
	fail(t, reportOnTest, exitFailure, `column "visits": a weight cannot be negative`)
	write(t, "test.csv", "log_years,=A1,<b>x\n1,0,0\n")
	assert.Contains(t, succeed(t, reportOnTest).stderr, `no column "visits", so its rows count equally`)
}

func TestReportReadsStandardInput(t *testing.T) {
	clinics(t)
	succeed(t, fitClinics+"--response log_years --weights visits --ignore ill")
	pipeIn(t, "site,log_years,visits,=A1,<b>x\nb,1,1,0,0\nb,2,5,1,0\na,9,1,0,0\n")
	assert.Contains(t, reportOf(t, "report model.json -o report.html --test -"), "2 rows of standard input: weighted")
}

func TestReportOnCounts(t *testing.T) {
	clinics(t)
	succeed(t, fitVisits+"--lambda 1000 --no-intercept")
	write(t, "test.csv", "visits;log_years;=A1;<b>x\n0,0;0;0,5;0\n1;0;0;0\n") // both means are 1, so the deviances are 2 and 0
	assert.Contains(t, reportOf(t, reportOnTest), "mean deviance 1 ± 1.")
	for cell, want := range map[string]string{"-1": `row 1 (line 2), column "visits"`, "many": `"many" is not a number`} {
		write(t, "test.csv", "visits,log_years,=A1,<b>x\n"+cell+",0,0,0\n")
		fail(t, reportOnTest, exitFailure, want)
	}
}

func TestReportOnMatrices(t *testing.T) {
	t.Chdir(t.TempDir())
	succeed(t, "simulate trace-logit -o . --shape 7x6 --target-rows 200 --useful 0 --harmful 0")
	succeed(t, "fit target.npz --family binomial --lambda 0.01 -o model.json")
	assert.Regexp(t, `(?s)200 rows of.*ROC curve.*Coefficient matrix.*Singular values`, reportOf(t, "report model.json -o report.html --test target.npz"))

	fail(t, "report model.json", exitUsage, "name the HTML file")
	fail(t, "report model.json -o ./model.json", exitUsage, "would overwrite")
	fail(t, "report model.json -o r.html --group site", exitUsage, "need --test")
}

func TestReportTakesThreadsWithoutATestFile(t *testing.T) {
	clinics(t)
	succeed(t, fitClinics+"--family binomial --response ill --ignore visits,log_years")
	assert.Equal(t, reportOf(t, "report model.json -o report.html"), reportOf(t, "report model.json -o report.html --threads 1"))
}
