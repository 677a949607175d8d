package ridge

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// The leading directions of a large target do not span its rows. A fit then adds the directions that it needs,
// and the evidence allows for all the others.

// widen adds a few directions of the Krylov space of a residual under the curvature h, and reports whether it did. It does
// not if the squared gradient outside the basis is below least. The directions serve every variance.
func (b *basis) widen(a []float64, h *datafit.Curvature, least float64) (widened bool) {
	const block = 5 // between two fits, which cost about as much
	for step := 0; step < block && b.missing != nil && b.ctx.Err() == nil; step++ {
		h.Centre(a)
		along, part := make([]float64, b.duals.Rows), make([]float64, len(a))
		var removed float64
		for range 2 { // twice is enough (Parlett 1980)
			blas.Gemv(false, b.free(), a, along)
			blas.Gemv(true, b.duals, along, part)
			blas.Axpy(-1, part, a)
			removed += blas.Dot(along, along)
		}
		b.centreDual(a)
		u := b.direction(a)
		size := blas.Dot(u, u)
		if !(size > max(least, matrix.Cancelled*removed)) {
			break
		}
		floats.Scale(1/math.Sqrt(size), a)
		floats.Scale(1/math.Sqrt(size), u)
		image := b.image(u)
		for m, row := range map[*blas64.General][]float64{&b.duals: a, &b.columns: image} {
			m.Rows, m.Data = m.Rows+1, append(m.Data, row...)
		}
		h.Times(image)
		a, least, widened = image, 0, true
	}
	return widened
}

// node is an eigenvalue, and how many times it counts.
type node struct{ value, count float64 }

// missingSpectrum returns nodes that sum a function over the eigenvalues of √V·XR²Xᵀ·√V, less its sum over those of the
// leading directions' part. V is the null model's curvature. Both sums have the same probes, so most of their noise cancels.
func (b *basis) missingSpectrum(curvature []float64, rng *rand.Rand) (nodes []node) {
	const probes = 3 // which add a third to the variance that the rows leave in the best spread
	root, along := make(problem.Diagonal, len(curvature)), make([]float64, b.duals.Rows)
	for i, v := range curvature {
		root[i] = math.Sqrt(v)
	}
	whole := func(a []float64) []float64 {
		b.centreDual(a)
		return b.image(b.direction(a))
	}
	leading := func(a []float64) []float64 {
		blas.Gemv(false, b.free(), a, along)
		blas.Gemv(true, b.free(), along, a)
		return a
	}
	for range probes {
		probe := make([]float64, len(root))
		for i, r := range root {
			if r > 0 {
				probe[i] = float64(2*rng.IntN(2) - 1)
			}
		}
		for at, kernel := range []func([]float64) []float64{whole, leading} {
			for _, n := range lanczos(probe, func(x []float64) []float64 { return root.Times(kernel(root.Times(x))) }) {
				nodes = append(nodes, node{n.value, n.count * float64(1-2*at) / probes})
			}
		}
	}
	return nodes
}

// lanczos returns the Gauss quadrature of zᵀf(A)z for a positive semidefinite A (Golub and Meurant 2010).
func lanczos(z []float64, times func([]float64) []float64) (nodes []node) {
	const steps = 16
	size := blas.Dot(z, z)
	vectors, projected := [][]float64{floats.ScaleTo(slices.Clone(z), 1/math.Sqrt(size), z)}, matrix.New(steps, steps)
	for step := range steps {
		next := times(vectors[step])
		before := blas.Dot(next, next)
		for at, v := range slices.Backward(vectors) {
			product := blas.Dot(next, v)
			matrix.Row(projected, step)[at], matrix.Row(projected, at)[step] = product, product
			blas.Axpy(-product, v, next)
		}
		left := blas.Dot(next, next)
		if !(left > matrix.Cancelled*before) {
			break
		}
		vectors = append(vectors, floats.ScaleTo(next, 1/math.Sqrt(left), next))
	}
	values := make([]float64, steps)
	new(lapack.Workspace).Eigen(projected, values) // which fails only where the fits do
	for at, value := range values {
		nodes = append(nodes, node{max(value, 0), size * math.Pow(matrix.Row(projected, at)[0], 2)})
	}
	return nodes
}
