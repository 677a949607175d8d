// Package delimited reads CSV and other delimited text, and finds its dialect and its header.
package delimited

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/lines"
	"github.com/kindred/kindred/internal/input/tabular"
)

// reader reads the rows of delimited text.
type reader struct {
	records *lines.Reader
	file    *tabular.File
	header  [][]byte
	sample  *sample // the first rows
	mark    byte

	fields    []field // one for each cell of a row
	cellOf    []int   // the field of each of File.Columns
	selection tabular.Selection
	verbatim  int

	emptyRows   int
	lastIsTotal bool // the last row so far is labelled as a total
}

// field says what becomes of one cell in every row.
type field struct {
	name string
	use  use
	slot int // among the features, or among the side columns

	verbatim bool // its text also goes to the side column csvBody.verbatim
	unread   bool // it is in Selection.Unread
}

type use uint8

const (
	skipped use = iota
	asFeature
	asSide
	unnamed // must be empty
)

// Open opens text whose delimiter is to be found.
func Open(f *tabular.File, records *lines.Reader) error {
	switch start := records.Peek(); {
	case geoStart.Match(start):
		return openGEO(f, records)
	case isSpaced(start, records.Newline, f.Options.Expect):
		return OpenWith(f, records, " ")
	}
	return OpenWith(f, records, delimiters)
}

// OpenWith opens text that has one of these delimiters.
func OpenWith(f *tabular.File, records *lines.Reader, delimiters string) error {
	expect := celltext.Clean(f.Options.Expect)
	size := sampleBytes
	if f.Options.Transpose { // the name starts a row, and only many rows tell a sample from a column of text
		expect, size = "", 16*sampleBytes
	}
	s, err := readSample(records, delimiters, expect, size)
	if err != nil {
		return err
	}
	at := s.findHeader(expect)
	header := s.records[at]
	names, err := lines.SplitCells(header.Text, s.delimiter)
	if len(names) < 2 && !hasName(names, expect) && hasName(bytes.Fields(bytes.ReplaceAll(header.Text, []byte{'"'}, nil)), expect) {
		err = errSpaces
	}
	if err != nil {
		return &tabular.Error{Place: header.Place, Err: err}
	}
	uncomment(names)
	s.dropThrough(at)
	if s.delimiter == ' ' && string(names[0]) == "#" && len(s.cells) > 0 && len(s.cells[0]) == len(names)-1 {
		names = names[1:]
	}
	records.Unread = s.records
	if bare, doubtful := s.hasBareRowNames(names); bare {
		if doubtful && !f.Options.Transpose {
			f.Warnings = append(f.Warnings, "the header is one name short, so the first column is taken for row names, as R writes them; if it is data, name it")
		}
		names = slices.Insert(names, 0, nil)
	}

	body := &reader{records: records, file: f, header: names, sample: s, mark: f.Options.Decimal, fields: make([]field, len(names))}
	f.Doubts = map[int]string{}
	for j, cell := range names {
		name := celltext.Clean(string(cell))
		if name == "" && j > 0 {
			body.fields[j].use = unnamed
		} else if name, kept := f.ColumnName(name); kept {
			if doubt := celltext.EncodingDoubt(cell); doubt != "" {
				f.Doubts[len(f.Columns)] = "in the header, " + doubt
			}
			body.fields[j].name = name
			body.cellOf = append(body.cellOf, j)
			f.Columns = append(f.Columns, name)
		}
	}
	if body.headerIsData() && slices.ContainsFunc(s.cells, func(cells [][]byte) bool { return hasName(cells, expect) }) {
		f.Warnings = append(f.Warnings, fmt.Sprintf("line %d is taken as the header, but looks like data; if it is, %s", header.Place.Line, headerAdvice))
	}
	f.LooksHeadless, f.Headless = body.headerIsData() && !hasName(names, expect), body.lacksHeader()
	f.ReadRows, f.Peek, f.Explain, f.HoldRows = body.read, body.peek, body.explain, body.holdRows
	return nil
}

func (b *reader) read(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
	b.choose(selection)
	table, err := lines.ReadRows(ctx, b.records, b, b.file.Budget)
	if err == nil {
		table.Decimal = b.mark
		b.warn(table)
	}
	return table, err
}

// choose gives the fields their uses, and settles the decimal mark.
func (b *reader) choose(selection tabular.Selection) {
	b.selection = selection
	for _, column := range selection.Unread {
		b.fields[b.cellOf[column]].unread = true
	}
	for slot, column := range selection.Features {
		f := &b.fields[b.cellOf[column]]
		f.use, f.slot = asFeature, slot
	}
	for slot, side := range selection.Side {
		f := &b.fields[b.cellOf[side.Column]]
		if side.Verbatim {
			f.verbatim, b.verbatim = true, slot
		} else {
			f.use, f.slot = asSide, slot
		}
	}
	if b.mark == 0 {
		b.mark = b.sample.decimalMark(b.hasNumbers)
	}
}

// warn tells what was doubtful about the rows, once all have been read.
func (b *reader) warn(table *tabular.Table) {
	if b.emptyRows > 0 {
		table.Warnings = append(table.Warnings, fmt.Sprintf("rows of empty cells were passed over (%d)", b.emptyRows))
	}
	if last := table.Rows() - 1; len(b.fields) == 1 && last > 0 && int(table.Places[last].Line-table.Places[0].Line) > last {
		table.Warnings = append(table.Warnings, "blank lines were passed over; in a file of one column, write NA for a missing value")
	}
	if b.endsShort() {
		table.Warnings = append(table.Warnings, b.records.CutWarnings()...)
	}
	if b.lastIsTotal {
		table.Warnings = append(table.Warnings, "the last row looks like a total, but is read as data")
	}
}

// endsShort reports whether a last line that has no ending, as many whole files do, has a last cell that is
// shorter than nearly all the numbers above it.
func (b *reader) endsShort() bool {
	const odds = 20
	last, _ := lines.SplitCells(b.records.Unended, b.sample.delimiter)
	j, longer, others := len(last)-1, 0, 0
	for i, cells := range b.sample.cells {
		switch {
		case len(cells) != len(last) || bytes.Equal(b.sample.records[i].Text, b.records.Unended):
		case len(cells[j]) > len(last[j]) && celltext.IsEitherNumber(cells[j]):
			longer++
		default:
			others++
		}
	}
	return b.hasNumbers(j) && longer >= odds*max(others, 1)
}

// hasNumbers reports whether cell j of a row is read as a number.
func (b *reader) hasNumbers(j int) bool {
	if j >= len(b.fields) {
		return false
	}
	f := b.fields[j]
	return f.unread || f.use == asFeature || f.use == asSide && !b.selection.Side[f.slot].Label
}

var errSpaces = errors.New("the cells are separated by spaces, but the lines have not equally many; quote text that has spaces, and write NA for a missing value")

func (b *reader) peek(_ context.Context, column int) (texts []string) {
	for i, cells := range b.sample.cells {
		if j := b.cellOf[column]; j < len(cells) && !b.sample.isFiller(b.sample.records[i].Text) {
			texts = append(texts, celltext.Clean(string(cells[j])))
		}
	}
	return texts
}
