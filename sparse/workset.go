package sparse

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
)

const (
	// fewestRecruits is how many features may always enter at once. Beyond that the
	// working set at most doubles, which keeps it near the size of the solution.
	fewestRecruits = 100

	// nearMiss is the pressure from which a feature is taken along in case it enters.
	// Carrying a few idle features costs less than another pass over all of them.
	nearMiss = 0.9
)

// use makes features the working set, with the given coefficients, which lie within it.
func (w *work) use(features []int32, fits []problem.Fit) {
	size := len(features) * w.m
	w.features, w.theta, w.terms = features, zeroed(w.theta, size), zeroed(w.terms, size)
	w.saved, w.next, w.delta = zeroed(w.saved, size), zeroed(w.next, size), zeroed(w.delta, len(features))
	w.spread(w.theta, fits)
	earlier := w.saved
	if w.Relief != nil {
		w.spread(earlier, w.Relief.Earlier.Fits)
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
			if w.Relief != nil {
				t.a *= problem.Relieve(earlier[i*w.m+k], w.Relief.Coef)
				contrast *= problem.Relieve(earlier[i*w.m+k]-earlier[i*w.m], w.Relief.Contrast)
			}
			t.q = contrastPenalty(w.LambdaQ[k], contrast)
		}
	}
	w.readCurvatures()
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

func (w *work) readCurvatures() {
	for k, loss := range w.losses {
		unit := 1 / w.Scale(k)
		for i := range w.features {
			t := &w.terms[i*w.m+k]
			t.h, t.invH = loss.curvature(i)+t.ridge, 0
			if t.gauge = 0; t.h > 0 {
				t.invH, t.gauge = 1/t.h, loss.gauge(i, t.h)*unit
			}
		}
	}
}

// checksAreFree reports whether every dataset knows its whole gradient without reading its rows.
func (w *work) checksAreFree() bool {
	return !slices.ContainsFunc(w.Data, func(d *problem.Data) bool { return !usesGram(d) })
}

// candidate is a feature outside the working set. It violates optimality if its pressure is above 1.
type candidate struct {
	feature  int32
	pressure float64
}

// recruit checks every feature outside the working set, and adds the worst violators.
// It reports whether it added any, and whether no violator is left outside.
func (w *work) recruit() (added, complete bool) {
	if len(w.features) == len(w.factor) {
		return false, true
	}
	candidates := w.candidates()
	complete = true
	if room := max(fewestRecruits, len(w.features)); len(candidates) > room {
		slices.SortFunc(candidates, func(a, b candidate) int {
			return cmp.Or(cmp.Compare(b.pressure, a.pressure), int(a.feature-b.feature))
		})
		candidates, complete = candidates[:room], candidates[room].pressure <= 1
	}
	w.near = make([]int32, len(candidates))
	for at, c := range candidates {
		w.near[at], added = c.feature, added || c.pressure > 1
	}
	if slices.Sort(w.near); added {
		w.use(union(w.features, w.near), w.fits())
	}
	return added, complete
}

// candidates returns the features outside the working set that violate optimality or
// nearly do. A block of zeros is optimal if no source pulls harder than a_k + q_k, and
// the derivative in t_0 is not downhill on either side (see solveBlock). Pressure is 1
// where the first of these conditions begins to fail.
func (w *work) candidates() []candidate {
	pulls, a, q := make([][]float64, w.m), make([]float64, w.m), make([]float64, w.m)
	var hold float64 // how hard the penalties hold t_0 at 0 when no dataset pulls
	for k, d := range w.Data {
		scratch := w.gradients.Get().(*[]float64)
		defer w.gradients.Put(scratch)
		if pulls[k] = w.losses[k].pulls(*scratch); w.centre != nil {
			pulls[k] = floats.AddScaledTo(*scratch, pulls[k], w.rho, w.centre)
		}
		if a[k], q[k] = d.Size*w.Lambda*w.lasso, d.Size*w.LambdaQ[k]; k == 0 {
			q[k] = math.Inf(1)
		}
		hold += min(a[k], q[k])
	}
	calm := nearMiss * hold
	for k := range a {
		calm = min(calm, nearMiss*(a[k]+q[k]))
	}
	var found []candidate
	working := w.features
	for j, factor := range w.factor {
		if len(working) > 0 && int(working[0]) == j {
			working = working[1:]
			continue
		}
		// Most features are far from entering, as their pulls' total shows.
		var total float64
		for _, all := range pulls {
			total += math.Abs(all[j])
		}
		if total <= calm*factor {
			continue
		}
		var up, down, pressure float64
		for k, all := range pulls {
			c := all[j] / factor
			up, down = up+clip(c-a[k], -q[k], q[k]), down+clip(-c-a[k], -q[k], q[k])
			if math.Abs(c) > nearMiss*(a[k]+q[k]) {
				pressure = max(pressure, math.Abs(c)/(a[k]+q[k]))
			}
		}
		if excess := max(up, down); excess > (nearMiss-1)*hold {
			pressure = max(pressure, 1+excess/hold)
		}
		if pressure > 0 {
			found = append(found, candidate{int32(j), pressure})
		}
	}
	return found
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
