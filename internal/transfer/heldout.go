package transfer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem/calibration"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/problem/survival"
)

// describeHeldOut adds what the held-out predictions show beside their loss, which v has already.
func (t *tuner) describeHeldOut(v *core.Validation, c *cvResult) {
	d, given, cox := t.Target, t.Members[0], t.Traits().HasEvents
	v.GainOverNull = &core.Loss{Mean: t.null.Mean() - v.Final.Mean, StdErr: c.Gain(t.null.Score).StdErr}
	v.Units = cv.EffectiveUnits(c.Units, c.Weight)

	held, weight := make([]float64, d.Len()), make([]float64, d.Rows)
	var horizon float64
	var logHazard []float64 // of each row by then
	if cox {
		horizon, logHazard = calibration.Horizon(datafit.Baseline(d.Datafit, held)), make([]float64, d.Rows)
	}
	for f, fold := range t.folds {
		eta := d.Predict(c.outcomes[f].estimate)
		if cox { // whose risks compare between folds only from one origin
			floats.AddConst(-floats.Dot(eta, d.Weight)/d.TotalWeight, eta)
			base := calibration.LogHazard(datafit.Baseline(fold.Datafit, eta), horizon)
			for _, i := range fold.Split.Test {
				logHazard[i] = base + eta[i]
			}
		}
		for _, i := range fold.Split.Test {
			weight[i] = d.Weight[i] * d.Size / d.TotalWeight
			for at := i; at < len(eta); at += d.Rows {
				held[at] = eta[at]
			}
		}
	}
	rows := calibration.Rows{Y: given.Y, Events: given.Events, Weight: weight, Units: c.Units}
	switch {
	case cox:
		v.Calibration = rows.OfRisks(logHazard, horizon)
		describeRisks(v, rows, held)
	case t.Classes != nil:
		held = append(make([]float64, len(t.Classes)*d.Rows-len(held)), held...) // of two classes, the first's zeros
		v.Calibration, v.Confusion = rows.OfClasses(held), confusion(given.Y, held, weight, len(t.Classes))
	default:
		v.Calibration = rows.OfMeans(t.Options.Family, held)
	}
}

// describeRisks adds how well the risks order the survival times.
func describeRisks(v *core.Validation, rows calibration.Rows, held []float64) {
	for i, risk := range held { // so that round-off breaks no ties
		held[i] = math.Round(risk*1e9) / 1e9
	}
	if concordance, ok := survival.Concordance(rows.Y, rows.Events, held, rows.Weight); ok {
		v.Concordance = &concordance
	}
	v.RiskGroups = survival.RiskGroups(rows.Y, rows.Events, held, rows.Weight)
}

// confusion sums the rows' weights by their class and their likeliest class.
func confusion(y, eta, weight []float64, classes int) [][]float64 {
	sums := make([][]float64, classes)
	for c := range sums {
		sums[c] = make([]float64, classes)
	}
	for i, w := range weight {
		best := 0
		for c := range classes {
			if eta[c*len(y)+i] > eta[best*len(y)+i] {
				best = c
			}
		}
		sums[int(y[i])][best] += w
	}
	return sums
}
