package prepare

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/testkit"
)

// numbered returns 40 rows in two groups that take turns, with a first column of that name.
func numbered(name string, value func(i int) float64) string {
	text := name + ",g,y\n"
	for i := range 40 {
		text += fmt.Sprintf("%g,%c,1\n", value(i), 'a'+i%2)
	}
	return text
}

func TestRowNumbersAreTold(t *testing.T) {
	counting := func(i int) float64 { return float64(i + 1) }
	shuffled := func(i int) float64 { return float64(i * 17 % 40) }
	sampled := func(i int) float64 { return float64(i * 37 % 101) }
	joined := func(i int) float64 { return float64(i % 20) }
	mixed := func(i int) float64 { return joined(i * 7) }
	byGroup := func(i int) float64 { return float64(i / 2 * 7 % 23) }
	score := func(i int) float64 { return float64(i * i % 7) }
	measured := func(i int) float64 { return float64(i) * 1.5 }
	plain, grouped := Spec{Ignore: []string{"g"}}, Spec{Columns: Columns{Group: "g"}, Target: "a"}
	for _, c := range []struct {
		spec  Spec
		name  string
		value func(int) float64
		told  bool
	}{
		{plain, "X", counting, true}, {plain, "X.1", sampled, true}, {plain, "index", joined, true}, {plain, "V1", shuffled, true},
		{plain, "level_0", score, true}, {plain, "__null_dask_index__", joined, true}, {plain, "PatientID", sampled, true},
		{plain, "Zeile", shuffled, true}, {grouped, "index", byGroup, true}, {grouped, "Zeile", counting, true},
		{plain, "index", mixed, true},
		{plain, "X", mixed, false},
		{plain, "X", measured, false}, {plain, "index", score, false}, {grouped, "index", score, false},
		{plain, "day", counting, false}, {plain, "t", counting, false}, {plain, "count", sampled, false}, {plain, "acid", sampled, false},
	} {
		study := mustRead(t, c.spec, "t", numbered(c.name, c.value))
		assert.Equal(t, []string{c.name}, study.Features)
		testkit.AssertWarning(t, map[bool]string{true: "--ignore " + c.name}[c.told], study.Warnings)
	}

	plain.Paths = testkit.WriteFiles(t, "t", numbered("X", score), "s", numbered("X", counting), "u", numbered("X", sampled))
	s, err := readApart(t, plain)
	require.NoError(t, err)
	testkit.AssertWarning(t, `s: column "X" looks like row numbers`, s.Warnings)
}

func TestAResponseOfRowNumbersIsTold(t *testing.T) {
	var table strings.Builder
	table.WriteString("y body mass\n") // write.table(quote = FALSE) of y and "body mass"
	for i := range 20 {
		fmt.Fprintf(&table, "%d %d.5 2.%d\n", i+1, i%7, i)
	}
	testkit.AssertWarning(t, `the response "y" only counts the rows`, mustRead(t, Spec{}, "t.txt", table.String()).Warnings)
}
