// Package calibration compares predictions with what was observed, in bins of rows whose predictions are alike.
package calibration

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/survival"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/timefix"
)

const mostBins = 10

// Rows are responses that a fit has not seen. Those of weight 0 take no part.
type Rows struct {
	Y, Events, Weight []float64
	Units             []int // as in cv.Score
}

// OfMeans compares the responses with the family's means at eta.
func (r Rows) OfMeans(family glm.Family, eta []float64) *core.Calibration {
	means := make([]float64, len(eta))
	for i, e := range eta {
		means[i] = family.Mean(e)
	}
	return &core.Calibration{Bins: r.bins(family, means, r.meanOf(r.Y, means))}
}

// OfClasses compares each class's share of the rows with its probability. eta has all rows' first predictor, then their second, and so on.
func (r Rows) OfClasses(eta []float64) *core.Calibration {
	rows, all := len(r.Y), &core.Calibration{}
	predictors, logTotal, own := mat.NewDense(len(eta)/rows, rows, eta), make([]float64, rows), make([]float64, len(eta)/rows)
	for i := range logTotal {
		logTotal[i] = floats.LogSumExp(mat.Col(own, i, predictors))
	}
	probability, is := make([]float64, rows), make([]float64, rows)
	for c := range own {
		for i, y := range r.Y {
			if probability[i], is[i] = math.Exp(predictors.At(c, i)-logTotal[i]), 0; int(y) == c {
				is[i] = 1
			}
		}
		for _, b := range r.bins(glm.Binomial, probability, r.meanOf(is, probability)) {
			b.Class = c
			all.Bins = append(all.Bins, b)
		}
	}
	return all
}

// OfRisks compares the share of events by the horizon with 1 − exp(−H), given the log of each row's cumulative hazard H by then.
func (r Rows) OfRisks(logHazard []float64, horizon float64) *core.Calibration {
	risk, times := make([]float64, len(logHazard)), timefix.Merged(r.Y)
	for i, h := range logHazard {
		risk[i] = -math.Expm1(-math.Exp(h))
	}
	return &core.Calibration{Time: horizon, Bins: r.bins(glm.Binomial, risk, func(rows []int, _ float64, influence []float64) float64 {
		return survival.Failure(influence, rows, times, r.Events, r.Weight, horizon)
	})}
}

// Horizon returns the time by which a cox model is judged: the median of the target's event times.
func Horizon(b *core.Baseline) float64 { return b.Times[len(b.Times)/2] }

// LogHazard returns the log of the baseline's cumulative hazard by a time.
func LogHazard(b *core.Baseline, time float64) float64 {
	if steps := timefix.Reached(b.Times, time); steps > 0 {
		return b.LogHazard[steps-1]
	}
	return math.Inf(-1)
}

// observer returns what was observed in some rows of a total weight, or NaN if that is
// not known. It sets each of these rows' influence to what it adds to the error.
type observer func(rows []int, total float64, influence []float64) float64

func (r Rows) meanOf(y, predicted []float64) observer {
	return func(rows []int, total float64, influence []float64) float64 {
		observed := r.mean(y, rows, total)
		bias := observed - r.mean(predicted, rows, total)
		for _, i := range rows {
			influence[i] = r.Weight[i] / total * (y[i] - predicted[i] - bias)
		}
		return observed
	}
}

func (r Rows) mean(values []float64, rows []int, total float64) (mean float64) {
	for _, i := range rows {
		mean += r.Weight[i] / total * values[i]
	}
	return mean
}

// bins leaves out a bin that has no finite result. A standard error is √Σ_u (Σ_{i∈u} influence_i)² over the
// independent units u, and at least what the family's variance at the prediction gives
// for the rows, or for their weight as a number of trials: a bin with no event would otherwise seem to have none.
func (r Rows) bins(family glm.Family, predicted []float64, observe observer) (bins []core.CalibrationBin) {
	influence := make([]float64, len(predicted))
	for _, rows := range cv.Tiers(predicted, r.Weight, mostBins) {
		clear(influence)
		var total float64
		for _, i := range rows {
			total += r.Weight[i]
		}
		b := core.CalibrationBin{Rows: len(rows), Predicted: r.mean(predicted, rows, total), Observed: observe(rows, total, influence)}
		if b.StdErr = floats.Norm(cv.UnitSums(r.Units, influence), 2); !families.Of(family).HasUnit {
			b.StdErr = max(b.StdErr, math.Sqrt(max(family.Variance(b.Predicted), 0)/max(total, float64(len(rows)))))
		}
		if matrix.Finite(b.Predicted + b.Observed + b.StdErr) {
			bins = append(bins, b)
		}
	}
	return bins
}
