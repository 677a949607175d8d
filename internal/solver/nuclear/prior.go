package nuclear

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// Root treats all entries alike.
func (n Norm) Root(study *problem.Study, _ int) (problem.Root, problem.Features) {
	return problem.Diagonal(slices.Repeat([]float64{1}, len(study.Factor))), nil
}

// kronecker is the problem.Root of a matrix normal distribution, Θ ↦ scale·A·Θ·B. Where A and B have few large
// eigenvalues, its draws are nearly of low rank.
type kronecker struct {
	scale           float64
	entries         int               // of all predictors' matrices, which share A and B
	roots, inverses [2]blas64.General // A and B
}

// Shape takes A² and B² from the second moments of the rows and of the columns of the sources' coefficients.
func (n Norm) Shape(_ problem.Root, coefs [][]float64) problem.Root {
	k := kronecker{scale: 1, entries: len(coefs[0])}
	for side, size := range []int{n.Rows, n.Cols} {
		moments, values := matrix.New(size, size), make([]float64, size)
		for coef := range slices.Chunk(slices.Concat(coefs...), n.Rows*n.Cols) {
			blas.Syrk(side == 1, 1, matrix.Over(coef, n.Rows, n.Cols), 1, moments)
		}
		if !new(lapack.Workspace).Eigen(moments, values) {
			return problem.Diagonal(slices.Repeat([]float64{1}, len(coefs[0])))
		}
		mean := cmp.Or(floats.Sum(values)/float64(size), 1)
		power := func(exponent float64) blas64.General {
			scaled, result := matrix.Clone(moments), matrix.New(size, size)
			for at, e := range values {
				floats.Scale(math.Pow(problem.Shaped(e/mean), exponent/2), matrix.Row(scaled, at))
			}
			blas.Syrk(true, 1, scaled, 0, result)
			return result
		}
		k.roots[side], k.inverses[side] = power(0.5), power(-0.5)
	}
	return k
}

// between returns scale·A·Θ·B for each of the matrices Θ in x.
func between(scale float64, sides [2]blas64.General, x []float64) []float64 {
	rows, cols := sides[0].Rows, sides[1].Rows
	half, result := matrix.New(len(x)/cols, cols), make([]float64, len(x))
	blas.Gemm(false, false, scale, matrix.Over(x, half.Rows, cols), sides[1], 0, half)
	for at := 0; at < len(x); at += rows * cols {
		blas.Gemm(false, false, 1, sides[0], matrix.Over(half.Data[at:], rows, cols), 0, matrix.Over(result[at:], rows, cols))
	}
	return result
}

func (k kronecker) Times(x []float64) []float64 { return between(k.scale, k.roots, x) }
func (k kronecker) Solve(x []float64) []float64 { return between(1/k.scale, k.inverses, x) }

func (k kronecker) Scaled(by float64) problem.Root {
	k.scale *= by
	return k
}

// Variances gives each entry their mean, which rotating the matrices leaves alone.
func (k kronecker) Variances() []float64 {
	entries, size := k.roots[0].Rows*k.roots[1].Rows, k.scale*floats.Norm(k.roots[0].Data, 2)*floats.Norm(k.roots[1].Data, 2)
	return slices.Repeat([]float64{size * size / float64(entries)}, k.entries)
}

func (k kronecker) Sandwich(scale float64, h blas64.General) blas64.General {
	half := k.Times(h.Data)
	for i := range h.Rows {
		for j := range i {
			half[i*h.Rows+j], half[j*h.Rows+i] = half[j*h.Rows+i], half[i*h.Rows+j]
		}
	}
	return matrix.Over(between(scale*k.scale, k.roots, half), h.Rows, h.Rows)
}

// Project truncates θ's singular value decomposition, at the least rank that bisection finds to be enough.
func (n Norm) Project(_ *problem.Study, theta []float64, metric problem.Metric, budget float64) matrix.Vector {
	truncated := func(rank int) []float64 {
		var d decomposition
		near := slices.Clone(theta)
		if d.of(theta, core.Shape(n)) == nil { // a failure shows in Describe
			clear(d.values[rank:])
			d.compose(near, func(_ int, value float64) float64 { return value })
		}
		return near
	}
	return matrix.Vector{Value: truncated(sort.Search(min(n.Rows, n.Cols), func(rank int) bool {
		change := truncated(rank)
		floats.Sub(change, theta)
		return blas.Dot(change, metric.Times(change)) <= budget
	}))}
}
