package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// flat is the share of its curvature at the model without features below which a loss counts
// as flattened out, as it does where classes separate. Optimality then goes by the gradient
// alone, since Newton steps would stay long for ever.
const flat = 0.01

const unmeasured = -1 // as a curvature

// rowLoss is a loss's expansion about eta, held as a residual for each row. It serves
// any family and any storage. Columns are centred implicitly, so sparse ones stay sparse.
type rowLoss struct {
	data *problem.Data
	eta  []float64 // the linear predictor at the point of expansion
	base float64   // the intercept in eta

	weight   []float64 // each row's curvature
	total    float64   // their sum
	unit     bool      // every weight is 1
	residual []float64 // minus the expansion's derivative in each row, with the intercept at base
	first    []float64 // the residuals at the point of expansion
	sum      float64   // the residuals' sum

	squares     []float64 // problem.Study.Squares
	features    []int32
	columns     []matrix.Vector
	mean, curve []float64 // of each column under weight; mean is 0 without an intercept
	entries     int       // stored in columns

	proposed []float64 // the change in the linear predictor that try found
}

func newRowLoss(d *problem.Data, start problem.Fit, squares []float64) *rowLoss {
	n := d.Len()
	r := &rowLoss{
		data: d, squares: squares, eta: d.Predict(start), base: start.Intercept,
		weight: make([]float64, n), residual: make([]float64, n), first: make([]float64, n), proposed: make([]float64, n),
	}
	r.expand()
	return r
}

// expand takes the expansion anew at eta.
func (r *rowLoss) expand() {
	r.data.Expand(r.residual, r.weight, r.eta)
	copy(r.first, r.residual)
	r.total, r.sum = floats.Sum(r.weight), floats.Sum(r.residual)
	r.unit = !slices.ContainsFunc(r.weight, func(w float64) bool { return w != 1 })
	for i := range r.curve {
		r.curve[i] = unmeasured
	}
}

// use keeps what it knows of the features that were working already.
func (r *rowLoss) use(features []int32) {
	r.columns, r.entries = r.data.X.Columns(r.columns[:0], features), 0
	mean, curve := make([]float64, len(features)), make([]float64, len(features))
	known := 0
	for i, j := range features {
		curve[i] = unmeasured
		if known < len(r.features) && r.features[known] == j {
			mean[i], curve[i] = r.mean[known], r.curve[known]
			known++
		}
		r.entries += r.columns[i].Len()
	}
	r.features, r.mean, r.curve = features, mean, curve
}

// curvature computes column i's weighted mean and sum of squares on first use after an expansion.
func (r *rowLoss) curvature(i int) float64 {
	if r.curve[i] == unmeasured {
		r.measure(i)
	}
	return r.curve[i]
}

func (r *rowLoss) measure(i int) {
	first, second := r.columns[i].Moments(r.weight)
	r.mean[i] = r.shift(first)
	r.curve[i] = matrix.CentredSquares(second, r.mean[i], r.total)
}

func (r *rowLoss) kktScale(i int, h float64) float64 {
	if r.data.IsSquared() {
		return math.Sqrt(h)
	}
	return flatScale(h, r.data.Information*r.squares[r.features[i]])
}

// flatScale is kktScale for a curvature h that may have flattened out from null, its value at the model without features.
func flatScale(h, null float64) float64 { return h / math.Sqrt(max(h, flat*null)) }

func (r *rowLoss) negGrad(i int) float64 {
	if r.curvature(i) == 0 {
		return 0
	}
	return r.columns[i].Dot(r.residual) - r.mean[i]*r.sum
}

func (r *rowLoss) negGrads(scratch []float64, only []int32) []float64 {
	centred := floats.AddScaledTo(r.proposed, r.residual, -r.shift(r.sum), r.weight)
	if only == nil {
		r.data.X.TransMulVec(scratch, centred)
		return scratch
	}
	for at, column := range r.data.X.Columns(make([]matrix.Vector, 0, len(only)), only) {
		scratch[only[at]] = column.Dot(centred)
	}
	return scratch
}

// shift returns the change in the intercept that takes up residuals with the given sum.
func (r *rowLoss) shift(sum float64) float64 {
	if !r.data.Intercept {
		return 0
	}
	return sum / r.total
}

func (r *rowLoss) move(i int, delta float64) {
	r.curvature(i) // for the mean
	if r.unit {
		r.columns[i].AddTo(r.residual, -delta)
	} else {
		r.columns[i].AddWeightedTo(r.residual, -delta, r.weight)
	}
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

// proposeMove sets proposed to the change in the linear predictor since the expansion, the intercept's
// included, given that in the coefficients. It returns the largest among the rows with weight.
func (r *rowLoss) proposeMove(delta []float64) (maxChange float64) {
	// The residuals have moved by weight times that change, so no column need be read, unless
	// some row's curvature is too small to divide by.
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
	floats.AddConst(r.shift(r.sum), r.proposed)
	for i, w := range r.data.Weight {
		if change := math.Abs(r.proposed[i]); w > 0 && change > maxChange {
			maxChange = change
		}
	}
	return maxChange
}

func (r *rowLoss) isExact() bool { return r.data.IsSquared() }

func (r *rowLoss) lossChange(step float64) float64 {
	moved := floats.AddScaledTo(r.residual, r.eta, step, r.proposed) // expand overwrites it
	return r.data.Loss(moved) - r.data.Loss(r.eta)
}

func (r *rowLoss) advance(step float64) {
	r.base += step * r.shift(r.sum)
	floats.AddScaled(r.eta, step, r.proposed)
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

func (r *rowLoss) cost() (move, entry float64) {
	return columnCost(r.entries, len(r.columns), len(r.columns) > 0 && r.columns[0].Index != nil)
}

// columnCost is the cost of a loss that reads a number of columns, which store the given entries in all.
func columnCost(entries, columns int, sparse bool) (move, entry float64) {
	length := float64(entries) / float64(max(columns, 1))
	if sparse {
		return 2 * length * indirection, length / 2 * indirection
	}
	return 2 * length, length / 2 / blocking
}

func (r *rowLoss) intercept(matrix.Vector) float64 { return r.base + r.shift(r.sum) }

func (r *rowLoss) interceptViolation() float64 {
	return math.Abs(r.shift(r.sum)) * flatScale(r.total, r.data.Information)
}
