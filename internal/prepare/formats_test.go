package prepare

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

const clean = "y,größe,b\n1.5,2,-0.25\n3,1,1e3\n"

func TestDialectsReadAsTheCleanFile(t *testing.T) {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, bom).NewEncoder().String(clean)
		require.NoError(t, err)
		return text
	}
	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(clean) }
	for name, content := range map[string]string{
		"clean":                  clean,
		"byte-order mark":        "\ufeff" + clean,
		"UTF-16LE":               utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":               utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 with no mark":    utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"Windows-1252":           swap("ö", "\xf6", "ß", "\xdf"),
		"decomposed":             swap("ö", "o\u0308"),
		"CRLF":                   swap("\n", "\r\n"),
		"CR":                     swap("\n", "\r"),
		"no final newline":       strings.TrimSpace(clean),
		"blank lines":            "\n" + swap("\n", "\n \n\n"),
		"rows of empty cells":    clean + ",,\n,,\n",
		"title":                  "Results for 2024\n\n" + clean,
		"padded title":           "\"Results, final\",,\nExported, today\n,,\n" + clean,
		"sep line":               "sep=;\n" + swap(",", ";"),
		"tabs":                   swap(",", "\t"),
		"bars":                   swap(",", "|"),
		"decimal commas":         "Stand: Mai, 2024\nQuelle: A, B\n" + swap(",", ";", ".", ","),
		"tabs, decimal commas":   swap(",", "\t", ".", ","),
		"quoted decimal commas":  swap("1.5", `"1,5"`, "-0.25", `"-0,25"`),
		"padded cells":           swap(",", " ,\u00a0 "),
		"quoted cells":           `"` + strings.TrimSuffix(swap(",", `", "`, "\n", "\"\n\""), `"`),
		"trailing delimiters":    swap("\n", ",\n"),
		"minus sign and logical": swap("-", "\u2212", ",1,", ",TRUE,"),
		"write.csv":              "\"\",\"y\",\"größe\",\"b\"\n\"1\",1.5,2,-0.25\n\"2\",3,1,1000\n",
		"write.table":            "\"y\"\t\"größe\"\t\"b\"\n\"7\"\t1.5\t2\t-0.25\n\"ann\"\t3\t1\t1000\n",
		"pandas, saved twice":    ",Unnamed: 0,y,größe,b\n0,0,1.5,2,-0.25\n1,1,3,1,1000\n",
	} {
		t.Run(name, func(t *testing.T) {
			study := mustRead(t, Spec{}, "t.csv", content)
			assert.Equal(t, []string{"größe", "b"}, study.Features)
			assert.Equal(t, []float64{1.5, 3}, study.Target.Y)
			assert.Equal(t, [][]float64{{2, -0.25}, {1, 1000}}, rowsOf(study.Target.X))
		})
	}
}

func TestBadTextIsRefusedWithItsPlace(t *testing.T) {
	for content, want := range map[string]string{
		"":                          "t: the file is empty",
		"y,a\n":                     "t: the file has no rows of data",
		"y\n1\n":                    "t: it has no features",
		"BZh9\x15\x04\x00\x00":      "not a CSV, TSV, .xlsx, Parquet, LIBSVM, MatrixMarket, .npy or .npz file",
		"y,a,a\n1,2,3\n":            `t: 2 columns are named "a"`,
		"y,a,b\n1,2,3\n\n1,2\n":     "t, row 2 (line 4): the header has 3 cells, but this row has 2",
		"y,a,b\n1,2,3\n1,2,3,4\n":   "t, row 2 (line 3): the header has 3 cells, but this row has 4",
		"y,a\n1.5,2,3\n2.5,2,3\n":   "the header has 2 cells, but this row has 3",
		"y,a\n1,2,\n2,3,\n":         "the header has 2 cells, but this row has 3",
		"y,,b\n1,2,3\n":             "column 2 has values, but no name",
		"y,a\n1,\"2\n3,4\n":         "t, line 2: a quote is opened and never closed",
		"y,a\n1,\"2\"3\n":           "text follows a closing quote",
		"y,a,town\n1,2,Oslo\n":      `column "town": "Oslo" is not a number; if the column is text, expand it with --categorical or leave it out with --ignore`,
		"y,a\n1,#DIV/0!\n":          "#DIV/0! is a spreadsheet's error",
		"y a\n1 New York NY\n":      "t, line 1: the cells are separated by spaces",
		"\xd0\xcf\x11\xe0\x00":      "an old .xls workbook",
		"y,a\n1,2\n1,-Inf\n":        `t, row 2 (line 3), column "a": -Inf is not a finite number`,
		"y,a\n1,\"1,234\"\n":        "thousands separators",
		"y;a\n1;1.234\n":            "thousands separators",
		"y;a\n1,5;2,5\n1;1.234,5\n": "thousands separators",
		"1 1:1\n1 0:1\n":            "t, line 2: index 0: LIBSVM indices start at 1",
		"1 2:1 1:1 2:3\n":           "t, line 1: index 2 appears twice",
		"1 1:1\n1 1:x\n":            `t, line 2: "1:x" is not of the form index:number`,
	} {
		_, err := read(t, Spec{}, "t", content)
		require.ErrorContains(t, err, want, "%q", content)
	}
}

