package matrix

import (
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// compressColumns copies x into compressed columns.
func compressColumns(x *core.CSR, pool *parallel.Pool) *sparse {
	rows, cols := x.Dims()
	m := &sparse{pool: pool, rows: rows, start: make([]int, cols+1), value: make([]float64, cols), uniform: true}
	for i := range rows {
		index, value := x.RawRow(i)
		for at, j := range index {
			if m.start[j+1]++; m.start[j+1] == 1 {
				m.value[j] = value[at]
			} else if m.value[j] != value[at] {
				m.uniform = false
			}
		}
	}
	for j := range cols {
		m.start[j+1] += m.start[j]
	}
	stored := m.start[cols]
	if m.index = memory.Make[int32](stored); !m.uniform {
		m.value = memory.Make[float64](stored)
	}
	// Each part searches every row for its columns, so it needs several entries in each.
	const mostParts, perRow = 16, 16
	parts, next := max(1, min(mostParts, stored/grain, stored/rows/perRow)), slices.Clone(m.start)
	pool.Run(parts, func(part int) {
		from, _ := slices.BinarySearch(m.start, part*stored/parts)
		to, _ := slices.BinarySearch(m.start, (part+1)*stored/parts)
		for i := range rows {
			index, value := x.RawRow(i)
			for at, _ := slices.BinarySearch(index, int32(from)); at < len(index) && int(index[at]) < to; at++ {
				j := index[at]
				if m.index[next[j]] = int32(i); !m.uniform {
					m.value[next[j]] = value[at]
				}
				next[j]++
			}
		}
	})
	return m
}
