package datafile

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sort"

	"github.com/kindred/kindred/internal/sys/memory"
)

const (
	libsvmLabel = `[-+]?[\d.]+([eE][-+]?\d+)?([ \t]+qid:\d+)?`

	// libsvmBareLine is a line without entries.
	libsvmBareLine = `[ \t]*(` + libsvmLabel + `)?[ \t]*(#[^\r\n]*)?[\r\n]`
)

var (
	libsvmName  = regexp.MustCompile(`(?i)\.(svm|libsvm|svmlight)` + packedExtension)
	libsvmStart = regexp.MustCompile(`^(` + libsvmBareLine + `)*[ \t]*(` + libsvmLabel + `[ \t]+)?\d+:[-+\d.eE]+(\s|$)`)
)

// isLIBSVM recognizes the format by the file's name, or else by its first row that has entries.
func isLIBSVM(path string, start []byte) bool {
	return libsvmName.MatchString(path) || libsvmStart.Match(start)
}

// libsvmBody reads rows of the form "label index:value ... # comment".
type libsvmBody struct {
	records *recordReader
	budget  *Budget
	side    []Side // each is the label
	first   int    // the index of the first feature
	clash   bool   // a comment states another base
}

func (b *libsvmBody) read(ctx context.Context, selection Selection) (*Table, error) {
	b.side, b.first = selection.Side, selection.Base.First()
	table, err := readRows(ctx, b.records, b, b.budget)
	if b.clash {
		return nil, fmt.Errorf("its indices are read as starting at %d, but a later comment says otherwise; "+
			"if it was joined from several files, write them all with one base", b.first)
	}
	if err == nil {
		table.OpenEnded = true
		b.records.warnCut(table)
	}
	return table, err
}

func (b *libsvmBody) isRow(text []byte) bool {
	if !bytes.HasPrefix(skipBlanks(text), []byte{'#'}) {
		return true
	}
	if base := statedBase(text); base != "" && base.First() != b.first {
		b.clash = true
	}
	return false
}

func (b *libsvmBody) parse(records []record) (*Table, error) {
	entries := 0
	for _, r := range records {
		entries += bytes.Count(r.text, []byte{':'})
	}
	t := newBatchTable(records, b.side, entries)
	t.Sparse, t.index = true, memory.Make[int32](entries)[:0]
	for _, r := range records {
		text, _, _ := bytes.Cut(skipBlanks(r.text), []byte{'#'})
		label, rest := cutWord(text)
		if bytes.IndexByte(label, ':') >= 0 {
			label, rest = nil, text // rows to be predicted need no label
		}
		for s, side := range b.side {
			if err := t.Side[s].add(label, side, '.'); err != nil {
				return nil, &Error{Place: r.place, Column: "y", Err: err}
			}
		}
		if err := t.addSparseRow(rest, b.first); err != nil {
			return nil, &Error{Place: r.place, Err: err}
		}
	}
	return t, nil
}

// addSparseRow appends the row whose entries are in text, with indices from first.
func (t *Table) addSparseRow(text []byte, first int) error {
	start := len(t.values)
	for text = skipBlanks(text); len(text) > 0; text = skipBlanks(text) {
		var entry []byte
		entry, text = cutWord(text)
		if bytes.HasPrefix(entry, []byte("qid:")) {
			continue
		}
		index, value, err := parseEntry(entry)
		if err != nil {
			return err
		}
		if index < first {
			return errors.New("index 0: LIBSVM indices start at 1; if this file's start at 0, as scikit-learn writes them, give --index-base 0")
		}
		t.index, t.values = append(t.index, int32(index-first)), append(t.values, value)
		t.Width = max(t.Width, index-first+1)
	}
	t.ends = append(t.ends, len(t.values))

	index := t.index[start:]
	if !slices.IsSorted(index) {
		sort.Sort(byIndex{Values: t.values[start:], index: index})
	}
	for at := 1; at < len(index); at++ {
		if index[at] == index[at-1] {
			return fmt.Errorf("index %d appears twice", int(index[at])+first)
		}
	}
	return nil
}

func parseEntry(entry []byte) (index int, value float64, err error) {
	const safeDigits = 18 // more could overflow
	number, colon := scanDigits(entry, 0, 0)
	ok := colon > 0 && colon+1 < len(entry) && entry[colon] == ':'
	if ok {
		value, ok = parseCell(entry[colon+1:], '.')
	}
	switch {
	case !ok:
		return 0, 0, fmt.Errorf("%.40q is not of the form index:number", entry)
	case colon > safeDigits || number > MaxColumns:
		return 0, 0, fmt.Errorf("index %.40s: %w", entry[:colon], errColumns)
	}
	return int(number), value, nil
}

func skipBlanks(text []byte) []byte {
	for len(text) > 0 && (text[0] == ' ' || text[0] == '\t') {
		text = text[1:]
	}
	return text
}

func cutWord(text []byte) (word, rest []byte) {
	end := 0
	for end < len(text) && text[end] != ' ' && text[end] != '\t' {
		end++
	}
	return text[:end], text[end:]
}

// byIndex sorts a sparse row's entries.
type byIndex Row

func (r byIndex) Len() int           { return len(r.index) }
func (r byIndex) Less(a, b int) bool { return r.index[a] < r.index[b] }
func (r byIndex) Swap(a, b int) {
	r.index[a], r.index[b] = r.index[b], r.index[a]
	r.Values[a], r.Values[b] = r.Values[b], r.Values[a]
}

// Base is the index of a LIBSVM file's first feature. The empty value means that none is stated, and is read as 1.
type Base string

// The bases.
const (
	ZeroBased Base = "0"
	OneBased  Base = "1"
)

// First returns the index as a number.
func (b Base) First() int {
	if b == ZeroBased {
		return 0
	}
	return 1
}

// baseComment matches the comment in which scikit-learn states the base.
var baseComment = regexp.MustCompile(`(?im)^[ \t]*#.*\bindices are (?:(zero|0)|one|1)-based`)

// statedBase returns the base that a comment in text states.
func statedBase(text []byte) Base {
	switch match := baseComment.FindSubmatch(text); {
	case match == nil:
		return ""
	case match[1] != nil:
		return ZeroBased
	}
	return OneBased
}
