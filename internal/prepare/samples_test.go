package prepare

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/datafile"
)

// The study of these tests has three samples, whose responses are 10, 20 and 30.
const (
	genes  = "gene,s-1,s-2,s-3\nx1,1,2,3\nx2,4,5,6\n"
	clinic = "age,sample,y\n50,s-3,30\n60,s-1,10\n70,s-2,20\n"
	market = "%%MatrixMarket matrix coordinate integer general\n3 2 6\n1 1 1\n2 1 2\n3 1 3\n1 2 4\n2 2 5\n3 2 6\n"
	inTurn = "y\n10\n20\n30\n"
)

var (
	geneRows   = [][]float64{{1, 4}, {2, 5}, {3, 6}}
	transposed = Reading{Transpose: true}
)

// readJoined reads pairs of name and content, with a table of samples unless that is empty.
func readJoined(t *testing.T, spec Spec, samples string, files ...string) (*Datasets, error) {
	t.Helper()
	spec.Paths, spec.Response = testkit.WriteFiles(t, files...), "y"
	if samples != "" {
		spec.Samples = "s"
		writeFile(t, "s", samples)
	}
	return Read(t.Context(), spec)
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
}

func TestLayoutsGiveTheCleanStudy(t *testing.T) {
	for name, c := range map[string]struct {
		spec                     Spec
		matrix, samples, warning string
	}{
		"response in a row":   {Spec{Reading: transposed}, genes + "y,10,20,30\n", "", ""},
		"names":               {Spec{Reading: transposed}, genes, clinic, ""},
		"short headers":       {Spec{Reading: transposed}, "s-1\ts-2\ts-3\nx1\t1\t2\t3\nx2\t4\t5\t6\n", "y\ns-2 20\ns-3 30\ns-1 10\n", ""},
		"row numbers":         {Spec{Reading: transposed}, ",gene,s-1,s-2,s-3\n0,x1,1,2,3\n1,x2,4,5,6\n", clinic, ""},
		"annotations":         {Spec{Reading: transposed}, "#1.2\n2\t3\nName\tAbout\tLength\ts-1\ts-2\ts-3\ttaxon\nx1\tu\t9\t1\t2\t3\tv\nx2\tu\t9\t4\t5\t6\tv\n", clinic, ""},
		"ignored":             {Spec{Reading: transposed, Ignore: []string{"gene", "gc", "age", "site"}}, "gene,symbol,gc,s-1,s-2,s-3\ne0,site,9,a,b,c\ne1,x1,9,1,2,3\ne2,x2,9,4,5,6\n", clinic, ""},
		"GEO":                 {Spec{Reading: transposed}, "!Series_title\tt\n!series_matrix_table_begin\n" + strings.ReplaceAll(genes, ",", "\t") + "!series_matrix_table_end\n", clinic, ""},
		"no feature names":    {Spec{Reading: transposed}, "s-1,s-2,s-3\n1,2,3\n4,5,6\n", clinic, ""},
		"names last":          {Spec{Reading: transposed}, "s-1,s-2,s-3,gene\n1,2,3,x1\n4,5,6,x2\n7,8,9,\n", clinic, "rows without a feature's name"},
		"padded short header": {Spec{Reading: transposed}, "s-1,s-2,s-3,\nx1,1,2,3,\n,,,\nx2,4,5,6,\n", clinic, "rows of empty cells"},
		"made-up names":       {Spec{Reading: transposed}, ",V1,V2,V3\nx1,1,2,3\nx2,4,5,6\n", inTurn, ""},
		"numbers as names":    {Spec{Reading: transposed}, "gene,1,2,3\nx1,1,2,3\nx2,4,5,6\n", ",id,y\n1,3,30\n2,1,10\n3,2,20\n", ""},
		"names through R":     {Spec{Reading: transposed}, strings.ReplaceAll(genes, "-", "."), clinic, `such as "s.1" with "s-1"`},
		"spare rows":          {Spec{Reading: transposed}, genes, clinic + "80,s-4,40\n", `s: no file has the samples in 1 of its 4 rows, "s-4"`},
		"response in both":    {Spec{Reading: transposed}, genes + "y,0,0,1\n", clinic, `"y" is in s too`},
		"nameless feature":    {Spec{Reading: transposed}, genes + ",7,8,9\n", clinic, "rows without a feature's name were passed over (1)"},
		"forced position":     {Spec{Reading: Reading{Transpose: true, SampleID: "none"}}, genes, inTurn, ""},
		"chosen row numbers":  {Spec{Reading: Reading{Transpose: true, SampleID: "row.names"}}, ",3,0,1\nx1,1,2,3\nx2,4,5,6\n", ",y\n0,20\n1,30\n2,0\n3,10\n", "no file has the samples in 1"},
		"chosen column":       {Spec{Reading: Reading{Transpose: true, SampleID: "b"}}, genes, "a,b,y\ns-1,s-3,30\ns-2,s-1,10\ns-3,s-2,20\n", ""},
		"row names":           {Spec{}, ",x1,x2\ns-1,1,4\ns-2,2,5\ns-3,3,6\n", clinic, ""},
		"first column":        {Spec{}, "who,x1,x2\nS-1,1,4\nS-2,2,5\nS-3,3,6\n", clinic, ""},
		"column in both":      {Spec{}, ",x1,x2,sample\n1,1,4,s-1\n2,2,5,s-2\n3,3,6,s-3\n", clinic, ""},
		"numbers in both":     {Spec{}, "eid,x1,x2\n7,1,4\n8,2,5\n9,3,6\n", "y,eid\n30,9\n10,7\n20,8\n", ""},
		"shuffled index":      {Spec{}, ",x1,x2\n0,1,4\n1,2,5\n2,3,6\n", ",y\n2,30\n0,10\n1,20\n", ""},
		"pandas and R count":  {Spec{}, ",x1,x2\n0,1,4\n1,2,5\n2,3,6\n", ",y\n1,10\n2,20\n3,30\n", ""},
		"index beside ids":    {Spec{}, ",x1,x2\n1,1,4\n2,2,5\n3,3,6\n", "id,y\n3,30\n1,10\n2,20\n", "its row numbers were matched with"},
		"numbered samples":    {Spec{}, "x1,x2\n1,4\n2,5\n3,6\n", ",id,y\n1,2,10\n2,1,20\n3,3,30\n", ""},
		"no names":            {Spec{}, "x1,x2\n1,4\n2,5\n3,6\n", inTurn, ""},
		"MatrixMarket":        {Spec{}, market, inTurn, ""},
	} {
		study, err := readJoined(t, c.spec, c.samples, "m", c.matrix)
		require.NoError(t, err, name)
		assert.Equal(t, []string{"x1", "x2"}, study.Schema().Features, name)
		assert.Equal(t, []float64{10, 20, 30}, study.Target.Y, name)
		assert.Equal(t, geneRows, rowsOf(study.Target.X), name)
		testkit.AssertWarning(t, c.warning, study.Warnings)
	}
}

