package datafile

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
)

const (
	turnAdvice   = "check the name; or, if the table has a row for each feature, give --transpose, and --samples if the response is in another table"
	noHeader     = "the file has no header, since its first line is data: "
	headerAdvice = "add a first line that names the columns, such as x1,x2,y"
)

var (
	geoStart = regexp.MustCompile(`(?i)^\s*"?(!(Series|Sample)_\w+"?[\t\r\n]|\^(DATABASE|SERIES|DATASET) = )`)

	// featureCorner matches the first cell of a header whose rows are likely to be features.
	featureCorner = regexp.MustCompile(`(?i)^#?(id_ref|(\w*[ _.])?(symbol|gene|probe(set)?|feature|variable|transcript|protein|metabolite|mirna|otu|asv|taxon|ensembl|entrez)s?[ _.]?(id|name|symbol)?)$`)
)

// openGEO opens the table of a GEO series matrix, which follows lines that describe the series and its samples.
func (f *File) openGEO(records *recordReader) error {
	if !f.options.Transpose {
		return errors.New("this is a GEO file; a series matrix has a row for each probe, and is read with --transpose, and with the response in a table given by --samples")
	}
	for store := []byte(nil); ; store = store[:0] {
		next, err := records.next(&store)
		if errors.Is(err, io.EOF) {
			return errors.New("this GEO file has no series matrix; download the series' file whose name ends in _series_matrix.txt.gz")
		}
		if err = cmp.Or(err, records.passOver(next.text)); err != nil {
			return err
		}
		if isGEOMark(next.text, "begin") {
			return f.openCSV(records, "\t")
		}
	}
}

// isGEOMark reports whether a line is the one at which a series matrix's table begins, or ends.
func isGEOMark(text []byte, which string) bool {
	rest, found := bytes.CutPrefix(text, []byte("!series_matrix_table_"))
	return found && bytes.HasPrefix(rest, []byte(which))
}

// Layout explains why a text file's header lacks the expected name, and says what to do.
// It is empty if the layout is not the cause. The file cannot be read afterwards.
func (f *File) Layout(ctx context.Context, expect string) string {
	b, isText := f.format.(*csvBody)
	if isText && f.options.Transpose && hasName(b.header, expect) {
		return "a column has that name, so the samples are in rows: leave out --transpose"
	}
	if !isText || f.options.Transpose {
		return f.typedLayout(ctx, expect)
	}
	switch {
	case b.headerIsData():
		return noHeader + headerAdvice
	case !b.sample.labelsRows():
		return ""
	}
	if line := b.findRow(ctx, expect); line > 0 {
		return fmt.Sprintf("line %d starts with that name, so the table is transposed, with a row for each variable: give --transpose", line)
	}
	if corner := b.header[0]; len(corner) == 0 || featureCorner.Match(corner) {
		return turnAdvice
	}
	return ""
}

// typedLayout is Layout for a Parquet file, whose index or first column names its rows.
func (f *File) typedLayout(ctx context.Context, expect string) string {
	b, isParquet := f.format.(*parquetBody)
	if !isParquet || f.options.Transpose || len(b.columns) == 0 {
		return ""
	}
	if name := CleanText(b.columns[0].Name()); featureCorner.MatchString(name) || slices.ContainsFunc(b.notes.index, featureCorner.MatchString) ||
		findName(b.peek(ctx, 0), expect) >= 0 {
		return turnAdvice
	}
	return ""
}

// isWord reports whether a cell is neither a number nor missing.
func isWord(cell []byte) bool {
	_, isValue := parseCell(cell, '.')
	return !isValue && !isNumber(cell, ',')
}

// headerIsData reports whether the header has numbers, and words only where the next row
// has them too. The names 0, 1, 2 that pandas makes up are a header.
func (b *csvBody) headerIsData() bool {
	numbers, counting := 0, len(b.header) > 2
	for j, cell := range b.header {
		if isWord(cell) && (len(b.sample.cells) == 0 || j >= len(b.sample.cells[0]) || !isWord(b.sample.cells[0][j])) {
			return false
		}
		if isEitherNumber(cell) {
			counting = counting && string(cell) == strconv.Itoa(numbers)
			numbers++
		}
	}
	return numbers > 0 && (!counting || numbers == 1)
}

// lacksHeader is headerIsData where no name is expected, so that numbers may well be names. They are if they are
// whole and mostly distinct, as ids are, or in order, as wavelengths are.
func (b *csvBody) lacksHeader() bool {
	var names []string
	var numbers []float64
	for _, cell := range b.header {
		if value, _ := parseCell(bytes.Replace(cell, []byte{','}, []byte{'.'}, 1), '.'); isEitherNumber(cell) {
			names, numbers = append(names, string(cell)), append(numbers, value)
		}
	}
	inOrder := repeats(names) == nil && (slices.IsSorted(numbers) || slices.IsSortedFunc(numbers, func(a, b float64) int { return cmp.Compare(b, a) }))
	return b.headerIsData() && !inOrder && (!areWhole(names) || !mostlyDistinct(names))
}

// labelsRows reports whether every row starts with a word, and most of those words are distinct.
func (s *sample) labelsRows() bool {
	seen := map[string]bool{}
	for _, cells := range s.cells {
		if len(cells) < 2 || !isWord(cells[0]) {
			return false
		}
		seen[string(cells[0])] = true
	}
	return 2*len(seen) > len(s.cells) // genes may share a symbol
}

// findRow returns the line of the row that starts with the name, or 0.
func (b *csvBody) findRow(ctx context.Context, name string) int32 {
	const patience = 64 << 20 // bytes, so that a misspelt name in a huge file is still told at once
	name = Fold(name)
	var store []byte
	for read := 0; read < patience && ctx.Err() == nil; store = store[:0] {
		next, err := b.records.next(&store)
		if err != nil {
			break
		}
		if label, _, _ := cutCell(next.text, b.sample.delimiter); Fold(string(label)) == name {
			return next.place.Line
		}
		read += len(next.text)
	}
	return 0
}
