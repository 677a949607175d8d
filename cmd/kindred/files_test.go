package main

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/study"
)

const (
	cleanTable  = "y,größe,b\n1.5,2,-0.25\n3,1,4\n-2,0.5,-3\n7.25,6,1\n0,-1,2\n4,3,0.125\n"
	fixedParams = " --lambda 0.01 --lambda-q 0.01 --tau inf --quiet "
	fitFixed    = "fit -o model.json" + fixedParams
	compareLine = "compare --method tn --refine none" + fixedParams
)

// cleanRows returns the numbers of cleanTable.
func cleanRows(t *testing.T) (rows [][]float64) {
	t.Helper()
	for _, line := range strings.Fields(cleanTable)[1:] {
		var row []float64
		for cell := range strings.SplitSeq(line, ",") {
			value, err := strconv.ParseFloat(cell, 64)
			require.NoError(t, err)
			row = append(row, value)
		}
		rows = append(rows, row)
	}
	return rows
}

// cleanWorkbook has cleanTable on each of the sheets.
func cleanWorkbook(t *testing.T, sheets ...string) string {
	t.Helper()
	book := excelize.NewFile()
	for _, sheet := range sheets {
		_, err := book.NewSheet(sheet)
		require.NoError(t, err)
		require.NoError(t, book.SetSheetRow(sheet, "A1", &[]string{"y", "größe", "b"}))
		for i, row := range cleanRows(t) {
			require.NoError(t, book.SetSheetRow(sheet, fmt.Sprint("A", i+2), &row))
		}
	}
	data, err := book.WriteToBuffer()
	require.NoError(t, err)
	return data.String()
}

// cleanForms returns cleanTable in the other formats. LIBSVM's has comments and unsorted indices.
func cleanForms(t *testing.T) (parquetFile, npzFile, libsvmFile string) {
	t.Helper()
	type record struct {
		Y float64 `parquet:"y"`
		A float64 `parquet:"größe"`
		B float32 `parquet:"b"`
	}
	var records []record
	x, y := npz.Entry{Name: "X", Shape: []int{6, 2}}, npz.Entry{Name: "y", Shape: []int{6}}
	for _, row := range cleanRows(t) {
		records = append(records, record{row[0], row[1], float32(row[2])})
		x.Values, y.Values = append(x.Values, row[1:]...), append(y.Values, row[0])
		libsvmFile += fmt.Sprintf("%v 2:%v 1:%v # a row\n", row[0], row[2], row[1])
	}
	var table, archive bytes.Buffer
	require.NoError(t, parquet.Write(&table, records))
	require.NoError(t, npz.Write(&archive, x, y))
	return table.String(), archive.String(), libsvmFile
}

// pipeIn makes content the standard input.
func pipeIn(t *testing.T, content string) {
	t.Helper()
	r, w, err := os.Pipe()
	require.NoError(t, err)
	before := os.Stdin
	os.Stdin = r
	t.Cleanup(func() { os.Stdin = before; _ = r.Close() })
	go func() {
		_, _ = w.WriteString(content) // the command may stop reading
		_ = w.Close()
	}()
}

// readings returns what the three commands make of one file, given by name or on standard input.
func readings(t *testing.T, content, path, flags string) (coef, predicted []float64, loss string) {
	t.Helper()
	write(t, "data", content)
	supply := func() string {
		pipeIn(t, content)
		return path
	}
	succeed(t, fitFixed+"clean.csv "+supply()+flags)
	predicted = predictions(t, "model.json "+supply())
	compared := succeed(t, compareLine+"clean.csv "+supply()+" --folds 2"+flags).stdout
	loss = regexp.MustCompile(`\S+ ± \S+`).FindString(compared)
	require.NotEmpty(t, loss, compared)
	return readModel(t).Coef, predicted, loss
}

