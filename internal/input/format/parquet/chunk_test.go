package parquet_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	parquet "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	reader "github.com/kindred/kindred/internal/input/format/parquet"
	"github.com/kindred/kindred/internal/input/tabular"
)

// olderLZ4 writes the codec LZ4: as a bare block if pieces is 0, and otherwise as two of Hadoop's frames with that many blocks each.
type olderLZ4 struct {
	compress.Codec
	pieces int
}

func (olderLZ4) CompressionCodec() format.CompressionCodec { return format.Lz4 }

func (c olderLZ4) Encode(dst, src []byte) ([]byte, error) {
	if c.pieces == 0 {
		return c.Codec.Encode(dst, src)
	}
	dst = dst[:0]
	for frame := range slices.Chunk(src, len(src)/2+1) {
		dst = binary.BigEndian.AppendUint32(dst, uint32(len(frame)))
		for piece := range slices.Chunk(frame, len(frame)/c.pieces+1) {
			block, err := c.Codec.Encode(nil, piece)
			if err != nil {
				return nil, err
			}
			dst = append(binary.BigEndian.AppendUint32(dst, uint32(len(block))), block...)
		}
	}
	return dst, nil
}

func TestParquetGivesTheSameValuesWithEveryCodec(t *testing.T) {
	type row struct {
		Y        float64
		Required float64
		Optional *float64 `parquet:",optional"`
		Coded    *float64 `parquet:",optional,dict"`
		Small    int32    `parquet:",delta"`
		Large    uint32   `parquet:",delta"`
		Largest  uint64
	}
	rng, rows := rand.New(rand.NewPCG(1, 2)), make([]row, 300)
	var want []float64
	for i := range rows {
		r, value := row{Required: rng.NormFloat64(), Small: int32(rng.Uint32()), Large: rng.Uint32(), Largest: rng.Uint64()}, math.NaN()
		if i >= 100 && i%3 > 0 { // the first row group has nulls only
			value = float64(i % 7)
			r.Optional, r.Coded = &value, &value
		}
		rows[i], want = r, append(want, r.Required, value, value, float64(r.Small), float64(r.Large), float64(r.Largest))
	}
	codecs := slices.Clone(parquetCodecs)
	for pieces := range 3 {
		codecs = append(codecs, olderLZ4{&parquet.Lz4Raw, pieces})
	}
	for _, codec := range codecs {
		for _, version := range []int{1, 2} {
			content := parquetOf(t, rows, parquet.Compression(codec), parquet.DataPageVersion(version), parquet.MaxRowsPerRowGroup(100))
			table, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
			require.NoError(t, err, "%v, version %d", codec, version)
			require.Equal(t, fmt.Sprint(want), fmt.Sprint(table.Values), "%v, version %d", codec, version)
		}
	}
}

// rawGroup is a row group of one column, in one v2 page.
type rawGroup struct {
	codec          format.CompressionCodec
	header         format.DataPageHeaderV2
	levels, values []byte // values are compressed, unless there are none
}

// rawParquet makes a file, as the library would not, of one optional uint32 column. Its footer has a key without a value.
func rawParquet(t *testing.T, groups ...rawGroup) string {
	t.Helper()
	type key struct {
		Key string `thrift:"1,required"`
	}
	footer := struct {
		Schema []format.SchemaElement `thrift:"2,required"`
		Rows   int64                  `thrift:"3,required"`
		Groups []format.RowGroup      `thrift:"4,required"`
		Keys   []key                  `thrift:"5,required"`
	}{Keys: []key{{"reviewed"}}, Schema: []format.SchemaElement{
		{NumChildren: thrift.New[int32](1)},
		{Name: "y", Type: thrift.New(format.Int32), RepetitionType: thrift.New(format.Optional), ConvertedType: thrift.New(deprecated.Uint32)},
	}}
	file := []byte(reader.ParquetMagic)
	for _, g := range groups {
		block, err := g.values, error(nil)
		if len(block) > 0 {
			block, err = parquet.LookupCompressionCodec(g.codec).Encode(nil, g.values)
			require.NoError(t, err)
		}
		g.header.NumRows, g.header.DefinitionLevelsByteLength = g.header.NumValues, int32(len(g.levels))
		header, err := thrift.Marshal(reader.CompactThrift, &format.PageHeader{
			Type: format.DataPageV2, DataPageHeaderV2: thrift.New(g.header),
			UncompressedPageSize: int32(len(g.levels) + len(g.values)), CompressedPageSize: int32(len(g.levels) + len(block)),
		})
		require.NoError(t, err)
		page := slices.Concat(header, g.levels, block)
		footer.Rows += int64(g.header.NumRows)
		footer.Groups = append(footer.Groups, format.RowGroup{NumRows: int64(g.header.NumRows), Columns: []format.ColumnChunk{{MetaData: format.ColumnMetaData{
			Codec: g.codec, DataPageOffset: int64(len(file)),
			TotalCompressedSize: int64(len(page)), TotalUncompressedSize: int64(len(header) + len(g.levels) + len(g.values)),
		}}}})
		file = append(file, page...)
	}
	encoded, err := thrift.Marshal(reader.CompactThrift, &footer)
	require.NoError(t, err)
	return string(binary.LittleEndian.AppendUint32(append(file, encoded...), uint32(len(encoded)))) + reader.ParquetMagic
}

func TestParquetPagesOfOtherWriters(t *testing.T) {
	twoNulls, threeValues := []byte{2 << 1, 0}, []byte{3 << 1, 1} // runs of definition levels
	wideDeltas, err := parquet.DeltaBinaryPacked.EncodeInt64(nil, []int64{4_000_000_000, 1, math.MaxUint32})
	require.NoError(t, err)
	groups := []rawGroup{{format.Gzip, format.DataPageHeaderV2{NumValues: 3, Encoding: format.DeltaBinaryPacked}, threeValues, wideDeltas}}
	want := []string{"4000000000", "1", "4294967295"}
	for _, codec := range []format.CompressionCodec{format.Uncompressed, format.Snappy, format.Gzip, format.Brotli, format.Lz4, format.Zstd, format.Lz4Raw} {
		for _, encoding := range []format.Encoding{format.Plain, format.DeltaBinaryPacked, format.RLEDictionary} {
			groups = append(groups, rawGroup{codec, format.DataPageHeaderV2{NumValues: 2, NumNulls: 2, Encoding: encoding}, twoNulls, nil})
			want = append(want, "", "")
		}
	}
	table, err := filetest.ReadAll(t.Context(), t, rawParquet(t, groups...), tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, want, table.Side[0].Text)

	for cause, group := range map[string]rawGroup{
		"(LZO) is not supported": {format.LZO, format.DataPageHeaderV2{NumValues: 2, NumNulls: 2}, twoNulls, nil},
		"damaged":                {format.Snappy, format.DataPageHeaderV2{NumValues: 3}, threeValues, make([]byte, 8)},
	} {
		_, err = filetest.ReadAll(t.Context(), t, rawParquet(t, group), tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, cause)
	}
}
