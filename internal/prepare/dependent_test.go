package prepare

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// withColumn returns a table whose column k has the cells, which | separates.
func withColumn(cells string) string {
	return "a,y,k\n1,2,\"" + strings.ReplaceAll(cells, "|", "\"\n1,2,\"") + "\"\n"
}

func TestKeepTogether(t *testing.T) {
	s := mustRead(t, Spec{Columns: Columns{KeepTogether: "k"}},
		"t.csv", withColumn("Ann|7|ann|7.0|9007199254740992|9007199254740993"), "u.csv", "a,y\n1,2\n", "v.csv", withColumn("|NA"), "w.csv", withColumn("p|p"))
	assert.Equal(t, []string{"a"}, s.Features)
	assert.Equal(t, []int{0, 1, 0, 1, 2, 3}, s.Target.KeepTogether)
	assert.Equal(t, [][]int{nil, nil, {0, 0}}, [][]int{s.Sources[0].KeepTogether, s.Sources[1].KeepTogether, s.Sources[2].KeepTogether})

	s = mustRead(t, Spec{Columns: Columns{KeepTogether: "k", Group: "g"}, Target: "t"}, "all.csv", "g,a,y,k\nt,1,2,p\ns,1,2,\nt,1,2,q\ns,1,2,\n")
	assert.Equal(t, []int{0, 1}, s.Target.KeepTogether)
	assert.Nil(t, s.Sources[0].KeepTogether)

	for content, want := range map[string]string{
		"a,y\n1,2\n3,4\n": "take its rows as independent", withColumn("r|r"): "take its rows as independent",
		withColumn("r|q"): `in 1 row, column "k" has a value that the target has too, such as "q"`, withColumn("r|s"): "",
	} {
		test, err := s.ReadTest(t.Context(), testkit.WriteFiles(t, "test.csv", content)[0])
		require.NoError(t, err)
		testkit.AssertWarning(t, want, test.Warnings)
	}
}

func TestTimesAreOrdered(t *testing.T) {
	for _, rising := range []string{
		"-1|2|10|1e3",
		"1999-12-31|2000-01-01|2000-01-01 00:00:00.5|2000-01-01T09:30|2000-1-2|2000/01/03|2000-02",
		"2024-03-01T12:00:00+05:00|2024-03-01T08:00:00Z|2024-03-01 04:00:00-0500",
		"02/01/2024|13/01/2024|01/02/2024 08:00",
		"01/02/2024|01/13/2024 9:00 AM|01/13/2024 1:00 PM|02/01/2024",
		"31DEC2023|5 Jan 2024|Feb 1, 2024",
		"9:30|10:00:00|36:00:00|100:00:00.5",
	} {
		times := mustRead(t, Spec{Columns: Columns{TimeOrder: "k"}}, "t.csv", withColumn(rising)).Target.TimeOrder
		assert.True(t, slices.IsSorted(times), rising)
		assert.Len(t, slices.Compact(times), 1+strings.Count(rising, "|"), rising)
	}
}

func TestColumnsForDependentRowsAreChecked(t *testing.T) {
	keep, order := Spec{Columns: Columns{KeepTogether: "k"}}, Spec{Columns: Columns{TimeOrder: "k"}}
	for _, c := range []struct {
		spec        Spec
		cells, want string
	}{
		{keep, "p|NA|q", `row 2 (line 3), column "k": 1 missing value`},
		{keep, "p|P", `every row of the target has "p"`},
		{Spec{Columns: Columns{KeepTogether: "kk"}}, "p|q", "check --keep-together"},
		{order, "1||2", `row 2 (line 3), column "k": 1 missing value`},
		{order, "2024-01-01|2024-01-01T00:00", "the same time"},
		{order, "01/02/2024|03/01/2024", "its day or its month first"},
		{order, "13/01/2024|01/13/2024", `row 2 (line 3), column "k": "01/13/2024" is not a time of the same kind`},
		{order, "2024-01-01|45000", "not a time of the same kind"},
		{order, "2024-01-01T10:00Z|2024-01-01T11:00", "not a time of the same kind"},
		{order, "2023-02-29|2023-03-01", `"2023-02-29" is not a time`},
		{order, "1/2/24|1/3/24", "is not a time"},
		{order, "inf|1", "is not a time"},
		{Spec{Columns: Columns{TimeOrder: "y", Event: "k"}, Family: glm.Cox}, "0|1", `"y" is given to both --response and --time-order`},
		{Spec{Columns: Columns{TimeOrder: "k", KeepTogether: "k"}}, "0|1", "--time-order alone keeps"},
		{Spec{Columns: Columns{KeepTogether: "k"}, Categorical: []string{"k"}}, "0|1", "copy it"},
		{Spec{Columns: Columns{KeepTogether: "K"}, Categorical: []string{"k"}}, "0|1", "--keep-together"},
	} {
		_, err := read(t, c.spec, "t.csv", withColumn(c.cells))
		assert.ErrorContains(t, err, c.want, c.cells)
	}
}
