package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// flat is the share of its curvature at the model without features below which a loss counts
// as flattened out, as it does where classes separate. Optimality then goes by the gradient
// alone, since Newton steps would stay long for ever.
const flat = 0.01

// predictor is a dataset's linear predictor, with the loss's derivatives in each row.
type predictor struct {
	data    *problem.Data
	squares []float64 // problem.Study.Squares
	eta     []float64 // at the point of expansion
	base    float64   // the intercept in eta

	weight   []float64 // each row's curvature
	total    float64   // their sum
	residual []float64 // minus the expansion's derivative in each row, with the intercept at base
	sum      float64   // the residuals' sum

	proposed []float64 // a change in eta
}

func newPredictor(d *problem.Data, start problem.Fit, squares []float64) predictor {
	n := d.Len()
	return predictor{
		data: d, squares: squares, eta: d.Predict(start), base: floats.Sum(start.Intercept),
		weight: make([]float64, n), residual: make([]float64, n), proposed: make([]float64, n),
	}
}

func (r *predictor) isExact() bool { return r.data.IsSquared() }
func (r *predictor) bestIntercept() problem.Intercept {
	return problem.Intercept{r.base + r.shift(r.sum)}
}

// evaluate takes the derivatives at eta.
func (r *predictor) evaluate() {
	r.data.Expand(r.residual, r.weight, r.eta)
	r.total, r.sum = floats.Sum(r.weight), floats.Sum(r.residual)
}

// shift returns the change in the intercept that takes up residuals with the given sum.
func (r *predictor) shift(sum float64) float64 {
	if !r.data.Intercept {
		return 0
	}
	return sum / r.total
}

// completeMove adds the intercept's change to proposed, and returns the largest among the rows with weight.
func (r *predictor) completeMove() (maxChange float64) {
	shift, proposed := r.shift(r.sum), r.proposed[:len(r.data.Weight)]
	for i, w := range r.data.Weight {
		proposed[i] += shift
		if change := math.Abs(proposed[i]); change > maxChange && w > 0 {
			maxChange = change
		}
	}
	return maxChange
}

func (r *predictor) lossChange(step float64) float64 {
	moved := floats.AddScaledTo(r.residual, r.eta, step, r.proposed) // evaluate overwrites it
	return r.data.Loss(moved) - r.data.Loss(r.eta)
}

// take moves eta by a share of the proposed change.
func (r *predictor) take(step float64) {
	r.base += step * r.shift(r.sum)
	blas.Axpy(step, r.proposed, r.eta)
}

// featureScale is quadratic.kktScale for feature j.
func (r *predictor) featureScale(j int32, h float64) float64 {
	if r.isExact() {
		return math.Sqrt(h)
	}
	return flatScale(h, r.data.Information*r.squares[j])
}

// flatScale is kktScale for a curvature h that may have flattened out from null, its value at the model without features.
func flatScale(h, null float64) float64 { return h / math.Sqrt(max(h, flat*null)) }

func (r *predictor) interceptViolation() float64 {
	return math.Abs(r.shift(r.sum)) * flatScale(r.total, r.data.Information)
}

// interceptsViolation is that of several intercepts, given each predictor's sums of residuals and curvatures.
func interceptsViolation(residuals, curvatures []float64, information float64) (largest float64) {
	for c, total := range curvatures {
		if total > 0 {
			largest = max(largest, math.Abs(residuals[c]/total)*flatScale(total, information))
		}
	}
	return largest
}

// lagsHessian reports whether the expansions of d's loss are worth keeping as a gramExpansion. Forming that of
// p columns costs about as much as p/16 sweeps over them.
func lagsHessian(d *problem.Data) bool {
	n, p := d.X.Dims()
	return !d.IsSquared() && !d.Coupled && lagPays(n, p)
}

// fewFeatures is how many have a Hessian that is cheap to form whole.
const fewFeatures = 128

func lagPays(n, p int) bool { return p <= min(fewFeatures, n) }

// laggedHessian is a Hessian, with the rows' curvatures from which it was formed. It never changes.
type laggedHessian struct {
	*moments
	weight []float64
	total  float64
}

// gramExpansion has a loss's exact gradient, and a Hessian that is kept for as long as it serves.
// Its sweeps never read the rows.
type gramExpansion struct {
	gramLoss
	predictor
	held *laggedHessian
}

// newGramExpansion takes over the Hessian of an earlier solve, which may be nil.
func newGramExpansion(d *problem.Data, start problem.Fit, squares []float64, held *laggedHessian) *gramExpansion {
	p := len(squares)
	g := &gramExpansion{gramLoss{all: make([]float64, p), fall: make([]float64, p)}, newPredictor(d, start, squares), held}
	g.expand()
	return g
}

func (g *gramExpansion) kktScale(i int, h float64) float64         { return g.featureScale(g.features[i], h) }
func (g *gramExpansion) intercept(matrix.Vector) problem.Intercept { return g.bestIntercept() }

func (g *gramExpansion) advance(step float64) {
	g.take(step)
	g.expand()
}

func (g *gramExpansion) expand() {
	g.evaluate()
	if g.held == nil || !problem.Serves(g.held.weight, g.weight) {
		g.held = &laggedHessian{momentsOf(g.data.Hessian(g.weight), make([]float64, len(g.all))), slices.Clone(g.weight), g.total}
	}
	g.moments, g.total = g.held.moments, g.held.total
	g.centredProducts(g.all, g.data.X, g.residual)
}

func (g *gramExpansion) proposeMove(delta []float64) float64 {
	move := g.fall
	clear(move)
	for i, j := range g.features {
		move[j] = delta[i]
	}
	g.data.X.MulVec(g.proposed, matrix.Vector{Value: move})
	g.sum -= blas.Dot(move, g.mean) * g.total
	return g.completeMove()
}
