package matrix

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
)

// ColumnGram returns XᵀWX for the matrix X with the given columns, which are all
// dense or all sparse.
func ColumnGram(columns []Vector, w []float64) blas64.General {
	gram := New(len(columns), len(columns))
	if len(columns) > 0 && columns[0].isDense() {
		denseGram(gram, columns, w)
		return gram
	}
	spread := make([]float64, len(w))
	for a, column := range columns {
		column.AddWeightedTo(spread, 1, w)
		for b, other := range columns[:a+1] {
			product := other.Dot(spread)
			gram.Data[a*gram.Stride+b], gram.Data[b*gram.Stride+a] = product, product
		}
		for _, i := range column.Index {
			spread[i] = 0
		}
	}
	return gram
}

func denseGram(gram blas64.General, columns []Vector, w []float64) {
	root := make([]float64, len(w))
	for i, weight := range w {
		root[i] = math.Sqrt(weight)
	}
	scratch := make([]float64, len(columns)*min(panel, len(w)))
	for i := 0; i < len(w); i += panel {
		block := Over(scratch, len(columns), min(panel, len(w)-i))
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
