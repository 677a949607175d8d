package datafile

import (
	"cmp"
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
)

// batchBytes is the text that a worker parses at once: it fits in the cache, and
// takes far longer to parse than to hand over.
const batchBytes = 256 << 10

var batchStores = sync.Pool{New: func() any {
	store := make([]byte, 0, batchBytes+textBuffer)
	return &store
}}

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
		store := batchStores.Get().(*[]byte)
		*store = (*store)[:0]
		var batch []record
		batch, readErr = readBatch(records, parser, store, &rows)
		readErr = cmp.Or(ctx.Err(), readErr)

		r := new(result)
		results = append(results, r)
		budget.workers <- struct{}{}
		workers.Go(func() {
			defer func() { <-budget.workers }()
			defer batchStores.Put(store)
			if r.part, r.err = parser.parse(batch); r.err == nil {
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

// readBatch reads rows until store is full, and numbers them on from *rows.
func readBatch(records *recordReader, parser rowParser, store *[]byte, rows *int32) ([]record, error) {
	var batch []record
	for len(*store) < batchBytes {
		next, err := records.next(store)
		if err != nil {
			return batch, err
		}
		if parser.isRow(next.text) {
			*rows++
			next.place.Row = *rows
			batch = append(batch, next)
		}
	}
	return batch, nil
}
