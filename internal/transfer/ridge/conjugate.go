package ridge

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/memory"
)

// conjugateSteps are few, since the next Newton step goes on from where they end.
const conjugateSteps = 12

// conjugate is the state of conjugate gradients for one right-hand side. Its vectors are laid out as
// the learner's, and serve one Newton step after another.
type conjugate struct {
	x                []float64
	direction, image []float64   // image is the system's matrix times direction
	coefs            []float64   // R(μ + d_k) of direction, for each source
	residuals        [][]float64 // one for each step
	sizes            []float64   // the squared norms of those so far
}

// residual returns the place for the residual before a step.
func (c *conjugate) residual(step int) []float64 {
	if step == len(c.residuals) {
		c.residuals = append(c.residuals, memory.Make[float64](len(c.x)))
	}
	return c.residuals[step]
}

// conjugateGradients solves roughly, preconditioned by the prior's variances.
func (l *learner) conjugateGradients(sides [][]float64) (solutions [][]float64) {
	points := make([]problem.Point, len(l.sources))
	for k := range points {
		points[k] = l.at(k)
	}
	var active []*conjugate
	for v, side := range sides {
		if n := len(side); v == len(l.conjugates) {
			l.conjugates = append(l.conjugates, &conjugate{direction: make([]float64, n), image: make([]float64, n), coefs: make([]float64, n-l.p)})
		}
		c := l.conjugates[v]
		c.x, c.sizes = make([]float64, len(side)), c.sizes[:0]
		copy(c.residual(0), side)
		if v > 0 && len(l.fits) > 0 { // a probe starts from its last fit
			copy(c.direction, l.fits[v-1])
			l.multiply(points, []*conjugate{c})
			blas.Axpy(1, c.direction, c.x)
			blas.Axpy(-1, c.image, c.residual(0))
		}
		active, solutions = append(active, c), append(solutions, c.x)
	}
	for step := 0; step < conjugateSteps && l.ctx.Err() == nil; step++ {
		if active = slices.DeleteFunc(active, func(c *conjugate) bool { return !l.turn(c) }); len(active) == 0 {
			break
		}
		l.multiply(points, active)
		for _, c := range active {
			length := c.sizes[step] / blas.Dot(c.direction, c.image)
			blas.Axpy(length, c.direction, c.x)
			if step+1 < conjugateSteps {
				floats.AddScaledTo(c.residual(step+1), c.residual(step), -length, c.image)
			}
		}
	}
	return solutions
}

// turn finds the next direction, or reports false if the residual is small enough. That is first made orthogonal
// to all before it, or round-off would grow so fast that the backends would disagree.
func (l *learner) turn(c *conjugate) bool {
	const reduction = 0.03
	dot := func(x, y []float64) float64 {
		s := l.s2 * blas.Dot(x[:l.p], y[:l.p])
		for k, t := range l.own {
			s += t * blas.Dot(l.part(x, 1+k), l.part(y, 1+k))
		}
		return s
	}
	step := len(c.sizes)
	residual := c.residual(step)
	for at, earlier := range c.residuals[:step] {
		blas.Axpy(-dot(residual, earlier)/c.sizes[at], earlier, residual)
	}
	size := dot(residual, residual)
	if size == 0 || step > 0 && !(size > reduction*reduction*c.sizes[0]) {
		return false
	}
	if step == 0 {
		clear(c.direction)
	} else {
		floats.Scale(size/c.sizes[step-1], c.direction)
	}
	blas.Axpy(l.s2, residual[:l.p], c.direction[:l.p])
	for k, t := range l.own {
		blas.Axpy(t, l.part(residual, 1+k), l.part(c.direction, 1+k))
	}
	c.sizes = append(c.sizes, size)
	return true
}

// multiply sets the image of each direction, in one call to each source.
func (l *learner) multiply(points []problem.Point, all []*conjugate) {
	bySource := make([][][]float64, len(l.sources))
	l.study.Pool.Run(len(l.sources), func(k int) {
		coefs := make([][]float64, len(all))
		for v, c := range all {
			sum := floats.AddTo(l.part(c.image, 1+k), l.part(c.direction, 0), l.part(c.direction, 1+k))
			coefs[v] = l.part(c.coefs, k)
			clear(coefs[v])
			l.addRootTimes(coefs[v], 1, sum)
		}
		bySource[k] = append(l.sources[k].HessianProducts(points[k], coefs), make([][]float64, len(all))...)
	})
	for v, c := range all {
		l.gather(c.image, 1, func(k int) []float64 { return bySource[k][v] })
		l.addPenalty(c.image, 1, c.direction)
	}
}
