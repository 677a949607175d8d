package xlsx_test

import (
	"archive/zip"
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/tabular"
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
	file, workbook := filetest.NewScratch(f, "data.xlsx"), workbookOf(f)
	f.Fuzz(func(t *testing.T, rows string) {
		const widestRow = 1 << 10 // what one cell in the last column may cost, as bytes of a file
		rows += `<row><c><v>7</v></c><c><v>7</v></c></row>`
		if table, err := file.Read(t, workbook(t, rows), len(rows)+widestRow*strings.Count(rows, "<c")); err == nil {
			require.GreaterOrEqual(t, int(table.Places[table.Rows()-1].Line), 2)
			require.Contains(t, append(table.Values, table.Side[0].Values...), 7.0)
		}
	})
}

func TestMisreadSheetsAreRefused(t *testing.T) {
	workbook := workbookOf(t)
	table, err := filetest.ReadAll(t.Context(), t, workbook(t, sheetRows), tabular.NewBudget(0, 0))
	require.NoError(t, err)
	require.Equal(t, []float64{2, 1, 0.0015}, table.Values)
	for _, c := range [][2]string{{"two words", "R&D"}, {"two words", "\x01"}, {`r="4"`, `r="2"`}, {`r="4"`, `r="99999999999"`}, {`"B4"`, `"A4"`}} {
		_, err := filetest.ReadAll(t.Context(), t, workbook(t, strings.Replace(sheetRows, c[0], c[1], 1)), tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, "damaged", c)
	}
}
