package datafile

import (
	"bytes"
	"context"
	"fmt"
	"slices"
)

// csvBody reads the rows of delimited text.
type csvBody struct {
	records *recordReader
	budget  *Budget
	header  [][]byte
	sample  *sample // the first rows
	mark    byte

	fields    []field // one for each cell of a row
	cellOf    []int   // the field of each of File.Columns
	selection Selection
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

func (f *File) openCSV(records *recordReader, delimiters string) error {
	expect := CleanText(f.options.Expect)
	size := sampleBytes
	if f.options.Transpose { // the name starts a row, and only many rows tell a sample from a column of text
		expect, size = "", 16*sampleBytes
	}
	s, err := readSample(records, delimiters, expect, size)
	if err != nil {
		return err
	}
	at := s.findHeader(expect)
	header := s.records[at]
	names, err := splitCells(header.text, s.delimiter)
	if len(names) < 2 && !hasName(names, expect) && hasName(bytes.Fields(bytes.ReplaceAll(header.text, []byte{'"'}, nil)), expect) {
		err = errSpaces
	}
	if err != nil {
		return &Error{Place: header.place, Err: err}
	}
	uncomment(names)
	s.dropThrough(at)
	if s.delimiter == ' ' && string(names[0]) == "#" && len(s.cells) > 0 && len(s.cells[0]) == len(names)-1 {
		names = names[1:]
	}
	records.unread = s.records
	if bare, doubtful := s.hasBareRowNames(names); bare {
		if doubtful && !f.options.Transpose {
			f.warnings = append(f.warnings, "the header is one name short, so the first column is taken for row names, as R writes them; if it is data, name it")
		}
		names = slices.Insert(names, 0, nil)
	}

	body := &csvBody{records: records, budget: f.budget, header: names, sample: s, mark: f.options.Decimal, fields: make([]field, len(names))}
	f.Doubts = map[int]string{}
	for j, cell := range names {
		name := CleanText(string(cell))
		if name == "" && j > 0 {
			body.fields[j].use = unnamed
		} else if name, kept := f.columnName(name); kept {
			if doubt := encodingDoubt(cell); doubt != "" {
				f.Doubts[len(f.Columns)] = "in the header, " + doubt
			}
			body.fields[j].name = name
			body.cellOf = append(body.cellOf, j)
			f.Columns = append(f.Columns, name)
		}
	}
	if body.headerIsData() && slices.ContainsFunc(s.cells, func(cells [][]byte) bool { return hasName(cells, expect) }) {
		f.warnings = append(f.warnings, fmt.Sprintf("line %d is taken as the header, but looks like data; if it is, %s", header.place.Line, headerAdvice))
	}
	f.body = body
	return nil
}

func (b *csvBody) read(ctx context.Context, selection Selection) (*Table, error) {
	b.choose(selection)
	table, err := readRows(ctx, b.records, b, b.budget)
	if err == nil {
		b.warn(table)
	}
	return table, err
}

// choose gives the fields their uses, and settles the decimal mark.
func (b *csvBody) choose(selection Selection) {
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
func (b *csvBody) warn(table *Table) {
	if b.emptyRows > 0 {
		table.Warnings = append(table.Warnings, fmt.Sprintf("rows of empty cells were passed over (%d)", b.emptyRows))
	}
	if last := table.Rows() - 1; len(b.fields) == 1 && last > 0 && int(table.Places[last].Line-table.Places[0].Line) > last {
		table.Warnings = append(table.Warnings, "blank lines were passed over; in a file of one column, write NA for a missing value")
	}
	if b.endsShort() {
		b.records.warnCut(table)
	}
	if b.lastIsTotal {
		table.Warnings = append(table.Warnings, "the last row looks like a total, but is read as data")
	}
}

// endsShort reports whether a last line that has no ending, as many whole files do, has a last cell that is
// shorter than nearly all the numbers above it.
func (b *csvBody) endsShort() bool {
	const odds = 20
	last, _ := splitCells(b.records.unended, b.sample.delimiter)
	j, longer, others := len(last)-1, 0, 0
	for i, cells := range b.sample.cells {
		switch {
		case len(cells) != len(last) || bytes.Equal(b.sample.records[i].text, b.records.unended):
		case len(cells[j]) > len(last[j]) && isEitherNumber(cells[j]):
			longer++
		default:
			others++
		}
	}
	return b.hasNumbers(j) && longer >= odds*max(others, 1)
}

// hasNumbers reports whether cell j of a row is read as a number.
func (b *csvBody) hasNumbers(j int) bool {
	if j >= len(b.fields) {
		return false
	}
	f := b.fields[j]
	return f.unread || f.use == asFeature || f.use == asSide && !b.selection.Side[f.slot].Label
}

func (b *csvBody) isRow(text []byte) bool {
	if b.sample.isFiller(text) {
		if allEmpty(text, b.sample.delimiter) {
			b.emptyRows++
		}
		return false
	}
	label, _, _ := cutCell(text, b.sample.delimiter) // parsing the row reports a fault
	b.lastIsTotal = slices.ContainsFunc(totalLabels, func(total []byte) bool {
		return len(label) == len(total) && bytes.EqualFold(label, total)
	})
	return true
}

var totalLabels = bytes.Split([]byte("total,totals,grand total,sum,mean,average"), []byte{','})

func (b *csvBody) parse(records []record) (*Table, error) {
	width := len(b.selection.Features)
	room := 0 // a row cannot have more cells than bytes, whatever the header says
	for _, r := range records {
		room += min(width, len(r.text)+1)
	}
	t := newBatchTable(records, b.selection.Side, room)
	t.Width = width
	for _, r := range records {
		start := len(t.values)
		t.values = slices.Grow(t.values, width)[:start+width]
		if column, err := b.parseWholeRow(r.text, t.values[start:], t.Side); err != nil {
			return nil, &Error{Place: r.place, Column: column, Err: err}
		}
	}
	return t, nil
}

// parseWholeRow is parseRow, but for its errors. A cell too many or too few shifts the others, and is then the real fault.
func (b *csvBody) parseWholeRow(text []byte, row []float64, side []Column) (column string, err error) {
	if column, err = b.parseRow(text, row, side); err != nil {
		if ragged := b.checkWidth(text); ragged != nil {
			return "", ragged
		}
	}
	return column, err
}

// parseRow fills row and appends to side. With an error it names the column at fault.
func (b *csvBody) parseRow(text []byte, row []float64, side []Column) (column string, err error) {
	delimiter, rest := b.sample.delimiter, text
	if delimiter == ' ' {
		rest = bytes.TrimRight(rest, " ")
	}
	for j := range b.fields {
		f := &b.fields[j]
		if j > 0 {
			if len(rest) == 0 {
				return "", b.checkWidth(text)
			}
			rest = rest[1:]
		}
		// Most cells are bare numbers, whose end is found by reading them.
		if f.use == asFeature && !f.verbatim && b.mark != delimiter {
			if value, used := scanNumber(rest, b.mark); used > 0 && (used == len(rest) || rest[used] == delimiter) {
				row[f.slot], rest = value, rest[used:]
				continue
			}
		}
		var cell []byte
		if cell, rest, err = cutCell(rest, delimiter); err == nil {
			err = b.store(j, cell, row, side)
		}
		if err != nil {
			return f.name, err
		}
	}
	if len(rest) > 0 {
		return "", b.checkWidth(text)
	}
	return "", nil
}

// store puts cell j of a row where its field says.
func (b *csvBody) store(j int, cell []byte, row []float64, side []Column) error {
	f := b.fields[j]
	if f.verbatim {
		if err := side[b.verbatim].add(cell, b.selection.Side[b.verbatim], b.mark); err != nil {
			return err
		}
	}
	switch f.use {
	case asFeature:
		var err error
		row[f.slot], err = b.selection.na.parse(cell, b.mark)
		return err
	case asSide:
		return side[f.slot].add(cell, b.selection.Side[f.slot], b.mark)
	case unnamed:
		if len(cell) > 0 {
			return fmt.Errorf("column %d has values, but no name in the header", j+1)
		}
	case skipped:
	}
	return nil
}

// checkWidth returns an error unless a record has a cell for each field, but for
// unnamed fields at the end.
func (b *csvBody) checkWidth(text []byte) error {
	cells, err := splitCells(text, b.sample.delimiter)
	if err != nil {
		return err
	}
	if len(cells) > len(b.fields) || slices.ContainsFunc(b.fields[len(cells):], func(f field) bool { return f.use != unnamed }) {
		return fmt.Errorf("the header has %d cells, but this row has %d", len(b.fields), len(cells))
	}
	return nil
}
