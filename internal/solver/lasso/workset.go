package lasso

import (
	"math"

	"github.com/kindred/kindred/internal/problem"
)

// use makes features the working set, with the given coefficients, which lie within it.
func (w *work) use(features []int32, fits []problem.Fit) {
	size := len(features) * w.m
	w.features, w.theta, w.terms = features, zeroed(w.theta, size), zeroed(w.terms, size)
	w.saved, w.next, w.delta = zeroed(w.saved, size), zeroed(w.next, size), zeroed(w.delta, len(features))
	w.spread(w.theta, fits)
	earlier := w.saved
	if w.LLA != nil {
		w.spread(earlier, w.LLA.Earlier)
	}
	for k, d := range w.Data {
		w.losses[k].use(features)
		for i, j := range features {
			t := &w.terms[i*w.m+k]
			penalty := d.Size * w.Lambda * w.factor[j]
			t.a, t.ridge = penalty*w.lasso, penalty*w.ridge+w.rho
			if w.centre != nil {
				t.lean = w.rho * w.centre[j]
			}
			contrast := d.Size * w.factor[j]
			if w.LLA != nil {
				t.a *= problem.LLAWeight(earlier[i*w.m+k], w.LLA.Coef)
				contrast *= problem.LLAWeight(earlier[i*w.m+k]-earlier[i*w.m], w.LLA.Contrast)
			}
			t.q = contrastPenalty(w.LambdaQ[k], contrast)
		}
	}
	w.stale = true
}

// contrastPenalty returns λq·weight. Pooling binds even a feature whose weight is 0.
func contrastPenalty(lambdaQ, weight float64) float64 {
	if math.IsInf(lambdaQ, 1) {
		return lambdaQ
	}
	return lambdaQ * weight
}

// spread lays the fits' coefficients out over the working set.
func (w *work) spread(dst []float64, fits []problem.Fit) {
	for k, fit := range fits {
		i := 0
		for at, j := range fit.Coef.Index {
			for w.features[i] != j {
				i++
			}
			dst[i*w.m+k] = fit.Coef.Value[at]
		}
	}
}

// readCurvatures updates block i from the losses.
func (w *work) readCurvatures(i int) {
	for k, loss := range w.losses {
		t := &w.terms[i*w.m+k]
		t.h, t.invH, t.gauge = loss.curvature(i)+t.ridge, 0, 0
		if t.h > 0 {
			t.invH, t.gauge = 1/t.h, loss.gauge(i, t.h)/w.scale[k]
		}
	}
}

// union merges lists that are in rising order.
func union(lists ...[]int32) []int32 {
	var all []int32
	for _, list := range lists {
		merged := make([]int32, 0, len(all)+len(list))
		for len(all) > 0 && len(list) > 0 {
			least := min(all[0], list[0])
			if merged = append(merged, least); all[0] == least {
				all = all[1:]
			}
			if list[0] == least {
				list = list[1:]
			}
		}
		all = append(append(merged, all...), list...)
	}
	return all
}
