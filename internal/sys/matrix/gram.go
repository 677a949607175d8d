package matrix

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
)

// ColumnGram returns XᵀWX for the matrix X with the given columns, which are all
// dense or all sparse.
func ColumnGram(columns []Vector, w []float64) blas64.General {
	gram := New(len(columns), len(columns))
	if len(columns) > 0 && columns[0].isDense() {
		denseGram(gram, columns, w)
	} else {
		sparseGram(gram, columns, w)
	}
	return gram
}

// Stack appends to each sparse column its part in further rows, which start at the given one.
func Stack(columns, parts []Vector, firstRow int) {
	for at, part := range parts {
		column := &columns[at]
		for i, value := range part.All {
			column.Index, column.Value = append(column.Index, int32(firstRow+i)), append(column.Value, value)
		}
	}
}

// sparseGram multiplies only the entries that share a row. It takes the columns in turn, and lists
// their entries by rows as it goes, so that each meets those before it.
func sparseGram(gram blas64.General, columns []Vector, w []float64) {
	start := make([]int, len(w)+1)
	for _, column := range columns {
		for _, i := range column.Index {
			start[i+1]++
		}
	}
	for i := range w {
		start[i+1] += start[i]
	}
	end, index, value := slices.Clone(start), make([]int32, start[len(w)]), make([]float64, start[len(w)])
	for a, column := range columns {
		products := Row(gram, a)
		for at, i := range column.Index {
			if w[i] != 0 {
				index[end[i]], value[end[i]] = int32(a), column.stored(at)
				end[i]++
				weighted, values := w[i]*column.stored(at), value[start[i]:end[i]]
				for c, b := range index[start[i]:end[i]] {
					products[b] += weighted * values[c]
				}
			}
		}
	}
	const tile = 8 // rows, which stay in the first-level cache
	for top := 0; top < gram.Rows; top += tile {
		for b := range min(top+tile, gram.Rows) {
			for a := max(top, b+1); a < min(top+tile, gram.Rows); a++ {
				gram.Data[b*gram.Stride+a] = gram.Data[a*gram.Stride+b]
			}
		}
	}
}

func denseGram(gram blas64.General, columns []Vector, w []float64) {
	root := make([]float64, len(w))
	for i, weight := range w {
		root[i] = math.Sqrt(weight)
	}
	scratch := borrow(len(columns) * min(panel, len(w)))
	defer panels.Put(scratch)
	for i := 0; i < len(w); i += panel {
		block := Over(*scratch, len(columns), min(panel, len(w)-i))
		clear(block.Data)
		for at, column := range columns {
			blas.AxpyMul(1, root[i:][:block.Cols], column.Value[i:][:block.Cols], Row(block, at))
		}
		blas.Syrk(false, 1, block, 1, gram)
	}
}

// Centre turns XᵀWX into the Gram matrix of the centred columns, given their
// weighted means and the total weight. A column whose spread is lost in round-off
// becomes exactly zero.
func Centre(gram blas64.General, mean []float64, total float64) {
	var flat []int
	for j, m := range mean {
		row := Row(gram, j)
		if CentredSquares(row[j], m, total) == 0 {
			flat = append(flat, j)
		}
		blas.Axpy(-total*m, mean, row)
	}
	Flatten(gram, flat)
}

// Flatten sets the given rows and columns of a Gram matrix to zero.
func Flatten(gram blas64.General, flat []int) {
	for _, j := range flat {
		clear(Row(gram, j))
		for i := range gram.Rows {
			gram.Data[i*gram.Stride+j] = 0
		}
	}
}

// Cancelled is the share of a sum of squares below which what a subtraction leaves of it is
// round-off. Such sums are good to about 1e-14.
const Cancelled = 1e-12

// CentredSquares returns Σ w (x − mean)² from Σ w x², or 0 if the difference is round-off.
func CentredSquares(squares, mean, total float64) float64 {
	if centred := squares - total*mean*mean; centred > Cancelled*squares {
		return centred
	}
	return 0
}

// panel is how many rows or columns are standardized at a time for a Gram product:
// enough for Syrk to reach its full speed.
const panel = 512

// panels has spare *[]float64. A small Gram product takes less time than fresh memory for its panel.
var panels = sync.Pool{New: func() any { return new([]float64) }}

// borrow returns one of the panels, with at least n entries of any value.
func borrow(n int) *[]float64 {
	scratch := panels.Get().(*[]float64)
	if len(*scratch) < n {
		*scratch = make([]float64, n)
	}
	return scratch
}

// Gram sums the products of a few groups of rows, where there are rows enough to pay for the sum.
func (d *dense) Gram(w []float64) blas64.General {
	var rows []int
	for i, weight := range w {
		if weight > 0 {
			rows = append(rows, i)
		}
	}
	const mostGroups = 16
	grams := make([]blas64.General, max(1, min(mostGroups, len(rows)/max(2*panel, 2*d.x.Cols))))
	d.pool.Run(len(grams), func(g int) {
		from, to := g*len(rows)/len(grams), (g+1)*len(rows)/len(grams)
		grams[g] = New(d.x.Cols, d.x.Cols)
		d.addRows(grams[g], rows[from:to], w)
	})
	inParts(d.pool, len(grams[0].Data), (len(grams)-1)*len(grams[0].Data), func(from, to int) {
		for _, other := range grams[1:] {
			blas.Axpy(1, other.Data[from:to], grams[0].Data[from:to])
		}
	})
	return grams[0]
}

// addRows adds the weighted products of the standardized rows to gram.
func (d *dense) addRows(gram blas64.General, rows []int, w []float64) {
	scratch := borrow(min(panel, len(rows)) * d.x.Cols)
	defer panels.Put(scratch)
	for group := range slices.Chunk(rows, panel) {
		block := Over(*scratch, len(group), d.x.Cols)
		for at, i := range group {
			d.standardize(Row(block, at), i, 0, math.Sqrt(w[i]))
		}
		blas.Syrk(true, 1, block, 1, gram)
	}
}

// standardize sets dst to scale times the entries of row i from column j on.
func (d *dense) standardize(dst []float64, i, j int, scale float64) {
	clear(dst)
	factor := d.factor[j:][:len(dst)]
	blas.AxpyMul(scale, factor, Row(d.x, i)[j:][:len(dst)], dst)
	blas.AxpyMul(-scale, factor, d.shift[j:][:len(dst)], dst)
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

func (d *dense) FourthMoments(w []float64) []float64 {
	sum, mean := make([]float64, d.x.Cols), make([]float64, d.x.Cols)
	d.TransMulVec(mean, w)
	floats.Scale(1/floats.Sum(w), mean)
	row, squares := make([]float64, d.x.Cols), make([]float64, d.x.Cols)
	for i, weight := range w {
		if weight > 0 {
			d.standardize(row, i, 0, 1)
			blas.Axpy(-1, mean, row)
			clear(squares)
			blas.AxpyMul(1, row, row, squares)
			blas.AxpyMul(weight, squares, squares, sum)
		}
	}
	return sum
}
