package parquet_test

import (
	"bytes"
	"fmt"
	"math"
	"testing"

	parquet "github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

func parquetOf[T any](t testing.TB, rows []T, options ...parquet.WriterOption) string {
	t.Helper()
	var data bytes.Buffer
	require.NoError(t, parquet.Write(&data, rows, options...))
	return data.String()
}

func TestParquetTypes(t *testing.T) {
	type row struct {
		Label    int64    `parquet:"y"`
		Index    int64    `parquet:"__index_level_0__"`
		Double   *float64 `parquet:"double,optional"`
		Single   float32  `parquet:"single"`
		Signed   int32    `parquet:"signed"`
		Unsigned uint32   `parquet:"unsigned"`
		Logical  bool     `parquet:"logical"`
		Cents    int64    `parquet:"cents,decimal(2:10)"`
		Wide     [9]byte  `parquet:"wide,decimal(1:20)"`
		Text     string   `parquet:"text,dict"`
	}
	third := 1.0 / 3
	minus15 := [9]byte{255, 255, 255, 255, 255, 255, 255, 255, 241}
	table, err := filetest.ReadAll(t.Context(), t, parquetOf(t, []row{
		{1<<53 + 1, 7, &third, 0.1, -2, math.MaxUint32, true, -1234, minus15, " 2.5"},
		{Text: "NA"},
	}), tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, []string{"9007199254740993", "0"}, table.Side[0].Text)
	assert.Equal(t, []float64{third, float64(float32(0.1)), -2, math.MaxUint32, 1, -12.34, -1.5, 2.5}, table.Row(0).Values)
	assert.Equal(t, "[NaN 0 0 0 0 0 0 NaN]", fmt.Sprint(table.Row(1).Values))
}

func TestParquetColumnsThatAreNoFeatures(t *testing.T) {
	type date struct {
		Y int
		A int32 `parquet:"a,date"`
	}
	type timestamp struct {
		Y int
		A int64 `parquet:"a,timestamp(microsecond)"`
	}
	type list struct {
		Y int
		A []float64 `parquet:"a,list"`
	}
	for want, content := range map[string]string{
		`row 1, column "a": "1970-02-01" is not a number`:            parquetOf(t, []date{{A: 31}}),
		`row 1, column "a": "1969-12-31 23:59:58.5" is not a number`: parquetOf(t, []timestamp{{A: -1_500_000}}),
		`column "a": it holds lists or records`:                      parquetOf(t, []list{{A: []float64{1}}}),
	} {
		_, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, want)
	}
}

func TestParquetRowGroupsLimitsAndDamage(t *testing.T) {
	type row struct{ Y, A float64 }
	rows := make([]row, 5000)
	for i := range rows {
		rows[i] = row{1, float64(i)}
	}
	good := parquetOf(t, rows, parquet.MaxRowsPerRowGroup(1500), parquet.PageBufferSize(4096), parquet.Compression(&parquet.Snappy))
	table, err := filetest.ReadAll(t.Context(), t, good, tabular.NewBudget(0, 0))
	require.NoError(t, err)
	require.Equal(t, len(rows), table.Rows())
	for i := range rows {
		require.Equal(t, []float64{float64(i)}, table.Row(i).Values)
	}

	_, err = filetest.ReadAll(t.Context(), t, good, tabular.NewBudget(100_000, 0))
	require.ErrorContains(t, err, "the limit here is")
	flipped := []byte(good)
	flipped[100] ^= 1
	for _, content := range []string{good[:6], good[:len(good)/2], string(flipped), good[:len(good)-8] + "\xff\xff\xff\xffPAR1"} {
		_, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, "truncated or damaged")
	}
}

func TestParquetColumnOfNullsIsMissing(t *testing.T) {
	// Arrow gives such a column a type of its own, unless it was told another.
	for _, kind := range []parquet.Type{parquet.NullType, parquet.DoubleType, parquet.ByteArrayType} {
		nulls := parquet.Optional(parquet.Leaf(kind))
		schema := parquet.NewSchema("", parquet.Group{"side": nulls, "x": nulls})
		table, err := filetest.ReadAll(t.Context(), t, parquetOf(t, []map[string]any{{}, {}}, schema), tabular.NewBudget(0, 0))
		require.NoError(t, err, kind)
		assert.Equal(t, []string{"", ""}, table.Side[0].Text, kind)
		assert.Equal(t, "[NaN NaN] [NaN] [NaN]", fmt.Sprint(table.Side[0].Values, table.Row(0).Values, table.Row(1).Values), kind)
	}
}

func TestAHeaderMayStartAsParquetDoes(t *testing.T) {
	table, err := filetest.ReadAll(t.Context(), t, "PAR1,y\n1,2\n", tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, "PAR1", table.Side[0].Name)
}

func TestTransposedParquet(t *testing.T) {
	type gene struct {
		S1    float64 `parquet:"s1"`
		S2    int64   `parquet:"s2"`
		Index string  `parquet:"__index_level_0__"`
	}
	path := filetest.FileOf(t, "genes", parquetOf(t, []gene{{1, 2, "a"}, {3, 4, "b"}, {5, 6, "a"}}))
	table, err := filetest.ReadFeatures(t, path, datafile.Options{Options: tabular.Options{Transpose: true}, Duplicates: datafile.DuplicatesSum}, tabular.NewBudget(0, 1))
	require.NoError(t, err)
	assert.Equal(t, []float64{6, 3, 8, 4}, table.Values)
}
