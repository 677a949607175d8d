package lasso

import (
	"cmp"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// centreClasses makes a multinomial optimum unique. Adding a constant to all of a column's coefficients changes no loss
// and no contrast, and the ℓ1 norm is least where their median is zero. With an even number of classes
// that may leave an interval, of which this takes the middle, as glmnet does. A class that every dataset lacks
// is in no loss, and so does not count.
func (w *work) centreClasses(fits []problem.Fit) []problem.Fit {
	classes := w.Data[0].Predictors()
	if classes == 1 || w.centre != nil {
		return fits
	}
	for k := range fits {
		fits[k].Coef = w.centreFree(k, fits[k])
	}
	var present []int
	for c := range classes {
		if slices.ContainsFunc(fits, func(fit problem.Fit) bool { return !fit.Intercept.Lacks(c) }) {
			present = append(present, c)
		}
	}
	if w.Lambda > 0 && (len(present)%2 == 1 || w.ridge > 0 || w.LLA != nil) {
		return fits
	}
	entries := map[int][]weighted{}
	for k, fit := range fits {
		for j, value := range fit.Coef.All {
			if slices.Contains(present, j/w.study.Columns) && !w.Data[k].Lacks(j) {
				entries[j%w.study.Columns] = append(entries[j%w.study.Columns], weighted{value, w.size(k, j)})
			}
		}
	}
	shift := make([]float64, classes*w.study.Columns)
	for j, values := range entries {
		if w.factor[j] > 0 {
			var total float64
			for k := range fits {
				total += w.size(k, j) * float64(len(present))
			}
			middle := median(values, total)
			for _, c := range present {
				shift[c*w.study.Columns+j] = middle
			}
		}
	}
	shifts := matrix.Compress(shift)
	for k := range fits {
		fits[k].Coef = matrix.Combine(1, fits[k].Coef, -1, shifts)
	}
	return fits
}

// centreFree gives each unpenalized column a mean of zero over the classes, as glmnet does. A class that
// dataset k lacks gets 0, unless pooling binds it.
func (w *work) centreFree(k int, fit problem.Fit) matrix.Vector {
	if len(w.free) == 0 {
		return fit.Coef
	}
	pooled := k > 0 && math.IsInf(w.LambdaQ[k], 1) || k == 0 && slices.Contains(w.LambdaQ[1:], math.Inf(1))
	bound := func(j int32) bool { return pooled || !fit.Intercept.Lacks(int(j)/w.study.Columns) }
	theta, sum, count := fit.Coef.Dense(len(w.factor)), make([]float64, w.study.Columns), make([]float64, w.study.Columns)
	for _, j := range w.free {
		if column := int(j) % w.study.Columns; bound(j) {
			sum[column], count[column] = sum[column]+theta[j], count[column]+1
		}
	}
	for _, j := range w.free {
		if column := int(j) % w.study.Columns; bound(j) {
			theta[j] -= sum[column] / count[column]
		} else {
			theta[j] = 0
		}
	}
	return matrix.Compress(theta)
}

type weighted struct{ value, weight float64 }

// median returns that of the values, and of as many zeros as bring their weights to the total.
func median(values []weighted, total float64) float64 {
	const roundOff = 1e-12
	zeros := weighted{0, total}
	for _, v := range values {
		zeros.weight -= v.weight
	}
	if zeros.weight > roundOff*total {
		values = append(values, zeros)
	}
	slices.SortFunc(values, func(a, b weighted) int { return cmp.Compare(a.value, b.value) })
	at := 0
	below := values[0].weight
	for ; below < (0.5-roundOff)*total; below += values[at].weight {
		at++
	}
	if below < (0.5+roundOff)*total {
		return (values[at].value + values[at+1].value) / 2
	}
	return values[at].value
}
