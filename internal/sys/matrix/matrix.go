package matrix

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/memory"
	"github.com/kindred/kindred/internal/sys/nonzero"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Matrix is a standardized design, with entries (x_ij − origin_j)·factor_j.
// It is safe for concurrent use.
type Matrix interface {
	Dims() (rows, cols int)

	// Stored returns the number of entries that a pass over the matrix reads.
	Stored() int

	// Origin returns what has been subtracted from each column, in the data's units.
	Origin() Vector

	// Columns appends the given columns to dst. They are shared: do not change them.
	Columns(dst []Vector, index []int32) []Vector

	// MulVec sets dst to X·θ.
	MulVec(dst []float64, theta Vector)

	// TransMulVec sets dst to Xᵀ·r.
	TransMulVec(dst, r []float64)

	// Gram returns XᵀWX, for row weights w.
	Gram(w []float64) blas64.General

	// FourthMoments returns Σ w_i (x_ij − mean_j)⁴ for each column, where mean is the weighted mean.
	FourthMoments(w []float64) []float64

	// Kernel returns X·Xᵀ. It is shared: do not change it.
	Kernel() blas64.General
}

// Raw is a design in the data's own units.
type Raw interface {
	// Summarize returns the columns' weighted moments. They are not finite if an entry is not.
	Summarize(w []float64) Summary

	// Standardize multiplies the columns by factor. If centre is set, the matrix may
	// also be moved to another origin, which only a model with an intercept allows.
	// It uses up the raw design.
	Standardize(s Summary, factor []float64, centre bool) Matrix

	// EachColumn calls do with each of the columns, whose storage is only lent.
	EachColumn(columns []int, do func(j int, column Vector))

	// Products returns X·v for each of the vectors.
	Products(vectors ...[]float64) [][]float64

	// FindNonFinite returns the place of the first entry that is NaN or infinite.
	FindNonFinite() (row, col int, found bool)
}

// Summary has each column's weighted mean, and its weighted variance about that mean.
type Summary struct {
	Mean, Variance []float64

	// Low and High are its extremes among the rows that have weight.
	Low, High []float64
}

const (
	// roundOff is the relative spread below which a column counts as constant:
	// some tens of units in the last place.
	roundOff = 1e-14

	// copyRatio is the ratio of mean to spread above which a column is centred in a
	// copy, because centring it implicitly would lose more than three digits.
	copyRatio = 1e3
)

// zeroRoundOff sets to zero the variances that are only round-off.
func (s Summary) zeroRoundOff() Summary {
	for j, v := range s.Variance {
		if v < 0 || math.Sqrt(v) < roundOff*math.Abs(s.Mean[j]) {
			s.Variance[j] = 0
		}
	}
	return s
}

// grain is the least number of entries in a part of a product: some 50 µs of work, which
// is several times what waking a thread costs.
const grain = 1 << 18

// inParts calls do for consecutive ranges of 0..n, which have size entries in all. The ranges
// start at multiples of 4, as the kernels' groups of rows do.
func inParts(pool *parallel.Pool, n, size int, do func(from, to int)) {
	parts := min(size/grain, n/4)
	if parts < 2 {
		do(0, n)
		return
	}
	step := (n/parts + 3) &^ 3
	pool.Run((n+step-1)/step, func(i int) { do(i*step, min(n, (i+1)*step)) })
}

// Part returns the rows×cols part of a that starts at (i, j), without copying.
func Part(a blas64.General, i, j, rows, cols int) blas64.General {
	a.Rows, a.Cols, a.Data = rows, cols, a.Data[min(i*a.Stride+j, len(a.Data)):]
	return a
}

// Wrap returns x as a Raw design, in place if it is dense and stored by rows. Its large products
// run on the pool, in parts that do not depend on the pool's size.
func Wrap(x mat.Matrix, pool *parallel.Pool) (Raw, error) {
	if dense, ok := x.(mat.RawMatrixer); ok {
		return rawDense{dense.RawMatrix(), pool}, nil
	}
	csr, err := nonzero.Compress(x, core.NewCSR)
	if err != nil {
		return nil, err
	}
	if csr != nil {
		return compressColumns(csr, pool), nil
	}
	return rawDense{mat.DenseCopyOf(x).RawMatrix(), pool}, nil
}

// New returns a zero rows×cols matrix.
func New(rows, cols int) blas64.General { return Over(memory.Make[float64](rows*cols), rows, cols) }

// Over returns the rows×cols matrix that is stored row by row at the start of data.
func Over(data []float64, rows, cols int) blas64.General {
	return blas64.General{Rows: rows, Cols: cols, Stride: max(cols, 1), Data: data[:rows*cols]}
}

// Row returns row i of a, without copying.
func Row(a blas64.General, i int) []float64 { return a.Data[i*a.Stride : i*a.Stride+a.Cols] }

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
