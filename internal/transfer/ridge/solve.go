package ridge

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// With H_k a source's Hessian in R⁻¹θ_k, times its precision, the Newton system is
//
//	μ/s² + Σ_k H_k(μ + d_k) = b_0,   d_k/t² + H_k(μ + d_k) = b_k.

// isDirect reports whether the features are few enough to factor that system.
func (l *learner) isDirect() bool { return l.p <= 200 }

// probeCount is larger where solves are cheap. Many features give many degrees of freedom, which one probe measures well.
func (l *learner) probeCount() int {
	switch {
	case l.known:
		return 0
	case l.isDirect():
		return 8
	}
	return 1
}

// expand expands each source's loss at the current point. A squared loss keeps its Hessian and probes.
func (l *learner) expand() {
	earlier := l.expansions
	l.expansions = make([]problem.Expansion, len(l.sources))
	l.study.Pool.Run(len(l.sources), func(k int) {
		at, constant := l.at(k), earlier != nil && l.study.Target.IsSquared()
		if !constant {
			at.Probes, at.Hessian = l.probeCount(), l.isDirect()
		}
		l.expansions[k] = l.sources[k].Expansion(at)
		if constant {
			l.expansions[k].Probes, l.expansions[k].Hessian = earlier[k].Probes, earlier[k].Hessian
		}
	})
}

// objective returns minus the log posterior at the current point.
func (l *learner) objective() float64 {
	mean, departures := l.point[:l.p], l.point[l.p:]
	sum := blas.Dot(mean, mean)/(2*l.s2) + blas.Dot(departures, departures)/(2*l.t2)
	for k, e := range l.expansions {
		sum += l.precision[k] * e.Loss
	}
	return sum
}

// step takes a damped Newton step, and returns the objective's fall. After a cancellation it does nothing.
func (l *learner) step() (gain float64) {
	if l.ctx.Err() != nil {
		return 0
	}
	gradient := l.gather(1, func(k int) []float64 { return l.expansions[k].Gradient })
	l.addPenalty(gradient, -1, l.point)
	l.noise = nil
	for v := range l.probeCount() {
		l.noise = append(l.noise, l.gather(0.5, func(k int) []float64 { return l.expansions[k].Probes[v] }))
	}
	solve := l.conjugateGradients
	if l.isDirect() {
		solve = l.eliminate
	}
	solutions := solve(append([][]float64{gradient}, l.noise...))
	l.fits = solutions[1:]
	from, before := l.point, l.objective()
	for length := 1.0; length > 1e-3 && l.ctx.Err() == nil; length /= 4 {
		l.point = floats.AddScaledTo(make([]float64, len(from)), from, length, solutions[0])
		l.expand()
		gain = before - l.objective()
		if gain > -1e-9*math.Abs(before) {
			break
		}
	}
	return gain
}

// gather turns the sources' gradients in θ_k into one in μ and the d_k, each times a power of its precision.
func (l *learner) gather(power float64, gradient func(k int) []float64) []float64 {
	x := make([]float64, len(l.point))
	for k := range l.sources {
		if g := gradient(k); g != nil {
			blas.Axpy(math.Pow(l.precision[k], power), l.root.Times(g), l.part(x, 1+k))
			blas.Axpy(1, l.part(x, 1+k), l.part(x, 0))
		}
	}
	return x
}

// addPenalty adds to dst sign times the prior's precision times x.
func (l *learner) addPenalty(dst []float64, sign float64, x []float64) {
	blas.Axpy(sign/l.s2, x[:l.p], dst[:l.p])
	blas.Axpy(sign/l.t2, x[l.p:], dst[l.p:])
}

