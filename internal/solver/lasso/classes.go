package lasso

import (
	"cmp"
	"slices"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// centreClasses makes a multinomial optimum unique. Adding a constant to all of a column's coefficients changes no loss
// and no contrast, and the ℓ1 norm is least where their median is zero. With an even number of classes
// that may leave an interval, of which this takes the middle, as glmnet does.
func (w *work) centreClasses(fits []problem.Fit) []problem.Fit {
	classes := w.Data[0].Predictors()
	if classes%2 == 1 || w.ridge > 0 || w.centre != nil || w.LLA != nil {
		return fits
	}
	var total float64
	entries := map[int][]weighted{}
	for k, fit := range fits {
		total += w.Data[k].Size * float64(classes)
		for j, value := range fit.Coef.All {
			entries[j%w.columns] = append(entries[j%w.columns], weighted{value, w.Data[k].Size})
		}
	}
	shift := make([]float64, w.columns)
	for j, values := range entries {
		shift[j] = median(values, total)
	}
	shifts := matrix.Compress(slices.Repeat(shift, classes))
	for k := range fits {
		fits[k].Coef = matrix.Combine(1, fits[k].Coef, -1, shifts)
	}
	return fits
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
