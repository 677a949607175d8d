package datafile

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// A transposed table has a row for each feature, and a column for each sample. Its rows become the File's Columns, and
// its header their row names. Since those Columns are known only after the last row, Open reads the whole file.

// featureRows are the rows of a transposed table.
type featureRows interface {
	// values fills in one value for each sample, and is called concurrently. With an error it names the sample, if one is at fault.
	values(row int, dst []float64) (sample string, err error)
	// side returns a row as a side column.
	side(row int, side Side) (column Column, sample string, err error)
	// release gives back their memory.
	release()
}

type transposedBody struct {
	rows    featureRows
	places  []Place // of the rows
	rowOf   []int   // of each of File.Columns, or −1 for the samples' names
	columns []string
	samples []string
	budget  *Budget
}

// transpose reads a table with a header, and presents it with the rows and columns exchanged.
func (f *File) transpose(ctx context.Context) error {
	nameColumn, sampleColumns, err := f.findSampleColumns(ctx)
	if err != nil {
		return err
	}
	b := &transposedBody{samples: pick(f.Columns, sampleColumns), budget: f.budget}
	selection := Selection{Features: sampleColumns, na: f.options.NA}
	if nameColumn >= 0 {
		selection.Side = []Side{{Column: nameColumn, Text: true, Label: true}}
	}
	var names *Table
	if text, isText := f.body.(*csvBody); isText {
		b.rows, names, err = text.holdRows(ctx, selection)
	} else if names, err = f.body.read(ctx, selection); err == nil {
		b.rows = &tableRows{names, f.budget}
	}
	switch {
	case err != nil:
		return err
	case names.Rows() == 0:
		return errNoRows
	case names.Rows() > MaxColumns:
		return errColumns
	}
	f.warnings = append(f.warnings, names.Warnings...)
	for _, column := range sampleColumns {
		if doubt := f.Doubts[column]; doubt != "" {
			f.warnings = append(f.warnings, doubt)
			break
		}
	}
	if repeated := repeats(b.samples); repeated != nil && f.options.Samples == nil {
		f.warnings = append(f.warnings, fmt.Sprintf("more than one sample is named %s; each column is taken as a sample of its own", QuoteList(repeated)))
	}
	f.nameRows(b, names)
	b.places, b.columns, f.body, f.samples = names.Places, f.Columns, b, len(b.samples)
	return nil
}

// nameRows makes the rows' names the file's Columns. Rows with no column of names are x1, x2 and so on.
func (f *File) nameRows(b *transposedBody, names *Table) {
	f.Columns, f.Index, f.Doubts, f.Transposed = nil, nil, map[int]string{}, true
	if f.keepsRowNames() {
		f.Columns, b.rowOf = []string{RowNames}, []int{-1}
	}
	var unnamed []Place
	for i, place := range names.Places {
		name := fmt.Sprint("x", i+1)
		if names.Side != nil {
			name = names.Side[0].Text[i]
		}
		if name == "" {
			unnamed = append(unnamed, place)
			continue
		}
		f.Columns, b.rowOf = append(f.Columns, name), append(b.rowOf, i)
	}
	if names.Side != nil && names.Side[0].Doubt != "" {
		f.warnings = append(f.warnings, "among the features' names, "+names.Side[0].Doubt)
	}
	if unnamed != nil {
		f.warnings = append(f.warnings, fmt.Sprintf("rows without a feature's name were passed over (%d), the first being row %d", len(unnamed), unnamed[0].Row))
	}
}

func (b *transposedBody) peek(_ context.Context, column int) []string {
	if b.rowOf[column] < 0 {
		return b.samples
	}
	return nil
}

func (b *transposedBody) read(ctx context.Context, selection Selection) (*Table, error) {
	defer b.rows.release()
	n, width := len(b.samples), len(selection.Features)
	if err := b.budget.Reserve(n * (width + 1 + 3*len(selection.Side))); err != nil {
		return nil, err
	}
	t := &Table{Places: numberRows(n), Width: width, values: memory.Make[float64](n * width), origin: &origin{samples: b.samples}}
	fault := func(column int, sample string, err error) error {
		return &Error{Place: Place{Line: b.places[b.rowOf[column]].Line}, Sample: sample, Column: b.columns[column], Transposed: true, Err: err}
	}
	for _, side := range selection.Side {
		var column Column
		var sample string
		var err error
		if row := b.rowOf[side.Column]; row >= 0 {
			if column, sample, err = b.rows.side(row, side); err != nil {
				return nil, fault(side.Column, sample, err)
			}
		} else if column, err = columnOf(b.samples, side, '.'); err != nil {
			return nil, err
		}
		t.Side = append(t.Side, column)
	}

	const block = 16 // features, which fill whole lines of the cache in each of the table's rows
	err := parallel.NewPool(cap(b.budget.workers)).Each(ctx, (width+block-1)/block, func(k int) error {
		features := selection.Features[k*block : min((k+1)*block, width)]
		values := make([]float64, len(features)*n)
		for j, column := range features {
			if b.rowOf[column] < 0 {
				return errors.New("the samples' names cannot be a feature")
			}
			if sample, err := b.rows.values(b.rowOf[column], values[j*n:(j+1)*n]); err != nil {
				return fault(column, sample, err)
			}
		}
		for i := range n {
			for j := range features {
				t.values[i*width+k*block+j] = values[j*n+i]
			}
		}
		return nil
	})
	return t, cmp.Or(err, ctx.Err())
}
