// Package transpose reads a table that has a row for each feature, and a column for each sample. Its rows become the file's
// Columns, and its header their row names. Since those Columns are known only after the last row, opening reads the whole file.
package transpose

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/input/celltext"
	"github.com/kindred/kindred/internal/input/join"
	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/parallel"
)

type reader struct {
	rows    tabular.FeatureRows
	places  []tabular.Place // of the rows
	rowOf   []int           // of each of File.Columns, or −1 for the samples' names
	columns []string
	samples []string
	file    *tabular.File
}

// Apply reads a table with a header, and presents it with the rows and columns exchanged. The table of samples
// may be nil. A matrix is left as it is, since its format transposes it.
func Apply(ctx context.Context, f *tabular.File, known *join.Samples) error {
	if f.Positional {
		return nil
	}
	nameColumn, sampleColumns, err := findSampleColumns(ctx, f, known)
	if err != nil {
		return err
	}
	b := &reader{samples: tabular.Pick(f.Columns, sampleColumns), file: f}
	selection := tabular.Selection{Features: sampleColumns}
	if nameColumn >= 0 {
		selection.Side = []tabular.Side{{Column: nameColumn, Text: true, Label: true}}
	}
	var names *tabular.Table
	if f.HoldRows != nil {
		b.rows, names, err = f.HoldRows(ctx, selection)
	} else if names, err = f.ReadRows(ctx, selection); err == nil {
		b.rows = &tableRows{names, f.Budget}
	}
	switch {
	case err != nil:
		return err
	case names.Rows() == 0:
		return tabular.ErrNoRows
	case names.Rows() > tabular.MaxColumns:
		return tabular.ErrColumns
	}
	f.Warnings = append(f.Warnings, names.Warnings...)
	for _, column := range sampleColumns {
		if doubt := f.Doubts[column]; doubt != "" {
			f.Warnings = append(f.Warnings, doubt)
			break
		}
	}
	if repeated := celltext.Repeats(b.samples); repeated != nil && known == nil {
		f.Warnings = append(f.Warnings, fmt.Sprintf("more than one sample is named %s; each column is taken as a sample of its own", tabular.QuoteList(repeated)))
	}
	b.nameRows(f, names)
	b.places, b.columns, f.Samples = names.Places, f.Columns, len(b.samples)
	f.ReadRows, f.Peek = b.read, b.peek
	return nil
}

// nameRows makes the rows' names the file's Columns. Rows with no column of names are x1, x2 and so on.
func (b *reader) nameRows(f *tabular.File, names *tabular.Table) {
	f.Columns, f.Index, f.Doubts, f.Transposed = nil, nil, map[int]string{}, true
	if f.Options.KeepRowNames {
		f.Columns, b.rowOf = []string{tabular.RowNames}, []int{-1}
	}
	var unnamed []tabular.Place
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
		f.Warnings = append(f.Warnings, "among the features' names, "+names.Side[0].Doubt)
	}
	if unnamed != nil {
		f.Warnings = append(f.Warnings, fmt.Sprintf("rows without a feature's name were passed over (%d), the first being row %d", len(unnamed), unnamed[0].Row))
	}
}

func (b *reader) peek(_ context.Context, column int) []string {
	if b.rowOf[column] < 0 {
		return b.samples
	}
	return nil
}

func (b *reader) read(ctx context.Context, selection tabular.Selection) (*tabular.Table, error) {
	defer b.rows.Release()
	n, width := len(b.samples), len(selection.Features)
	t, err := b.file.NewDenseTable(n, selection)
	if err != nil {
		return nil, err
	}
	t.Origin.Samples = b.samples
	fault := func(column int, sample string, err error) error {
		return &tabular.Error{Place: tabular.Place{Line: b.places[b.rowOf[column]].Line}, Sample: sample, Column: b.columns[column], Transposed: true, Err: err}
	}
	for s, side := range selection.Side {
		var sample string
		if row := b.rowOf[side.Column]; row >= 0 {
			if t.Side[s], sample, err = b.rows.Side(row, side); err != nil {
				return nil, fault(side.Column, sample, err)
			}
		} else if t.Side[s], err = tabular.ColumnOf(b.samples, side); err != nil {
			return nil, err
		}
	}

	const block = 16 // features, which fill whole lines of the cache in each of the table's rows
	err = parallel.NewPool(cap(b.file.Budget.Workers)).Each(ctx, (width+block-1)/block, func(k int) error {
		features := selection.Features[k*block : min((k+1)*block, width)]
		values := make([]float64, len(features)*n)
		for j, column := range features {
			if b.rowOf[column] < 0 {
				return errors.New("the samples' names cannot be a feature")
			}
			if sample, err := b.rows.Values(b.rowOf[column], values[j*n:(j+1)*n]); err != nil {
				return fault(column, sample, err)
			}
		}
		for i := range n {
			for j := range features {
				t.Values[i*width+k*block+j] = values[j*n+i]
			}
		}
		return nil
	})
	return t, cmp.Or(err, ctx.Err())
}

// tableRows holds the rows of a transposed file whose columns have types, so that all its samples are numbers.
type tableRows struct {
	table  *tabular.Table
	budget *tabular.Budget
}

func (r *tableRows) Values(row int, dst []float64) (sample string, err error) {
	copy(dst, r.table.Row(row).Values)
	return "", nil
}

func (r *tableRows) Side(row int, side tabular.Side) (column tabular.Column, sample string, err error) {
	column = tabular.NumberColumn(slices.Clone(r.table.Row(row).Values), side)
	for i, value := range column.Values {
		if side.Text && celltext.IsLetter(value) {
			column.Values[i], column.Text[i] = math.NaN(), celltext.LetterOf(value)
		}
	}
	return column, "", nil
}

func (r *tableRows) Release() {
	r.budget.Release(r.table.Stored())
	r.table = nil
}
