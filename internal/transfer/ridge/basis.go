package ridge

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/lapack"
)

// The columns of a basis. The intercepts' follow the departures, and then come the prior's other directions.
const (
	meanColumn = iota
	firstDeparture
)

// mostDepartures and mostLeading bound two parts of a basis, and so the cost of a candidate's fit.
const mostDepartures, mostLeading = 32, 128

// basis has the directions in which the target's fit lies under a prior, as the centred linear predictors that they give
// its rows. Beside μ and the d_k it has free ones, which are orthonormal and in the span of the rows of XR, since the rows
// can tell of no others. If that is large, they start as about its leading principal directions (Halko et al. 2011).
type basis struct {
	prior
	ctx    context.Context
	target *problem.Data

	columns blas64.General // a row for each direction
	duals   blas64.General // for each free direction, the a that gives it as RXᵀa
	leading int            // the columns before any widening
	missing []node         // nil if they span the rows
	squared blas64.General // the last gram of a squared loss
}

func newBasis(ctx context.Context, study *problem.Study, prior prior) *basis {
	d := study.Target
	b := &basis{prior: prior, ctx: ctx, target: d}
	b.compressDepartures()
	_, curvature := d.NullResiduals()
	rows, rng := cv.Weighted(curvature), study.Random(problem.ProbeStream)
	rank := min(len(rows), len(prior.mean)+2)
	count := min(rank, mostLeading)
	omega, images := matrix.New(count, d.Len()), matrix.New(count, d.Len())
	for at := 0; at < count && ctx.Err() == nil; at++ {
		a := matrix.Row(omega, at)
		if count == len(rows) {
			a[rows[at]] = 1
		} else {
			for _, i := range rows {
				a[i] = rng.NormFloat64()
			}
		}
		b.centreDual(a)
		copy(matrix.Row(images, at), b.image(b.direction(a)))
	}
	// With K = XR²Xᵀ and ΩKΩᵀ = VᵀEV, the directions RXᵀΩᵀVᵀE^(−1/2) are orthonormal.
	inner, values := matrix.New(count, count), make([]float64, count)
	blas.Gemm(false, true, 1, omega, images, 0, inner)
	kept := 0
	if new(lapack.Workspace).Eigen(inner, values) {
		kept = floats.Count(func(e float64) bool { return e > max(1e-11*values[count-1], 1e-20) }, values)
	}
	inner = matrix.Part(inner, count-kept, 0, kept, count)
	for at, e := range values[count-kept:] {
		floats.Scale(1/math.Sqrt(e), matrix.Row(inner, at))
	}
	first := b.firstIntercept() + d.Predictors()
	b.columns, b.duals = matrix.New(first+kept, d.Len()), matrix.New(kept, d.Len())
	blas.Gemm(false, false, 1, inner, omega, 0, b.duals)
	blas.Gemm(false, false, 1, inner, images, 0, matrix.Part(b.columns, first, 0, kept, d.Len()))
	for c := 0; c < d.Predictors() && d.Intercept; c++ {
		floats.AddConst(1, datafit.Part(matrix.Row(b.columns, b.firstIntercept()+c), c, d.Predictors()))
	}
	for at, direction := range append([][]float64{b.mean}, b.departures...) {
		copy(matrix.Row(b.columns, meanColumn+at), b.image(direction))
	}
	if b.leading = b.columns.Rows; count < rank && ctx.Err() == nil {
		b.missing = b.missingSpectrum(curvature, rng)
	}
	return b
}

// leadingPart returns a basis for a fold, without the directions that have seen its held-out responses.
func (b *basis) leadingPart() *basis {
	part, n := *b, b.target.Len()
	part.columns, part.duals = matrix.Over(b.columns.Data, b.leading, n), matrix.Over(b.duals.Data, b.duals.Rows-b.columns.Rows+b.leading, n)
	part.columns.Data, part.duals.Data, part.squared = slices.Clip(part.columns.Data), slices.Clip(part.duals.Data), blas64.General{}
	return &part
}

// free returns the free directions' columns.
func (b *basis) free() blas64.General {
	return matrix.Part(b.columns, b.columns.Rows-b.duals.Rows, 0, b.duals.Rows, b.columns.Cols)
}

// padded returns x, with zeros for the columns that it lacks.
func (b *basis) padded(x []float64) []float64 {
	return append(slices.Clip(x), make([]float64, b.columns.Rows-len(x))...)
}

func (b *basis) firstIntercept() int { return firstDeparture + len(b.departures) }

// intercepts returns their part of a vector over the columns.
func (b *basis) intercepts(x []float64) problem.Intercept {
	return x[b.firstIntercept():][:b.target.Predictors()]
}

// compressDepartures replaces many departures by their leading principal components, which have the same second moment.
func (b *basis) compressDepartures() {
	count, p := len(b.departures), len(b.mean)
	if count <= mostDepartures {
		return
	}
	all, inner, leading := matrix.Over(slices.Concat(b.departures...), count, p), matrix.New(count, count), matrix.New(mostDepartures, p)
	blas.Syrk(false, 1, all, 0, inner)
	if new(lapack.Workspace).Eigen(inner, make([]float64, count)) {
		blas.Gemm(false, false, 1, matrix.Part(inner, count-mostDepartures, 0, mostDepartures, count), all, 0, leading)
	}
	b.departures = slices.Collect(slices.Chunk(leading.Data, p))
}

// centreDual makes a sum to zero, so that Xᵀa does not depend on X's origin.
func (b *basis) centreDual(a []float64) {
	if w := b.target.Weight; b.target.Intercept {
		for part := range slices.Chunk(a, len(w)) {
			blas.Axpy(-floats.Sum(part)/floats.Sum(w), w, part)
		}
	}
}

// direction returns RXᵀa.
func (b *basis) direction(a []float64) []float64 {
	return b.root.Times(b.features.Of(b.target.Products(a, nil)))
}

// image returns XRu, centred.
func (b *basis) image(u []float64) []float64 {
	eta := make([]float64, b.target.Len())
	b.target.MulVec(eta, b.features.With(b.root.Times(u)))
	b.centring(eta).AddTo(eta)
	return eta
}

// centring returns the intercept that gives each predictor a mean of zero.
func (b *basis) centring(eta []float64) problem.Intercept {
	d, intercept := b.target, make(problem.Intercept, b.target.Predictors())
	for c := 0; c < len(intercept) && d.Intercept; c++ {
		intercept[c] = -floats.Dot(d.Weight, datafit.Part(eta, c, len(intercept))) / floats.Sum(d.Weight)
	}
	return intercept
}

// coefficients returns the fit that beta stands for.
func (b *basis) coefficients(beta []float64) (coef matrix.Vector, intercept problem.Intercept) {
	a := make([]float64, b.target.Len())
	blas.Gemv(true, b.duals, beta[len(beta)-b.duals.Rows:], a)
	u := b.direction(a)
	for at, direction := range append([][]float64{b.mean}, b.departures...) {
		blas.Axpy(beta[meanColumn+at], direction, u)
	}
	coef = b.features.With(b.root.Times(u))
	b.target.MulVec(a, coef)
	return coef, b.intercepts(beta).Plus(1, b.centring(a))
}

// gram returns the columns' products under a curvature. Each basis serves one set of rows.
func (b *basis) gram(d *problem.Data, h *datafit.Curvature) blas64.General {
	if !d.IsSquared() {
		return h.Products(b.columns)
	}
	if b.squared.Rows != b.columns.Rows {
		b.squared = h.Products(b.columns)
	}
	return matrix.Clone(b.squared)
}
