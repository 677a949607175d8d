package transfer

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// pooledMetric is the features' covariance within all datasets.
type pooledMetric struct{ *engine }

// metric returns the pooled one, with each feature's variance taken from the datasets that measured it.
func (e *engine) metric() problem.Metric {
	stretch := problem.Coverage(e.Data)
	if stretch == nil {
		return pooledMetric{e}
	}
	for j, share := range stretch {
		stretch[j] = 1 / math.Sqrt(share)
	}
	return stretched{pooledMetric{e}, stretch}
}

// stretched is the metric D·H·D.
type stretched struct {
	problem.Metric
	by problem.Diagonal
}

func (m stretched) Times(x []float64) []float64 { return m.by.Times(m.Metric.Times(m.by.Times(x))) }

func (m stretched) Block(features problem.Features) blas64.General {
	return problem.Diagonal(features.Of(m.by)).Sandwich(1, m.Metric.Block(features))
}

func (m pooledMetric) Rows() (rows float64) {
	for _, d := range m.Data {
		rows += float64(d.UsedRows)
	}
	return rows
}

// share returns what multiplies a dataset's sums, so that the datasets are weighted by their rows.
func (m pooledMetric) share(d problem.Dataset) float64 { return 1 / m.Rows() / d.MeanWeight() }

// add adds to total each dataset's share of what it gives.
func (m pooledMetric) add(total []float64, data []problem.Dataset, of func(problem.Dataset) []float64) {
	for group := range slices.Chunk(data, max(2, (1<<23)/len(total))) {
		parts := make([][]float64, len(group))
		m.each(len(group), func(k int) { parts[k] = of(group[k]) })
		for k, part := range parts {
			blas.Axpy(m.share(group[k]), part, total[:len(part)])
		}
	}
}

func (m pooledMetric) Times(x []float64) []float64 {
	product := make([]float64, len(x))
	m.add(product, m.Data, func(d problem.Dataset) []float64 {
		return slices.Concat(d.HessianProducts(problem.Point{Uniform: true}, [][]float64{x})...)
	})
	return product
}

// Block takes the sparse datasets of this process in one product, since each would fill little of a matrix of its own.
func (m pooledMetric) Block(features problem.Features) blas64.General {
	var stacked []*problem.Data
	others := slices.DeleteFunc(slices.Clone(m.Data), func(d problem.Dataset) bool {
		const few = 8 // entries for each one that is stored
		stacks := d.Local() != nil && few*d.Stored <= d.Rows*m.Columns
		if stacks {
			stacked = append(stacked, d.Local())
		}
		return stacks
	})
	block := m.stackedBlock(stacked, features)
	m.add(block.Data, others, func(d problem.Dataset) []float64 {
		return d.Expansion(problem.Point{Uniform: true, Hessian: true, Features: features}).Hessian.Data
	})
	return block
}

// stackedBlock returns the part of Block that some sparse datasets give.
func (m pooledMetric) stackedBlock(data []*problem.Data, features problem.Features) blas64.General {
	size := len(features.Of(m.Factor[:m.Columns]))
	if len(data) == 0 {
		return matrix.New(size, size)
	}
	for j := len(features); j < size; j++ { // nil stands for all
		features = append(features, int32(j))
	}
	columns, means := make([]matrix.Vector, size), matrix.New(len(data), size)
	var weight []float64
	for k, d := range data {
		parts, w := d.X.Columns(nil, features), floats.ScaleTo(make([]float64, len(d.Weight)), m.share(d.Dataset()), d.Weight)
		matrix.Stack(columns, parts, len(weight))
		weight = append(weight, w...)
		if d.Intercept {
			root := math.Sqrt(floats.Sum(w))
			for at, part := range parts {
				matrix.Row(means, k)[at] = part.Dot(w) / root
			}
		}
	}
	block := matrix.ColumnGram(columns, weight)
	blas.Syrk(true, -1, means, 1, block)
	return block
}
