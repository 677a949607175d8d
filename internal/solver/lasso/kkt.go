package lasso

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// The KKT ratio of a feature outside the working set is |gradient|/penalty for one dataset; work.candidates
// gives it for several. The feature violates optimality if its ratio is above 1.
const (
	// admitRatio is the KKT ratio from which a feature enters along with the violators, since
	// their entry may well push it in.
	admitRatio = 0.97

	// watchRatio is the KKT ratio from which a feature is watched: checked on its own, which
	// costs much less than a pass over all features. That is worth 2× on a wide dense path.
	watchRatio = 0.8

	// minAdmitted is how many features may always enter at once. Beyond that the working
	// set at most doubles, which keeps it near the size of the solution.
	minAdmitted = 100

	// minWatched is the same bound for the watched features.
	minWatched = 500
)

// candidates are features outside the working set, in rising order, with their KKT ratios.
type candidates struct {
	features  []int32
	ratios    []float64
	violation float64 // the largest among them, in the units of Solution.Optimality
}

// check returns the violation of optimality over the working and the watched features, and if they pass,
// over all. If some outside the working set exceed the tolerance it adds the worst, and reports that.
func (w *work) check(goal float64) (violation float64, added bool) {
	if w.refs != nil {
		if some := union(w.features, w.screenedSet()); len(some) > 0 && w.areFew(some) {
			return w.checkOnly(some)
		}
	}
	if some := union(w.features, w.watched); w.readsRows && len(some) > 0 && w.areFew(some) {
		violation, added = w.checkOnly(some)
		if violation > goal || added && !math.IsInf(goal, 1) {
			return violation, added
		}
	}
	return w.checkOnly(nil)
}

// areFew reports whether some features' gradients cost much less than a pass over all, which streams and runs on all threads.
func (w *work) areFew(features []int32) bool {
	const share = 3
	stored := 0
	for _, d := range w.Data {
		stored += d.Stored
	}
	return share*len(features) < len(w.factor) && matrix.AreFew(len(features)*w.m, stored+w.m*len(w.factor))
}

// checkOnly is check for the given features, which include the working set, or for all if that is nil.
//
// For a working feature, the violation is the change that solving its block would make to a dataset's
// linear predictor, relative to Problem.Scales. This is the KKT residual in proximal form: it is 0
// exactly where the optimality conditions hold.
func (w *work) checkOnly(only []int32) (violation float64, added bool) {
	negGrads, release := w.negGrads(only)
	defer release()
	for i, j := range w.features {
		if w.stale {
			w.readCurvatures(i)
		}
		for k := range negGrads {
			w.negGrad[k] = negGrads[k][j]
			if w.terms[i*w.m+k].h == w.terms[i*w.m+k].ridge {
				w.negGrad[k] = 0 // whatever round-off says of a feature that does not vary
			}
		}
		violation = max(violation, w.propose(i))
	}
	w.stale = false
	for k := 0; k < w.m && !w.squared; k++ {
		violation = max(violation, w.losses[k].interceptViolation()/w.scale[k])
	}
	found := w.candidates(negGrads, only)
	if only == nil {
		w.watched = found.top(watchRatio, max(minWatched, 2*len(w.features)))
		if rows, ok := w.losses[0].(*rowLoss); ok && w.newRef != nil {
			*w.newRef = screeningRef{rows.scaledResidual(), slices.Clone(negGrads[0])}
		}
	}
	return max(violation, found.violation), w.admit(found)
}

// admitInitial adds the features that violate optimality at the start. Where rows must be read,
// and an earlier solve has left some to watch, it looks only at those.
func (w *work) admitInitial() {
	var only []int32
	if w.readsRows && w.areFew(w.watched) {
		only = w.watched
	}
	negGrads, release := w.negGrads(only)
	defer release()
	w.admit(w.candidates(negGrads, only))
}

func (w *work) admit(found candidates) bool {
	if found.violation <= w.Tol {
		return false
	}
	w.use(union(w.features, found.top(admitRatio, max(minAdmitted, len(w.features)))), w.fits())
	return true
}

// negGrads returns each dataset's negative gradient on the given features, or on all if that is nil, indexed by feature.
func (w *work) negGrads(only []int32) (negGrads [][]float64, release func()) {
	negGrads, scratch := make([][]float64, w.m), make([]*[]float64, w.m)
	w.eachLoss(func(k int) {
		scratch[k] = w.gradients.Get().(*[]float64)
		negGrads[k] = w.losses[k].negGrads(*scratch[k], only)
	})
	return negGrads, func() {
		for _, s := range scratch {
			w.gradients.Put(s)
		}
	}
}

