package lasso

import (
	"math"
	"slices"
)

// A feature outside the working set violates optimality if its pressure is above 1.
const (
	// company is the pressure from which a feature enters along with the violators, since
	// their entry may well push it in.
	company = 0.97

	// nearMiss is the pressure from which a feature is watched: checked on its own, which
	// costs much less than a pass over all features.
	nearMiss = 0.8

	// fewestRecruits is how many features may always enter at once. Beyond that the working
	// set at most doubles, which keeps it near the size of the solution.
	fewestRecruits = 100

	// fewestWatched is the like bound on the watched features.
	fewestWatched = 500
)

// candidates are features outside the working set, in rising order, with their pressures.
type candidates struct {
	features  []int32
	pressures []float64
	violation float64 // the largest among them, in the units of Solution.Optimality
}

// check returns the violation of optimality over the working and the watched features, and if they pass,
// over all. If some outside the working set exceed the tolerance it adds the worst, and reports that.
func (w *work) check(goal float64) (violation float64, added bool) {
	const few = 3 // a pass over all features streams, and runs on all threads
	if w.bounds != nil {
		if some := union(w.features, w.suspects()); len(some) > 0 && few*len(some) < len(w.factor) {
			return w.checkOnly(some)
		}
	}
	if some := union(w.features, w.watched); w.readsRows && len(some) > 0 && few*len(some) < len(w.factor) {
		if violation, added = w.checkOnly(some); violation > goal || added && !math.IsInf(goal, 1) {
			return violation, added
		}
	}
	return w.checkOnly(nil)
}

// checkOnly is check for the given features, which include the working set, or for all if that is nil.
//
// For a working feature, the violation is the change that solving its block would make to a dataset's
// linear predictor, relative to Problem.Scales. This is the KKT residual in proximal form: it is 0
// exactly where the optimality conditions hold.
func (w *work) checkOnly(only []int32) (violation float64, added bool) {
	pulls, release := w.pulls(only)
	defer release()
	for i, j := range w.features {
		if w.stale {
			w.readCurvatures(i)
		}
		for k := range pulls {
			if w.pull[k] = pulls[k][j]; w.terms[i*w.m+k].h == w.terms[i*w.m+k].ridge {
				w.pull[k] = 0 // whatever round-off says of a feature that does not vary
			}
		}
		violation = max(violation, w.propose(i))
	}
	w.stale = false
	for k, loss := range w.curved {
		violation = max(violation, loss.interceptViolation()/w.scale[k])
	}
	found := w.candidates(pulls, only)
	if only == nil {
		w.watched = found.strongest(nearMiss, max(fewestWatched, 2*len(w.features)))
		if w.mark != nil && w.readsRows {
			*w.mark = landmark{w.losses[0].(*rowLoss).scaledResidual(), slices.Clone(pulls[0])}
		}
	}
	return max(violation, found.violation), w.admit(found)
}

// anticipate adds the features that violate optimality at the start. Where rows must be read,
// and an earlier solve has left some to watch, it looks only at those.
func (w *work) anticipate() {
	var only []int32
	if w.readsRows {
		only = w.watched
	}
	pulls, release := w.pulls(only)
	defer release()
	w.admit(w.candidates(pulls, only))
}

func (w *work) admit(found candidates) bool {
	if found.violation <= w.Tol {
		return false
	}
	w.use(union(w.features, found.strongest(company, max(fewestRecruits, len(w.features)))), w.fits())
	return true
}

// pulls returns each dataset's pull on the given features, or on all if that is nil, indexed by feature.
func (w *work) pulls(only []int32) (pulls [][]float64, release func()) {
	pulls, scratch := make([][]float64, w.m), make([]*[]float64, w.m)
	for k, loss := range w.losses {
		scratch[k] = w.gradients.Get().(*[]float64)
		pulls[k] = loss.pulls(*scratch[k], only)
	}
	return pulls, func() {
		for _, s := range scratch {
			w.gradients.Put(s)
		}
	}
}

// candidates returns those of the given features, or of all if that is nil, that are outside the
// working set and have a pressure of nearMiss or more.
//
// A block of zeros is optimal if no source pulls harder than a_k + q_k, and the derivative in t_0 is
// not downhill on either side (see solveBlock). Pressure is 1 where the first of these begins to fail.
func (w *work) candidates(pulls [][]float64, only []int32) (found candidates) {
	a, q := make([]float64, w.m), make([]float64, w.m)
	var hold float64 // how hard the penalties hold t_0 at 0 when no dataset pulls
	calm := math.Inf(1)
	for k, d := range w.Data {
		if a[k], q[k] = d.Size*w.Lambda*w.lasso, d.Size*w.LambdaQ[k]; k == 0 {
			q[k] = math.Inf(1)
		}
		hold, calm = hold+min(a[k], q[k]), min(calm, a[k]+q[k])
	}
	calm = nearMiss * min(calm, hold)
	count, working := len(w.factor), w.features
	if only != nil {
		count = len(only)
	}
	for j := range count {
		if only != nil {
			j = int(only[j])
		}
		var lean, total float64
		if w.centre != nil {
			lean = w.rho * w.centre[j]
		}
		for _, all := range pulls {
			total += math.Abs(all[j] + lean)
		}
		factor := w.factor[j]
		if total <= calm*factor { // as for most features
			continue
		}
		for len(working) > 0 && int(working[0]) < j {
			working = working[1:]
		}
		if len(working) > 0 && int(working[0]) == j {
			continue
		}
		var up, down, pressure float64
		for k, all := range pulls {
			c := (all[j] + lean) / factor
			up, down = up+clip(c-a[k], -q[k], q[k]), down+clip(-c-a[k], -q[k], q[k])
			if math.Abs(c) > nearMiss*(a[k]+q[k]) {
				pressure = max(pressure, math.Abs(c)/(a[k]+q[k]))
				found.violation = max(found.violation, w.outsideViolation(k, j, math.Abs(c)-a[k]-q[k]))
			}
		}
		if excess := max(up, down); excess > (nearMiss-1)*hold {
			pressure = max(pressure, 1+excess/hold)
			found.violation = max(found.violation, w.outsideViolation(0, j, excess))
		}
		if pressure > 0 {
			found.features, found.pressures = append(found.features, int32(j)), append(found.pressures, pressure)
		}
	}
	return found
}

// outsideViolation measures an excess of pull over penalty without reading feature j, by the
// curvature that its pooled variance would give dataset k.
func (w *work) outsideViolation(k, j int, excess float64) float64 {
	if excess <= 0 {
		return 0
	}
	return excess * w.factor[j] / math.Sqrt(w.Data[k].Information*w.squares[j]+w.rho) / w.scale[k]
}

// strongest returns the candidates with at least the given pressure, but only about the first count of them.
func (c candidates) strongest(least float64, count int) []int32 {
	if len(c.features) > count {
		// A sample of the pressures places the cut well enough, and sorts much faster than all of them.
		const sampled = 16 // above the cut
		stride := max(1, count/sampled)
		var sample []float64
		for at := 0; at < len(c.pressures); at += stride {
			sample = append(sample, c.pressures[at])
		}
		slices.Sort(sample)
		least = max(least, sample[max(0, len(sample)-count/stride)])
	}
	features := []int32{}
	for at, pressure := range c.pressures {
		if pressure >= least {
			features = append(features, c.features[at])
		}
	}
	return features
}
