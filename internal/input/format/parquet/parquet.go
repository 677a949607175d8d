// Package parquet reads the columns of a Parquet file.
package parquet

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"

	parquet "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/stream"
	"github.com/kindred/kindred/internal/input/tabular"
)

// reader reads the chosen columns of a Parquet file, one after another.
type reader struct {
	data    *io.SectionReader
	footer  *fileFooter
	leaves  []format.SchemaElement
	notes   writerNotes
	file    *tabular.File
	columns []*parquet.Column // one for each of File.Columns
}

// Open reads the footer.
func Open(f *tabular.File, in *stream.Stream) (err error) {
	defer tabular.RecoverDamage(&err)
	data, err := in.RandomAccess(f.Budget)
	if err != nil {
		return err
	}
	footer, err := readFooter(data)
	if err != nil {
		return tabular.Damaged(err)
	}
	if footer.Encryption.Valid {
		return errors.New("the file is encrypted; write it without encryption")
	}
	file, err := openWithFooter([]byte(parquetMagic), &format.FileMetaData{Schema: footer.Schema})
	if err != nil {
		return tabular.Damaged(err)
	}
	rows := int64(0)
	for _, group := range footer.Groups {
		rows += min(max(group.Rows, 0), tabular.MaxRows)
	}
	switch {
	case footer.Rows < 0 || footer.Rows > tabular.MaxRows:
		return tabular.ErrRows
	case footer.Rows != rows:
		return errRowCount
	case len(file.Root().Columns()) > tabular.MaxColumns:
		return tabular.ErrColumns
	}
	body := &reader{data: data, footer: footer, leaves: footer.leaves(), notes: readNotes(footer), file: f}
	for _, column := range file.Root().Columns() {
		if name, kept := f.ColumnName(celltext.Clean(column.Name())); kept {
			f.Columns, body.columns = append(f.Columns, name), append(body.columns, column)
			if slices.Contains(body.notes.index, name) || tabular.IsReservedIndex(name) {
				f.Index = append(f.Index, name)
			}
		}
	}
	f.ReadRows, f.Peek, f.Explain = body.read, body.peek, body.explain
	return nil
}

func (b *reader) read(ctx context.Context, selection tabular.Selection) (_ *tabular.Table, err error) {
	defer tabular.RecoverDamage(&err)
	t, err := b.file.NewDenseTable(int(b.footer.Rows), selection)
	if err != nil {
		return nil, err
	}
	for s, side := range selection.Side {
		err := b.eachValue(ctx, b.columns[side.Column], func(_ int, value parquet.Value, kind valueKind) error {
			text := kind.text(value)
			if err := t.Side[s].Add([]byte(text), side, '.'); err != nil {
				return err
			}
			if kind.number != nil && !value.IsNull() {
				t.Side[s].Values[len(t.Side[s].Values)-1] = kind.number(value)
			}
			return b.file.Budget.ReserveBytes(int64(len(text)))
		})
		if err != nil {
			return nil, err
		}
	}
	for j, column := range selection.Features {
		err := b.eachValue(ctx, b.columns[column], func(i int, value parquet.Value, kind valueKind) (err error) {
			t.Values[i*t.Width+j], err = kind.feature(value, b.file.Options.NA)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return t, nil
}

// eachValue visits a column's value in every row.
func (b *reader) eachValue(ctx context.Context, column *parquet.Column, visit func(row int, value parquet.Value, kind valueKind) error) error {
	name := celltext.Clean(column.Name())
	kind, err := kindOf(column, b.notes)
	if err != nil {
		return &tabular.Error{Column: name, Err: err}
	}
	row, rows := 0, int(b.footer.Rows)
	for _, group := range b.footer.Groups {
		if group.Rows == 0 {
			continue
		}
		chunk := group.Columns[column.Index()].Chunk
		if err := checkCodec(chunk.Codec); err != nil {
			return &tabular.Error{Column: name, Err: err}
		}
		held := min(max(chunk.Unzipped, 0), math.MaxInt64/4)
		if err := b.file.Budget.ReserveBytes(held); err != nil {
			return err
		}
		values, err := chunk.open(b.data, b.leaves[column.Index()], group.Rows)
		if err != nil {
			return &tabular.Error{Column: name, Err: tabular.Damaged(err)}
		}
		err = eachInChunk(ctx, values, func(value parquet.Value) error {
			row++
			if row > rows {
				return errRowCount
			}
			if err := visit(row-1, value, kind); err != nil {
				return &tabular.Error{Place: tabular.Place{Row: int32(row)}, Column: name, Err: err}
			}
			return nil
		})
		b.file.Budget.ReleaseBytes(held)
		if err != nil {
			return err
		}
	}
	if row < rows {
		return errRowCount
	}
	return nil
}

var errRowCount = tabular.Damaged(errors.New("a column has not as many rows as the footer says"))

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
			return tabular.Damaged(err)
		}
	}
	return ctx.Err()
}

func (b *reader) peek(ctx context.Context, column int) (texts []string) {
	var err error
	defer tabular.RecoverDamage(&err)
	_ = b.eachValue(ctx, b.columns[column], func(i int, value parquet.Value, kind valueKind) error {
		if i == tabular.SampleRows {
			return io.EOF
		}
		texts = append(texts, celltext.Clean(kind.text(value)))
		return nil
	})
	return texts
}

// explain says that the table may be transposed, if its index or first column seems to name features.
func (b *reader) explain(ctx context.Context, expect string) string {
	if !b.file.Options.Transpose && len(b.columns) > 0 && (tabular.FeatureCorner.MatchString(celltext.Clean(b.columns[0].Name())) ||
		slices.ContainsFunc(b.notes.index, tabular.FeatureCorner.MatchString) || celltext.FindName(b.peek(ctx, 0), expect) >= 0) {
		return tabular.TurnAdvice()
	}
	return ""
}
