package csvfile

import (
	"encoding/csv"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTextStaysText(t *testing.T) {
	for text, want := range map[string]string{
		"age": "age", "年齢": "年齢", "": "", " padded ": " padded ", "a=b": "a=b",
		`say "a,b"`: `say "a,b"`, "two\r\nlines": "two\nlines", "a;=A1": "a;=A1",
		"=A1": "'=A1", "+A1": "'+A1", "-1+2": "'-1+2", "@SUM(A1)": "'@SUM(A1)", "\t=A1": "'\t=A1", "-inf": "'-inf",
		"-12": "-12", "+1.5e3": "+1.5e3", "007": "007",
		"\x1b[2J": "\uFFFD[2J",
	} {
		var out strings.Builder
		w := newCSVWriter(&out)
		w.Text(text)
		w.EndRow()
		require.NoError(t, w.Flush())
		rows, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
		require.NoError(t, err)
		assert.Equal(t, [][]string{{want}}, rows)
	}
}

func TestNumbersStayNumbers(t *testing.T) {
	var out strings.Builder
	w := newCSVWriter(&out)
	w.Text("a;b")
	w.Text("c")
	w.EndRow()
	for _, value := range []float64{-math.Pi, 1e-300, math.NaN(), math.Inf(1), math.Inf(-1)} {
		w.Number(value)
	}
	w.Int(-1_000_000_000)
	w.EndRow()
	require.NoError(t, w.Flush())
	assert.Equal(t, "\"a;b\",c\n-3.141592653589793,1e-300,NA,Inf,-Inf,-1000000000\n", out.String())
}

func TestFlushReportsAFailedWrite(t *testing.T) {
	reader, writer := io.Pipe()
	require.NoError(t, reader.Close())
	w := newCSVWriter(writer)
	w.Text(strings.Repeat("x", 10_000))
	w.EndRow()
	assert.ErrorIs(t, w.Flush(), io.ErrClosedPipe)
}
