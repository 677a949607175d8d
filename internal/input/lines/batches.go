package lines

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/kindred/kindred/internal/input/tabular"
	"github.com/kindred/kindred/internal/sys/memory"
)

// batchBytes is the text that a worker parses at once: it fits in the cache, and
// takes far longer to parse than to hand over.
const batchBytes = 256 << 10

// Batch is a run of records, and the memory that holds their text.
type Batch struct {
	Records []Record
	store   []byte
}

var batches = sync.Pool{New: func() any { return &Batch{store: memory.Make[byte](batchBytes + BufferBytes)} }}

// A Parser turns records of one format into rows.
type Parser interface {
	// IsRow reports whether a record holds a row. It sees the records in order.
	IsRow(text []byte) bool
	// Parse is called concurrently, and must not keep the records' text.
	Parse(records []Record) (*tabular.Table, error)
}

// ReadRows parses the remaining records in parallel batches. Of several faults it
// reports the first in the file.
func ReadRows(ctx context.Context, records *Reader, parser Parser, budget *tabular.Budget) (*tabular.Table, error) {
	type result struct {
		part *tabular.Table
		err  error
	}
	var (
		results []*result
		workers sync.WaitGroup
		failed  atomic.Bool
		rows    int32
		readErr error
	)
	for readErr == nil && !failed.Load() {
		b := batches.Get().(*Batch)
		readErr = b.Read(records, parser, &rows)
		readErr = cmp.Or(ctx.Err(), readErr)

		r := new(result)
		results = append(results, r)
		budget.Workers <- struct{}{}
		workers.Go(func() {
			defer func() { <-budget.Workers }()
			defer batches.Put(b)
			if r.part, r.err = parser.Parse(b.Records); r.err == nil {
				r.err = budget.Reserve(2 * footprint(r.part)) // the part, and its copy in the whole
			}
			if r.err != nil {
				failed.Store(true)
			}
		})
	}
	workers.Wait()

	parts := make([]*tabular.Table, len(results))
	for i, r := range results {
		if r.err != nil {
			return nil, r.err
		}
		parts[i] = r.part
	}
	if !errors.Is(readErr, io.EOF) {
		return nil, readErr
	}
	whole := concatenate(parts)
	budget.Release(footprint(whole))
	return whole, nil
}

// Read refills the batch with rows, and numbers them on from *rows.
func (b *Batch) Read(records *Reader, parser Parser, rows *int32) error {
	b.Records, b.store = b.Records[:0], b.store[:0]
	for len(b.store) < batchBytes {
		next, err := records.NextWhere(&b.store, parser.IsRow)
		if err != nil {
			return err
		}
		*rows++
		next.Place.Row = *rows
		b.Records = append(b.Records, next)
	}
	return nil
}

// NewBatchTable returns a table with the records' places, and room for their side
// columns and for that many values.
func NewBatchTable(records []Record, side []tabular.Side, values int) *tabular.Table {
	t := &tabular.Table{Places: memory.Make[tabular.Place](len(records)), Values: memory.Make[float64](values)[:0]}
	for i, r := range records {
		t.Places[i] = r.Place
	}
	for range side {
		t.Side = append(t.Side, tabular.Column{Values: memory.Make[float64](len(records))[:0]})
	}
	return t
}

// concatenate returns the rows of all parts, of which there is at least one, in order.
func concatenate(parts []*tabular.Table) *tabular.Table {
	if len(parts) == 1 {
		return parts[0]
	}
	whole := &tabular.Table{
		Sparse: parts[0].Sparse,
		Places: gather(parts, func(t *tabular.Table) []tabular.Place { return t.Places }),
		Values: gather(parts, func(t *tabular.Table) []float64 { return t.Values }),
		Index:  gather(parts, func(t *tabular.Table) []int32 { return t.Index }),
	}
	for s := range parts[0].Side {
		whole.Side = append(whole.Side, tabular.Column{
			Values: gather(parts, func(t *tabular.Table) []float64 { return t.Side[s].Values }),
			Text:   gather(parts, func(t *tabular.Table) []string { return t.Side[s].Text }),
		})
		for _, part := range parts {
			whole.Side[s].Doubt = cmp.Or(whole.Side[s].Doubt, part.Side[s].Doubt)
		}
	}
	start := 0
	for _, part := range parts {
		for _, end := range part.Ends {
			whole.Ends = append(whole.Ends, start+end)
		}
		start += len(part.Values)
		whole.Width = max(whole.Width, part.Width)
	}
	return whole
}

// gather concatenates one field of all parts. It returns nil if they are all empty.
func gather[T any](parts []*tabular.Table, field func(*tabular.Table) []T) []T {
	size := 0
	for _, part := range parts {
		size += len(field(part))
	}
	if size == 0 {
		return nil
	}
	all := memory.Make[T](size)[:0]
	for _, part := range parts {
		all = append(all, field(part)...)
	}
	return all
}

// footprint returns roughly the table's memory, counted in float64 values.
func footprint(t *tabular.Table) int {
	text := 0
	for _, column := range t.Side {
		for _, cell := range column.Text {
			text += len(cell)
		}
	}
	return text/8 + len(t.Values) + len(t.Index)/2 + len(t.Ends) + t.Rows()*(1+3*len(t.Side))
}
