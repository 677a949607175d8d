// Package libsvm reads the sparse text of LIBSVM and SVMlight.
package libsvm

import (
	"bytes"
	"context"
	"fmt"
	"regexp"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/setting"
)

const (
	libsvmLabel = `[-+]?[\d.]+([eE][-+]?\d+)?([ \t]+qid:\d+)?`

	// libsvmBareLine is a line without entries.
	libsvmBareLine = `[ \t]*(` + libsvmLabel + `)?[ \t]*(#[^\r\n]*)?[\r\n]`
)

var (
	libsvmName  = regexp.MustCompile(`(?i)\.(svm|libsvm|svmlight)` + stream.PackedExtension)
	libsvmStart = regexp.MustCompile(`^(` + libsvmBareLine + `)*[ \t]*(` + libsvmLabel + `[ \t]+)?\d+:[-+\d.eE]+(\s|$)`)
)

// Is recognizes the format by the file's name, or else by its first row that has entries.
func Is(path string, start []byte) bool {
	return libsvmName.MatchString(path) || libsvmStart.Match(start)
}

// Open opens a file whose one column is its label, y.
func Open(f *tabular.File, records *lines.Reader) error {
	if f.Options.Transpose {
		return setting.Error("{transpose} does not go with a LIBSVM file, whose rows are samples")
	}
	f.Columns, f.Positional, f.LIBSVM, f.Base = []string{"y"}, true, true, statedBase(records.Peek())
	f.ReadRows = (&reader{records: records, budget: f.Budget}).read
	return nil
}

// reader reads rows of the form "label index:value ... # comment".
type reader struct {
	records *lines.Reader
	budget  *tabular.Budget
	side    []tabular.Side // each is the label
	first   int            // the index of the first feature
	clash   bool           // a comment states another base
}

func (b *reader) read(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
	b.side, b.first = selection.Side, selection.Base.First()
	table, err := lines.ReadRows(ctx, b.records, b, b.budget)
	if b.clash {
		return nil, fmt.Errorf("its indices are read as starting at %d, but a later comment says otherwise; "+
			"if it was joined from several files, write them all with one base", b.first)
	}
	if err == nil {
		table.OpenEnded, table.Warnings = true, b.records.CutWarnings()
	}
	return table, err
}

func (b *reader) IsRow(text []byte) bool {
	if !bytes.HasPrefix(lines.SkipBlanks(text), []byte{'#'}) {
		return true
	}
	if base := statedBase(text); base != "" && base.First() != b.first {
		b.clash = true
	}
	return false
}

func (b *reader) Parse(records []lines.Record) (*tabular.Table, error) {
	entries := 0
	for _, r := range records {
		entries += bytes.Count(r.Text, []byte{':'})
	}
	t := lines.NewBatchTable(records, b.side, entries)
	t.Sparse, t.Index = true, memory.Make[int32](entries)[:0]
	for _, r := range records {
		text, _, _ := bytes.Cut(lines.SkipBlanks(r.Text), []byte{'#'})
		label, rest := lines.CutWord(text)
		if bytes.IndexByte(label, ':') >= 0 {
			label, rest = nil, text // rows to be predicted need no label
		}
		for s, side := range b.side {
			if err := t.Side[s].Add(label, side, '.'); err != nil {
				return nil, &tabular.Error{Place: r.Place, Column: "y", Err: err}
			}
		}
		if err := addSparseRow(t, rest, b.first); err != nil {
			return nil, &tabular.Error{Place: r.Place, Err: err}
		}
	}
	return t, nil
}

// addSparseRow appends the row whose entries are in text, with indices from first.
func addSparseRow(t *tabular.Table, text []byte, first int) error {
	for text = lines.SkipBlanks(text); len(text) > 0; text = lines.SkipBlanks(text) {
		var entry []byte
		entry, text = lines.CutWord(text)
		if bytes.HasPrefix(entry, []byte("qid:")) {
			continue
		}
		index, value, err := parseEntry(entry)
		if err != nil {
			return err
		}
		if index < first {
			return setting.Error("index 0: LIBSVM indices start at 1; if this file's start at 0, as scikit-learn writes them, give {index-base 0}")
		}
		t.Store(index-first, value)
		t.Width = max(t.Width, index-first+1)
	}
	if j := t.EndRow(); j >= 0 {
		return fmt.Errorf("index %d appears twice", j+first)
	}
	return nil
}

func parseEntry(entry []byte) (index int, value float64, err error) {
	const safeDigits = 18 // more could overflow
	number, colon := celltext.ScanDigits(entry, 0, 0)
	ok := colon > 0 && colon+1 < len(entry) && entry[colon] == ':'
	if ok {
		value, ok = celltext.Parse(entry[colon+1:], '.')
	}
	switch {
	case !ok:
		return 0, 0, fmt.Errorf("%.40q is not of the form index:number", entry)
	case colon > safeDigits || number > tabular.MaxColumns:
		return 0, 0, fmt.Errorf("index %.40s: %w", entry[:colon], tabular.ErrColumns)
	}
	return int(number), value, nil
}

// baseComment matches the comment in which scikit-learn states the base.
var baseComment = regexp.MustCompile(`(?im)^[ \t]*#.*\bindices are (?:(zero|0)|one|1)-based`)

// statedBase returns the base that a comment in text states.
func statedBase(text []byte) tabular.Base {
	switch match := baseComment.FindSubmatch(text); {
	case match == nil:
		return ""
	case match[1] != nil:
		return tabular.ZeroBased
	}
	return tabular.OneBased
}
