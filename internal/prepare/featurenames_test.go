package prepare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/testkit"
)

// readNamed reads a study whose features are named by a file with that content.
func readNamed(t *testing.T, names string, files ...string) (*Datasets, error) {
	t.Helper()
	paths := testkit.WriteFiles(t, append(files, "names.txt", names)...)
	return Read(t.Context(), Spec{Paths: paths[:len(paths)-1], Columns: Columns{Response: "y"}, FeatureNames: "names.txt"})
}

func TestFeatureNames(t *testing.T) {
	study, err := readNamed(t, "\ufeffgood\r\n\"bad, very\"\r\ny\r\n\r\n", "t.svm", "1 2:5\n")
	require.NoError(t, err)
	assert.Equal(t, []string{"good", "bad, very", "y"}, study.Features)
	assert.Equal(t, [][]float64{{0, 5, 0}}, rowsOf(study.Target.X))
	assert.Contains(t, study.Warnings[0], "names.txt has 3 names, but the largest index in the data is 2")

	study, err = readNamed(t, "a\nb\n", "t.csv", "b,y,a\n2,0,1\n", "s.npz", testkit.Archive(t, []int{1, 2}, vector("y", 0)))
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{1, 2}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{1, 2}}, rowsOf(study.Sources[0].X))
	assert.False(t, study.Preprocessing.Named)
}

func TestFeatureNamesThatDoNotFit(t *testing.T) {
	for _, c := range []struct{ names, data, want string }{
		{"a\n", "1 2:nan\n1 1:1\n", "t.svm: it has 2 features, for 1 name in names.txt"},
		{"x\na\nb\n", testkit.Archive(t, []int{1, 2}, vector("y", 0)), "t.svm: it has 2 features, for 3 names in names.txt"},
		{"a\n\nb\n", "1 2:1\n", "names.txt, line 2: the line is blank"},
		{"a\na\n", "1 2:1\n", `names.txt, line 2: "a" is also on line 1`},
		{"", "1 2:1\n", "names.txt: the file is empty"},
	} {
		_, err := readNamed(t, c.names, "t.svm", c.data)
		require.ErrorContains(t, err, c.want)
	}
	_, err := readNamed(t, "a\n", "t.csv", "y,a\n1,2\n")
	require.ErrorContains(t, err, "--feature-names is for LIBSVM, MatrixMarket and NumPy files")
}
