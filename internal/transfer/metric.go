package transfer

import (
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// pooledMetric is the features' covariance within all datasets.
type pooledMetric struct{ *engine }

func (m pooledMetric) Rows() (rows float64) {
	for _, d := range m.Data {
		rows += float64(d.UsedRows)
	}
	return rows
}

// sum adds up what each dataset gives, with the datasets weighted by their rows.
func (m pooledMetric) sum(size int, of func(problem.Dataset) []float64) []float64 {
	total := make([]float64, size)
	for group := range slices.Chunk(m.Data, max(2, (1<<23)/size)) {
		parts := make([][]float64, len(group))
		m.each(len(group), func(k int) { parts[k] = of(group[k]) })
		for k, part := range parts {
			blas.Axpy(1/m.Rows()/group[k].MeanWeight(), part, total[:len(part)])
		}
	}
	return total
}

func (m pooledMetric) Times(x []float64) []float64 {
	return m.sum(len(x), func(d problem.Dataset) []float64 {
		return slices.Concat(d.HessianProducts(problem.Point{Uniform: true}, [][]float64{x})...)
	})
}

func (m pooledMetric) Block(features problem.Features) blas64.General {
	size := len(features.Of(m.Factor))
	return matrix.Over(m.sum(size*size, func(d problem.Dataset) []float64 {
		return d.Expansion(problem.Point{Uniform: true, Hessian: true, Features: features}).Hessian.Data
	}), size, size)
}
