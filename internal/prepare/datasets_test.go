package prepare

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

func TestColumnsMatchByName(t *testing.T) {
	study := mustRead(t, Spec{Ignore: []string{"id"}},
		"t.csv", "y,age,t,T\n0,1,2,3\n",
		"s.csv", "T,ID,AGE,t,Y\n6,ann,4,5,9\n")
	assert.Equal(t, []string{"age", "t", "T"}, study.Features)
	assert.Equal(t, "s", study.Sources[0].Name)
	assert.Equal(t, [][]float64{{4, 5, 6}}, rowsOf(study.Sources[0].X))
	assert.Equal(t, []float64{9}, study.Sources[0].Y)
}

func TestNamesThatDoNotMatch(t *testing.T) {
	const table = "y,site,height\n1,2,3\n"
	for _, c := range []struct {
		spec         Spec
		source, want string
	}{
		{Spec{}, "y,site,heigth\n1,2,3\n", `s.csv: no column is named "height" (nearest: "heigth"); it is a feature in t.csv`},
		{Spec{}, "y,site,height,age\n1,2,3,4\n", `s.csv: t.csv lacks this file's "age"`},
		{Spec{Columns: Columns{Response: "heihgt"}}, table, `t.csv: no column is named "heihgt" (nearest: "height"`},
		{Spec{Ignore: []string{"sit"}}, table, `--ignore: no column is named "sit" (nearest: "site"`},
		{Spec{Columns: Columns{Weights: "y"}}, table, `column "y" cannot serve twice; check --weights`},
	} {
		_, err := read(t, c.spec, "t.csv", table, "s.csv", c.source)
		require.ErrorContains(t, err, c.want)
	}
}

const sites = "site,count,w,a\nBergen,1,1,10\nOslo,2,1,20\n\nBergen,3,2,30\nOslo,4,3,40\nNA,5,1,50\n"

var bySite = Spec{Columns: Columns{Group: "site", Response: "count", Weights: "w"}, Target: "oslo"}

func TestGroups(t *testing.T) {
	study := mustRead(t, bySite, "t.csv", sites)
	assert.Equal(t, []string{"Oslo", "Bergen", "NA"}, study.names())
	assert.Equal(t, [][]float64{{20}, {40}}, rowsOf(study.Target.X))
	assert.Equal(t, []float64{1, 3}, study.Sources[0].Y)
	assert.Equal(t, []float64{1, 2}, study.Sources[0].Weights)
	assert.Equal(t, []string{`in column "site", only one row has "NA": check the spelling`}, study.Warnings)

	misspelt := bySite
	misspelt.Target = "Olso"
	_, err := read(t, misspelt, "t.csv", sites)
	require.ErrorContains(t, err, `no dataset is named "Olso" (nearest: "Oslo"`)
}

func TestExplainUsesTheFilesTerms(t *testing.T) {
	study, cause := mustRead(t, bySite, "t.csv", sites), errors.New("bad")
	for column, name := range map[string]string{"y": "count", "weights": "w", "a": "a"} {
		err := study.Explain(&core.DataError{Dataset: "Bergen", Row: 2, Column: column, Err: cause})
		require.EqualError(t, err, `t.csv, dataset "Bergen", row 3 (line 5), column "`+name+`": bad`)
	}
	assert.Same(t, cause, study.Explain(cause))
}

func TestSettingsByName(t *testing.T) {
	spec := bySite
	spec.DatasetWeights, spec.SourceLambdaQ = map[string]float64{"Oslo": 2, "NA": 3}, map[string]float64{"bergen": 0}
	study := mustRead(t, spec, "t.csv", sites)
	assert.Equal(t, []float64{2, 0, 3}, []float64{study.Target.Alpha, study.Sources[0].Alpha, study.Sources[1].Alpha})
	assert.Equal(t, []core.Param{core.Fixed(0), {}}, []core.Param{study.Sources[0].LambdaQ, study.Sources[1].LambdaQ})
	spec.SourceLambdaQ = map[string]float64{"Oslo": 1}
	_, err := read(t, spec, "t.csv", sites)
	require.ErrorContains(t, err, `--source-lambda-q: no source is named "Oslo"`)

	study = mustRead(t, Spec{PenaltyFactors: map[string]float64{"x2": 0}}, "t.svm", "1 3:1\n")
	assert.Equal(t, []float64{1, 0, 1}, study.PenaltyFactors)
}

func TestAFileIsUsedOnce(t *testing.T) {
	study := mustRead(t, Spec{}, "t.csv", clean, "s.csv", clean, "s.tsv", clean, "./t.csv", clean)
	assert.Equal(t, []string{"t", "s.csv", "s.tsv"}, study.names())
	assert.Equal(t, []string{"./t.csv is given more than once, and is used only the first time"}, study.Warnings)
}

