package datafile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"

	"github.com/kindred/kindred/internal/sys/memory"
)

// parquetBody reads the chosen columns of a Parquet file, one after another.
type parquetBody struct {
	data    *io.SectionReader
	footer  *parquetFooter
	leaves  []format.SchemaElement
	notes   parquetNotes
	budget  *Budget
	columns []*parquet.Column // one for each of File.Columns
}

func (f *File) openParquet(raw io.Reader) (err error) {
	defer recoverDamage(&err)
	data, err := f.source.randomAccess(raw, f.budget)
	if err != nil {
		return err
	}
	footer, err := readFooter(data)
	if err != nil {
		return readFailure(err)
	}
	if footer.Encryption.Valid {
		return errors.New("the file is encrypted; write it without encryption")
	}
	file, err := openWithFooter([]byte(parquetMagic), &format.FileMetaData{Schema: footer.Schema})
	if err != nil {
		return readFailure(err)
	}
	rows := int64(0)
	for _, group := range footer.Groups {
		rows += min(max(group.Rows, 0), MaxRows)
	}
	switch {
	case footer.Rows < 0 || footer.Rows > MaxRows:
		return errRows
	case footer.Rows != rows:
		return errRowCount
	case len(file.Root().Columns()) > MaxColumns:
		return errColumns
	}
	body := &parquetBody{data: data, footer: footer, leaves: footer.leaves(), notes: readNotes(footer), budget: f.budget}
	for _, column := range file.Root().Columns() {
		if name, kept := f.columnName(CleanText(column.Name())); kept {
			f.Columns, body.columns = append(f.Columns, name), append(body.columns, column)
			if slices.Contains(body.notes.index, name) || IsReservedIndex(name) {
				f.Index = append(f.Index, name)
			}
		}
	}
	f.body = body
	return nil
}

func (b *parquetBody) read(ctx context.Context, selection Selection) (_ *Table, err error) {
	defer recoverDamage(&err)
	rows, width := int(b.footer.Rows), len(selection.Features)
	if err := b.budget.Reserve(rows * (width + 1 + 3*len(selection.Side))); err != nil {
		return nil, err
	}
	t := &Table{Width: width, values: memory.Make[float64](rows * width), Side: make([]Column, len(selection.Side))}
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
			t.values[i*width+j], err = kind.feature(value, selection.na)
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
	kind, err := kindOf(column, b.notes)
	if err != nil {
		return &Error{Column: name, Err: err}
	}
	row, rows := 0, int(b.footer.Rows)
	for _, group := range b.footer.Groups {
		if group.Rows == 0 {
			continue
		}
		chunk := group.Columns[column.Index()].Chunk
		if err := checkCodec(chunk.Codec); err != nil {
			return &Error{Column: name, Err: err}
		}
		held := min(max(chunk.Unzipped, 0), math.MaxInt64/4)
		if err := b.budget.reserveBytes(held); err != nil {
			return err
		}
		values, err := chunk.open(b.data, b.leaves[column.Index()], group.Rows)
		if err != nil {
			return &Error{Column: name, Err: readFailure(err)}
		}
		err = eachInChunk(ctx, values, func(value parquet.Value) error {
			row++
			if row > rows {
				return errRowCount
			}
			if err := visit(row-1, value, kind); err != nil {
				return &Error{Place: Place{Row: int32(row)}, Column: name, Err: err}
			}
			return nil
		})
		b.budget.releaseBytes(held)
		if err != nil {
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

// parquetFooter is the part of format.FileMetaData that is needed. The library's
// own type requires a value for every key, which the format does not.
type parquetFooter struct {
	Schema []format.SchemaElement `thrift:"2,required"`
	Rows   int64                  `thrift:"3,required"`
	Groups []struct {
		Columns []struct {
			Chunk parquetChunk `thrift:"3,optional"`
		} `thrift:"1,required"`
		Rows int64 `thrift:"3,required"`
	} `thrift:"4,required"`
	Notes []struct {
		Key   string `thrift:"1,required"`
		Value string `thrift:"2,optional"`
	} `thrift:"5,optional"`
	Encryption thrift.Null[struct{}] `thrift:"8,optional"`
}

var compactThrift = new(thrift.CompactProtocol)

const parquetMagic = "PAR1"

func readFooter(data *io.SectionReader) (*parquetFooter, error) {
	var end [8]byte
	_, err := data.ReadAt(end[:], data.Size()-8)
	size := int64(binary.LittleEndian.Uint32(end[:]))
	if err != nil || size > data.Size()-8 || string(end[4:]) != parquetMagic {
		return nil, errors.New("it has no Parquet footer")
	}
	encoded := make([]byte, size)
	if _, err := data.ReadAt(encoded, data.Size()-8-size); err != nil {
		return nil, err
	}
	// A list is allocated at the length that it states. A first pass that keeps no
	// list fails if any is longer than the footer itself.
	var skimmed struct {
		Version int32 `thrift:"1"`
	}
	if err := thrift.NewDecoder(compactThrift.NewReader(bytes.NewReader(encoded))).Decode(&skimmed); err != nil {
		return nil, err
	}
	footer := new(parquetFooter)
	return footer, thrift.NewDecoder(compactThrift.NewReaderFromBytes(encoded)).Decode(footer)
}

// leaves returns the elements of the schema that have values, in the order of a row group's chunks.
func (f *parquetFooter) leaves() (leaves []format.SchemaElement) {
	for _, element := range f.Schema[1:] {
		if element.Type.Valid && element.NumChildren.V == 0 {
			leaves = append(leaves, element)
		}
	}
	return leaves
}

// openWithFooter ends a file that is held in memory with a footer, and opens it.
func openWithFooter(file []byte, footer *format.FileMetaData) (*parquet.File, error) {
	encoded, err := thrift.Marshal(compactThrift, footer)
	if err != nil {
		return nil, err
	}
	file = append(binary.LittleEndian.AppendUint32(append(file, encoded...), uint32(len(encoded))), parquetMagic...)
	return parquet.OpenFile(bytes.NewReader(file), int64(len(file)), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
}
