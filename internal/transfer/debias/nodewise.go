package debias

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// The nodewise lassos' penalties, as multiples of √(2 log p / n).
const (
	// With all datasets' rows there is room for a low penalty, which leaves little bias.
	pooledShare = 0.5

	// The target corrects only what clearly differs in its own covariance.
	targetShare = 1
)

// nodewise estimates rows of the precision matrix, by regressing each feature on the others.
type nodewise struct {
	pooled, target         blas64.General // Hessians
	pooledRows, targetRows float64
}

func newNodewise(ctx context.Context, study *problem.Study, fits []problem.Fit) (*nodewise, error) {
	p := len(study.Factor)
	n := &nodewise{pooled: matrix.New(p, p)}
	for k, d := range study.Data { // one at a time, since each Hessian may be large
		if d.Absent != nil { // whose zeros would hide how the features go together
			continue
		}
		hessian, rows := d.Expansion(problem.Point{Coef: fits[k].Coef, Hessian: true}).Hessian, d.EffectiveRows()
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		blas.Axpy(1, hessian.Data, n.pooled.Data)
		n.pooledRows += rows
		if k == 0 {
			n.target, n.targetRows = hessian, n.pooledRows
		}
	}
	return n, nil
}

// direction returns the m, with m_j = 1, for which X·m is the part of feature j that the
// others do not explain. All datasets give a first estimate, and the target corrects it.
// It reports false if they explain all of it, so that no data tell its effect from theirs.
func (n *nodewise) direction(j int) (matrix.Vector, bool) {
	m := make([]float64, n.pooled.Rows)
	m[j] = 1
	universal := math.Sqrt(2 * math.Log(float64(len(m))))
	identified := sqrtLasso(m, j, n.pooled, pooledShare*universal/math.Sqrt(n.pooledRows)) &&
		sqrtLasso(m, j, n.target, targetShare*universal/math.Sqrt(n.targetRows))
	return matrix.Compress(m), identified
}

// sqrtLasso adds to m the δ, with δ_j = 0, that minimizes the square-root lasso's objective (Belloni et al. 2011)
//
//	√((m+δ)ᵀH(m+δ)) + λ Σ_k √H_kk |δ_k|,
//
// by coordinate descent. It stops when no other feature has a correlation above λ with what is left,
// and reports whether anything is left.
func sqrtLasso(m []float64, j int, h blas64.General, lambda float64) bool {
	const (
		sweeps = 200
		tol    = 1e-3 // of λ: the intervals hold for any direction that is about right
		least  = 1e-6 // a feature with less of its variance left is explained in full
	)
	start, gradient := slices.Clone(m), make([]float64, len(m))
	for k, value := range m {
		if value != 0 {
			blas.Axpy(value, matrix.Row(h, k), gradient)
		}
	}
	for range sweeps {
		rss := blas.Dot(m, gradient)
		if rss <= least*matrix.Row(h, j)[j] {
			return false
		}
		penalty := lambda * math.Sqrt(rss)
		var largest float64
		for k := range m {
			curvature := h.Data[k*h.Stride+k]
			if k == j || curvature == 0 {
				continue
			}
			free, by := m[k]-start[k]-gradient[k]/curvature, penalty/math.Sqrt(curvature)
			next := start[k] + math.Copysign(max(math.Abs(free)-by, 0), free)
			if next != m[k] {
				blas.Axpy(next-m[k], matrix.Row(h, k), gradient)
				largest, m[k] = max(largest, math.Abs(next-m[k])/by), next
			}
		}
		if largest <= tol {
			break
		}
	}
	return true
}
