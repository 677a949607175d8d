package matrix

import (
	"math"
	"slices"
	"sync"

	"github.com/kindred/kindred/internal/sys/memory"
)

// leastRounded is the number of entries from which a dense matrix has a Rounded copy. A smaller one stays in the cache.
const leastRounded = 1 << 20

// The kernels take this many rows and columns at a time.
const shortRows, shortCols = 4, 16

// Rounded is a dense Matrix with its entries rounded to 16 bits. A product with a large matrix waits for
// memory, so this one's take a quarter of the time, which is worth 1.5× on 300 matrices of 100×100. It is safe for concurrent use.
type Rounded struct {
	// Error is the largest norm that a row's rounding errors can be expected to have, relative to the row's.
	Error float64

	entries []int16   // by rows, padded with zeros for the kernels
	unit    []float64 // of each row's entries
	stride  int
	scratch sync.Pool // of *[]float32 as long as a padded row
}

// RoundedBytes returns the size of the rounded copy of a dense matrix with so many entries, if it has one.
func RoundedBytes(entries float64) float64 {
	if !hasShortKernels || entries < leastRounded {
		return 0
	}
	return 2 * entries
}

// Round returns x's rounded copy, which is made once, or nil if that would be no faster.
func Round(x Matrix) *Rounded {
	if d, ok := x.(*dense); ok && RoundedBytes(float64(d.Stored())) > 0 {
		return d.rounded()
	}
	return nil
}

func (d *dense) newRounded() *Rounded {
	padded := func(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
	r := &Rounded{unit: make([]float64, d.x.Rows), stride: padded(d.x.Cols, shortCols)}
	r.entries = memory.Make[int16](padded(d.x.Rows, shortRows) * r.stride)
	r.scratch.New = func() any {
		row := make([]float32, r.stride)
		return &row
	}
	row := make([]float64, d.x.Cols)
	for i := range r.unit {
		d.standardize(row, i, 0, 1)
		if r.unit[i] = MaxAbs(row) / math.MaxInt16; r.unit[i] == 0 {
			continue
		}
		const half = 1<<15 + 0.5 // makes every entry positive, so that truncating rounds it
		entries, by := r.entries[i*r.stride:][:len(row)], 1/r.unit[i]
		var squares int64
		for j, v := range row {
			entry := int64(v*by+half) - 1<<15
			entries[j], squares = int16(entry), squares+entry*entry
		}
		r.Error = max(r.Error, math.Sqrt(float64(len(row))/12/float64(squares)))
	}
	return r
}

// MulVec sets dst to X·θ.
func (r *Rounded) MulVec(dst, theta []float64) {
	scratch := r.scratch.Get().(*[]float32)
	defer r.scratch.Put(scratch)
	singles, size := *scratch, singleScale(theta)
	clear(singles[len(theta):])
	by := 1 / size
	for j, v := range theta {
		singles[j] = float32(v * by)
	}
	var parts [shortRows][8]float32
	for top := 0; top < len(dst); top += shortRows {
		dotShorts(r.entries[top*r.stride:], r.stride, singles, &parts)
		for i := top; i < min(top+shortRows, len(dst)); i++ {
			var sum float64
			for _, part := range parts[i-top] {
				sum += float64(part)
			}
			dst[i] = sum * size * r.unit[i]
		}
	}
}

// TransMulVec sets dst to Xᵀ·v. It starts from the last rows, which MulVec has left in the cache.
func (r *Rounded) TransMulVec(dst, v []float64) {
	scratch := r.scratch.Get().(*[]float32)
	defer r.scratch.Put(scratch)
	singles, scaled := *scratch, slices.Clone(v)
	clear(singles)
	for i, unit := range r.unit {
		scaled[i] *= unit
	}
	size := singleScale(scaled)
	for top := (len(v) - 1) / shortRows * shortRows; top >= 0; top -= shortRows {
		var factors [shortRows]float32
		for i, value := range scaled[top:min(top+shortRows, len(v))] {
			factors[i] = float32(value / size)
		}
		axpyShorts(r.entries[top*r.stride:], r.stride, &factors, singles)
	}
	for j, sum := range singles[:len(dst)] {
		dst[j] = float64(sum) * size
	}
}

// singleScale returns what to divide x by, to bring it within the range of float32.
func singleScale(x []float64) float64 { return max(MaxAbs(x), 0x1p-1000) }
