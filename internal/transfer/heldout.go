package transfer

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/survival"
)

// describeHeldOut adds what the held-out predictions of survival times, or of classes, show beside their loss.
func (t *tuner) describeHeldOut(v *core.Validation, c *cvResult) {
	d, given := t.Target, t.Members[0]
	if t.Options.Family != glm.Cox && t.Classes == nil {
		return
	}
	held, weight := make([]float64, d.Len()), make([]float64, d.Rows)
	for f, fold := range t.folds {
		eta := d.Predict(c.outcomes[f].estimate)
		if t.Options.Family == glm.Cox { // whose risks compare between folds only from one origin
			floats.AddConst(-floats.Dot(eta, d.Weight)/d.TotalWeight, eta)
		}
		for _, i := range fold.Split.Test {
			weight[i] = d.Weight[i] * d.Size / d.TotalWeight
			for at := i; at < len(eta); at += d.Rows {
				held[at] = eta[at]
			}
		}
	}
	if t.Classes != nil {
		v.Confusion = confusion(given.Y, held, weight, len(t.Classes))
		return
	}
	for i, risk := range held { // so that round-off breaks no ties
		held[i] = math.Round(risk*1e9) / 1e9
	}
	if concordance, ok := survival.Concordance(given.Y, given.Events, held, weight); ok {
		v.Concordance = &concordance
	}
	v.RiskGroups = survival.RiskGroups(given.Y, given.Events, held, weight)
}

// confusion sums the rows' weights by their class and their likeliest class. Of two classes, eta may lack the first's zeros.
func confusion(y, eta, weight []float64, classes int) [][]float64 {
	eta = append(make([]float64, classes*len(y)-len(eta)), eta...)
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
