package prepare

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestLevelsComeFromAllDatasets(t *testing.T) {
	study := mustRead(t, Spec{Categorical: []string{"dose", "Smokes"}},
		"t.csv", "y,dose,a,smokes\n0,10.0,7,True\n0,2.0,8,False\n0,0.5,9,False\n",
		"s.csv", "smokes;a;y;dose\nTRUE;1,5;0;0,5\nTRUE;2;0;2\nFALSE;3;0;10\n")
	assert.Equal(t, []string{"a", "dose=0.5", "dose=2", "dose=10", "smokes=TRUE"}, study.Features)
	assert.Equal(t, [][]float64{{7, 0, 0, 1, 1}, {8, 0, 1, 0, 0}, {9, 1, 0, 0, 0}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{1.5, 1, 0, 0, 1}, {2, 0, 1, 0, 1}, {3, 0, 0, 1, 0}}, rowsOf(study.Sources[0].X))
	assert.Empty(t, study.Warnings)
}

func TestDoubtfulLevelsStayApartWithWarnings(t *testing.T) {
	study := mustRead(t, Spec{Categorical: []string{"c"}}, "t.csv", "y,c\n0,250.1\n0,250.10\n0,oslo\n0,Oslo\n0,Oslo\n")
	assert.Equal(t, []string{"c=Oslo", "c=oslo", "c=250.1", "c=250.10"}, study.Features)
	assert.Equal(t, []string{
		`"250.1" and "250.10" in column "c" are taken as two levels`,
		`"oslo" and "Oslo" in column "c" are taken as two levels`,
	}, study.Warnings)
}

func TestMissingLevels(t *testing.T) {
	const table = "y,c\n1,a\n2,a\n3,b\n4,c\n5,NA\nNA,d\n"
	spec := Spec{Categorical: []string{"c"}}
	_, err := read(t, spec, "t.csv", table)
	require.ErrorContains(t, err, `row 5 (line 6), column "c": the first of 2 missing values`)

	spec.Missing = MissingDrop
	assert.Equal(t, []float64{1, 2, 3, 4}, mustRead(t, spec, "t.csv", table).Target.Y)

	spec.Missing = MissingMean
	study := mustRead(t, spec, "t.csv", table)
	assert.Equal(t, []float64{0.5, 0.25, 0.25}, rowsOf(study.Target.X)[4])
	assert.Contains(t, study.Warnings, "filled 1 missing value with the dataset's mean")
	study = reweighted(t, study, 0, 0, 1, 1, 1)
	assert.Equal(t, []float64{0, 0.5, 0.5}, rowsOf(study.Target.X)[4])
}

func TestBadCategoricalColumns(t *testing.T) {
	var ids strings.Builder
	for i := range MaxLevels + 1 {
		fmt.Fprintf(&ids, "1,p%d\n", i)
	}
	for want, content := range map[string]string{
		`no column is named "c" (nearest: "y", "cc"); check --categorical`: "y,cc\n1,a\n",
		`2 features are named "c=a"`:                                       "y,c,c=a\n1,a,1\n",
		"more levels than the limit":                                       "y,c\n" + ids.String(),
		"it has no values":                                                 "y,c\n1,\n",
		"features that are a matrix":                                       testkit.Archive(t, []int{1, 2, 2}, vector("y", 1), vector("c", 1)),
		"too large to be kept exactly":                                     testkit.Archive(t, []int{1, 2}, vector("y", 1), vector("c", 1<<53)),
	} {
		_, err := read(t, Spec{Categorical: []string{"c"}, Reading: Reading{Missing: MissingMean}}, "t", content)
		require.ErrorContains(t, err, want)
	}
	_, err := read(t, Spec{Categorical: []string{"c"}, Ignore: []string{"c"}}, "t", "y,c\n1,a\n")
	require.ErrorContains(t, err, "both --categorical and --ignore")
}

func TestAnArrayMayBeCategorical(t *testing.T) {
	study := mustRead(t, Spec{Categorical: []string{"c"}}, "t.npz", testkit.Archive(t, []int{2, 1}, vector("y", 0, 0), vector("c", 5, 3)))
	assert.Equal(t, []string{"x1", "c=5"}, study.Features)
	assert.Equal(t, [][]float64{{1, 1}, {2, 0}}, rowsOf(study.Target.X))
}

func TestTestRowsTakeTheStudysLevels(t *testing.T) {
	study := mustRead(t, Spec{Columns: Columns{Group: "g"}, Target: "t", Categorical: []string{"c"}}, "all.csv", "g,y,c\nt,1,a\nt,1,b\ns,1,c\n")
	require.NoError(t, os.WriteFile("test.csv", []byte("g,y,c\ns,1,new\nt,2,c\n"), 0o600))
	test, err := study.ReadTest(t.Context(), "test.csv")
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{0, 0, 1}}, rowsOf(test.X))

	require.NoError(t, os.WriteFile("test.csv", []byte("y,c\n2,new\n"), 0o600))
	_, err = study.ReadTest(t.Context(), "test.csv")
	require.ErrorContains(t, err, "use --missing drop to leave out the 1 row with a new level")
}

func TestNewRowsThatLackACategoricalColumn(t *testing.T) {
	study := mustRead(t, Spec{Categorical: []string{"c"}}, "t.csv", "y,a,c\n1,2,u\n2,3,v\n")
	writeFile(t, "new.csv", "a\n1\n")
	_, err := study.Schema().ReadRows(t.Context(), Query{Path: "new.csv"})
	require.ErrorContains(t, err, "one of the model's categorical columns")
}
