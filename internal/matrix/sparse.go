package matrix

import (
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/parallel"
)

// shortColumn is the mean length below which mispredicted loop ends cost more than the entries.
const shortColumn = 8

type rawSparse struct{ *core.CSR }

// each calls visit for every stored entry, row by row.
func (r rawSparse) each(visit func(i int, j int32, value float64)) {
	rows, _ := r.Dims()
	for i := range rows {
		index, value := r.RawRow(i)
		for at, j := range index {
			visit(i, j, value[at])
		}
	}
}

// Summarize takes two passes, and corrects the second for the round-off of the first.
func (r rawSparse) Summarize(w []float64) Summary {
	_, cols := r.Dims()
	mean, squares := make([]float64, cols), make([]float64, cols)
	present, excess := make([]float64, cols), make([]float64, cols)
	var total float64 // summed in the order of present, so that a full column matches it exactly
	for _, weight := range w {
		total += weight
	}
	r.each(func(i int, j int32, value float64) {
		mean[j] += w[i] / total * value
		present[j] += w[i]
	})
	r.each(func(i int, j int32, value float64) {
		d := value - mean[j]
		excess[j] += w[i] * d
		squares[j] += w[i] * d * d
	})
	for j, m := range mean {
		absent := total - present[j]
		drift := (excess[j] - absent*m) / total
		mean[j], squares[j] = m+drift, (squares[j]+absent*m*m)/total-drift*drift
	}
	return Summary{Mean: mean, Variance: squares}.settle()
}

func (r rawSparse) FindNonFinite() (row, col int, found bool) {
	r.each(func(i int, j int32, value float64) {
		if !found && !Finite(value) {
			row, col, found = i, int(j), true
		}
	})
	return row, col, found
}

// Standardize copies the entries into compressed columns. It centres only a column
// that is stored in full, which loses no sparsity.
func (r rawSparse) Standardize(s Summary, factor []float64, centre bool, pool *parallel.Pool) Matrix {
	rows, cols := r.Dims()
	m := &sparse{pool: pool, rows: rows, start: make([]int, cols+1)}
	m.kernel = sync.OnceValue(m.newKernel)
	kept := func(j int32) bool { return !centre || s.Variance[j] > 0 }
	r.each(func(_ int, j int32, _ float64) {
		if kept(j) {
			m.start[j+1]++
		}
	})
	shift := make([]float64, cols)
	for j := range cols {
		if centre && (m.start[j+1] == rows || s.Variance[j] == 0) {
			shift[j] = s.Mean[j]
		}
		m.start[j+1] += m.start[j]
	}
	m.origin = Compress(shift)
	m.index, m.value = make([]int32, m.start[cols]), make([]float64, m.start[cols])
	next := slices.Clone(m.start)
	r.each(func(i int, j int32, value float64) {
		if kept(j) {
			m.index[next[j]], m.value[next[j]] = int32(i), (value-shift[j])*factor[j]
			next[j]++
		}
	})
	if len(m.value) < shortColumn*cols {
		m.owner = make([]int32, len(m.value))
		for j := range cols {
			for at := m.start[j]; at < m.start[j+1]; at++ {
				m.owner[at] = int32(j)
			}
		}
	}
	return m
}

// sparse is a matrix in compressed sparse column form.
type sparse struct {
	pool   *parallel.Pool
	rows   int
	start  []int
	index  []int32
	value  []float64
	origin Vector

	// owner, if not nil, has each entry's column. Where most columns have next to no entries, one
	// loop over the entries is several times as fast as a loop over each column.
	owner []int32

	kernel func() blas64.General
}

func (m *sparse) Dims() (rows, cols int) { return m.rows, len(m.start) - 1 }
func (m *sparse) Stored() int            { return len(m.value) }
func (m *sparse) Origin() Vector         { return m.origin }

func (m *sparse) column(j int) Vector {
	from, to := m.start[j], m.start[j+1]
	return Vector{Index: m.index[from:to], Value: m.value[from:to]}
}

func (m *sparse) Columns(dst []Vector, index []int32) []Vector {
	for _, j := range index {
		dst = append(dst, m.column(int(j)))
	}
	return dst
}

func (m *sparse) MulVec(dst []float64, theta Vector) {
	clear(dst)
	for at, value := range theta.Value {
		m.column(theta.Position(at)).AddTo(dst, value)
	}
}

func (m *sparse) TransMulVec(dst, r []float64) {
	if m.owner != nil {
		clear(dst)
		index, value := m.index[:len(m.owner)], m.value[:len(m.owner)]
		for at, j := range m.owner {
			dst[j] += value[at] * r[index[at]]
		}
		return
	}
	const slower = 4 // than a dense entry
	inParts(m.pool, len(dst), slower*len(m.value), func(from, to int) {
		for j := from; j < to; j++ {
			dst[j] = m.column(j).Dot(r)
		}
	})
}

func (m *sparse) Gram(w []float64) blas64.General {
	_, cols := m.Dims()
	columns := make([]Vector, cols)
	for j := range columns {
		columns[j] = m.column(j)
	}
	return ColumnGram(columns, w)
}

func (m *sparse) Kernel() blas64.General { return m.kernel() }

func (m *sparse) newKernel() blas64.General {
	kernel := New(m.rows, m.rows)
	for j := range len(m.start) - 1 {
		column := m.column(j)
		for at, i := range column.Index {
			column.AddTo(Row(kernel, int(i)), column.Value[at])
		}
	}
	return kernel
}