func TestDecimalMarkSettlesADoubt(t *testing.T) {
	study := mustRead(t, Spec{Reading: Reading{Decimal: "point"}}, "t.csv", "y;a\n1;1.234\n")
	assert.Equal(t, 1.234, study.Target.X.At(0, 0))
}

func TestDoubtfulRowsGetWarnings(t *testing.T) {
	study := mustRead(t, Spec{}, "t.csv", ",y,a\nann,1,2\n,,\nTotal,1,2\n")
	assert.Equal(t, []string{
		"t.csv: rows of empty cells were passed over (1)",
		"t.csv: the last row looks like a total, but is read as data",
	}, study.Warnings)
}

func TestLIBSVM(t *testing.T) {
	study := mustRead(t, Spec{},
		"t.svm", "# a comment\n1.5 2:4 1:3 # 9:9\n\n-1\n",
		"s.txt", "2 qid:7\t4:0.5\r\n")
	assert.IsType(t, &core.CSR{}, study.Target.X)
	assert.Nil(t, study.Features)
	assert.Equal(t, []float64{1.5, -1}, study.Target.Y)
	assert.Equal(t, [][]float64{{3, 4, 0, 0}, {0, 0, 0, 0}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{0, 0, 0, 0.5}}, rowsOf(study.Sources[0].X))
}

func TestNPZ(t *testing.T) {
	y := vector("y", 7, 8)
	cube := testkit.Archive(t, []int{2, 2, 3}, vector("w", 1, 2), y)
	_, err := read(t, Spec{}, "t.npz", testkit.Archive(t, []int{2, 6}, y), "s.npz", testkit.Archive(t, []int{2, 5}, y))
	require.ErrorContains(t, err, "s.npz: it has 5 features, but t.npz has 6")
	study := mustRead(t, Spec{Columns: Columns{Weights: "w"}}, "t.npz", cube)
	assert.Equal(t, core.Shape{Rows: 2, Cols: 3}, study.Shape)
	assert.Equal(t, [][]float64{{1, 2, 3, 4, 5, 6}, {7, 8, 9, 10, 11, 12}}, rowsOf(study.Target.X))
	assert.Equal(t, []float64{7, 8}, study.Target.Y)
	assert.Equal(t, []float64{1, 2}, study.Target.Weights)

	for want, source := range map[string]string{
		"s.npz: the shape 2x3 has 6 entries, but there are 5 features": testkit.Archive(t, []int{2, 5}, y),
		"s.npz: its matrices are 3x2, but t.npz has 2x3":               testkit.Archive(t, []int{2, 3, 2}, y),
		"s.npz: array y: its shape is [2], but X has 3 rows":           testkit.Archive(t, []int{3, 6}, y),
		"must have 2 or 3 dimensions":                                  testkit.Archive(t, []int{2}, y),
		`s.npz: no column is named "y" (nearest: "z")`:                 testkit.Archive(t, []int{1, 6}, vector("z", 1)),
	} {
		_, err := read(t, Spec{}, "t.npz", cube, "s.npz", source)
		require.ErrorContains(t, err, want)
	}
}

func TestFormatsMixOnlyByPositionalNames(t *testing.T) {
	study := mustRead(t, Spec{}, "t.csv", "x2,y,x1\n2,0,1\n", "s.svm", "0 1:5\n")
	assert.Equal(t, [][]float64{{1, 2}}, rowsOf(study.Target.X))
	assert.Equal(t, [][]float64{{5, 0}}, rowsOf(study.Sources[0].X))

	_, err := read(t, Spec{}, "t.csv", "b,y,a\n2,0,1\n", "s.svm", "0 1:5\n")
	require.ErrorContains(t, err, "s.svm (whose features are x1, x2 and so on, without --feature-names)")
}
