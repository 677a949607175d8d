package matrix

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/parallel"
)

const (
	// shortColumn is the mean length below which mispredicted loop ends cost more than the entries.
	shortColumn = 16

	// sparseCost is the cost of a sparse entry, in dense ones.
	sparseCost = 4
)

// sparse is a matrix in compressed sparse column form. It is Raw, and then a Matrix.
type sparse struct {
	pool   *parallel.Pool
	rows   int
	start  []int
	index  []int32
	value  []float64
	origin Vector

	// uniform says that the entries of each column are equal, as those of indicators are.
	// Then value has only one for each column, which is worth 1.45× on paths over IMDb's words.
	uniform bool

	// byRows, if not nil, is the transpose, less the factor value[j] of a uniform column. Where most columns
	// have next to no entries, a loop over each row is faster than one over each column: worth 1.5× to 1.9× on bags of words.
	byRows *sparse

	kernel func() blas64.General
}

func (m *sparse) Dims() (rows, cols int) { return m.rows, len(m.start) - 1 }
func (m *sparse) Stored() int            { return len(m.index) }
func (m *sparse) Origin() Vector         { return m.origin }

func (m *sparse) column(j int) Vector {
	from, to := m.start[j], m.start[j+1]
	if m.uniform {
		return Vector{Index: m.index[from:to], Value: m.value[j : j+min(1, to-from)]}
	}
	return Vector{Index: m.index[from:to], Value: m.value[from:to]}
}

// eachColumn calls do for every column, on the pool's threads.
func (m *sparse) eachColumn(do func(j int, column Vector)) {
	inParts(m.pool, len(m.start)-1, sparseCost*len(m.index), func(from, to int) {
		for j := from; j < to; j++ {
			do(j, m.column(j))
		}
	})
}

// Summarize takes two passes, and corrects the second for the round-off of the first.
func (m *sparse) Summarize(w []float64) Summary {
	_, cols := m.Dims()
	s := Summary{Mean: make([]float64, cols), Variance: make([]float64, cols), Low: make([]float64, cols), High: make([]float64, cols)}
	var total float64 // summed in the order of present, so that a full column matches it exactly
	for _, weight := range w {
		total += weight
	}
	m.eachColumn(func(j int, column Vector) {
		var mean, present, excess, squares float64
		low, high := math.Inf(1), math.Inf(-1)
		for at, i := range column.Index {
			v := column.stored(at)
			mean, present = mean+w[i]*v, present+w[i]
			if w[i] > 0 && (v < low || v > high) {
				low, high = min(low, v), max(high, v)
			}
		}
		mean /= total
		if present < total {
			low, high = min(low, 0), max(high, 0)
		}
		s.Low[j], s.High[j] = low, high
		for at, i := range column.Index {
			d := column.stored(at) - mean
			excess, squares = excess+w[i]*d, squares+w[i]*d*d
		}
		absent := total - present
		correction := (excess - absent*mean) / total
		s.Mean[j], s.Variance[j] = mean+correction, (squares+absent*mean*mean)/total-correction*correction
	})
	return s.zeroRoundOff()
}

func (m *sparse) EachColumn(columns []int, do func(j int, column Vector)) {
	for _, j := range columns {
		do(j, m.column(j))
	}
}

func (m *sparse) Products(vectors ...[]float64) [][]float64 {
	products := make([][]float64, len(vectors))
	for at, v := range vectors {
		products[at] = make([]float64, m.rows)
		m.MulVec(products[at], Vector{Value: v})
	}
	return products
}

func (m *sparse) FindNonFinite() (row, col int, found bool) {
	for j := range len(m.start) - 1 {
		column := m.column(j)
		for at, i := range column.Index {
			if !Finite(column.stored(at)) && (!found || int(i) < row) {
				row, col, found = int(i), j, true
			}
		}
	}
	return row, col, found
}