// eliminate solves exactly. With B_k = (I + t²H_k)⁻¹, d_k = t²B_k(b_k + μ/t²) − μ, which leaves
// (I/s² + Σ_k (I − B_k)/t²) μ = b_0 − Σ_k (I − B_k) b_k.
func (l *learner) eliminate(sides [][]float64) [][]float64 {
	inverses := make([]blas64.General, len(l.sources))
	l.study.Pool.Run(len(inverses), func(k int) {
		inverses[k] = l.root.Sandwich(l.t2*l.precision[k], l.expansions[k].Hessian)
		matrix.AddDiagonal(inverses[k], 1)
		matrix.Invert(inverses[k], 1)
	})
	schur := matrix.New(l.p, l.p)
	matrix.AddDiagonal(schur, 1/l.s2+float64(len(inverses))/l.t2)
	for _, inverse := range inverses {
		blas.Axpy(-1/l.t2, inverse.Data, schur.Data)
	}
	matrix.Invert(schur, 1/l.s2)

	x := matrix.Over(slices.Concat(sides...), len(sides), len(l.point))
	part := func(at int) blas64.General { return matrix.Part(x, 0, at*l.p, x.Rows, l.p) }
	rest := matrix.Clone(part(0))
	for k, inverse := range inverses {
		b := matrix.Clone(part(1 + k))
		blas.Axpy(-1, b.Data, rest.Data)
		blas.Gemm(false, false, 1, b, inverse, 1, rest)
	}
	blas.Gemm(false, false, 1, rest, schur, 0, part(0))
	mean := matrix.Clone(part(0))
	for k, inverse := range inverses {
		b := matrix.Clone(part(1 + k))
		floats.AddScaledTo(b.Data, mean.Data, l.t2, b.Data)
		blas.Gemm(false, false, 1, b, inverse, 0, part(1+k))
		for v := range x.Rows {
			blas.Axpy(-1, matrix.Row(mean, v), matrix.Row(part(1+k), v))
		}
	}
	return slices.Collect(slices.Chunk(x.Data, len(l.point)))
}

// products multiplies each vector by the system's matrix, in one call to each source.
func (l *learner) products(points []problem.Point, vectors [][]float64) [][]float64 {
	bySource := make([][][]float64, len(l.sources))
	l.study.Pool.Run(len(l.sources), func(k int) {
		var coefs [][]float64
		for _, x := range vectors {
			coefs = append(coefs, l.coefficients(x, k))
		}
		bySource[k] = append(l.sources[k].HessianProducts(points[k], coefs), make([][]float64, len(vectors))...)
	})
	products := make([][]float64, len(vectors))
	for v, x := range vectors {
		products[v] = l.gather(1, func(k int) []float64 { return bySource[k][v] })
		l.addPenalty(products[v], 1, x)
	}
	return products
}

// conjugateGradients takes a few steps, since the next Newton step goes on from there. It is preconditioned by
// the prior's variances. Each residual is made orthogonal to all before it, or round-off would grow so fast that
// the backends would disagree.
func (l *learner) conjugateGradients(sides [][]float64) [][]float64 {
	const steps, reduction = 12, 0.03
	solutions := append([][]float64{nil}, l.fits...) // a probe starts from its last fit
	solutions = append(solutions, make([][]float64, len(sides)-len(solutions))...)
	points := make([]problem.Point, len(l.sources))
	for k := range points {
		points[k] = l.at(k)
	}
	type solve struct {
		x, residual, direction []float64
		history                [][]float64 // the residuals so far
		sizes                  []float64   // their squared norms
	}
	scaled := func(r []float64) []float64 {
		z := floats.ScaleTo(make([]float64, len(r)), l.t2, r)
		floats.ScaleTo(z[:l.p], l.s2, r[:l.p])
		return z
	}
	var active []*solve
	for v, side := range sides {
		s := &solve{x: make([]float64, len(side)), residual: slices.Clone(side), direction: make([]float64, len(side))}
		if solutions[v] != nil {
			s.x = solutions[v]
			blas.Axpy(-1, l.products(points, solutions[v:v+1])[0], s.residual)
		}
		active, solutions[v] = append(active, s), s.x
	}
	for step := 0; step < steps && l.ctx.Err() == nil; step++ {
		var directions [][]float64
		active = slices.DeleteFunc(active, func(s *solve) bool {
			z := scaled(s.residual)
			for at, earlier := range s.history {
				blas.Axpy(-blas.Dot(z, earlier)/s.sizes[at], earlier, s.residual)
			}
			z = scaled(s.residual)
			size := blas.Dot(z, s.residual)
			if size == 0 || step > 0 && !(size > reduction*reduction*s.sizes[0]) {
				return true
			}
			if step > 0 {
				blas.Axpy(size/s.sizes[step-1], s.direction, z)
			}
			s.direction, s.history, s.sizes = z, append(s.history, slices.Clone(s.residual)), append(s.sizes, size)
			directions = append(directions, z)
			return false
		})
		if len(active) == 0 {
			break
		}
		for v, image := range l.products(points, directions) {
			s := active[v]
			length := s.sizes[step] / blas.Dot(s.direction, image)
			blas.Axpy(length, s.direction, s.x)
			blas.Axpy(-length, image, s.residual)
		}
	}
	return solutions
}
