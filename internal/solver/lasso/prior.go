package lasso

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Root gives a standardized coefficient a standard deviation of 1/(factor·√kurtosis), with a kurtosis of at least a normal
// one's. Standardizing would otherwise let the few rows that have a rare word, or a far value, move the fit as much as all others.
func (Norm) Root(study *problem.Study, most int) (problem.Root, problem.Features) {
	root, size := make(problem.Diagonal, len(study.Factor)), 0.0
	for group := range slices.Chunk(study.Data, max(2, most/len(root))) {
		moments := make([][]float64, len(group))
		study.Pool.Run(len(group), func(k int) { moments[k] = group[k].FourthMoments() })
		for k, d := range group {
			size += d.Size
			for part := range slices.Chunk(root, study.Columns) {
				matrix.Vector{Value: moments[k]}.AddTo(part, 1)
			}
		}
	}
	factors, unpenalized := study.PenaltyFactors(), 1.0 // a factor of 0 counts as a tenth of the least other
	if positive := slices.DeleteFunc(slices.Clone(factors), func(f float64) bool { return f == 0 }); len(positive) > 0 {
		unpenalized = slices.Min(positive) / 10
	}
	coverage := problem.Coverage(study.Data)
	for j, square := range study.Squares {
		if coverage != nil {
			root[j] /= coverage[j%study.Columns]
		}
		root[j] = 1 / math.Sqrt(max(root[j]/size/cmp.Or(square*square, 1), 3))
		if study.Options.NoStandardize {
			root[j] = 1
		}
		if factors != nil {
			root[j] *= max(unpenalized/cmp.Or(factors[j], unpenalized), 1e-50)
		}
	}
	features := largest(floats.MulTo(make([]float64, len(root)), root.Variances(), study.Squares), most)
	return problem.Diagonal(features.Of(root)), features
}

// largest picks the count features with the largest values.
func largest(values []float64, count int) problem.Features {
	if len(values) <= count {
		return nil
	}
	features := problem.All(len(values))
	slices.SortFunc(features, func(a, b int32) int { return cmp.Or(cmp.Compare(values[b], values[a]), cmp.Compare(a, b)) })
	slices.Sort(features[:count])
	return slices.Clone(features[:count])
}

// Shape multiplies each variance by a constant plus the feature's mean square in the sources, as a step of
// automatic relevance determination would.
func (Norm) Shape(base problem.Root, coefs [][]float64) problem.Root {
	power := make([]float64, len(coefs[0]))
	for _, coef := range coefs {
		u := base.Solve(coef)
		blas.AxpyMul(1, u, u, power)
	}
	level := cmp.Or(floats.Sum(power)/float64(len(power)), 1)
	for j, v := range power {
		power[j] = math.Sqrt(problem.Shaped(v / level))
	}
	return problem.Diagonal(base.Times(power))
}
