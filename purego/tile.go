package purego

import (
	"sync"

	"gonum.org/v1/gonum/blas/blas64"
)

const (
	// A 2×3 tile of the result is the largest that the compiler keeps in amd64's
	// registers; larger ones ran at half the speed.
	tileRows, tileCols = 2, 3

	// A block of the right factor fills 240 KiB, to stay in the second-level cache.
	blockDepth, blockCols = 256, 120
)

// panels holds copies of the factors in the order in which a tile reads them.
type panels struct {
	left  [blockDepth][tileRows]float64
	right [blockCols / tileCols][blockDepth][tileCols]float64
}

var panelPool = sync.Pool{New: func() any { return new(panels) }}

// A view is a matrix, or its transpose, read in place.
type view struct {
	data             []float64
	rows, cols       int
	rowStep, colStep int
}

func viewOf(trans bool, a blas64.General) view {
	if trans {
		return view{a.Data, a.Cols, a.Rows, 1, a.Stride}
	}
	return view{a.Data, a.Rows, a.Cols, a.Stride, 1}
}

// from returns the data from element (i, j) on. The last row stands in for any
// beyond it, so that a tile at the edge needs no code of its own.
func (v view) from(i, j int) []float64 {
	return v.data[min(i, v.rows-1)*v.rowStep+j*v.colStep:]
}

// addProduct adds alpha·A·Bᵀ to C, or only to its upper triangle.
func addProduct(alpha float64, a, b view, c blas64.General, upper bool) {
	p := panelPool.Get().(*panels)
	defer panelPool.Put(p)
	for l := 0; l < a.cols; l += blockDepth {
		left := p.left[:min(blockDepth, a.cols-l)]
		for first := 0; first < c.Cols; first += blockCols {
			end := min(first+blockCols, c.Cols)
			for j := first; j < end; j += tileCols {
				packRight(p.right[(j-first)/tileCols][:len(left)], b, j, l)
			}
			for i := 0; i < c.Rows && (!upper || i < end); i += tileRows {
				packLeft(left, a, i, l)
				j := first
				if upper {
					j = max(first, i-i%tileCols)
				}
				for ; j < end; j += tileCols {
					var t tile
					t.multiply(left, p.right[(j-first)/tileCols][:])
					t.addTo(c, i, j, alpha, upper)
				}
			}
		}
	}
}

func packLeft(panel [][tileRows]float64, a view, i, l int) {
	r0, r1 := a.from(i, l), a.from(i+1, l)
	for k := range panel {
		p, at := &panel[k], k*a.colStep
		p[0], p[1] = r0[at], r1[at]
	}
}

func packRight(panel [][tileCols]float64, b view, j, l int) {
	r0, r1, r2 := b.from(j, l), b.from(j+1, l), b.from(j+2, l)
	for k := range panel {
		p, at := &panel[k], k*b.colStep
		p[0], p[1], p[2] = r0[at], r1[at], r2[at]
	}
}

type tile [tileRows][tileCols]float64

// multiply sets t to the sum of the outer products of left[k] and right[k].
func (t *tile) multiply(left [][tileRows]float64, right [][tileCols]float64) {
	right = right[:len(left)]
	var t00, t01, t02, t10, t11, t12 float64
	for k := range left {
		x, y := &left[k], &right[k]
		t00 += x[0] * y[0]
		t01 += x[0] * y[1]
		t02 += x[0] * y[2]
		t10 += x[1] * y[0]
		t11 += x[1] * y[1]
		t12 += x[1] * y[2]
	}
	t[0][0], t[0][1], t[0][2] = t00, t01, t02
	t[1][0], t[1][1], t[1][2] = t10, t11, t12
}

// addTo adds alpha·t to C at (top, left), dropping what falls outside C or, if
// upper, below its diagonal.
func (t *tile) addTo(c blas64.General, top, left int, alpha float64, upper bool) {
	for i := range min(tileRows, c.Rows-top) {
		out := row(c, top+i)[left:]
		for j := range min(tileCols, len(out)) {
			if !upper || left+j >= top+i {
				out[j] += alpha * t[i][j]
			}
		}
	}
}
