package parquet_test

import (
	"encoding/base64"
	"slices"
	"testing"

	flatbuffers "github.com/google/flatbuffers/go"
	parquet "github.com/parquet-go/parquet-go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/tabular"
)

// arrowSchema returns the note for a schema whose one field, "a", has a type of that code and unit.
func arrowSchema(code byte, unit int16) string {
	b := flatbuffers.NewBuilder(0)
	name := b.CreateString("a")
	b.StartObject(1)
	b.PrependInt16Slot(0, unit, 1)
	kind := b.EndObject()
	b.StartObject(4)
	b.PrependUOffsetTSlot(0, name, 0)
	b.PrependByteSlot(2, code, 0)
	b.PrependUOffsetTSlot(3, kind, 0)
	fields := b.CreateVectorOfTables([]flatbuffers.UOffsetT{b.EndObject()})
	b.StartObject(2)
	b.PrependUOffsetTSlot(1, fields, 0)
	schema := b.EndObject()
	b.StartObject(3)
	b.PrependByteSlot(1, 1, 0)
	b.PrependUOffsetTSlot(2, schema, 0)
	b.FinishSizePrefixed(b.EndObject())
	return base64.StdEncoding.EncodeToString(slices.Concat([]byte("\xff\xff\xff\xff"), b.FinishedBytes()))
}

func TestParquetDurationsAreNoFeatures(t *testing.T) {
	type row struct {
		Y int
		A int64 `parquet:"a"`
	}
	const arrow, spark, duration, integer = "ARROW:schema", "org.apache.spark.sql.parquet.row.metadata", 18, 2
	for _, c := range []struct{ key, note, want string }{
		{arrow, arrowSchema(duration, 0), "-25:00:01"},
		{arrow, arrowSchema(duration, 1), "-00:01:30.001"},
		{arrow, arrowSchema(duration, 3), "-00:00:00.000090001"},
		{"pandas", `{"columns": [{"name": 0}, {"name": "a", "field_name": "a", "numpy_type": "timedelta64[ms]"}]}`, "-00:01:30.001"},
		{"pandas", `{"columns": [{"name": "a", "numpy_type": "period[D]"}]}`, "-90001 periods (D) from 1970"},
		{spark, `{"fields": [{"name": "b", "type": {}}, {"name": "a", "type": "interval day to second"}]}`, "-00:00:00.090001"},
		{spark, `{"fields": [{"name": "a", "type": "interval year to month"}]}`, "-90001 months"},
		{arrow, arrowSchema(integer, 0), ""},
		{arrow, arrowSchema(duration, 0)[:24], ""},
		{"pandas", "{", ""},
	} {
		table, err := filetest.ReadAll(t.Context(), t, parquetOf(t, []row{{A: -90001}}, parquet.KeyValueMetadata(c.key, c.note)), tabular.NewBudget(0, 0))
		if c.want != "" {
			require.ErrorContains(t, err, `column "a": "`+c.want+`" is not a number`)
			continue
		}
		require.NoError(t, err)
		assert.Equal(t, []float64{-90001}, table.Values)
	}
}
