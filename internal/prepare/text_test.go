package prepare

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/celltext"
)

func TestAGuessedEncodingIsToldWhereItMatters(t *testing.T) {
	testkit.AssertWarning(t, `in the header, "Größe"`, mustRead(t, Spec{}, "t", "y,Gr\xf6\xdfe\n1,2\n").Warnings)
	const towns = "y,a,town\n1,2,K\xf6ln\n1,2,K\xf6ln\n"
	testkit.AssertWarning(t, `"town", "Köln"`, mustRead(t, Spec{Categorical: []string{"town"}}, "t", towns).Warnings)
	testkit.AssertWarning(t, `"town", "Köln"`, mustRead(t, Spec{Columns: Columns{Group: "town"}, Target: "Köln"}, "t", towns).Warnings)
	testkit.AssertWarning(t, "", mustRead(t, Spec{Ignore: []string{"town"}}, "t", towns).Warnings)

	russian := testkit.Encoded(t, "windows-1251", "цена,a,g\n1,2,Омск\n")
	_, err := read(t, Spec{Columns: Columns{Response: "цена"}}, "t", russian)
	require.ErrorContains(t, err, "--encoding")
	_, err = read(t, Spec{Columns: Columns{Response: "a", Group: "g"}, Target: "Омск"}, "t", russian)
	require.ErrorContains(t, err, "--encoding")

	spec := Spec{Paths: testkit.WriteFiles(t, "t", "1 1:2\n", "names", testkit.Encoded(t, "koi8-r", "слово\n"))[:1], Columns: Columns{Response: "y"}, FeatureNames: "names"}
	study, err := Read(t.Context(), spec)
	require.NoError(t, err)
	testkit.AssertWarning(t, "--encoding", study.Warnings)
	spec.Encoding = "koi8-r"
	study, err = Read(t.Context(), spec)
	require.NoError(t, err)
	assert.Equal(t, []string{"слово"}, study.Features)
}

func TestCommentsAboveTheRows(t *testing.T) {
	for _, content := range []string{
		"# y,a,b\n1,2,3\n", "# a,b,y\n2,3,1\n", "#y,a,b\n1,2,3\n", "# made on day 3, run 2, 1\n# y,a,b\n1,2,3\n",
		"#A\tB\tC\n#1\t1\t1\na\tb\ty\n2\t3\t1\n", "# columns: a, b, y\na,b,y\n2,3,1\n", "# one, two, 3, 4, 5, 6, 7\na,b,y\n2,3,1\n",
	} {
		study := mustRead(t, Spec{}, "t", content)
		assert.Equal(t, []string{"a", "b"}, study.Features, content)
		assert.Equal(t, [][]float64{{2, 3}}, rowsOf(study.Target.X), content)
		assert.Equal(t, []float64{1}, study.Target.Y, content)
	}
	assert.Equal(t, []string{"# of rooms"}, mustRead(t, Spec{}, "t", "# of rooms,y\n2,1\n").Features)
	assert.Equal(t, []float64{1, 3}, mustRead(t, Spec{Ignore: []string{"#"}}, "t", "#,a,y\n#1,2,1\nB2,2,3\n").Target.Y)

	rows, err := Schema{Features: []string{"# a", "b"}}.ReadRows(t.Context(), Query{Path: testkit.WriteFiles(t, "new", "# a,b\n1,2\n")[0]})
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{1, 2}}, rowsOf(rows.X))
}

func TestOtherLayoutsAreNamed(t *testing.T) {
	var genes strings.Builder
	for i := range 300 {
		genes.WriteString("g" + strings.Repeat("a", i) + ",1,2\n")
	}
	for content, want := range map[string]string{
		"name,S1,S2\n" + genes.String() + "y,1,2\n":            "line 302 starts with that name, so the table is transposed",
		"gene_id,S1,S2\n" + genes.String():                     "if the table has a row for each feature",
		"!Series_title\t\"t\"\n\"ID_REF\"\t\"S1\"\n\"p\"\t1\n": "GEO",
		"1.5,2,3\n4,5,6\n":                                     "no header",
		"1.5,2,setosa\n4,5,setosa\n":                           "no header",
		"# a note\n1.5,2,3\n4,5,6\n":                           "no header",
		"1.5e+00 2.0e+00\n3e+00 4e0\n":                         "no header",
		"0,1,2\n4,5,6\n":                                       "check --response",
		"id,a,z\nu,1,2\nv,3,4\n":                               "check --response",
	} {
		spec := Spec{Paths: testkit.WriteFiles(t, "t", clean, "s", content), Columns: Columns{Response: "y"}}
		_, err := Read(t.Context(), spec)
		require.ErrorContains(t, err, want)
		_, err = readApart(t, spec)
		require.ErrorContains(t, err, want)
	}
}

func TestAFirstRowThatSpellsTheResponse(t *testing.T) {
	study := mustRead(t, Spec{Family: glm.Binomial}, "t", "1.5,2,y\n3,4,n\n5,6,y\n")
	testkit.AssertWarning(t, "line 1 is taken as the header", study.Warnings)
}

func TestSpellingsMatchOrAreTold(t *testing.T) {
	for _, pair := range [][2]string{
		{"Oslo", "OSLO"}, {"Oslo", "Os\u200blo"}, {"Oslo", "Os\u00adlo\u200e"}, {"Straße", "STRASSE"}, {"İzmir", "izmir"},
		{"A1", "Ａ１"}, {"a-b", "a–b"}, {"d'Or", "d’Or"}, {"1", "1.0"}, {"Zürich", "Zu\u0308rich"}, {"St Gall", "St\u00a0 Gall"},
	} {
		a, b := pair[0], pair[1]
		study := mustRead(t, Spec{}, "t", "y,"+a+"\n1,2\n", "s", b+",y\n3,4\n")
		assert.Equal(t, [][]float64{{3}}, rowsOf(study.Sources[0].X), pair)

		study = mustRead(t, Spec{}, "t", clean, a, clean)
		used, err := study.SourcesNamed([]string{b})
		require.NoError(t, err)
		assert.Equal(t, []string{a}, used)

		study = mustRead(t, Spec{Family: glm.Binomial, Positive: b}, "t", labelled(a, b, "other"))
		assert.Equal(t, []float64{1, 1, 0}, study.Target.Y, pair)

		assert.Equal(t, 1, Factor{Levels: []string{"other", a}}.finder()(b), pair)

		rows := "y,x,g\n" + strings.Repeat("1,2,"+a+"\n1,2,"+b+"\n", 2)
		study = mustRead(t, Spec{Columns: Columns{Group: "g"}, Target: a}, "t", rows)
		if len(study.Sources) == 0 {
			assert.Empty(t, study.Warnings)
			continue
		}
		testkit.AssertWarning(t, "are taken as two datasets", study.Warnings)

		study = mustRead(t, Spec{Columns: Columns{Group: "g"}, Target: a}, "t", "y,x,g\n1,2,"+a+"\n")
		test, err := study.ReadTest(t.Context(), testkit.WriteFiles(t, "test", rows)[0])
		require.NoError(t, err)
		testkit.AssertWarning(t, "are not taken as those of the target", test.Warnings)
	}
	for _, pair := range [][2]string{{"x²", "x2"}, {"1 2", "12"}, {"01", "1"}, {"v1.0", "v1"}, {"10", "1"}, {"é", "e"}} {
		assert.NotEqual(t, celltext.Fold(pair[0]), celltext.Fold(pair[1]))
	}
}
