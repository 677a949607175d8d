package datafile

import (
	"context"
	"errors"
	"io"
	"math"

	"github.com/parquet-go/parquet-go"

	"github.com/kindred/kindred/internal/hugepage"
)

// parquetBody reads the chosen columns of a Parquet file, one after another.
type parquetBody struct {
	data    *io.SectionReader
	file    *parquet.File
	budget  *Budget
	columns []*parquet.Column // one for each of File.Columns
}

func (f *File) openParquet(data *io.SectionReader, options Options, budget *Budget) (err error) {
	defer recoverDamage(&err)
	if err := checkFooter(data); err != nil {
		return readFailure(err)
	}
	file, err := parquet.OpenFile(data, data.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return readFailure(err)
	}
	rows := int64(0)
	for _, group := range file.RowGroups() {
		rows += min(max(group.NumRows(), 0), MaxRows)
	}
	switch {
	case file.NumRows() < 0 || file.NumRows() > MaxRows:
		return errRows
	case file.NumRows() != rows:
		return errRowCount
	case len(file.Root().Columns()) > MaxColumns:
		return errColumns
	}
	body := &parquetBody{data: data, file: file, budget: budget}
	for _, column := range file.Root().Columns() {
		if name, kept := f.columnName(CleanText(column.Name()), options); kept {
			f.Columns, body.columns = append(f.Columns, name), append(body.columns, column)
		}
	}
	f.body = body
	return nil
}

func (b *parquetBody) read(ctx context.Context, selection Selection) (_ *Table, err error) {
	defer recoverDamage(&err)
	rows, width := int(b.file.NumRows()), len(selection.Features)
	if err := b.budget.Reserve(rows * (width + 1 + 3*len(selection.Side))); err != nil {
		return nil, err
	}
	t := &Table{Width: width, values: hugepage.Make[float64](rows * width), Side: make([]Column, len(selection.Side))}
	for s, side := range selection.Side {
		err := b.eachValue(ctx, b.columns[side.Column], func(_ int, value parquet.Value, kind parquetKind) error {
			text := kind.text(value)
			if err := t.Side[s].add([]byte(text), side, '.'); err != nil {
				return err
			}
			if kind.number != nil && !value.IsNull() {
				t.Side[s].Values[len(t.Side[s].Values)-1] = kind.number(value)
			}
			return b.budget.reserveBytes(int64(len(text)))
		})
		if err != nil {
			return nil, err
		}
	}
	for j, column := range selection.Features {
		err := b.eachValue(ctx, b.columns[column], func(i int, value parquet.Value, kind parquetKind) (err error) {
			t.values[i*width+j], err = kind.feature(value)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	t.Places = numberRows(rows)
	return t, nil
}

// eachValue visits a column's value in every row.
func (b *parquetBody) eachValue(ctx context.Context, column *parquet.Column, visit func(row int, value parquet.Value, kind parquetKind) error) error {
	name := CleanText(column.Name())
	kind, err := kindOf(column)
	if err != nil {
		return &Error{Column: name, Err: err}
	}
	row, rows := 0, int(b.file.NumRows())
	for g, group := range b.file.RowGroups() {
		if group.NumRows() == 0 {
			continue
		}
		chunk := &b.file.Metadata().RowGroups[g].Columns[column.Index()].MetaData
		if chunk.Codec != column.Compression().CompressionCodec() { // the library would use the first for all
			return &Error{Column: name, Err: errors.New("its row groups are compressed in different ways; write the file again")}
		}
		held := min(max(chunk.TotalUncompressedSize, 0), math.MaxInt64/4)
		if err := b.budget.reserveBytes(held); err != nil {
			return err
		}
		if err := checkPages(b.data, chunk, group.NumRows()); err != nil {
			return &Error{Column: name, Err: readFailure(err)}
		}
		err := eachInChunk(ctx, group.ColumnChunks()[column.Index()], func(value parquet.Value) error {
			if row++; row > rows {
				return errRowCount
			}
			if err := visit(row-1, value, kind); err != nil {
				return &Error{Place: Place{Row: int32(row)}, Column: name, Err: err}
			}
			return nil
		})
		if b.budget.releaseBytes(held); err != nil {
			return err
		}
	}
	if row < rows {
		return errRowCount
	}
	return nil
}

var errRowCount = readFailure(errors.New("a column has not as many rows as the footer says"))

func eachInChunk(ctx context.Context, chunk parquet.ColumnChunk, visit func(parquet.Value) error) error {
	values := parquet.NewColumnChunkValueReader(chunk)
	defer func() { _ = values.Close() }()
	buffer := make([]parquet.Value, 256)
	for ctx.Err() == nil {
		n, err := values.ReadValues(buffer)
		for _, value := range buffer[:n] {
			if err := visit(value); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return readFailure(err)
		}
	}
	return ctx.Err()
}
