package transfer

import (
	"math"
	"slices"
	"sort"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// describeDifferences says where each source that has coefficients of its own differs from the target.
func (e *engine) describeDifferences(m *core.Model, r result) {
	informed := append([]int{0}, r.members...) // the datasets that θ_0 rests on
	for k, in := range e.Members {
		d := &m.Datasets[k]
		if in.LeftOut != "" || d.Distance == 0 || !d.Selected && e.Options.Method != core.MethodTN {
			continue
		}
		d.Differences = e.differences(r.fits[0], r.fits[in.ID], func(j int) bool {
			return e.Varies[in.ID][j] && slices.ContainsFunc(informed, func(id int) bool { return e.Varies[id][j] })
		})
	}
}

// differences returns the known features with the largest |θ_k − θ_0| for one standard deviation.
func (e *engine) differences(target, source problem.Fit, known func(j int) bool) (largest []core.Difference) {
	const (
		most     = 10
		roundOff = 1e-6 // of a coefficient
	)
	classes := max(len(e.Classes), 1)
	dense := func(fit problem.Fit) []float64 {
		coef, _ := e.Estimate(problem.Fit{Coef: fit.Coef}) // as the target's, and so in its units
		return coef.Dense(classes * e.Columns)
	}
	ours, theirs := dense(target), dense(source)
	var shared []int
	for c := range classes {
		if !target.Intercept.Lacks(c) && !source.Intercept.Lacks(c) {
			shared = append(shared, c)
		}
	}
	size := func(d core.Difference) float64 { return math.Abs(d.Source-d.Target) * e.StdDev[d.Feature] }
	gaps := make([]float64, len(shared))
	for j := range e.Columns {
		if shared == nil || !known(j) {
			continue
		}
		var shift float64 // which changes no class's probability
		if classes > 1 {
			for at, c := range shared {
				gaps[at] = theirs[c*e.Columns+j] - ours[c*e.Columns+j]
			}
			slices.Sort(gaps)
			shift = (gaps[(len(gaps)-1)/2] + gaps[len(gaps)/2]) / 2
		}
		var d core.Difference
		for _, c := range shared { // of classes that tie, as two always do, the last counts
			if own := (core.Difference{Feature: j, Class: c, Target: ours[c*e.Columns+j], Source: theirs[c*e.Columns+j] - shift}); size(own) >= size(d)*(1-roundOff) {
				d = own
			}
		}
		if math.Abs(d.Source-d.Target) > roundOff*max(math.Abs(d.Target), math.Abs(shift)) {
			place := sort.Search(len(largest), func(at int) bool { return size(largest[at]) < size(d) })
			largest = slices.Insert(largest, place, d)[:min(len(largest)+1, most)]
		}
	}
	return largest
}
