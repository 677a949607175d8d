package simulate

import (
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
)

// traceDesign is a trace regression on independent N(0, 1) entries. With M(r) = UVᵀ for fresh
// orthonormal U and V of r columns, the target is M(3), and all sources share a term S = M(1).
// A useful source is the target plus M(6)/3 + S, and any other is M(6) + S.
type traceDesign struct{ response glm.Family }

func (traceDesign) sizes() Config {
	return Config{Shape: core.Shape{Rows: 20, Cols: 20}, TargetRows: 400, SourceRows: 400, Useful: 2, Harmful: 2}
}

func (d traceDesign) family() glm.Family { return d.response }

func (traceDesign) coefficients(rng *rand.Rand, c Config, useful []bool) [][]float64 {
	target, shared := orthogonalTerms(rng, c.Shape, 3), orthogonalTerms(rng, c.Shape, 1)
	coefs := [][]float64{target}
	for _, isUseful := range useful {
		coef := orthogonalTerms(rng, c.Shape, 6)
		if isUseful {
			floats.AddScaledTo(coef, target, 1.0/3, coef)
		}
		floats.Add(coef, shared)
		coefs = append(coefs, coef)
	}
	return coefs
}

// orthogonalTerms returns M(rank), or the highest rank that the shape allows.
func orthogonalTerms(rng *rand.Rand, shape core.Shape, rank int) []float64 {
	rank = min(rank, shape.Rows, shape.Cols)
	var product mat.Dense
	product.Mul(orthonormal(rng, rank, shape.Rows).T(), orthonormal(rng, rank, shape.Cols))
	return product.RawMatrix().Data
}

// orthonormal returns uniformly distributed orthonormal rows, by Gram–Schmidt.
func orthonormal(rng *rand.Rand, rows, cols int) *mat.Dense {
	q := normal(rng, rows, cols)
	for i := range rows {
		row := q.RawRowView(i)
		for k := range i {
			floats.AddScaled(row, -floats.Dot(row, q.RawRowView(k)), q.RawRowView(k))
		}
		floats.Scale(1/floats.Norm(row, 2), row)
	}
	return q
}

// classCoefficients draws each class's matrices afresh.
func (d traceDesign) classCoefficients(rng *rand.Rand, c Config, useful []bool) [][]float64 {
	coefs := make([][]float64, 1+len(useful))
	for range classes {
		for k, coef := range d.coefficients(rng, c, useful) {
			coefs[k] = append(coefs[k], coef...)
		}
	}
	return coefs
}

func (traceDesign) covariates(rng *rand.Rand, rows, features int) *mat.Dense {
	return normal(rng, rows, features)
}
