// Package debias gives confidence intervals for the target's coefficients, by the debiased lasso
// (Zhang and Zhang 2014; van de Geer et al. 2014).
//
// Let z_j be the part of feature j that the other features do not explain, and r and v the
// residuals and curvatures of an estimate θ̂. Then
//
//	θ̂_j + Σ_i z_ij r_i / Σ_i z_ij v_i x_ij
//
// is about normal around θ_j, whatever the penalty did to θ̂. For a partial likelihood, v stands for the whole Hessian in η. Each row's residual comes from
// the fold's estimate that did not see it, so no degrees of freedom need to be counted, and
// the residuals' spread includes the error that the other coefficients pass on.
package debias

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// mostFeatures keeps each of the three p×p matrices within 800 MB.
const mostFeatures = 10_000

// Check returns an error if there are too many features for intervals.
func Check(features int) error {
	if features > mostFeatures {
		return fmt.Errorf("confidence intervals need a matrix of features by features, and take at most %d features, not %d",
			mostFeatures, features)
	}
	return nil
}

// Fold is an estimate for the target, and the rows that it was not fitted to.
type Fold struct {
	Estimate problem.Fit
	Held     []int
}

// heldOut has sums over the times that each of the target's rows was held out.
type heldOut struct {
	times, residual, curvature []float64
	hessians                   []*datafit.Curvature // of each fold's estimate, for every row
	dispersion                 float64
}

func newHeldOut(d *problem.Data, folds []Fold) heldOut {
	n := d.Len()
	h := heldOut{times: make([]float64, n), residual: make([]float64, n), curvature: make([]float64, n)}
	var squares, expected float64
	for _, fold := range folds {
		residual, hessian := d.Derivatives(d.Predict(fold.Estimate))
		h.hessians = append(h.hessians, hessian)
		for _, i := range fold.Held {
			h.times[i]++
			h.residual[i], h.curvature[i] = h.residual[i]+residual[i], h.curvature[i]+hessian.Diagonal[i]
			squares, expected = squares+residual[i]*residual[i], expected+d.Weight[i]*hessian.Diagonal[i]
		}
	}
	h.dispersion = max(squares/expected, d.LeastDispersion())
	return h
}

// product returns Σ a_i (H·b)_i over the rows that a fold held out, for the Hessian at its estimate.
func product(h *datafit.Curvature, held []int, a, b []float64) (sum float64) {
	image := slices.Clone(b)
	h.Times(image)
	for _, i := range held {
		sum += a[i] * image[i]
	}
	return sum
}

// Intervals returns the intervals at the study's level. fits has each dataset's coefficients.
func Intervals(ctx context.Context, study *problem.Study, fits []problem.Fit, folds []Fold) (*core.Intervals, error) {
	target, p := study.Target, len(study.Factor)
	held := newHeldOut(target, folds)
	nodes, err := newNodewise(ctx, study, fits)
	if err != nil {
		return nil, err
	}
	coefs := make([][]float64, len(folds))
	for f, fold := range folds {
		coefs[f] = fold.Estimate.Coef.Dense(p)
	}
	in := &core.Intervals{
		Level: study.Options.Intervals, Dispersion: held.dispersion,
		Estimate: make([]float64, p), Lower: make([]float64, p), Upper: make([]float64, p),
	}
	roots := make([]float64, target.Rows)
	for i, w := range target.Weight {
		roots[i] = math.Sqrt(w)
	}
	units := target.Splitter.Units()
	count := float64(cv.EffectiveUnits(units, held.times))
	quantile := distuv.StudentsT{Sigma: 1, Nu: max(count-1, 1)}.Quantile((1 + in.Level) / 2)
	return in, study.Pool.Each(ctx, p, func(j int) error {
		in.Lower[j], in.Upper[j] = math.Inf(-1), math.Inf(1)
		direction, identified := nodes.direction(j)
		if !identified {
			return nil
		}
		x := centred(target, matrix.Vector{Index: []int32{int32(j)}, Value: []float64{1}}, held.curvature)
		z := centred(target, direction, held.curvature)
		sum := floats.Dot(z, held.residual)
		var information, variance float64
		weighted := floats.MulTo(make([]float64, len(z)), z, roots)
		for f, fold := range folds {
			part := product(held.hessians[f], fold.Held, z, x)
			sum, information = sum+part*coefs[f][j], information+part
			variance += held.dispersion * product(held.hessians[f], fold.Held, weighted, weighted)
		}
		if units != nil { // the sandwich formula (Liang and Zeger 1986), which few units may well put too low
			scores := cv.UnitSums(units, floats.MulTo(weighted, z, held.residual))
			variance = max(variance, floats.Dot(scores, scores)*count/max(count-1, 1))
		}
		unit := study.Factor[j] / information
		if half := quantile * math.Sqrt(variance) * math.Abs(unit); matrix.Finite(half) {
			in.Estimate[j] = sum * unit
			in.Lower[j], in.Upper[j] = in.Estimate[j]-half, in.Estimate[j]+half
		}
		return nil
	})
}

// centred returns X·direction, less its weighted mean if the model has an intercept.
func centred(d *problem.Data, direction matrix.Vector, weight []float64) []float64 {
	z := make([]float64, d.Len())
	d.X.MulVec(z, direction)
	if d.Intercept {
		floats.AddConst(-floats.Dot(z, weight)/floats.Sum(weight), z)
	}
	return z
}
