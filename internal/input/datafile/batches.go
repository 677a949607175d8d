package datafile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"

	"github.com/kindred/kindred/internal/sys/memory"
)

// batchBytes is the text that a worker parses at once: it fits in the cache, and
// takes far longer to parse than to hand over.
const batchBytes = 256 << 10

// batch is a run of records, and the memory that holds their text.
type batch struct {
	records []record
	store   []byte
}

var batches = sync.Pool{New: func() any { return &batch{store: memory.Make[byte](batchBytes + textBuffer)} }}

// A rowParser turns records of one format into rows.
type rowParser interface {
	// isRow reports whether a record holds a row. It sees the records in order.
	isRow(text []byte) bool
	// parse is called concurrently, and must not keep the records' text.
	parse(records []record) (*Table, error)
}

// readRows parses the remaining records in parallel batches. Of several faults it
// reports the first in the file.
func readRows(ctx context.Context, records *recordReader, parser rowParser, budget *Budget) (*Table, error) {
	type result struct {
		part *Table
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
		b := batches.Get().(*batch)
		readErr = b.read(records, parser, &rows)
		readErr = cmp.Or(ctx.Err(), readErr)

		r := new(result)
		results = append(results, r)
		budget.workers <- struct{}{}
		workers.Go(func() {
			defer func() { <-budget.workers }()
			defer batches.Put(b)
			if r.part, r.err = parser.parse(b.records); r.err == nil {
				r.err = budget.Reserve(2 * r.part.footprint()) // the part, and its copy in the whole
			}
			if r.err != nil {
				failed.Store(true)
			}
		})
	}
	workers.Wait()

	parts := make([]*Table, len(results))
	for i, r := range results {
		if r.err != nil {
			return nil, r.err
		}
		parts[i] = r.part
	}
	if !errors.Is(readErr, io.EOF) {
		return nil, readErr
	}
	whole := join(parts)
	budget.release(whole.footprint())
	return whole, nil
}

// read refills the batch with rows, and numbers them on from *rows.
func (b *batch) read(records *recordReader, parser rowParser, rows *int32) error {
	b.records, b.store = b.records[:0], b.store[:0]
	for len(b.store) < batchBytes {
		next, err := records.next(&b.store)
		if err != nil {
			return err
		}
		if parser.isRow(next.text) {
			*rows++
			next.place.Row = *rows
			b.records = append(b.records, next)
		} else if err := records.passOver(next.text); err != nil {
			return err
		}
	}
	return nil
}

// newBatchTable returns a table with the records' places, and room for their side
// columns and for that many values.
func newBatchTable(records []record, side []Side, values int) *Table {
	t := &Table{Places: memory.Make[Place](len(records)), values: memory.Make[float64](values)[:0]}
	for i, r := range records {
		t.Places[i] = r.place
	}
	for range side {
		t.Side = append(t.Side, Column{Values: memory.Make[float64](len(records))[:0]})
	}
	return t
}