func TestDoubtfulJoinsAreRefused(t *testing.T) {
	const codes = "code,x1\n8,0\n7,0\n6,0\n5,0\n4,0\n3,0\n2,0\n1,0\n"
	for _, c := range []struct {
		reading               Reading
		matrix, samples, want string
	}{
		{transposed, genes, strings.Replace(clinic, "s-2", "s-9", 1), `no row for 1 of its 3 samples, "s-2", while its rows for "s-9" match none`},
		{transposed, genes, clinic + "80,s-1,40\n", `more than one row for the samples "s-1"`},
		{transposed, strings.Replace(genes, "s-3", "s-1", 1), clinic, `more than one sample is named "s-1"`},
		{transposed, "gene,a.1,b\nx1,1,2\n", "id,y\na-1,1\na 1,2\nb,3\n", `more than one row for the samples "a.1"`},
		{transposed, "gene,a.1,a-1\nx1,1,2\n", "id,y\na-1,1\nb,2\n", `this row is for both "a.1" of m and "a-1" of m`},
		{transposed, genes, "a,b,y\ns-1,s-3,30\ns-2,s-1,10\ns-3,s-2,20\n", "in different orders; choose one with --sample-id"},
		{transposed, genes, inTurn, "give --sample-id none"},
		{transposed, ",2,0,1\nx1,3,1,2\n", ",y\n0,10\n1,20\n2,30\n", "give --sample-id row.names if those name them"},
		{transposed, genes, strings.Replace(clinic, "20", "low", 1), `s, row 3 (line 4), column "y": "low" is not a number`},
		{transposed, genes, strings.Replace(clinic, "20", "", 1), `s, row 3 (line 4), column "y": 1 missing value`},
		{transposed, genes, strings.Replace(clinic, "y", "why", 1), `no column is named "y" (nearest: "why"`},
		{transposed, strings.Replace(genes, "5", "NA", 1), clinic, `m, row "x2", sample "s-2": 1 missing value`},
		{transposed, strings.Replace(genes, "5", "low", 1), clinic, `m, line 3, row "x2", sample "s-2": "low" is not a number`},
		{transposed, genes + "x1,0,0,0\n", clinic, `2 rows are named "x1"; choose what to do with --duplicate-features`},
		{transposed, genes, "", "give --samples"},
		{transposed, "x1,0.5,2,1\nx2,4,5,6\n", inTurn, "no header"},
		{transposed, "y,a\n1,2\n", "", "leave out --transpose"},
		{transposed, ",x1,x2\ns-1,1,4\ns-2,2,5\ns-3,3,6\n", clinic, "leave out --transpose"},
		{transposed, market, inTurn, "leave out --transpose"},
		{transposed, "1 1:1\n", "", "--transpose does not go with a LIBSVM file"},
		{Reading{}, genes, clinic, "give --transpose"},
		{Reading{}, genes, "", "give --transpose"},
		{Reading{}, market, "y\n1\n2\n", "it has that many columns, so give --transpose"},
		{Reading{}, market, inTurn + "40\n", "it has 3 samples, but s has 4 rows"},
		{Reading{}, market, "", "by --samples FILE"},
		{Reading{}, market, "10\n20\n30\n", "s: the file has no header"},
		{Reading{}, codes, "n,y\n1,0\n2,0\n3,0\n4,0\n5,0\n6,0\n7,0\n8,0\n", `give --sample-id "code"`},
		{Reading{SampleID: "sample"}, market, clinic, "leave out --sample-id"},
	} {
		_, err := readJoined(t, Spec{Reading: c.reading}, c.samples, "m", c.matrix)
		require.ErrorContains(t, err, c.want, "%q %q", c.matrix, c.samples)
	}
}

