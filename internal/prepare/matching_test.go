package prepare

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// The study is given both as files and as one table. Source u lacks b and the colour, v lacks a, and only they have e.
var (
	unevenFiles = []string{
		"t.csv", "a,b,c,colour,y\n1,2,3,red,0\n4,5,6,red,1\n7,8,9,blue,2\n",
		"u.csv", " C ,e,A,y\n13,x,11,3\n",
		"v.csv", "b,c,colour,e,y\n22,23,blue,9,4\n",
	}
	unevenTable = "site,a,b,c,colour,e,y\nt,1,2,3,red,,0\nu,11,NA,13,,8,3\nt,4,5,6,red,,1\nv,,22,23,blue,9,4\nt,7,8,9,blue,,2\n"
)

func TestMatchFeatures(t *testing.T) {
	lacks := map[string][]string{"u": {"b", "colour"}, "v": {"a"}}
	for rule, want := range map[string]struct {
		features, dropped []string
		rows              [][]float64
		absent            [][]int
	}{
		MatchTarget: {[]string{"a", "b", "c", "colour=red"}, nil, [][]float64{{1, 2, 3, 1}, {11, 0, 13, 0}, {0, 22, 23, 0}}, [][]int{nil, {1, 3}, {0}}},
		MatchShared: {[]string{"c"}, []string{"a", "b", "colour"}, [][]float64{{3}, {13}, {23}}, [][]int{nil, nil, nil}},
	} {
		for _, missing := range []Missing{MissingRefuse, MissingDrop, MissingMean} {
			spec := Spec{MatchFeatures: rule, Categorical: []string{"colour"}, Reading: Reading{Missing: missing}}
			files := mustRead(t, spec, unevenFiles...)
			apart, err := readApart(t, files.spec)
			require.NoError(t, err)
			spec.Group, spec.Target = "site", "t"
			for _, s := range []*Datasets{files, apart, mustRead(t, spec, "all.csv", unevenTable)} {
				assert.Equal(t, want.features, s.Features)
				assert.Equal(t, &Matching{Rule: rule, Dropped: want.dropped, Extra: []string{"e"}, Lacks: lacks}, s.Preprocessing.Matching)
				for k, d := range append([]core.Dataset{s.Target}, s.Sources...) {
					assert.Equal(t, want.rows[k], rowsOf(d.X)[0])
					assert.ElementsMatch(t, want.absent[k], d.Absent)
				}
				assert.Equal(t, []float64{0, 1, 2}, s.Target.Y)
				assert.Empty(t, slices.DeleteFunc(s.Warnings, func(w string) bool { return strings.Contains(w, `"site", only one row`) }))
			}
		}
	}
}

func TestMatchingRefusals(t *testing.T) {
	const target = "a,b,y\n1,2,3\n4,5,6\n"
	grouped := Spec{Columns: Columns{Group: "g"}, Target: "t"}
	cube, flat := testkit.Archive(t, []int{2, 2, 2}, vector("y", 1, 2)), testkit.Archive(t, []int{2, 2}, vector("y", 1, 2))
	for _, c := range []struct {
		spec  Spec
		files []string
		want  string
	}{
		{Spec{}, []string{"t.csv", target, "s.csv", "a,y\n1,2\n"}, "--match-features shared or target"},
		{Spec{}, []string{"t.csv", target, "s.csv", "a,b,c,y\n1,2,3,4\n"}, "--match-features shared or target"},
		{grouped, []string{"t.csv", "g,a,b,y\nt,1,2,3\ns,1,,3\n"}, `"s" has no value for "b", which --match-features`},
		{Spec{MatchFeatures: MatchShared}, []string{"t.csv", target, "s.csv", "c,y\n1,2\n"}, "s.csv: it has none of the features"},
		{Spec{MatchFeatures: MatchShared}, []string{"t.csv", target, "s.csv", "a,y\nNA,2\n"}, "s.csv: it has none of the features"},
		{Spec{MatchFeatures: MatchTarget}, []string{"t.csv", "a,y\nNA,2\n", "s.csv", target}, "none of the target's features has a value"},
		{Spec{MatchFeatures: MatchTarget}, []string{"t.csv", target, "s.csv", "a,y\n1,2\nNA,3\n"}, `row 2 (line 3), column "a": 1 missing value`},
		{Spec{MatchFeatures: MatchTarget, Categorical: []string{"bb"}}, []string{"t.csv", target}, `--categorical: no column is named "bb"`},
		{Spec{MatchFeatures: MatchTarget, Shape: core.Shape{Rows: 1, Cols: 2}}, []string{"t.csv", target}, "a matrix"},
		{Spec{MatchFeatures: MatchShared}, []string{"t.npz", cube}, "a matrix"},
		{Spec{MatchFeatures: MatchShared}, []string{"t.npz", flat, "s.csv", target}, "give --feature-names"},
		{Spec{MatchFeatures: "some"}, []string{"t.csv", target}, `must be one of ["all" "shared" "target"]`},
	} {
		_, err := read(t, c.spec, c.files...)
		require.ErrorContains(t, err, c.want)
	}
}

