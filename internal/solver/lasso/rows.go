package lasso

import (
	"math"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

const unmeasured = -1 // as a curvature

// rowLoss is a loss's expansion about eta, held as a residual for each row. It serves
// any family and any storage. Columns are centred implicitly, so sparse ones stay sparse.
type rowLoss struct {
	data *problem.Data
	eta  []float64 // at the point of expansion
	base float64   // the intercept in eta

	weight   []float64 // each row's curvature
	total    float64   // their sum
	residual []float64 // minus the expansion's derivative in each row, with the intercept at base
	sum      float64   // the residuals' sum
	proposed []float64 // a change in eta

	first []float64 // the residuals at the point of expansion

	features    []int32
	columns     []matrix.Vector
	mean, curve []float64 // of each column under weight; mean is 0 without an intercept
}

func newRowLoss(d *problem.Data, start problem.Fit) *rowLoss {
	r := &rowLoss{data: d, eta: d.Predict(start), base: floats.Sum(start.Intercept)}
	for _, rows := range []*[]float64{&r.weight, &r.residual, &r.proposed, &r.first} {
		*rows = make([]float64, d.Rows)
	}
	r.expand()
	return r
}

// expand takes the expansion anew at eta.
func (r *rowLoss) expand() {
	r.data.Expand(r.residual, r.weight, r.eta)
	r.total, r.sum = floats.Sum(r.weight), floats.Sum(r.residual)
	copy(r.first, r.residual)
	for i := range r.curve {
		r.curve[i] = unmeasured
	}
}

// shift returns the change in the intercept that takes up residuals with the given sum.
func (r *rowLoss) shift(sum float64) float64 {
	if !r.data.Intercept {
		return 0
	}
	return sum / r.total
}

func (r *rowLoss) intercept() problem.Intercept { return problem.Intercept{r.base + r.shift(r.sum)} }

func (r *rowLoss) interceptViolation() float64 {
	return math.Abs(r.shift(r.sum)) * flatScale(r.total, r.data.Information)
}

// use keeps what it knows of the features that were working already.
func (r *rowLoss) use(features []int32) {
	r.columns = r.data.X.Columns(r.columns[:0], features)
	r.mean, r.curve = carryOver(r.features, features, r.mean, r.curve)
	r.features = features
}

// carryOver lays out the means and curvatures of one working set over a larger one, whose other features are unmeasured.
// It is worth up to 1.4× on wide studies.
func carryOver(from, to []int32, oldMean, oldCurve []float64) (mean, curve []float64) {
	mean, curve = make([]float64, len(to)), make([]float64, len(to))
	known := 0
	for i, j := range to {
		curve[i] = unmeasured
		if known < len(from) && from[known] == j {
			mean[i], curve[i] = oldMean[known], oldCurve[known]
			known++
		}
	}
	return mean, curve
}

// curvature computes column i's weighted mean and sum of squares on first use after an expansion.
func (r *rowLoss) curvature(i int) float64 {
	if r.curve[i] == unmeasured {
		first, second := r.columns[i].Moments(r.weight)
		r.mean[i] = r.shift(first)
		r.curve[i] = matrix.CentredSquares(second, r.mean[i], r.total)
	}
	return r.curve[i]
}

func (r *rowLoss) negGrad(i int) float64 {
	if r.curvature(i) == 0 {
		return 0
	}
	return r.columns[i].Dot(r.residual) - r.mean[i]*r.sum
}

func (r *rowLoss) negGrads(scratch []float64, only []int32) []float64 {
	return products(scratch, r.data, floats.AddScaledTo(r.proposed, r.residual, -r.shift(r.sum), r.weight), only)
}

// products is negGrads, given residuals from which the intercepts have been minimized out.
func products(dst []float64, d *problem.Data, residual []float64, only []int32) []float64 {
	if only == nil {
		d.TransMulVec(dst, residual)
		return dst
	}
	for at, product := range d.Products(residual, only) {
		dst[only[at]] = product
	}
	return dst
}

func (r *rowLoss) move(i int, delta float64) {
	r.curvature(i) // for the mean
	r.columns[i].AddWeightedTo(r.residual, -delta, r.weight)
	r.sum -= delta * r.mean[i] * r.total
}

// project sets proposed to X·delta.
func (r *rowLoss) project(delta []float64) {
	clear(r.proposed)
	for i, d := range delta {
		if d != 0 {
			r.columns[i].AddTo(r.proposed, d)
		}
	}
}

func (r *rowLoss) proposeMove(delta []float64) (maxChange float64) {
	// The residuals have moved by weight times that change, so no column need be read, unless
	// some row's curvature is too small to divide by. That is worth 1.15× on wide binomial data.
	const divisible = 1e-5
	exact := true
	for i, w := range r.data.Weight {
		r.proposed[i] = 0
		if w > 0 {
			r.proposed[i], exact = (r.first[i]-r.residual[i])/r.weight[i], exact && r.weight[i] > divisible*math.Abs(r.first[i])
		}
	}
	if !exact {
		r.project(delta)
	}
	shift := r.shift(r.sum)
	for i, w := range r.data.Weight {
		r.proposed[i] += shift
		if change := math.Abs(r.proposed[i]); change > maxChange && w > 0 {
			maxChange = change
		}
	}
	return maxChange
}

func (r *rowLoss) lossChange(step float64) float64 {
	moved := floats.AddScaledTo(r.residual, r.eta, step, r.proposed) // expand overwrites it
	return r.data.Loss(moved) - r.data.Loss(r.eta)
}

func (r *rowLoss) advance(step float64) {
	r.base += step * r.shift(r.sum)
	blas.Axpy(step, r.proposed, r.eta)
	r.expand()
}

func (r *rowLoss) try(delta []float64) float64 {
	r.project(delta)
	first, second := blas.Moments(r.weight, r.proposed)
	return second/2 - blas.Dot(r.proposed, r.residual) + r.shift(first)*(r.sum-first/2)
}

func (r *rowLoss) accept() {
	blas.AxpyMul(-1, r.weight, r.proposed, r.residual)
	r.sum = floats.Sum(r.residual)
}

func (r *rowLoss) hessian(places []int) blas64.General {
	columns, mean := make([]matrix.Vector, len(places)), make([]float64, len(places))
	for a, i := range places {
		r.curvature(i) // for the mean
		columns[a], mean[a] = r.columns[i], r.mean[i]
	}
	h := matrix.ColumnGram(columns, r.weight)
	matrix.Centre(h, mean, r.total)
	return h
}

func (r *rowLoss) cost() (move, entry float64) { return columnCost(r.columns, r.data.Rows) }

// columnCost is the cost of a loss that reads these columns.
func columnCost(columns []matrix.Vector, rows int) (move, entry float64) {
	var length float64
	for _, column := range columns {
		length += float64(column.Len()) / float64(len(columns))
	}
	if len(columns) > 0 && columns[0].Index != nil {
		return 2 * length * indirection, length * length / float64(rows) * indirection
	}
	return 2 * length, length / 2 / blocking
}
