package matrix

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
)

// panel is how many rows or columns are standardized at a time for a Gram product:
// enough for Syrk to reach its full speed.
const panel = 512

type rawDense blas64.General

// Summarize measures from one of the rows, so that a large mean costs no digits.
func (r rawDense) Summarize(w []float64) Summary {
	x := blas64.General(r)
	first := Row(x, slices.IndexFunc(w, func(v float64) bool { return v > 0 }))
	sum, squares := make([]float64, len(first)), make([]float64, len(first))
	moved := make([]float64, len(first))
	for i, weight := range w {
		copy(moved, Row(x, i))
		blas.Axpy(-1, first, moved)
		blas.Axpy(weight, moved, sum)
		blas.AxpyMul(weight, moved, moved, squares)
	}
	total := floats.Sum(w)
	for j := range sum {
		mean := sum[j] / total
		sum[j], squares[j] = first[j]+mean, squares[j]/total-mean*mean
	}
	return Summary{Mean: sum, Variance: squares}.settle()
}

func (r rawDense) FindNonFinite() (row, col int, found bool) {
	for i := range r.Rows {
		for j, v := range Row(blas64.General(r), i) {
			if !Finite(v) {
				return i, j, true
			}
		}
	}
	return 0, 0, false
}

func (r rawDense) Standardize(s Summary, factor []float64, centre bool) Matrix {
	d := &dense{x: blas64.General(r), factor: factor, shift: make([]float64, r.Cols), cache: map[int32][]float64{}}
	d.kernel = sync.OnceValue(d.newKernel)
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
		needsCopy = needsCopy || s.isFarOff(j)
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
		floats.SubTo(Row(d.x, i), Row(blas64.General(r), i), s.Mean)
	}
	return d
}

// dense has the entries (x_ij − shift_j)·factor_j over the caller's row-major
// storage. Columns are gathered on first use, so that memory follows the working sets.
type dense struct {
	x                     blas64.General
	shift, factor, origin []float64

	mu    sync.Mutex
	cache map[int32][]float64

	kernel  func() blas64.General
	scratch sync.Pool // of *[]float64 as long as a row
}

func (d *dense) Dims() (rows, cols int) { return d.x.Rows, d.x.Cols }
func (d *dense) Stored() int            { return d.x.Rows * d.x.Cols }
func (d *dense) Origin() Vector         { return Vector{Value: d.origin} }

func (d *dense) Columns(dst []Vector, index []int32) []Vector {
	d.mu.Lock()
	defer d.mu.Unlock()
	var missing []int32
	for _, j := range index {
		if d.cache[j] == nil {
			missing = append(missing, j)
		}
	}
	// A few columns per pass keep the lines being written in the first-level cache.
	for group := range slices.Chunk(missing, 32) {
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
	if !theta.isDense() {
		mulColumns(d, dst, theta)
		return
	}
	scratch := d.scratch.Get().(*[]float64)
	defer d.scratch.Put(scratch)
	scaled := floats.MulTo(*scratch, theta.Value, d.factor)
	blas.Gemv(false, d.x, scaled, dst)
	floats.AddConst(-blas.Dot(scaled, d.shift), dst)
}

func mulColumns(x Matrix, dst []float64, theta Vector) {
	clear(dst)
	for at, column := range x.Columns(make([]Vector, 0, len(theta.Index)), theta.Index) {
		column.AddTo(dst, theta.Value[at])
	}
}

func (d *dense) TransMulVec(dst, r []float64) {
	blas.Gemv(true, d.x, r, dst)
	blas.Axpy(-floats.Sum(r), d.shift, dst)
	floats.Mul(dst, d.factor)
}

// standardize sets dst to scale times the entries of row i from column j on.
func (d *dense) standardize(dst []float64, i, j int, scale float64) {
	clear(dst)
	factor := d.factor[j:][:len(dst)]
	blas.AxpyMul(scale, factor, Row(d.x, i)[j:][:len(dst)], dst)
	blas.AxpyMul(-scale, factor, d.shift[j:][:len(dst)], dst)
}

func (d *dense) Gram(w []float64) blas64.General {
	var rows []int
	for i, weight := range w {
		if weight > 0 {
			rows = append(rows, i)
		}
	}
	gram := New(d.x.Cols, d.x.Cols)
	scratch := make([]float64, min(panel, len(rows))*d.x.Cols)
	beta := 0.0
	for group := range slices.Chunk(rows, panel) {
		block := Over(scratch, len(group), d.x.Cols)
		for at, i := range group {
			d.standardize(Row(block, at), i, 0, math.Sqrt(w[i]))
		}
		blas.Syrk(true, 1, block, beta, gram)
		beta = 1
	}
	return gram
}

func (d *dense) Kernel() blas64.General { return d.kernel() }

func (d *dense) newKernel() blas64.General {
	kernel := New(d.x.Rows, d.x.Rows)
	scratch := make([]float64, min(panel, d.x.Cols)*d.x.Rows)
	for j := 0; j < d.x.Cols; j += panel {
		block := Over(scratch, d.x.Rows, min(panel, d.x.Cols-j))
		for i := range block.Rows {
			d.standardize(Row(block, i), i, j, 1)
		}
		blas.Syrk(false, 1, block, 1, kernel)
	}
	return kernel
}