func TestRolesComeFromTheSamples(t *testing.T) {
	const samples = "sample,y,site,w,sex,died,age\ns-3,30,far,3,F,T,1\ns-1,10,home,1,F,T,2\ns-2,20,home,2,M,F,3\n"
	spec := Spec{Reading: transposed, Family: glm.Cox, Columns: Columns{Event: "died", Group: "site", Weights: "w"}, Target: "home", Categorical: []string{"sex"}}
	study, err := readJoined(t, spec, samples, "m", genes)
	require.NoError(t, err)
	assert.Equal(t, []string{"x1", "x2", "sex=M"}, study.Features)
	assert.Equal(t, [][]float64{{1, 4, 0}, {2, 5, 1}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{10, 20}, {1, 2}, {1, 0}, {30}}, [][]float64{study.Target.Y, study.Target.Weights, study.Target.Events, study.Sources[0].Y})
	testkit.AssertWarning(t, `only one row has "far"`, study.Warnings[:1])
	assert.NotContains(t, strings.Join(study.Warnings, " "), "died")

	study, err = readJoined(t, Spec{Categorical: []string{"sex"}}, samples, "m", market)
	require.NoError(t, err)
	assert.IsType(t, &core.CSR{}, study.Target.X)
	assert.Equal(t, [][]float64{{1, 4, 0}, {2, 5, 0}, {3, 6, 1}}, rowsOf(study.Target.X))

	study, err = readJoined(t, Spec{Reading: Reading{Transpose: true, Missing: MissingDrop}}, "id,y\ns-3,30\ns-1,10\n", "m", genes)
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{1, 4}, {3, 6}}, rowsOf(study.Target.X))
	assert.Contains(t, study.Warnings[0], `no row for 1 of its 3 samples, "s-2"`)
}