func TestAColumnWithoutValuesIsDroppedFromAllSites(t *testing.T) {
	whole := mustRead(t, Spec{MatchFeatures: MatchShared}, "t.csv", "a,b,y\n1,2,3\n4,5,6\n", "s.csv", "a,b,y\n1,NA,3\n")
	apart, err := readApart(t, whole.spec)
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{1}, {4}}, rowsOf(apart.Target.X))
	assert.Equal(t, whole.All(), apart.All())
	assert.Equal(t, whole.Preprocessing, apart.Preprocessing)
}

func TestMatchingWarnsOfNearMissesAndStrangers(t *testing.T) {
	s := mustRead(t, Spec{MatchFeatures: MatchTarget},
		"t.csv", "HLA-A,7SK,x1,b,y\n1,2,3,4,5\n", "r.csv", "HLA.A,X7SK,x2,b,y\n1,2,3,4,5\n", "far.csv", "q,y\n1,2\n")
	assert.Len(t, s.Sources, 1)
	require.Len(t, s.Warnings, 2)
	assert.Contains(t, s.Warnings[0], `r.csv: its "HLA.A", "X7SK" did not match the target's "HLA-A", "7SK";`)
	assert.Contains(t, s.Warnings[1], `source "far" is left out, because it has none of the target's features`)
}

func TestAbsentFeatureGivesNoMeanToOthers(t *testing.T) {
	s := mustRead(t, Spec{MatchFeatures: MatchTarget, Reading: Reading{Missing: MissingMean}},
		"t.csv", "a,b,y\n1,NA,0\n2,5,1\n", "u.csv", "a,y\n1,0\n2,1\n", "v.csv", "a,b,y\n1,6,0\n2,8,1\n")
	s = reweighted(t, s, 1, 0)
	assert.Equal(t, []float64{1, 7}, rowsOf(s.Target.X)[0])
}

func TestFilesWithoutNamesKeepTheirPlaces(t *testing.T) {
	spec := Spec{MatchFeatures: MatchShared, Columns: Columns{Response: "y"}, FeatureNames: "names.txt"}
	spec.Paths = testkit.WriteFiles(t, "t.svm", "1 1:1 2:2 3:3\n0 2:5\n1 3:9\n", "s.csv", "c,a,y\n7,6,1\n")
	require.NoError(t, os.WriteFile("names.txt", []byte("a\nb\nc\n"), 0o600))
	s, err := Read(t.Context(), spec)
	require.NoError(t, err)
	assert.Equal(t, []string{"a", "c"}, s.Features)
	assert.Equal(t, [][]float64{{1, 3}, {0, 0}, {0, 9}}, rowsOf(s.Target.X))
	assert.Equal(t, [][]float64{{6, 7}}, rowsOf(s.Sources[0].X))
	assert.True(t, s.Preprocessing.Named, "or an earlier release would shift the features")

	for _, content := range []string{"0 1:1 2:2 3:3\n", "c,a\n3,1\n", testkit.Archive(t, []int{1, 3})} {
		rows, err := s.Schema().ReadRows(t.Context(), Query{Path: testkit.WriteFiles(t, "new", content)[0]})
		require.NoError(t, err)
		assert.Equal(t, [][]float64{{1, 3}}, rowsOf(rows.X))
	}
}

func TestNewRowsNeedOnlyTheFeaturesInUse(t *testing.T) {
	factors := []Factor{{"town", []string{"Bern", "Oslo", "Rome"}}, {"sex", []string{"f", "m"}}}
	m := Schema{
		Preprocessing: Preprocessing{Categorical: factors}, Features: append([]string{"a", "b", "c"}, indicatorNames(factors)...),
		Unused: []int{0, 2, 3, 5, 6},
	}
	for content, want := range map[string][]float64{
		"Title\nb,town\n2,Oslo\n":                {0, 2, 0, 0, 1, 0, 0},
		"a,b,c,town,sex\nNA,2,junk,Rome,other\n": {0, 2, 0, 0, 0, 1, 0},
		"a;b;town\n0.5;1.234;Bern\n":             {0, 1.234, 0, 1, 0, 0, 0}, // only a shows the decimal mark
		"a,c,town,sex\n1,3,Oslo,f\n":             nil,
		"a,b,c,sex\n1,2,3,f\n":                   nil,
	} {
		rows, err := m.ReadRows(t.Context(), Query{Path: testkit.WriteFiles(t, "new", content)[0]})
		if want == nil {
			require.ErrorContains(t, err, "no column is named")
			continue
		}
		require.NoError(t, err, content)
		assert.Equal(t, [][]float64{want}, rowsOf(rows.X))
		assert.Empty(t, rows.Warnings)
	}

	m = Schema{Features: positionalNames(2), Unused: []int{0}}
	path := testkit.WriteFiles(t, "new.svm", "0 1:nan 2:4\n")[0]
	rows, err := m.ReadRows(t.Context(), Query{Path: path})
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{0, 4}}, rowsOf(rows.X))

	rows, err = m.ReadRows(t.Context(), Query{Path: testkit.WriteFiles(t, "new.csv", ",x2\nr1,4\n")[0]})
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{0, 4}}, rowsOf(rows.X))

	m.Unused = []int{0, 1}
	rows, err = m.ReadRows(t.Context(), Query{Path: testkit.WriteFiles(t, "new.csv", ",note,more\nr1,a,1\nr2,b,2\n")[0]})
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{0, 0}, {0, 0}}, rowsOf(rows.X))
}