// candidates returns those of the given features, or of all if that is nil, that are outside the
// working set and have a KKT ratio above watchRatio.
//
// With c_k the negative gradients, a block of zeros is optimal if |c_k| ≤ a_k + q_k for each source, and
// excess = max_± Σ_k clip(±c_k − a_k, −q_k, q_k) ≤ 0, where q_0 = ∞ (see solveBlock). The KKT ratio is
// the largest of |c_k|/(a_k + q_k) and 1 + excess/Σ_k min(a_k, q_k).
func (w *work) candidates(negGrads [][]float64, only []int32) (found candidates) {
	a, q := make([]float64, w.m), make([]float64, w.m)
	var threshold float64 // Σ_k min(a_k, q_k)
	for k, d := range w.Data {
		a[k], q[k] = d.Size*w.Lambda*w.lasso, d.Size*w.LambdaQ[k]
		if k == 0 {
			q[k] = math.Inf(1)
		}
		threshold += min(a[k], q[k])
	}
	uneven := w.surcharge != nil || w.Data[0].Absent != nil // a_k then depends on the feature
	count, working := len(w.factor), w.features
	if only != nil {
		count = len(only)
	}
	for j := range count {
		if only != nil {
			j = int(only[j])
		}
		var proxTerm float64
		if w.centre != nil {
			proxTerm = w.rho * w.centre[j]
		}
		factor := w.factor[j]
		if uneven {
			threshold = 0
			for k := range a {
				a[k] = w.size(k, j) * w.Lambda * w.lasso
				threshold += min(a[k], q[k])
			}
		} else if w.m == 1 && math.Abs(negGrads[0][j]+proxTerm) <= watchRatio*threshold*factor { // as for most features
			continue
		}
		for len(working) > 0 && int(working[0]) < j {
			working = working[1:]
		}
		if len(working) > 0 && int(working[0]) == j {
			continue
		}
		var up, down, ratio float64
		for k, all := range negGrads {
			c := (all[j] + proxTerm) / factor
			up, down = up+clip(c-a[k], -q[k], q[k]), down+clip(-c-a[k], -q[k], q[k])
			if math.Abs(c) > watchRatio*(a[k]+q[k]) {
				ratio = max(ratio, math.Abs(c)/(a[k]+q[k]))
				found.violation = max(found.violation, w.outsideViolation(k, j, math.Abs(c)-a[k]-q[k]))
			}
		}
		if excess := max(up, down); excess > (watchRatio-1)*threshold {
			ratio = max(ratio, 1+excess/threshold)
			found.violation = max(found.violation, w.outsideViolation(0, j, excess))
		}
		if ratio > 0 {
			found.features, found.ratios = append(found.features, int32(j)), append(found.ratios, ratio)
		}
	}
	return found
}

// outsideViolation measures an excess of negative gradient over penalty without reading feature j, by the
// curvature that its pooled variance would give dataset k.
func (w *work) outsideViolation(k, j int, excess float64) float64 {
	if excess <= 0 {
		return 0
	}
	return excess * w.factor[j] / math.Sqrt(w.Data[k].Information*w.study.Squares[j]+w.rho) / w.scale[k]
}

// top returns the candidates with a KKT ratio of least or more, but only the largest count of them and their ties.
func (c candidates) top(least float64, count int) []int32 {
	if len(c.features) > count {
		least = max(least, slices.Sorted(slices.Values(c.ratios))[len(c.ratios)-count])
	}
	features := []int32{}
	for at, ratio := range c.ratios {
		if ratio >= least {
			features = append(features, c.features[at])
		}
	}
	return features
}

// screeningRef is a screening reference: the rows' residuals r_i/√w_i at a solution of a study's only dataset,
// and the negative gradient Xᵀr for all features.
type screeningRef struct{ residual, negGrads []float64 }

// scaledResidual returns the current residuals as a screeningRef has them.
func (r *rowLoss) scaledResidual() []float64 {
	residual := floats.AddScaledTo(make([]float64, len(r.residual)), r.residual, -r.shift(r.sum), r.weight)
	for i, w := range r.data.Weight {
		if w > 0 {
			residual[i] /= math.Sqrt(w)
		}
	}
	return residual
}

// screenedSet returns the features that may violate optimality, without reading X, which is worth 1.6× to 2.2× on a wide dense path.
// The negative gradient g is linear in the residuals, so if those are α·a + β·b + e for the two references a and b, then by Cauchy–Schwarz
//
//	|g_j| ≤ |α·a.g_j + β·b.g_j| + ‖x_j‖‖e‖.
func (w *work) screenedSet() []int32 {
	d, a, b := w.Data[0].Local(), w.refs[0], w.refs[1]
	e := w.losses[0].(*rowLoss).scaledResidual()
	aa, ab, bb := blas.Dot(a.residual, a.residual), blas.Dot(a.residual, b.residual), blas.Dot(b.residual, b.residual)
	ae, be := blas.Dot(a.residual, e), blas.Dot(b.residual, e)
	var alpha, beta float64
	if determinant := aa*bb - ab*ab; determinant > 1e-10*aa*bb {
		alpha, beta = (ae*bb-be*ab)/determinant, (be*aa-ae*ab)/determinant
	} else if aa > 0 {
		alpha = ae / aa
	}
	blas.Axpy(-alpha, a.residual, e)
	blas.Axpy(-beta, b.residual, e)
	slack, penalty := blas.Dot(e, e)*floats.Sum(d.Weight), d.Size*w.Lambda*w.lasso
	found := []int32{}
	for j, factor := range w.factor {
		if room := penalty*factor - math.Abs(alpha*a.negGrads[j]+beta*b.negGrads[j]); room < 0 || room*room < slack*w.study.Squares[j] {
			found = append(found, int32(j))
		}
	}
	return found
}
