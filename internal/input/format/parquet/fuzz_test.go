package parquet_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	parquet "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/internal/dev/filetest"
	reader "github.com/kindred/kindred/internal/input/format/parquet"
)

type parquetRow struct {
	Y     string   `parquet:"y,dict"`
	A     *float64 `parquet:"a,optional"`
	Cents int64    `parquet:"cents,decimal(2:10)"`
}

var parquetCodecs = []compress.Codec{&parquet.Uncompressed, &parquet.Snappy, &parquet.Zstd, &parquet.Lz4Raw, &parquet.Gzip, &parquet.Brotli}

func parquetSeed(t testing.TB, codec compress.Codec, version int) string {
	t.Helper()
	half := 0.5
	return parquetOf(t, []parquetRow{{"no", &half, 150}, {"yes", nil, -1}, {"no", &half, 0}},
		parquet.Compression(codec), parquet.DataPageVersion(version))
}

func FuzzParquet(f *testing.F) {
	for i, codec := range parquetCodecs {
		f.Add(parquetSeed(f, codec, 1+i%2))
	}
	file := filetest.NewScratch(f, "data.parquet")
	f.Fuzz(func(t *testing.T, content string) {
		if table, err := file.Read(t, content, len(content)); err == nil && strings.HasPrefix(content, "PAR1\x15") {
			stated, err := reader.ReadFooter(io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))))
			require.NoError(t, err)
			require.EqualValues(t, stated.Rows, table.Rows())
		}
	})
}

func TestParquetSizesAreNotTrusted(t *testing.T) {
	const largest = "\xfe\xff\xff\xff\x07"
	file, good := filetest.NewScratch(t, "data.parquet"), parquetSeed(t, &parquet.Snappy, 1)
	// The first page's header starts with three fields of two bytes: its type, and its sizes unzipped and stored.
	for name, content := range map[string]string{
		"unzipped size":  good[:7] + largest + good[8:],
		"stored size":    good[:9] + largest + good[10:],
		"list in footer": "PAR1\x15\x02\x19\xfc" + largest + "\x09\x00\x00\x00PAR1",
	} {
		_, err := file.Read(t, content, len(content))
		require.ErrorContains(t, err, "damaged", name)
	}
}

func TestUnzippingIsBounded(t *testing.T) {
	for _, codec := range parquetCodecs[1:] {
		block, err := codec.Encode(nil, bytes.Repeat([]byte("kindred "), 1000))
		require.NoError(t, err)
		require.NoError(t, reader.UnzipPage(codec.CompressionCodec(), make([]byte, 8000), block), codec)
		for _, size := range []int{7999, 8001} {
			require.Error(t, reader.UnzipPage(codec.CompressionCodec(), make([]byte, size), block), codec)
		}
	}
	require.Error(t, reader.UnzipPage(parquet.Lz4Raw.CompressionCodec(), make([]byte, 10), []byte("\x10a\x09\x00\x50abcde")), "a copy from before the start")
}
