// Package matrix hides from the solvers whether a design matrix is dense or
// sparse, and applies centring and scaling without copying it.
package matrix

import (
	"math"
	"slices"

	"github.com/kindred/kindred/blas"
)

// Vector is dense if Index is nil, and otherwise has Value[i] at Index[i], in
// rising order. The zero value is the zero vector of any length.
//
// A Matrix's column may have one Value for all of Index. Read columns through the products and Len.
type Vector struct {
	Index []int32
	Value []float64
}

// Compress returns the non-zero entries of x.
func Compress(x []float64) Vector {
	v := Vector{Index: []int32{}}
	for j, value := range x {
		if value != 0 {
			v.Index, v.Value = append(v.Index, int32(j)), append(v.Value, value)
		}
	}
	return v
}

// Position returns the position of Value[i].
func (v Vector) Position(i int) int {
	if v.Index == nil {
		return i
	}
	return int(v.Index[i])
}

// Len returns the number of stored entries.
func (v Vector) Len() int { return max(len(v.Index), len(v.Value)) }

// stored returns the i-th of them.
func (v Vector) stored(i int) float64 { return v.Value[min(i, len(v.Value)-1)] }

// All yields the position and value of each stored entry.
func (v Vector) All(yield func(j int, value float64) bool) {
	for at := range v.Len() {
		if !yield(v.Position(at), v.stored(at)) {
			return
		}
	}
}

// At returns the entry at position j.
func (v Vector) At(j int) float64 {
	if v.isDense() {
		return v.Value[j]
	}
	if at, found := slices.BinarySearch(v.Index, int32(j)); found {
		return v.stored(at)
	}
	return 0
}

// Range returns the entries from one position up to another, as a vector of their own.
func (v Vector) Range(from, to int) Vector {
	if v.isDense() {
		return Vector{Value: v.Value[from:to]}
	}
	first, _ := slices.BinarySearch(v.Index, int32(from))
	end, _ := slices.BinarySearch(v.Index, int32(to))
	part := Vector{Index: make([]int32, end-first), Value: v.Value[first:end]}
	for at, j := range v.Index[first:end] {
		part.Index[at] = j - int32(from)
	}
	return part
}

// Join returns the vector that has the given parts, of n entries each, one after another. They are all sparse or all dense.
func Join(parts []Vector, n int) Vector {
	whole := parts[0]
	for c, part := range parts[1:] {
		whole.Value = append(slices.Clip(whole.Value), part.Value...)
		whole.Index = slices.Grow(slices.Clip(whole.Index), len(part.Index))
		for _, j := range part.Index {
			whole.Index = append(whole.Index, j+int32((c+1)*n))
		}
	}
	return whole
}

// Dense returns a new slice with all n entries.
func (v Vector) Dense(n int) []float64 {
	x := make([]float64, n)
	v.AddTo(x, 1)
	return x
}

// Dot returns ⟨v, x⟩.
func (v Vector) Dot(x []float64) float64 {
	if v.Index == nil {
		return blas.Dot(v.Value, x[:len(v.Value)])
	}
	if len(v.Value) == 1 {
		return v.Value[0] * sumAt(x, v.Index)
	}
	// Two sums keep the additions from waiting on one another.
	var even, odd float64
	index, value := v.Index, v.Value[:len(v.Index)]
	i := 1
	for ; i < len(index); i += 2 {
		even += value[i-1] * x[index[i-1]]
		odd += value[i] * x[index[i]]
	}
	if i == len(index) {
		even += value[i-1] * x[index[i-1]]
	}
	return even + odd
}

// AddTo adds alpha·v to x.
func (v Vector) AddTo(x []float64, alpha float64) {
	if v.Index == nil {
		blas.Axpy(alpha, v.Value, x[:len(v.Value)])
		return
	}
	if len(v.Value) == 1 {
		addAt(x, v.Index, alpha*v.Value[0])
		return
	}
	value := v.Value[:len(v.Index)]
	for i, j := range v.Index {
		x[j] += alpha * value[i]
	}
}

