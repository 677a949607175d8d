package datafile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	utf "golang.org/x/text/encoding/unicode"
)

func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"-0", "+1.", ".5", "999999999999999", "9007199254740993", "1E-5", "4.9e-324", "1e999", "1e+", "0x1p2", "1_0", "1,5", " NA", "\u22121"} {
		f.Add(seed)
	}
	plain := regexp.MustCompile(`^[-+.\deE]+$`)
	f.Fuzz(func(t *testing.T, text string) {
		for mark, cell := range map[byte]string{'.': text, ',': strings.NewReplacer(".", ",", ",", ".").Replace(text)} {
			value, used := scanNumber([]byte(cell), mark)
			want, err := strconv.ParseFloat(text[:used], 64)
			if used > 0 {
				require.NotErrorIs(t, err, strconv.ErrSyntax)
				require.Equal(t, bits(want), bits(value))
			}
			want, err = strconv.ParseFloat(text, 64)
			isPlain := plain.MatchString(text) && !errors.Is(err, strconv.ErrSyntax)
			require.Equal(t, isPlain, used > 0 && used == len(text))
			if value, ok := parseCell([]byte(cell), mark); isPlain {
				require.Equal(t, bits(want), bits(value))
			} else if !ok {
				require.True(t, math.IsNaN(value))
			}
		}
	})
}

var textSeeds = []string{
	"y,a,b\n1,2.5,-3e2\n0,NA,TRUE\n",
	"\ufeffA title\r\n\r\ny;a;b\r\n1;2,5; 3 \r\n;;\r\nTotal;1,25;4\r\n",
	"\"\",\"y\",\"a\"\n\"1\",\"two\nlines, \"\"q\"\"\",2\n",
	"y\ta\n\"r1\"\t1\t2\n\"r2\"\t3\t4\n",
	"y|caf\xe9|\rno|1|\ryes|2|\r\x1a",
	"\xff\xfey\x00,\x00a\x00\n\x001\x00,\x002\x00",
	"y,a\n1,\"1,5\"\n2,\"2,25\"\n",
	"\"y\" \"a\"\n\"r \\\"1\\\"\" 1  T\n\"r2\" 3 F \n",
	"# comment\n+1 qid:3 2:0.5 1:-1e3 # note\n-1\n3:NA\n",
}

// FuzzCSV writes what it has read in each dialect and encoding, and reads that again.
func FuzzCSV(f *testing.F) {
	for i, seed := range textSeeds {
		f.Add(seed, uint8(5*i))
	}
	file := newScratch(f, "data.csv")
	f.Fuzz(func(t *testing.T, content string, dialect uint8) {
		table, err := file.read(t, content, expanded(content))
		if err != nil || table.Sparse || table.Width == 0 || table.Side == nil {
			return
		}
		again, err := file.read(t, writeCSV(t, table, dialect), expanded(content))
		require.NoError(t, err)
		requireSameFeatures(t, table, again)
		for i, label := range table.Side[0].Text {
			require.Equal(t, CleanText("row "+label), again.Side[0].Text[i])
		}
	})
}

// expanded returns the most text that content can stand for.
func expanded(content string) int {
	if strings.HasPrefix(content, "\x1f\x8b") {
		return 1032 * len(content)
	}
	return len(content)
}

func writeCSV(t *testing.T, table *Table, dialect uint8) string {
	t.Helper()
	var text strings.Builder
	w := csv.NewWriter(&text)
	w.Comma, w.UseCRLF = rune(delimiters[dialect&3]), dialect&4 != 0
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

func FuzzLIBSVM(f *testing.F) {
	for _, seed := range []string{textSeeds[len(textSeeds)-1], "1 20000000:1\r\n0\t1:true\r\n", "1 1:1 1:2\n", "1 0:1\n", "yes 3:1e-400 2:inf"} {
		f.Add(seed)
	}
	file := newScratch(f, "data.svm")
	f.Fuzz(func(t *testing.T, content string) {
		table, err := file.read(t, content, expanded(content))
		if err != nil || !table.Sparse {
			return
		}
		var text strings.Builder
		for i := range table.Rows() {
			fmt.Fprint(&text, "\n", table.Side[0].Values[i])
			row := table.Row(i)
			for at := len(row.Values) - 1; at >= 0; at-- {
				fmt.Fprintf(&text, " %d:%v", row.Feature(at)+1, row.Values[at])
			}
		}
		again, err := file.read(t, text.String(), text.Len())
		require.NoError(t, err)
		requireSameFeatures(t, table, again)
		require.Equal(t, bits(table.Side[0].Values...), bits(again.Side[0].Values...))
	})
}

// FuzzGzip checks that compression changes nothing, and that damage to it is refused or changes nothing.
func FuzzGzip(f *testing.F) {
	for i, seed := range textSeeds {
		f.Add(seed, uint8(i), uint16(9*i), uint8(i))
	}
	file := newScratch(f, "data")
	f.Fuzz(func(t *testing.T, text string, repeats uint8, at uint16, flip uint8) {
		text += strings.Repeat(text[strings.IndexByte(text, '\n')+1:], int(repeats))
		if expanded(text) > 1<<17 || regexp.MustCompile(`^(\x1f|PK|PAR1|\x{fffd})`).MatchString(text) && !strings.HasPrefix(text, "\xff\xfe") {
			return // the faults of a binary format are told differently in a stream
		}
		packed := []byte(gzipped(t, text))
		want, wantErr := file.read(t, text, len(text))
		got, err := file.read(t, string(packed), len(text))
		if require.Equal(t, fmt.Sprint(wantErr), fmt.Sprint(err)); err != nil {
			return
		}
		requireSameFeatures(t, want, got)

		const magic = 2
		place := magic + int(at)%(len(packed)-magic)
		_, err = file.read(t, string(packed[:place]), len(text))
		require.ErrorContains(t, err, "truncated")
		packed[place] ^= flip
		if got, err := file.read(t, string(packed), expanded(string(packed))); err == nil {
			requireSameFeatures(t, want, got)
		}
	})
}
