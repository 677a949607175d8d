package datafile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

const (
	sparseAdvice = `write it with its response as LIBSVM: sklearn.datasets.dump_svmlight_file(X, y, "data.svm", zero_based=False)`
	turnAdvice   = "transpose it so that each row is a sample, as with write.csv(t(x), file) in R or df.T.to_csv(file) in pandas"
	headerAdvice = "add a first line that names the columns, such as x1,x2,y"
)

var (
	matrixMarketStart = regexp.MustCompile(`(?i)^\s*%%MatrixMarket\s`)
	geoStart          = regexp.MustCompile(`(?i)^\s*"?(!(Series|Sample)_\w+"?[\t\r\n]|\^(DATABASE|SERIES|DATASET) = )`)

	// featureCorner matches the first cell of a header whose rows are likely to be features.
	featureCorner = regexp.MustCompile(`(?i)^(id_ref|(gene|probe|feature|variable|transcript|protein|otu|taxon)s?[ _.]?(id|name|symbol)?)$`)
)

// checkLayout refuses MatrixMarket and GEO files, which their first line identifies, and says how to convert them.
func checkLayout(start []byte) error {
	switch {
	case matrixMarketStart.Match(start):
		return errors.New("this is a MatrixMarket file, which has no response; load it by X = scipy.io.mmread(file), " +
			"transposed if its rows are features, and " + sparseAdvice)
	case geoStart.Match(start):
		return errors.New("this is a GEO series matrix or SOFT file, with a row for each probe and the samples' traits in lines that start with !; " +
			`load its table by pandas.read_csv(file, sep="\t", comment="!", index_col=0).T, add the response as a column, and save that as CSV`)
	}
	return nil
}

// Layout explains why a text file's header lacks the expected name, and says what to do.
// It is empty if the layout is not the cause. The file cannot be read afterwards.
func (f *File) Layout(ctx context.Context, expect string) string {
	b, isText := f.body.(*csvBody)
	if !isText {
		return ""
	}
	words := bytes.Fields(b.header[0])
	switch {
	case len(b.header) == 1 && len(words) > 1 && !slices.ContainsFunc(words, isWord):
		return "the file has no header, and its cells are separated by spaces: separate them by commas, and " + headerAdvice
	case b.headerIsData():
		return "the file has no header, since its first line is data: " + headerAdvice
	case !b.sample.labelsRows():
		return ""
	}
	if line := b.findRow(ctx, expect); line > 0 {
		return fmt.Sprintf("line %d starts with that name, so the table is transposed, with a row for each variable: %s", line, turnAdvice)
	}
	if corner := b.header[0]; len(corner) == 0 || featureCorner.Match(corner) {
		return "check the name; or, if the table has a row for each feature, " + turnAdvice + ", and add any column that it lacks"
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

// labelsRows reports whether every row starts with a word, and over 90% of those words are distinct.
func (s *sample) labelsRows() bool {
	seen := map[string]bool{}
	for _, cells := range s.cells {
		if len(cells) < 2 || !isWord(cells[0]) {
			return false
		}
		seen[string(cells[0])] = true
	}
	return 10*len(seen) > 9*len(s.cells) // a few genes share a symbol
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
