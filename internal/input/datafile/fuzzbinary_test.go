package datafile

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/compress"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
)

const (
	sheetPart = "xl/worksheets/sheet1.xml"
	sheetRows = `<row r="1"><c r="A1" t="s"><v>0</v></c><c r="B1" t="inlineStr"><is><t>a</t></is></c></row>` +
		`<row r="2"><c r="A2" s="1"><v>45351.5</v></c><c r="B2"><f>1+1</f><v>2</v></c></row>` +
		`<row r="4"><c r="A4" t="str"><v>two words</v></c><c r="B4" t="b"><v>1</v></c></row><row><c><v>1</v></c><c><v>1.5E-3</v></c></row>`
)

// workbookOf returns a function that makes a workbook, with right checksums, around the XML of some rows.
func workbookOf(t testing.TB) func(t testing.TB, rows string) string {
	t.Helper()
	book := excelize.NewFile()
	addSheet(t, book, "Sheet1", "A1", []any{"y"})
	setFormat(t, book, "A1", "d.m.yyyy")
	good := saved(t, book)
	archive, err := zip.NewReader(strings.NewReader(good), int64(len(good)))
	require.NoError(t, err)
	return func(t testing.TB, rows string) string {
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		for _, entry := range archive.File {
			if entry.Name != sheetPart && !strings.Contains(entry.Name, "theme") {
				require.NoError(t, w.Copy(entry))
			}
		}
		part, err := w.CreateHeader(&zip.FileHeader{Name: sheetPart})
		require.NoError(t, err)
		_, err = io.WriteString(part, "<worksheet><sheetData>"+rows+"</sheetData></worksheet>")
		require.NoError(t, err)
		require.NoError(t, w.Close())
		return data.String()
	}
}

// FuzzXLSX checks that a row after the given ones is never lost.
func FuzzXLSX(f *testing.F) {
	f.Add(sheetRows)
	f.Add(strings.NewReplacer(`r="B`, `r="D`, `<row><c><v>1</v></c><c><v>1.5E-3</v></c></row>`, ``).Replace(sheetRows))
	file, workbook := newScratch(f, "data.xlsx"), workbookOf(f)
	f.Fuzz(func(t *testing.T, rows string) {
		const widestRow = 1 << 10 // what one cell in the last column may cost, as bytes of a file
		rows += `<row><c><v>7</v></c><c><v>7</v></c></row>`
		if table, err := file.read(t, workbook(t, rows), len(rows)+widestRow*strings.Count(rows, "<c")); err == nil {
			require.GreaterOrEqual(t, int(table.Places[table.Rows()-1].Line), 2)
			require.Contains(t, append(table.values, table.Side[0].Values...), 7.0)
		}
	})
}

func TestMisreadSheetsAreRefused(t *testing.T) {
	workbook := workbookOf(t)
	table, err := readAll(t.Context(), t, workbook(t, sheetRows), NewBudget(0, 0))
	require.NoError(t, err)
	require.Equal(t, []float64{2, 1, 0.0015}, table.values)
	for _, c := range [][2]string{{"two words", "R&D"}, {"two words", "\x01"}, {`r="4"`, `r="2"`}, {`r="4"`, `r="99999999999"`}, {`"B4"`, `"A4"`}} {
		_, err := readAll(t.Context(), t, workbook(t, strings.Replace(sheetRows, c[0], c[1], 1)), NewBudget(0, 0))
		require.ErrorContains(t, err, "damaged", c)
	}
}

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
	file := newScratch(f, "data.parquet")
	f.Fuzz(func(t *testing.T, content string) {
		if table, err := file.read(t, content, len(content)); err == nil && strings.HasPrefix(content, parquetStart) {
			stated, err := readFooter(io.NewSectionReader(strings.NewReader(content), 0, int64(len(content))))
			require.NoError(t, err)
			require.EqualValues(t, stated.Rows, table.Rows())
		}
	})
}

func TestParquetSizesAreNotTrusted(t *testing.T) {
	const largest = "\xfe\xff\xff\xff\x07"
	file, good := newScratch(t, "data.parquet"), parquetSeed(t, &parquet.Snappy, 1)
	// The first page's header starts with three fields of two bytes: its type, and its sizes unzipped and stored.
	for name, content := range map[string]string{
		"unzipped size":  good[:7] + largest + good[8:],
		"stored size":    good[:9] + largest + good[10:],
		"list in footer": "PAR1\x15\x02\x19\xfc" + largest + "\x09\x00\x00\x00PAR1",
	} {
		_, err := file.read(t, content, len(content))
		require.ErrorContains(t, err, "damaged", name)
	}
}

func TestUnzippingIsBounded(t *testing.T) {
	for _, codec := range parquetCodecs[1:] {
		block, err := codec.Encode(nil, bytes.Repeat([]byte("kindred "), 1000))
		require.NoError(t, err)
		require.NoError(t, unzipPage(codec.CompressionCodec(), make([]byte, 8000), block), codec)
		for _, size := range []int{7999, 8001} {
			require.Error(t, unzipPage(codec.CompressionCodec(), make([]byte, size), block), codec)
		}
	}
	require.Error(t, unzipPage(parquet.Lz4Raw.CompressionCodec(), make([]byte, 10), []byte("\x10a\x09\x00\x50abcde")), "a copy from before the start")
}
