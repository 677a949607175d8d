package xlsx_test

import (
	"archive/zip"
	"bytes"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/tabular"
)

// addSheet writes rows into a sheet, from the given cell on.
func addSheet(t testing.TB, book *excelize.File, sheet, corner string, rows ...[]any) {
	t.Helper()
	_, err := book.NewSheet(sheet)
	require.NoError(t, err)
	column, top, err := excelize.CellNameToCoordinates(corner)
	require.NoError(t, err)
	for i, row := range rows {
		cell, err := excelize.CoordinatesToCellName(column, top+i)
		require.NoError(t, err)
		require.NoError(t, book.SetSheetRow(sheet, cell, &row))
	}
}

func setFormat(t testing.TB, book *excelize.File, cell, format string) {
	t.Helper()
	style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
	require.NoError(t, err)
	require.NoError(t, book.SetCellStyle("Sheet1", cell, cell, style))
}

func saved(t testing.TB, book *excelize.File) string {
	t.Helper()
	data, err := book.WriteToBuffer()
	require.NoError(t, err)
	return data.String()
}

func TestWorkbookGivesStoredValues(t *testing.T) {
	book := excelize.NewFile()
	addSheet(t, book, "Sheet1", "A1", []any{"A title, with\na break"})
	addSheet(t, book, "Sheet1", "C3",
		[]any{"y", "a\t\"b\"", "c"},
		[]any{"007", 0.12345678901234568, 1234.5},
		[]any{},
		[]any{true, false, 0.25},
		[]any{time.Date(2024, 2, 29, 0, 0, 0, 0, time.UTC), "3", 4},
		[]any{45351.75, 1, 2},
		[]any{0.5, 1, 2},
		[]any{nil, 1},
	)
	for cell, format := range map[string]string{"D4": "0.0", "E4": `#,##0 "days: "`, "E6": "[Red]0%", "C8": "d.m.yyyy", "C9": "h:mm"} {
		setFormat(t, book, cell, format)
	}
	require.NoError(t, book.SetCellDefault("Sheet1", "C10", "1.1000000000000001"))
	table, err := filetest.ReadAll(t.Context(), t, saved(t, book), tabular.NewBudget(0, 0))
	require.NoError(t, err)
	assert.Equal(t, []string{"007", "TRUE", "2024-02-29", "2024-02-29 18:00:00", "12:00:00", "1.1"}, table.Side[0].Text)
	assert.Equal(t, []float64{0.12345678901234568, 1234.5, 0, 0.25, 3, 4, 1, 2, 1, 2, 1}, table.Values[:11])
	assert.True(t, math.IsNaN(table.Values[11]), "an absent last cell is missing")
	assert.Equal(t, tabular.Place{Row: 2, Line: 6}, table.Places[1])
	assert.Empty(t, table.Warnings)
}

func TestADateIsNoFeature(t *testing.T) {
	for from1904, want := range map[bool]string{false: "2024-02-29", true: "2028-03-01"} {
		book := excelize.NewFile()
		require.NoError(t, book.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}))
		addSheet(t, book, "Sheet1", "A1", []any{"y", "day"}, []any{1, 45351})
		setFormat(t, book, "B2", "mmm-yy")
		_, err := filetest.ReadAll(t.Context(), t, saved(t, book), tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, `row 1 (line 2), column "day": "`+want+`" is not a number`)
	}
}

func TestChoosingASheet(t *testing.T) {
	t.Chdir(t.TempDir())
	book := excelize.NewFile() // Sheet1 stays blank
	addSheet(t, book, "Notes", "A1", []any{"Collected in May"})
	addSheet(t, book, "Oslo", "A1", []any{"y", "a"}, []any{1, 2})
	addSheet(t, book, "Old", "A1", []any{"y", "a"}, []any{3, 4})
	addSheet(t, book, "Site #2", "A1", []any{"y", "b"}, []any{5, 6})
	require.NoError(t, book.SetSheetVisible("Old", false))
	require.NoError(t, os.WriteFile("b.xlsx", []byte(saved(t, book)), 0o600))

	firstValue := func(path string, options datafile.Options) (float64, error) {
		file, err := datafile.Open(t.Context(), path, options, tabular.NewBudget(0, 0))
		if err != nil {
			return 0, err
		}
		defer file.Close()
		table, err := file.Read(t.Context(), tabular.Selection{Features: []int{0}})
		require.NoError(t, err)
		assert.Equal(t, options.Sheet == "", table.Warnings != nil, "only a sheet that was not named is told")
		return table.Values[0], nil
	}
	for _, c := range []struct {
		path    string
		options datafile.Options
		want    float64
	}{
		{"b.xlsx", datafile.Options{Options: tabular.Options{Expect: "y", Sheet: "old"}}, 3},
		{"b.xlsx#Site #2", datafile.Options{Options: tabular.Options{Expect: "y", Sheet: "Oslo"}}, 5},
		{"b.xlsx", datafile.Options{Options: tabular.Options{Expect: "a"}}, 1},
	} {
		got, err := firstValue(c.path, c.options)
		require.NoError(t, err)
		assert.Equal(t, c.want, got)
	}
	_, err := firstValue("b.xlsx", datafile.Options{Options: tabular.Options{Expect: "y"}})
	require.ErrorContains(t, err, `the sheets ["Notes" "Oslo" "Site #2"]; choose one with Sheet`)
	_, err = firstValue("b.xlsx#Olso", datafile.Options{Options: tabular.Options{Expect: "y"}})
	require.ErrorContains(t, err, `no sheet is named "Olso"`)

	assert.True(t, datafile.Identify("b.xlsx#oslo", "").Overlaps(datafile.Identify("./b.xlsx", "Oslo")))
	assert.False(t, datafile.Identify("b.xlsx#Old", "").Overlaps(datafile.Identify("b.xlsx", "Oslo")))
}

func TestBadWorkbooksAreRefused(t *testing.T) {
	book := excelize.NewFile()
	addSheet(t, book, "Sheet1", "A1", []any{"y", "a"}, []any{1, 2})
	good := saved(t, book)
	// rewrite copies the workbook, with a change to the directory's entry for its sheet.
	rewrite := func(change func(*zip.FileHeader)) string {
		archive, err := zip.NewReader(strings.NewReader(good), int64(len(good)))
		require.NoError(t, err)
		var data bytes.Buffer
		w := zip.NewWriter(&data)
		for _, entry := range archive.File {
			if strings.HasSuffix(entry.Name, "sheet1.xml") {
				change(&entry.FileHeader)
			}
			require.NoError(t, w.Copy(entry))
		}
		require.NoError(t, w.Close())
		return data.String()
	}
	for want, content := range map[string]string{
		"truncated":          good[:len(good)/2],
		"checksum":           rewrite(func(h *zip.FileHeader) { h.CRC32++ }),
		"the limit of 4 GiB": rewrite(func(h *zip.FileHeader) { h.UncompressedSize64 = 1 << 40 }),
		"the limit here is":  rewrite(func(h *zip.FileHeader) { h.UncompressedSize64 = 1 << 30 }),
		"has any cells":      saved(t, excelize.NewFile()),
	} {
		_, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(1<<20, 0))
		require.ErrorContains(t, err, want)
	}
}
