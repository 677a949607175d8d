package prepare

import (
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAParquetIndexIsNoFeature(t *testing.T) {
	type row struct {
		Y       float64 `parquet:"y"`
		A       float64 `parquet:"a"`
		Patient int64   `parquet:"patient"`
		Dask    int64   `parquet:"__null_dask_index__"`
	}
	var indexed strings.Builder
	require.NoError(t, parquet.Write(&indexed, []row{{1, 2, 907, 5}, {3, 5, 114, 2}},
		parquet.KeyValueMetadata("pandas", `{"index_columns": ["patient", {"kind": "range", "name": "a"}]}`)))

	study := mustRead(t, Spec{}, "t.csv", "y,a,patient\n1,2,31\n2,4,17\n", "s.parquet", indexed.String())
	assert.Equal(t, []string{"a"}, study.Features)
	require.Len(t, study.Warnings, 1)
	assert.Contains(t, study.Warnings[0], `s.parquet: column "patient" is the table's index, and is left out`)

	for _, spec := range []Spec{{Ignore: []string{"Patient", "__null_dask_index__"}}, {Columns: Columns{Weights: "patient"}}} {
		study = mustRead(t, spec, "t.parquet", indexed.String())
		assert.Equal(t, []string{"a"}, study.Features)
		assert.Empty(t, study.Warnings)
	}
}
