package delimited_test

import (
	"encoding/csv"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	utf "golang.org/x/text/encoding/unicode"

	"github.com/kindred/kindred/internal/dev/filetest"
	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/format/delimited"
	"github.com/kindred/kindred/internal/input/tabular"
)

// FuzzCSV writes what it has read in each dialect and encoding, and reads that again.
func FuzzCSV(f *testing.F) {
	for i, seed := range filetest.TextSeeds {
		f.Add(seed, uint8(5*i))
	}
	file := filetest.NewScratch(f, "data.csv")
	f.Fuzz(func(t *testing.T, content string, dialect uint8) {
		table, err := file.Read(t, content, filetest.Expanded(content))
		if err != nil || table.Sparse || table.Width == 0 || table.Side == nil {
			return
		}
		again, err := file.Read(t, writeCSV(t, table, dialect), filetest.Expanded(content))
		require.NoError(t, err)
		filetest.RequireSameFeatures(t, table, again)
		for i, label := range table.Side[0].Text {
			require.Equal(t, celltext.Clean("row "+label), again.Side[0].Text[i])
		}
	})
}

func writeCSV(t *testing.T, table *tabular.Table, dialect uint8) string {
	t.Helper()
	var text strings.Builder
	w := csv.NewWriter(&text)
	w.Comma, w.UseCRLF = rune(delimited.Delimiters[dialect&3]), dialect&4 != 0
	mark := ".,"[dialect>>3&1:][:1]
	cells := make([]string, 1+table.Width)
	for j := range cells {
		cells[j] = "y" + strings.Repeat("x", min(j, 1))
	}
	require.NoError(t, w.Write(cells))
	for i := range table.Rows() {
		cells[0] = "row " + strings.ReplaceAll(table.Side[0].Text[i], "\x00", "")
		table.Side[0].Text[i] = cells[0][len("row "):] // text has no zero bytes
		for j, v := range table.Row(i).Values {
			cells[1+j] = strings.Replace(strconv.FormatFloat(v, 'e', -1, 64), ".", mark, 1)
		}
		require.NoError(t, w.Write(cells))
	}
	w.Flush()
	if dialect&16 == 0 {
		return text.String()
	}
	wide, err := utf.UTF16(dialect&32 == 0, utf.UseBOM).NewEncoder().String(text.String())
	require.NoError(t, err)
	return wide
}
