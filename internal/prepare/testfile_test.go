package prepare

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
)

func readTest(t *testing.T, study *Datasets, content string) (*Rows, error) {
	t.Helper()
	require.NoError(t, os.WriteFile("test.csv", []byte(content), 0o600))
	return study.ReadTest(t.Context(), "test.csv")
}

func TestTestRowsAreReadAsTheStudyWas(t *testing.T) {
	spec := Spec{Family: glm.Binomial, Positive: "no", Columns: Columns{Group: "g", Weights: "w", Offset: "o"}, Target: "b", Reading: Reading{Missing: MissingMean}}
	study := mustRead(t, spec, "t.csv", "g,y,w,o,u,v\na,yes,1,0,9,9\na,no,1,0,9,9\nb,yes,1,0,1,2\nb,no,3,0,5,4\n")

	test, err := readTest(t, study, "V,note,u,o,w,y,g\n1,hi,NA,7,2,NO,b\n2,hi,2,0,1,maybe,a\n3,hi,3,0,1,NA,b\n4,hi,4,8,5,yes,b\n")
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{4, 1}, {4, 4}}, rowsOf(test.X))
	assert.Equal(t, [][]float64{{1, 0}, {2, 5}, {7, 8}}, [][]float64{test.Y, test.Weights, test.Offset})
	assert.Len(t, test.Warnings, 2)

	test, err = readTest(t, study, "u,v,o,y\n1,2,0,no\n")
	require.NoError(t, err)
	assert.Equal(t, []float64{1}, test.Y)
	assert.Equal(t, []string{`test.csv has no column "w", so its rows count equally`}, test.Warnings)

	for content, says := range map[string]string{
		"u,v,o,y\n1,2,0,maybe\n":   `row 1 (line 2), column "y": "maybe" is neither`,
		"u,v,o\n1,2,0\n":           "--response",
		"u,v,y\n1,2,no\n":          "--offset",
		"u,v,o,y\n1,2,inf,no\n":    "not a finite number",
		"u,v,o,y\n1,2,0,NA\n":      "every row",
		"u,v,o,y,w\n1,2,0,no,-1\n": "negative",
		"u,v,o,y,w\n1,2,0,no,0\n":  "every weight is zero",
		"u,v,o,y,g\n1,2,0,no,a\n":  `no dataset is named "b"`,
	} {
		_, err := readTest(t, study, content)
		assert.ErrorContains(t, err, says)
	}
}

func TestTestClassesMayBeSpeltDifferently(t *testing.T) {
	study := mustRead(t, Spec{Family: glm.Binomial}, "t.csv", "y,x\nTRUE,1\nFALSE,2\n")
	test, err := readTest(t, study, "y,x\n0,1\n1.0,2\ntrue,3\n")
	require.NoError(t, err)
	assert.Equal(t, []float64{0, 1, 1}, test.Y)
}

func TestReweighFillsWithoutTheHeldRows(t *testing.T) {
	study := mustRead(t, Spec{Reading: Reading{Missing: MissingMean}},
		"t.csv", "y,u,v\n1,1,NA\n2,NA,NA\n3,5,6\n", "s.csv", "y,u,v\n1,NA,NA\n")
	view := reweighted(t, study, 1, 1, 0)
	assert.Equal(t, [][]float64{{1, 0}, {1, 0}, {5, 6}}, rowsOf(view.Target.X))
	assert.Equal(t, [][]float64{{1, 0}}, rowsOf(view.Sources[0].X))
	assert.Nil(t, study.Target.Weights)
	assert.Equal(t, [][]float64{{1, 6}, {3, 6}, {5, 6}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{3, 6}}, rowsOf(study.Sources[0].X))
}
