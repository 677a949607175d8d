package matrix

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/parallel"
)

type rawDense struct {
	blas64.General
	pool *parallel.Pool
}

// Summarize measures from one of the rows, so that a large mean costs no digits.
func (r rawDense) Summarize(w []float64) Summary {
	first := Row(r.General, slices.IndexFunc(w, func(v float64) bool { return v > 0 }))
	sum, squares := make([]float64, r.Cols), make([]float64, r.Cols)
	low, high := slices.Clone(first), slices.Clone(first)
	inColumnParts(r.pool, r.General, func(from, to int) {
		moved := make([]float64, to-from)
		for i, weight := range w {
			row := Row(r.General, i)[from:to]
			if weight > 0 {
				widen(low[from:to], high[from:to], row)
			}
			floats.SubTo(moved, row, first[from:to])
			blas.Axpy(weight, moved, sum[from:to])
			blas.AxpyMul(weight, moved, moved, squares[from:to])
		}
	})
	total := floats.Sum(w)
	for j := range sum {
		mean := sum[j] / total
		sum[j], squares[j] = first[j]+mean, squares[j]/total-mean*mean
	}
	return Summary{Mean: sum, Variance: squares, Low: low, High: high}.zeroRoundOff()
}

// widen extends each range [low, high] to its value.
func widen(low, high, values []float64) {
	low, high = low[:len(values)], high[:len(values)]
	for j, v := range values {
		if v < low[j] {
			low[j] = v
		}
		if v > high[j] {
			high[j] = v
		}
	}
}

// gathered is how many columns are copied in one pass over the rows. So few keep the lines being
// written in the first-level cache.
const gathered = 32

func (r rawDense) EachColumn(columns []int, do func(j int, column Vector)) {
	copies := New(min(gathered, len(columns)), r.Rows)
	for group := range slices.Chunk(columns, gathered) {
		for i := range r.Rows {
			row := Row(r.General, i)
			for at, j := range group {
				copies.Data[at*copies.Stride+i] = row[j]
			}
		}
		for at, j := range group {
			do(j, Vector{Value: Row(copies, at)})
		}
	}
}

func (r rawDense) Products(vectors ...[]float64) [][]float64 {
	products := make([][]float64, len(vectors))
	for at := range products {
		products[at] = make([]float64, r.Rows)
	}
	inParts(r.pool, r.Rows, r.Rows*r.Cols, func(from, to int) {
		for i := from; i < to; i++ {
			for at, v := range vectors {
				products[at][i] = blas.Dot(Row(r.General, i), v)
			}
		}
	})
	return products
}

