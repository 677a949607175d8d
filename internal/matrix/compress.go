package matrix

import (
	"cmp"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/hugepage"
	"github.com/kindred/kindred/internal/parallel"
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
	if m.index = hugepage.Make[int32](stored); !m.uniform {
		m.value = hugepage.Make[float64](stored)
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

// transposedCSR is the transpose of csr, as a mat.NonZeroDoer.
type transposedCSR struct {
	mat.Transpose
	csr *core.CSR
}

func (t transposedCSR) DoNonZero(visit func(i, j int, value float64)) {
	cols, _ := t.csr.Dims()
	for j := range cols {
		index, value := t.csr.RawRow(j)
		for at, i := range index {
			visit(int(i), j, value[at])
		}
	}
}

func compressRows(x mat.Matrix, entries mat.NonZeroDoer) (*core.CSR, error) {
	type entry struct {
		i, j  int
		value float64
	}
	var all []entry
	entries.DoNonZero(func(i, j int, value float64) { all = append(all, entry{i, j, value}) })
	slices.SortStableFunc(all, func(a, b entry) int { return cmp.Or(a.i-b.i, a.j-b.j) })
	rows, cols := x.Dims()
	start := make([]int, rows+1)
	index, value := make([]int32, 0, len(all)), make([]float64, 0, len(all))
	for at, e := range all {
		if at > 0 && e.i == all[at-1].i && e.j == all[at-1].j { // coordinate formats sum repeats
			value[len(value)-1] += e.value
			continue
		}
		index, value = append(index, int32(e.j)), append(value, e.value)
		start[e.i+1]++
	}
	for i := range rows {
		start[i+1] += start[i]
	}
	return core.NewCSR(rows, cols, start, index, value)
}