func TestEveryFormGivesTheSameResults(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "clean.csv", cleanTable)
	write(t, "names.txt", "größe\nb\n")
	coef, predicted, loss := readings(t, cleanTable, "data", "")

	swap := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(cleanTable) }
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(swap(",", "\t"))
	require.NoError(t, err)
	var zipped bytes.Buffer
	zipper := gzip.NewWriter(&zipped)
	_, err = zipper.Write([]byte(cleanTable))
	require.NoError(t, err)
	require.NoError(t, zipper.Close())
	parquetFile, npzFile, libsvmFile := cleanForms(t)

	for name, content := range map[string]string{
		"Excel's CSV UTF-8":    "\ufeff" + swap("\n", "\r\n"),
		"Excel's Unicode text": wide,
		"Excel's European CSV": "Titel;;\r\n;;\r\n" + swap(",", ";", ".", ",", "ö", "\xf6", "ß", "\xdf", "\n", "\r\n"),
		"blank and padded":     swap(",", " , ", "\n", "\n\n"),
		"order and case":       regexp.MustCompile(`(.*),(.*),(.*)`).ReplaceAllString(strings.Replace(cleanTable, "b", "B", 1), "$3,$1,$2"),
		"row names":            `"",` + strings.ReplaceAll(strings.TrimSpace(cleanTable), "\n", "\n\"7\","),
		"gzip":                 zipped.String(),
		"xlsx":                 cleanWorkbook(t, "Data"),
		"Parquet":              parquetFile,
		"npz":                  npzFile,
		"LIBSVM":               libsvmFile,
	} {
		flags, slack := "", 0.0
		if content == npzFile || content == libsvmFile {
			flags = " --feature-names names.txt"
		}
		if content == libsvmFile {
			slack = 1e-9 // sparse rows are summed in another order
		}
		for _, path := range []string{"data", "-"} {
			t.Run(name+" "+path, func(t *testing.T) {
				gotCoef, gotPredicted, gotLoss := readings(t, content, path, flags)
				assert.InDeltaSlice(t, coef, gotCoef, slack)
				assert.InDeltaSlice(t, predicted, gotPredicted, slack)
				assert.Equal(t, loss, gotLoss)
				assert.Equal(t, []string{"größe", "b"}, readModel(t).Features)
			})
		}
	}
}

func TestEveryCommandRefusesABadFile(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "clean.csv", cleanTable)
	succeed(t, fitFixed+"clean.csv")
	for content, want := range map[string]string{
		"y,größe\n1,2\n":                        `bad: no column is named "b"`,
		"y,gröse,b\n1,2,3\n":                    `(nearest: "gröse"`,
		"y,größe,b,b\n1,2,3,4\n":                `bad: 2 columns are named "b"`,
		"y,größe,b\n1,2,3\n1,2\n":               "bad, row 2 (line 3): the header has 3 cells",
		"y,größe,b\n1,2,\n1,NA,NaN\n1,?,1\n":    `bad, row 1 (line 2), column "b": the first of 4 missing values`,
		"y,größe,b\n1,2,Oslo\n":                 `column "b": "Oslo" is not a number`,
		strings.Repeat(",", 20_000_001) + "y\n": "more columns than the limit",
	} {
		write(t, "bad", content)
		for _, line := range []string{fitFixed + "clean.csv bad", compareLine + "clean.csv bad", compareLine + "clean.csv --test bad", "predict model.json bad"} {
			fail(t, line, exitFailure, want)
		}
	}
}

func TestSheetsAsDatasets(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "b.xlsx", cleanWorkbook(t, "Oslo", "Bern"))
	fail(t, fitFixed+"b.xlsx", exitFailure, "choose one with --sheet")
	out := succeed(t, fitFixed+"b.xlsx#Oslo b.xlsx#Bern b.xlsx#oslo")
	assert.Contains(t, out.stderr, "b.xlsx#oslo is given more than once")
	datasets := readModel(t).Datasets
	require.Len(t, datasets, 2)
	assert.Equal(t, "Bern", datasets[1].Name)
	assert.Len(t, predictions(t, "model.json b.xlsx --sheet Bern"), 6)

	succeed(t, compareLine+"b.xlsx#Oslo --test b.xlsx#Bern")
	fail(t, compareLine+"b.xlsx#Oslo --test b.xlsx#Oslo", exitUsage, "also given as a dataset")
	fail(t, "fit b.xlsx#Oslo -o b.xlsx", exitUsage, "would overwrite")
}