// AddWeightedTo adds alpha·w∘v to x.
func (v Vector) AddWeightedTo(x []float64, alpha float64, w []float64) {
	if v.Index == nil {
		blas.AxpyMul(alpha, w[:len(v.Value)], v.Value, x[:len(v.Value)])
		return
	}
	w = w[:len(x)]
	if len(v.Value) == 1 {
		alpha *= v.Value[0]
		for _, j := range v.Index {
			x[j] += alpha * w[j]
		}
		return
	}
	value := v.Value[:len(v.Index)]
	for i, j := range v.Index {
		x[j] += alpha * value[i] * w[j]
	}
}

// Moments returns Σ w_i v_i and Σ w_i v_i².
func (v Vector) Moments(w []float64) (first, second float64) {
	if v.Index == nil {
		return blas.Moments(w[:len(v.Value)], v.Value)
	}
	if len(v.Value) == 1 {
		first = v.Dot(w)
		return first, first * v.Value[0]
	}
	value := v.Value[:len(v.Index)]
	for i, j := range v.Index {
		weighted := w[j] * value[i]
		first += weighted
		second += weighted * value[i]
	}
	return first, second
}

// sumAt returns the sum of x's entries at the given positions.
func sumAt(x []float64, index []int32) float64 {
	var a, b, c, d float64
	i := 0
	for ; i < len(index)-3; i += 4 {
		a, b, c, d = a+x[index[i]], b+x[index[i+1]], c+x[index[i+2]], d+x[index[i+3]]
	}
	for _, j := range index[i:] {
		a += x[j]
	}
	return a + b + (c + d)
}

// addAt adds a to x's entries at the given positions.
func addAt(x []float64, index []int32, a float64) {
	i := 0
	for ; i < len(index)-3; i += 4 {
		x[index[i]] += a
		x[index[i+1]] += a
		x[index[i+2]] += a
		x[index[i+3]] += a
	}
	for _, j := range index[i:] {
		x[j] += a
	}
}

// MaxAbs returns the largest magnitude in x.
func MaxAbs(x []float64) float64 {
	var largest float64
	for _, v := range x {
		if a := math.Abs(v); a > largest {
			largest = a
		}
	}
	return largest
}

// Combine returns a·x + b·y, which is sparse if both are.
func Combine(a float64, x Vector, b float64, y Vector) Vector {
	if x.isDense() || y.isDense() {
		n := len(x.Value)
		if y.isDense() {
			n = len(y.Value)
		}
		sum := make([]float64, n)
		x.AddTo(sum, a)
		y.AddTo(sum, b)
		return Vector{Value: sum}
	}
	size := len(x.Index) + len(y.Index)
	sum := Vector{Index: make([]int32, 0, size), Value: make([]float64, 0, size)}
	for i, k := 0, 0; i < len(x.Index) || k < len(y.Index); {
		j, value := min(x.next(i), y.next(k)), 0.0
		if x.next(i) == j {
			value += a * x.Value[i]
			i++
		}
		if y.next(k) == j {
			value += b * y.Value[k]
			k++
		}
		if value != 0 {
			sum.Index, sum.Value = append(sum.Index, j), append(sum.Value, value)
		}
	}
	return sum
}

func (v Vector) isDense() bool { return v.Index == nil && len(v.Value) > 0 }

// next returns the i-th stored position, or one past any position.
func (v Vector) next(i int) int32 {
	if i < len(v.Index) {
		return v.Index[i]
	}
	return math.MaxInt32
}

// Distance returns ‖x − y‖. Unlike gonum's it does not guard against overflow, and is several times as fast.
func Distance(x, y []float64) float64 {
	var squares [4]float64
	y = y[:len(x)]
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		a, b, c, d := x[0]-y[0], x[1]-y[1], x[2]-y[2], x[3]-y[3]
		squares[0], squares[1], squares[2], squares[3] = squares[0]+a*a, squares[1]+b*b, squares[2]+c*c, squares[3]+d*d
	}
	for i, v := range x {
		squares[0] += (v - y[i]) * (v - y[i])
	}
	return math.Sqrt(squares[0] + squares[1] + squares[2] + squares[3])
}
