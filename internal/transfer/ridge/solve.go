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
//	μ/s² + Σ_k H_k(μ + d_k) = b_0,   d_k/t_k² + H_k(μ + d_k) = b_k.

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
	mean := l.point[:l.p]
	sum := blas.Dot(mean, mean) / (2 * l.s2)
	for k, e := range l.expansions {
		sum += l.precision[k]*e.Loss + blas.Dot(l.part(l.point, 1+k), l.part(l.point, 1+k))/(2*l.own[k])
	}
	return sum
}

// step takes a damped Newton step, and returns the objective's fall. After a cancellation it does nothing.
func (l *learner) step() (gain float64) {
	if l.ctx.Err() != nil {
		return 0
	}
	gradient := l.gather(make([]float64, len(l.point)), 1, func(k int) []float64 { return l.expansions[k].Gradient })
	l.addPenalty(gradient, -1, l.point)
	l.noise = nil
	for v := range l.probeCount() {
		l.noise = append(l.noise, l.gather(make([]float64, len(l.point)), 0.5, func(k int) []float64 { return l.expansions[k].Probes[v] }))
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

// gather turns the sources' gradients in θ_k into one in μ and the d_k, each times a power of its precision. It returns that in x.
func (l *learner) gather(x []float64, power float64, gradient func(k int) []float64) []float64 {
	clear(l.part(x, 0))
	for k := range l.sources {
		part := l.part(x, 1+k)
		clear(part)
		if g := gradient(k); g != nil {
			l.addRootTimes(part, math.Pow(l.precision[k], power), g)
			blas.Axpy(1, part, l.part(x, 0))
		}
	}
	return x
}

// addRootTimes adds alpha·Rx to dst.
func (l *learner) addRootTimes(dst []float64, alpha float64, x []float64) {
	if diagonal, ok := l.root.(problem.Diagonal); ok { // which needs no vector in between
		blas.AxpyMul(alpha, diagonal, x, dst)
		return
	}
	blas.Axpy(alpha, l.root.Times(x), dst)
}

// addPenalty adds to dst sign times the prior's precision times x.
func (l *learner) addPenalty(dst []float64, sign float64, x []float64) {
	blas.Axpy(sign/l.s2, x[:l.p], dst[:l.p])
	for k, t := range l.own {
		blas.Axpy(sign/t, l.part(x, 1+k), l.part(dst, 1+k))
	}
}

// eliminate solves exactly. With B_k = (I + t_k²H_k)⁻¹, d_k = B_k(t_k²b_k + μ) − μ, which leaves
// (I/s² + Σ_k (I − B_k)/t_k²) μ = b_0 − Σ_k (I − B_k) b_k.
func (l *learner) eliminate(sides [][]float64) [][]float64 {
	inverses := make([]blas64.General, len(l.sources))
	l.study.Pool.Run(len(inverses), func(k int) {
		inverses[k] = l.root.Sandwich(l.own[k]*l.precision[k], l.expansions[k].Hessian)
		matrix.AddDiagonal(inverses[k], 1)
		matrix.Invert(inverses[k], 1)
	})
	schur := matrix.New(l.p, l.p)
	matrix.AddDiagonal(schur, 1/l.s2)
	for k, inverse := range inverses {
		matrix.AddDiagonal(schur, 1/l.own[k])
		blas.Axpy(-1/l.own[k], inverse.Data, schur.Data)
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
		floats.AddScaledTo(b.Data, mean.Data, l.own[k], b.Data)
		blas.Gemm(false, false, 1, b, inverse, 0, part(1+k))
		for v := range x.Rows {
			blas.Axpy(-1, matrix.Row(mean, v), matrix.Row(part(1+k), v))
		}
	}
	return slices.Collect(slices.Chunk(x.Data, len(l.point)))
}