func TestSheetWithoutAWorkbookGetsAWarning(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "clean.csv", cleanTable)
	write(t, "other.csv", cleanTable)
	write(t, "book", cleanWorkbook(t, "Oslo", "Bern")) // the contents decide, and not the name
	const warning = "--sheet had no effect, because no file is a workbook"
	for _, line := range []string{
		fitFixed + "clean.csv FILE",
		compareLine + "clean.csv FILE",
		compareLine + "clean.csv --test FILE",
		compareLine + "FILE --test clean.csv",
		"predict model.json FILE",
		"report model.json -o report.html --test FILE",
	} {
		onText := strings.Replace(line, "FILE", "other.csv", 1)
		assert.Equal(t, 1, strings.Count(succeed(t, onText+" --sheet Bern").stderr, warning), line)
		assert.NotContains(t, succeed(t, onText).stderr, warning, line)
		assert.NotContains(t, succeed(t, strings.Replace(line, "FILE", "book", 1)+" --sheet Bern").stderr, warning, line)
	}
	for _, line := range []string{fitFixed, compareLine} {
		assert.Contains(t, succeed(t, line+"clean.csv other.csv --sheet Bern --json").stdout, warning, line)
	}
}

func TestStandardInputIsReadOnce(t *testing.T) {
	t.Chdir(t.TempDir())
	pipeIn(t, cleanTable)
	assert.Contains(t, succeed(t, fitFixed+"- -").stderr, "- is given more than once")
	assert.Equal(t, "stdin", readModel(t).Datasets[0].Name)
	fail(t, "predict model.json -", exitFailure, "standard input: the file is empty")
	fail(t, compareLine+"- --test -", exitUsage, "also given as a dataset")
	fail(t, fitFixed+"- --feature-names -", exitUsage, "cannot hold both")
}

func TestIDsStayText(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "clean.csv", cleanTable)
	succeed(t, fitFixed+"clean.csv")
	write(t, "new.csv", ";=id;größe;b\nr1;007;1,50;NA\nr2;=A1;2;NA\nr3;\"a,  b\";3;NA\nr4;;4;NA\nr5;1.10;5;NA\nr6;Malm\xf6;6;NA\n")
	for id, want := range map[string]string{
		"=id":       "'=id,prediction\n007,NA\n'=A1,NA\n\"a,  b\",NA\n\"\",NA\n1.10,NA\nMalmö,NA\n",
		"größe":     "größe,prediction\n\"1,50\",NA\n2,NA\n3,NA\n4,NA\n5,NA\n6,NA\n",
		"row.names": "row.names,prediction\nr1,NA\nr2,NA\nr3,NA\nr4,NA\nr5,NA\nr6,NA\n",
	} {
		assert.Equal(t, want, succeed(t, "predict model.json new.csv --missing drop --id "+id).stdout)
	}
	first := predictions(t, "model.json clean.csv")[0]
	assert.Contains(t, succeed(t, "predict model.json clean.csv --id b").stdout, fmt.Sprintf("\n-0.25,%v\n", first))
	fail(t, "predict model.json new.csv --id ident", exitFailure, "check --id")
}

func TestAnIndicatorTakesAPenaltyFactor(t *testing.T) {
	t.Chdir(t.TempDir())
	write(t, "t.csv", "y,town\n1,Bern\n1,Bern\n3,Oslo\n3,Oslo\n1,Rome\n1,Rome\n")
	fail(t, fitFixed+"t.csv", exitFailure, "--categorical")
	succeed(t, "fit t.csv -o model.json --categorical town --lambda 100 --penalty-factor town=Oslo=0,town=Rome=2")
	assert.InDeltaSlice(t, []float64{0, 2, 0}, readModel(t).Coef, 1e-9)
	fail(t, fitFixed+"t.csv --categorical town --shape 1x3", exitUsage, "a matrix")
}

func TestAReloadedModelPredictsBitForBit(t *testing.T) {
	clinics(t)
	for _, flags := range []string{
		"--response visits --categorical ill",
		"--response ill --family binomial --categorical visits --missing mean",
		"--response visits --family poisson --offset log_years --ignore ill",
		"--response visits --ignore ill,log_years --shape 1x2",
	} {
		var args studyArgs
		cmd := new(cobra.Command)
		args.register(cmd)
		require.NoError(t, cmd.ParseFlags(strings.Fields("--ignore site --lambda 0.01 "+flags)))
		data, err := study.Read(t.Context(), args.spec, study.File("clinics.csv"))
		require.NoError(t, err)
		fitted, err := data.Fit(t.Context(), args.options)
		require.NoError(t, err)
		require.NotZero(t, mat.Norm(mat.NewVecDense(len(fitted.Coef), fitted.Coef), 1))
		target, _ := data.Datasets()
		want, err := fitted.PredictOffset(target.X, target.Offset)
		require.NoError(t, err)

		require.NoError(t, fitted.Save(t.Context(), "model.json"))
		assert.Equal(t, want, predictions(t, "model.json clinics.csv"), flags)
	}
}
