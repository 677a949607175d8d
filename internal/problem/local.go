package problem

import (
	"context"
	"math"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// The methods in this file make *Data a Source and a Holder, whose comments say what they return.

// Close does nothing.
func (d *Data) Close() {}

// LargestLambda is a little above the exact value, at which ADMM would leave a trace of the first coefficient.
func (d *Data) LargestLambda() float64 { return d.zeroingLambda(d.Marginals()) * (1 + 1e-4) }

// zeroingLambda returns the least λ at which zero is optimal, rounded to hide the backend's round-off.
func (d *Data) zeroingLambda(marginals []float64) float64 {
	return RoundTo(d.study.Solver.DualNorm(marginals), 9)
}

// Marginals is the negative gradient of the mean loss at the model without features.
func (d *Data) Marginals() []float64 {
	residual, _ := d.NullResiduals()
	return d.marginals(residual)
}

func (d *Data) marginals(residual []float64) []float64 {
	products := d.Products(residual, nil)
	floats.Scale(1/d.Size, products)
	return products
}

// LossAt reads every row. The weights include α_k, which is to multiply the loss and no more.
func (d *Data) LossAt(fit Fit) float64 {
	return d.Loss(d.Predict(fit)) - datafit.Excess(d.Datafit, d.TotalWeight/d.Size)
}

// Level takes the variance from the sandwich formula, which holds at any dispersion.
func (d *Data) Level(coef matrix.Vector) Level {
	intercept, eta := d.Refit(coef)
	residual, curvature := d.Residuals(eta)
	_, value := d.study.Unscale(Fit{ID: d.ID, Coef: coef, Intercept: intercept})
	information := floats.Sum(curvature)
	least := d.LeastDispersion() * floats.Sum(d.Weight) / information / d.EffectiveRows()
	return Level{value[0], max(math.Pow(floats.Norm(cv.UnitSums(d.Splitter.Units(), residual), 2)/information, 2), least)}
}

// Judge takes the alignment at coef/8.
func (d *Data) Judge(coef matrix.Vector, origin Intercept) Verdict {
	if rows := d.among(origin); rows != d {
		var v Verdict
		if rows != nil {
			v = rows.Judge(coef, nil)
		}
		v.Partial = true
		return v
	}
	null := Memo(d, func() cv.Score { return d.ScoreOf(matrix.Vector{}) })
	score, step := d.ScoreOf(coef), d.ScoreOf(matrix.Combine(0.125, coef, 0, matrix.Vector{}))
	v := Verdict{Alignment: step.ZScore(null), Help: score.ZScore(null), Harm: null.ZScore(score)}
	if score.Unit == 0 {
		v.Loss = score.Summary()
	}
	return v
}

// Folds always draws the same splits.
func (d *Data) Folds(parts, count int) (folds []Dataset) {
	local, _ := d.CrossValidation(parts, count, d.study.Random(SourceFoldStream))
	for _, fold := range local {
		folds = append(folds, fold.Dataset())
	}
	return folds
}

// HeldOut deals the test rows into a few batches that each count as one row. That gives the same
// mean and about the same standard error, at a size that does not grow.
func (d *Data) HeldOut(fit Fit) cv.Score {
	whole, rows := d.parent, d.Split.Test
	count := min(len(rows), 16)
	batches := cv.Score{Deviance: make([]float64, count), Weight: make([]float64, count)}
	for at, deviance := range whole.Deviances(whole.Predict(d.Complete(fit)), rows) {
		batches.Deviance[at%count] += whole.Weight[rows[at]] * deviance
		batches.Weight[at%count] += whole.Weight[rows[at]]
	}
	floats.Div(batches.Deviance, batches.Weight)
	return batches
}

// FitAlone uses the study's solver.
func (d *Data) FitAlone(ctx context.Context, part Part) (*Solution, error) {
	return d.study.Solver.Solve(ctx, part.Of(d), nil)
}

// OpenSite uses the study's solver.
func (d *Data) OpenSite(part Part, start Fit, resume any) (Site, error) {
	return d.study.Solver.OpenSite(part.Of(d), start, resume), nil
}

// RoundTo rounds x to the given number of significant digits.
func RoundTo(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // FormatFloat's output always parses
	return rounded
}