// Standardize centres only a column that is constant or stored in full, which loses no sparsity.
func (m *sparse) Standardize(s Summary, factor []float64, centre bool) Matrix {
	shift := make([]float64, len(factor))
	m.eachColumn(func(j int, column Vector) {
		if centre && (len(column.Index) == m.rows || s.Variance[j] == 0) {
			shift[j] = s.Mean[j]
		}
		for at, value := range column.Value {
			column.Value[at] = (value - shift[j]) * factor[j]
		}
		if centre && s.Variance[j] == 0 {
			clear(column.Value)
		}
	})
	m.origin, m.kernel = Compress(shift), sync.OnceValue(m.newKernel)
	if len(m.index) < shortColumn*len(factor) {
		m.byRows = m.transposed()
	}
	return m
}

// transposed returns what byRows holds.
func (m *sparse) transposed() *sparse {
	t := &sparse{pool: m.pool, rows: len(m.start) - 1, start: make([]int, m.rows+1), index: make([]int32, len(m.index)), uniform: m.uniform}
	for _, i := range m.index {
		t.start[i+1]++
	}
	for i := range m.rows {
		t.start[i+1] += t.start[i]
	}
	if m.uniform {
		t.value = slices.Repeat([]float64{1}, m.rows)
	} else {
		t.value = make([]float64, len(m.index))
	}
	next := slices.Clone(t.start)
	for j := range t.rows {
		for at := m.start[j]; at < m.start[j+1]; at++ {
			i := m.index[at]
			t.index[next[i]] = int32(j)
			if !m.uniform {
				t.value[next[i]] = m.value[at]
			}
			next[i]++
		}
	}
	return t
}

func (m *sparse) Columns(dst []Vector, index []int32) []Vector {
	for _, j := range index {
		dst = append(dst, m.column(int(j)))
	}
	return dst
}

// AreFew reports whether finding that many columns takes less time than a pass over the stored entries.
func AreFew(columns, stored int) bool {
	const lookUp = 50 // entries that take as long as finding a column
	return lookUp*columns < stored
}

func (m *sparse) MulVec(dst []float64, theta Vector) {
	if m.byRows != nil && (theta.isDense() || !AreFew(theta.Len(), len(m.index)+len(m.start))) {
		scratch := borrow(m.byRows.rows)
		defer panels.Put(scratch)
		scaled := (*scratch)[:m.byRows.rows]
		clear(scaled)
		if m.uniform {
			theta.AddWeightedTo(scaled, 1, m.value)
		} else {
			theta.AddTo(scaled, 1)
		}
		m.byRows.TransMulVec(dst, scaled)
		return
	}
	clear(dst)
	for at, value := range theta.Value {
		if value != 0 {
			m.column(theta.Position(at)).AddTo(dst, value)
		}
	}
}

func (m *sparse) TransMulVec(dst, r []float64) {
	if m.byRows != nil {
		m.byRows.MulVec(dst, Vector{Value: r})
		if m.uniform {
			floats.Mul(dst, m.value)
		}
		return
	}
	m.eachColumn(func(j int, column Vector) { dst[j] = column.Dot(r) })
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
			column.AddTo(Row(kernel, int(i)), column.stored(at))
		}
	}
	return kernel
}

// compressColumns copies x into compressed columns.
func compressColumns(x *core.CSR, pool *parallel.Pool) *sparse {
	rows, cols := x.Dims()
	m := &sparse{pool: pool, rows: rows, start: make([]int, cols+1), value: make([]float64, cols), uniform: true}
	for i := range rows {
		index, value := x.RawRow(i)
		for at, j := range index {
			m.start[j+1]++
			if m.start[j+1] == 1 {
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
	m.index = memory.Make[int32](stored)
	if !m.uniform {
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
				m.index[next[j]] = int32(i)
				if !m.uniform {
					m.value[next[j]] = value[at]
				}
				next[j]++
			}
		}
	})
	return m
}

func (m *sparse) FourthMoments(w []float64) []float64 {
	sum, total := make([]float64, len(m.start)-1), floats.Sum(w)
	m.eachColumn(func(j int, column Vector) {
		mean, absent := column.Dot(w)/total, total
		for at, i := range column.Index {
			d := column.stored(at) - mean
			sum[j], absent = sum[j]+w[i]*d*d*d*d, absent-w[i]
		}
		sum[j] += absent * mean * mean * mean * mean
	})
	return sum
}