func TestSeveralMatrices(t *testing.T) {
	check := func(study *Datasets, err error, warning string) {
		t.Helper()
		require.NoError(t, err)
		assert.Equal(t, [][]float64{{10, 20, 30}, {1, 2, 3}}, [][]float64{study.Target.Y, study.Sources[0].Y})
		testkit.AssertWarning(t, warning, study.Warnings)
	}
	other := strings.ReplaceAll(genes, "s-", "t-")
	study, err := readJoined(t, Spec{Reading: transposed}, clinic+"1,t-2,2\n1,t-1,1\n1,t-3,3\n", "a", genes, "b", other)
	check(study, err, "")
	const byDataset = "set,id,y\nb,s-1,1\na,s-1,10\nb,s-2,2\na,s-2,20\nb,s-3,3\na,s-3,30\n"
	study, err = readJoined(t, Spec{Reading: transposed}, byDataset, "a.csv", genes, "b.csv", genes)
	check(study, err, "")
	study, err = readJoined(t, Spec{}, byDataset, "a.mtx", market, "b.mtx", market)
	check(study, err, "")
	study, err = readJoined(t, Spec{}, inTurn+"1\n2\n3\n", "a", market, "b", market)
	check(study, err, "1 to 3 for a, 4 to 6 for b")

	writeFile(t, "own", "y\n1\n2\n3\n")
	writeFile(t, "s", inTurn)
	spec := Spec{Paths: []string{"a", "b"}, Columns: Columns{Response: "y"}, Reading: Reading{Samples: "s"}, SourceSamples: []string{"own"}}
	study, err = Read(t.Context(), spec)
	check(study, err, "")
	require.NoError(t, spec.CheckApart())
	assert.Equal(t, "own", spec.ForFile(1).Samples)
	spec.SourceSamples = nil
	require.ErrorContains(t, spec.CheckApart(), "give --samples once for each file")
	_, err = Read(t.Context(), spec)
	require.ErrorContains(t, err, "it has 3 rows, but the files have 6 samples in all")

	_, err = readJoined(t, Spec{Reading: transposed}, clinic, "a", genes, "b", genes)
	require.ErrorContains(t, err, `this row is for both "s-1" of a and "s-1" of b`)
	_, err = readJoined(t, Spec{}, inTurn+"1\n2\n3\n", "a", market, "b", strings.Replace(market, "3 2 6", "3 3 6", 1))
	require.ErrorContains(t, err, "b: it has 3 features, but a has 2")
}

func TestRulesForDuplicatesAreRepeatedInPredictions(t *testing.T) {
	for rule, want := range map[datafile.Duplicates][]float64{"mean": {4, 4}, "sum": {8, 4}, "first": {1, 4}, "number": {1, 4, 7}} {
		study, err := readJoined(t, Spec{Reading: Reading{Transpose: true, DuplicateFeatures: rule}}, clinic, "m", genes+"x1,7,8,9\n")
		require.NoError(t, err)
		assert.Equal(t, want, rowsOf(study.Target.X)[0], rule)

		writeFile(t, "new", "x2,x1,x1\n4,1,7\n")
		rows, err := study.Schema().ReadRows(t.Context(), Query{Path: "new"})
		require.NoError(t, err)
		assert.Equal(t, [][]float64{want}, rowsOf(rows.X), rule)
	}
	_, err := read(t, Spec{Reading: Reading{DuplicateFeatures: "mean"}}, "t", "y,y,a\n1,2,3\n")
	require.ErrorContains(t, err, `2 columns are named "y"`)
}

func TestNamesOfAMatrixsFeatures(t *testing.T) {
	for names, want := range map[string][]string{
		"E1\tA\tGene Expression\nE2\tA\tGene Expression\n": {"E1", "E2"},
		"A\nA\n": {"A", "A.1"},
	} {
		paths := testkit.WriteFiles(t, "m", market, "s", inTurn, "names", names)
		study, err := Read(t.Context(), Spec{Paths: paths[:1], Columns: Columns{Response: "y"}, FeatureNames: "names", Reading: Reading{Samples: "s", DuplicateFeatures: "number"}})
		require.NoError(t, err)
		assert.Equal(t, want, study.Features)
	}
}