func TestMissingValues(t *testing.T) {
	files := []string{
		"t.csv", "y,a,b\n1,1,10\n2,,20\nNA,100,100\n4,3,NaN\n",
		"s.csv", "y,a,b\n5,?,60\n6,N/A,\n",
	}
	_, err := read(t, Spec{}, files...)
	require.ErrorContains(t, err, `t.csv, row 2 (line 3), column "a": the first of 6 missing values (in "a", "b", "y"); use --missing drop`)

	study := mustRead(t, Spec{Reading: Reading{Missing: MissingDrop}}, files...)
	assert.Equal(t, [][]float64{{1, 10}}, rowsOf(study.Target.X))
	assert.Empty(t, study.Sources)
	assert.Contains(t, study.Warnings, "t.csv: left out 3 of 4 rows for missing values")

	mean := Spec{Reading: Reading{Missing: MissingMean}}
	study = mustRead(t, mean, files...)
	assert.Equal(t, []float64{1, 2, 4}, study.Target.Y)
	assert.Equal(t, [][]float64{{1, 10}, {2, 20}, {3, 15}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{2, 60}, {2, 60}}, rowsOf(study.Sources[0].X))
	assert.Equal(t, []float64{2, 15}, study.Preprocessing.Fill)

	study = mustRead(t, mean, "t.svm", "1 2:6\n1 1:1\n1 2:nan\n")
	assert.Equal(t, 3.0, study.Target.X.At(2, 1), "a sparse row's zeros count towards the mean")

	_, err = read(t, mean, "t.csv", "y,a,b\n1,2,NA\n")
	require.ErrorContains(t, err, `column "b": it has no values`)
	_, err = read(t, mean, "t.csv", "y,a\nNA,2\n")
	require.ErrorContains(t, err, "every row of the target")
}

func labelled(labels ...string) string { return "y,a\n" + strings.Join(labels, ",0\n") + ",0\n" }

func TestClasses(t *testing.T) {
	binomial := Spec{Family: glm.Binomial}
	for _, pair := range [][]string{
		{"0", "1"}, {"no", "yes"}, {"FALSE", "TRUE"}, {"-1", "1"}, {"1", "2"}, {"9", "10"}, {"alive", "dead"}, {"control", "case"},
	} {
		// The source has one class only, and still gets the target's codes.
		study := mustRead(t, binomial, "t.csv", labelled(pair[1], pair[0]), "s.csv", labelled(strings.ToUpper(pair[1])))
		assert.Equal(t, pair, study.Preprocessing.Classes)
		assert.Equal(t, []float64{1, 0}, study.Target.Y)
		assert.Equal(t, []float64{1}, study.Sources[0].Y)
	}
	study := mustRead(t, binomial, "t.csv", labelled("1.0", "-0", "+1", "0"))
	assert.Equal(t, []float64{1, 0, 1, 0}, study.Target.Y)

	study = mustRead(t, Spec{Family: glm.Binomial, Positive: "Alive"}, "t.csv", labelled("alive", "dead"))
	assert.Equal(t, []string{"dead", "alive"}, study.Preprocessing.Classes)
	assert.Equal(t, []float64{1, 0}, study.Target.Y)

	_, err := read(t, binomial, "t.csv", labelled("yes", "yse", "no", "no", "yes"))
	require.ErrorContains(t, err, `t.csv, row 2 (line 3), column "y": "yse" is a third class`)
	_, err = read(t, binomial, "t.csv", labelled("yes", "yes"))
	require.ErrorContains(t, err, "only one class")
	_, err = read(t, binomial, "t.csv", labelled("yes", "NA"))
	require.ErrorContains(t, err, "1 missing value")
}

func TestSpoiltSourceDoesNotReachTheMeans(t *testing.T) {
	good, coded, scaled := "a,b,y\n", "a,b,y\n9999,9999,0\nNA,2,0\n", "a,b,y\n"
	for i := range 20 {
		row := fmt.Sprintf("%d,%d,%d\n", 1+i%2*2, 1+i%2*2, i)
		good, coded, scaled = good+row, coded+row, scaled+strings.Replace(row, ",", "000,", 2)
	}
	s := mustRead(t, Spec{Reading: Reading{Missing: MissingMean}},
		"t.csv", "a,b,y\n1,NA,0\n3,NA,1\n", "scaled.csv", scaled, "good.csv", good, "coded.csv", coded)
	assert.Equal(t, []float64{2, 2}, s.Preprocessing.Fill)
	assert.Equal(t, 2.0, s.Sources[2].X.At(1, 0))
}
