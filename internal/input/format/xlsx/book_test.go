package xlsx_test

import (
	"archive/zip"
	"bytes"
	"io"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/format/xlsx"
	"github.com/kindred/kindred/internal/input/tabular"
)

// rewriteParts copies a workbook, with a change to the name and to the text of every part.
func rewriteParts(t *testing.T, book string, rename, change func(string) string) string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(book), int64(len(book)))
	require.NoError(t, err)
	var data bytes.Buffer
	w := zip.NewWriter(&data)
	for _, entry := range archive.File {
		stream, err := entry.Open()
		require.NoError(t, err)
		text, err := io.ReadAll(stream)
		require.NoError(t, err)
		part, err := w.Create(rename(entry.Name))
		require.NoError(t, err)
		_, err = io.WriteString(part, change(string(text)))
		require.NoError(t, err)
	}
	require.NoError(t, w.Close())
	return data.String()
}

func TestWorkbooksOfOtherWriters(t *testing.T) {
	book := excelize.NewFile()
	addSheet(t, book, "Sheet1", "A1", []any{"y", "a", "b"}, []any{45351, 1.5, true}, []any{"two words", -2, 7})
	setFormat(t, book, "A2", "d.m.yyyy")
	good := saved(t, book)
	swap := func(pairs ...string) func(string) string { return strings.NewReplacer(pairs...).Replace }
	match := func(pattern, with string) func(string) string {
		return func(text string) string { return regexp.MustCompile(pattern).ReplaceAllString(text, with) }
	}
	same := swap()
	for name, c := range map[string]struct{ rename, change func(string) string }{
		"empty attributes": {same, match(`(<c r="[BC]3")`, `$1 s="" t="" cm=""`)},
		"unknown style":    {same, match(`(<c r="B.")`, `$1 s="99"`)},
		"odd rows":         {same, match(`<row r="(.)"`, `<row r=" $1" s="" ht="" spans="" hidden="yes"`)},
		"no places":        {same, match(` r="\w+"`, ``)},
		"empty places":     {same, match(` r="\w+"`, ` r=""`)},
		"single quotes":    {same, swap(`t="b"><v>1`, `t='b'><v>true`)},
		"indented":         {same, swap("<v>", "\n <v> ", "<c ", "\n<c ", "</c>", "\n</c>", "<t>", "\n<t>")},
		"prefixes":         {same, match(`<(/?)(\w+[ />])`, `<${1}x:$2`)},
		"strict":           {same, swap("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument", "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml")},
		"inline string":    {same, match(`<c r="A3".*?</c>`, `<c t="inlineStr"><is><r><t>two</t></r><r><t>_x0020_words</t></r><rPh><t>tu</t></rPh></is></c>`)},
		"anchors":          {same, swap("</sheetData>", "</sheetData><anchor><from><xdr:row>1</xdr:row></from></anchor>")},
		"flat":             {swap("xl/", ""), swap("xl/", "")},
		"other names":      {swap("xl/", "a b/", "workbook.", "main.", "styles.", "s."), swap("xl/", "a%20b/", "workbook.", "main.", "styles.", "s.")},
		"absolute targets": {same, swap(`Target="worksheets`, `Target="/xl/worksheets`, `Target="xl`, `Target="/xl`)},
		"roundabout":       {same, swap(`Target="worksheets`, `Target="../xl/./worksheets`)},
		"Windows names":    {swap("/", `\`, "sheet1", "Sheet1"), same},
		"UTF-16": {same, func(text string) string {
			wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.Replace(text, "UTF-8", "UTF-16", 1))
			require.NoError(t, err)
			return wide
		}},
	} {
		content := rewriteParts(t, good, c.rename, c.change)
		require.NotEqual(t, rewriteParts(t, good, same, same), content, name)
		table, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
		require.NoError(t, err, name)
		assert.Equal(t, []string{"2024-02-29", "two words"}, table.Side[0].Text, name)
		assert.Equal(t, []float64{1.5, 1, -2, 7}, table.Values, name)
		assert.Empty(t, table.Warnings, name)
	}
	for want, content := range map[string]string{
		"lacks its part":   rewriteParts(t, good, swap("sheet1", "lost"), same),
		"no shared string": rewriteParts(t, good, swap("sharedStrings", "lost"), same),
		"outside any row":  rewriteParts(t, good, same, match(`</?row[^>]*>`, ``)),
	} {
		_, err := filetest.ReadAll(t.Context(), t, content, tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, want)
	}
}

func TestADurationInASheetIsNoFeature(t *testing.T) {
	for _, c := range []struct {
		format string
		days   float64
		want   string
	}{
		{"[h]:mm", 1.5, "36:00:00"},
		{"[H]", 2, "48:00:00"},
		{`[Red][mm] "min"`, 0.03125, "00:45:00"},
		{"[ss].00", 1.5 / 86400, "00:00:01.5"},
		{"h:mm", -0.25, "-06:00:00"},
		{"yyyy", 1e9, "1e+09 days"},
	} {
		book := excelize.NewFile()
		addSheet(t, book, "Sheet1", "A1", []any{"y", "stay"}, []any{1, c.days})
		setFormat(t, book, "B2", c.format)
		_, err := filetest.ReadAll(t.Context(), t, saved(t, book), tabular.NewBudget(0, 0))
		require.ErrorContains(t, err, `column "stay": "`+c.want+`" is not a number`)
	}
	assert.Equal(t, xlsx.PlainNumber, xlsx.FormatOf(`0.0 "[h]"`))
}