func (r rawDense) FindNonFinite() (row, col int, found bool) {
	for i := range r.Rows {
		for j, v := range Row(r.General, i) {
			if !Finite(v) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

// compressed returns the matrix in sparse form, or nil if too few of its entries are zeros for that to be faster.
// It is worth 1.4× to 2× on real studies.
func (r rawDense) compressed() *sparse {
	const share = 8 // a sparse loop takes several times as long over an entry, and a sparse Gram product far longer
	stored := 0
	for i := range r.Rows {
		for _, v := range Row(r.General, i) {
			if v != 0 {
				stored++
			}
		}
		if stored > r.Rows*r.Cols/share {
			return nil
		}
	}
	start, index, value := make([]int, r.Rows+1), make([]int32, 0, stored), make([]float64, 0, stored)
	for i := range r.Rows {
		for j, v := range Row(r.General, i) {
			if v != 0 {
				index, value = append(index, int32(j)), append(value, v)
			}
		}
		start[i+1] = len(index)
	}
	csr, err := core.NewCSR(r.Rows, r.Cols, start, index, value)
	if err != nil { // too wide to index
		return nil
	}
	return compressColumns(csr, r.pool)
}

func (r rawDense) Standardize(s Summary, factor []float64, centre bool) Matrix {
	if m := r.compressed(); m != nil {
		return m.Standardize(s, factor, centre)
	}
	d := &dense{x: r.General, pool: r.pool, factor: factor, shift: make([]float64, r.Cols)}
	d.kernel, d.rounded = sync.OnceValue(d.newKernel), sync.OnceValue(d.newRounded)
	d.scratch.New = func() any {
		row := make([]float64, r.Cols)
		return &row
	}
	if !centre {
		return d
	}
	d.origin, d.factor = s.Mean, slices.Clone(factor)
	needsCopy := false
	for j, v := range s.Variance {
		needsCopy = needsCopy || v > 0 && math.Abs(s.Mean[j]) > copyRatio*math.Sqrt(v)
		if v == 0 {
			d.factor[j] = 0
		}
	}
	if !needsCopy {
		d.shift = s.Mean
		return d
	}
	d.x = New(r.Rows, r.Cols)
	for i := range r.Rows {
		floats.SubTo(Row(d.x, i), Row(r.General, i), s.Mean)
	}
	return d
}

// dense has the entries (x_ij − shift_j)·factor_j over the caller's row-major
// storage. Columns are gathered on first use, so that memory follows the working sets.
type dense struct {
	x                     blas64.General
	shift, factor, origin []float64
	pool                  *parallel.Pool

	mu           sync.Mutex
	cache        [][]float64 // by column
	cached, most int         // columns in it, and in the largest request

	kernel  func() blas64.General
	rounded func() *Rounded
	scratch sync.Pool // of *[]float64 as long as a row
}

func (d *dense) Dims() (rows, cols int) { return d.x.Rows, d.x.Cols }
func (d *dense) Stored() int            { return d.x.Rows * d.x.Cols }
func (d *dense) Origin() Vector         { return Vector{Value: d.origin} }

func (d *dense) Columns(dst []Vector, index []int32) []Vector {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.most = max(d.most, len(index))
	// The cache starts afresh once it holds a tenth of a large matrix, unless that much is in use.
	const small = 2 << 20 // entries
	if d.cache == nil || d.cached > max(d.x.Cols/10, small/d.x.Rows, 2*d.most) {
		d.cache, d.cached = make([][]float64, d.x.Cols), 0
	}
	var missing []int32
	for _, j := range index {
		if d.cache[j] == nil {
			d.cache[j], missing = []float64{}, append(missing, j) // it may be asked for again
		}
	}
	d.cached += len(missing)
	for group := range slices.Chunk(missing, gathered) {
		d.gather(group)
	}
	for _, j := range index {
		dst = append(dst, Vector{Value: d.cache[j]})
	}
	return dst
}

func (d *dense) gather(index []int32) {
	columns := New(len(index), d.x.Rows)
	for i := range d.x.Rows {
		row := Row(d.x, i)
		for at, j := range index {
			columns.Data[at*columns.Stride+i] = (row[j] - d.shift[j]) * d.factor[j]
		}
	}
	for at, j := range index {
		d.cache[j] = Row(columns, at)
	}
}

func (d *dense) MulVec(dst []float64, theta Vector) {
	const few = 8 // gathering a column reads a cache line for each entry
	if !theta.isDense() && few*len(theta.Index) <= d.x.Cols {
		mulColumns(d, dst, theta)
		return
	}
	scratch := d.scratch.Get().(*[]float64)
	defer d.scratch.Put(scratch)
	scaled := *scratch
	clear(scaled)
	theta.AddWeightedTo(scaled, 1, d.factor)
	inParts(d.pool, d.x.Rows, d.Stored(), func(from, to int) {
		blas.Gemv(false, Part(d.x, from, 0, to-from, d.x.Cols), scaled, dst[from:to])
	})
	floats.AddConst(-blas.Dot(scaled, d.shift), dst)
}

func mulColumns(x Matrix, dst []float64, theta Vector) {
	clear(dst)
	for at, column := range x.Columns(make([]Vector, 0, len(theta.Index)), theta.Index) {
		column.AddTo(dst, theta.Value[at])
	}
}

func (d *dense) TransMulVec(dst, r []float64) {
	inColumnParts(d.pool, d.x, func(from, to int) {
		blas.Gemv(true, Part(d.x, 0, from, d.x.Rows, to-from), r, dst[from:to])
	})
	d.standardizeProduct(dst, r)
}

// TransMulVecs sets dst to Xᵀ·r for each of the vectors that r has one after another. A dense X is read only once for all,
// which is worth 1.25× on wide data with three classes.
func TransMulVecs(x Matrix, dst, r []float64) {
	rows, cols := x.Dims()
	count := len(r) / rows
	d, isDense := x.(*dense)
	if !isDense || count == 1 {
		for c := range count {
			x.TransMulVec(dst[c*cols:][:cols], r[c*rows:][:rows])
		}
		return
	}
	const cached = 1 << 15 // entries of a block, which stays in the second-level cache
	clear(dst[:count*cols])
	inColumnParts(d.pool, d.x, func(from, to int) {
		product, step := make([]float64, to-from), max(16, cached/(to-from)&^3)
		for i := 0; i < rows; i += step {
			block := Part(d.x, i, from, min(step, rows-i), to-from)
			for c := range count {
				blas.Gemv(true, block, r[c*rows+i:][:block.Rows], product)
				blas.Axpy(1, product, dst[c*cols+from:c*cols+to])
			}
		}
	})
	for c := range count {
		d.standardizeProduct(dst[c*cols:][:cols], r[c*rows:][:rows])
	}
}

// standardizeProduct turns the stored entries' products with r into the matrix's.
func (d *dense) standardizeProduct(product, r []float64) {
	blas.Axpy(-floats.Sum(r), d.shift, product)
	floats.Mul(product, d.factor)
}

// inColumnParts is inParts for the columns of x.
func inColumnParts(pool *parallel.Pool, x blas64.General, do func(from, to int)) {
	const shortest = 200 // columns in a part, so that it still reads the rows in long runs
	inParts(pool, x.Cols, min(x.Rows*x.Cols, x.Cols/shortest*grain), do)
}
