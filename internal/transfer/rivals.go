package transfer

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
)

// fitRival fits one of the other methods, before any fine-tuning that follows it.
func (t *tuner) fitRival() (result, *cvResult) {
	t.report("tuning", 0.1)
	var c *cvResult
	switch all := t.allSources(); t.Options.Method {
	case core.MethodPool:
		c = t.pool(all)
	case core.MethodTransFusion:
		c = t.transFusion(all)
	case core.MethodAggregate:
		c = t.aggregate()
	case core.MethodDetect:
		c = t.pool(t.detect(1))
	case core.MethodGLMTrans:
		c = t.pool(t.detect(2))
	case core.MethodTransLasso:
		c = t.transLasso()
	default:
		c = t.withoutSources()
	}
	t.report("fitting", 0.6)
	o := c.on(t.whole())
	r := result{setting: *cmp.Or(o.chosen, &c.setting)}
	if len(r.sources) > 0 {
		r.tau = math.Inf(1)
	}
	r.selection = t.newSelection(r.sources, o.fused)
	r.include(o.solution)
	return r, c
}

// pool fits one θ to the target and the sources, at the λ with the least held-out loss.
func (t *tuner) pool(sources []int) *cvResult {
	if len(sources) == 0 {
		return t.withoutSources()
	}
	if t.Options.ValidateAllRows {
		try, done := t.onAllRows(sources)
		defer done()
		return t.tryFused(t.pooledPath(sources, try).setting, nil)
	}
	return t.pooledPath(sources, t.tryFused)
}

// onAllRows deals the rows of the target and of each source into folds, and returns a function
// that tries a setting with each of them held out. A row is scored with its own
// dataset's coefficients. Such a result has no estimator, and compares only with others of these folds.
// done frees the folds.
func (t *tuner) onAllRows(sources []int) (try func(s setting, from *cvResult) *cvResult, done func()) {
	parts := t.Options.Folds
	data := t.fusedProblem(t.Target, setting{sources: sources}).Data
	folds := make([][]problem.Dataset, len(data))
	t.each(len(data), func(k int) { folds[k] = data[k].Folds(parts, parts) })
	done = func() {
		for _, fold := range slices.Concat(folds...) {
			fold.Close()
		}
	}
	return func(s setting, from *cvResult) *cvResult {
		c, scores := &cvResult{setting: s, outcomes: make([]outcome, parts)}, make([]cv.Score, parts*len(data))
		t.each(parts, func(f int) {
			p := t.fusedProblem(t.Target, s)
			for k := range data {
				if f < len(folds[k]) { // a dataset that is too small to split stays whole
					p.Data[k] = folds[k][f]
				}
			}
			c.outcomes[f] = fusedOutcome(t.solve(p, t.rough(s.lambda), from.solutionOf(f)))
			t.each(len(data), func(k int) {
				if f < len(folds[k]) {
					scores[f*len(data)+k] = folds[k][f].HeldOut(c.outcomes[f].solution.Fits[k])
				}
			})
		})
		target := t.Target.NewScore()
		c.Floor, c.Unit = target.Floor, target.Unit
		for _, part := range scores {
			c.Deviance, c.Weight = append(c.Deviance, part.Deviance...), append(c.Weight, part.Weight...)
		}
		return c
	}, done
}

// pooledPath returns the best result of the sources pooled with the target.
func (t *tuner) pooledPath(sources []int, try func(s setting, from *cvResult) *cvResult) *cvResult {
	s := setting{lambdaQ: math.Inf(1), sources: sources, pooled: true}
	at := func(lambda float64, from *cvResult) *cvResult {
		s.lambda = lambda
		return try(s, from)
	}
	if lambda, fixed := t.Options.Lambda.Value(); fixed {
		return at(lambda, nil)
	}
	data := t.fusedProblem(t.Target, s).Data
	largest, sizes := make([]float64, len(data)), make([]float64, len(data)) // their weighted mean bounds the pooled rows' largest λ
	t.each(len(data), func(k int) {
		largest[k], sizes[k] = data[k].LargestLambda(), data[k].Size
	})
	return t.path(stat.Mean(largest, sizes), at)
}

// transFusion (He et al. 2024) averages the fused fit's coefficients, with the parameters tuned for that average.
func (t *tuner) transFusion(sources []int) *cvResult {
	if len(sources) == 0 {
		return t.withoutSources()
	}
	try := func(s setting, from *cvResult) *cvResult {
		return t.record(t.try(s, from, func(v sample, from *problem.Solution) outcome {
			o := t.fusedEstimator(s)(v, from)
			size := v.target.Size
			for _, fit := range o.fused.Fits[1:] {
				share := t.Data[fit.ID].Size / (size + t.Data[fit.ID].Size)
				o.estimate, size = combine(1-share, o.estimate, share, fit), size+t.Data[fit.ID].Size
			}
			o.estimate.Intercept, _ = v.target.Refit(o.estimate.Coef)
			return o
		}))
	}
	return t.improve(t.tryLoose(try(t.initialSetting(sources), nil), try), try)
}

// detect (Tian and Feng 2023) returns the sources that, each pooled with the target, have a held-out loss of at most
// the target's own plus c0·max(its standard deviation over three folds, 0.01).
func (t *tuner) detect(c0 float64) []int {
	const parts, leastSpread = 3, 0.01
	three := &tuner{engine: t.engine, noise: t.noise}
	three.folds, _ = t.Target.CrossValidation(parts, parts, t.Random(problem.DetectStream))
	if len(three.folds) < 2 {
		return t.allSources()
	}
	alone := three.pooledPath(nil, three.tryFused)
	var losses []float64
	for _, f := range three.folds {
		losses = append(losses, cv.Mean(alone.Deviance, cv.Only(alone.Weight, f.Split.Test)).Mean)
	}
	least := leastSpread * (1 + math.Ceil(t.Target.LeastDispersion())) // of the squared error, or of the negative log-likelihood
	bound := alone.Mean() + c0*max(stat.StdDev(losses, nil), least)
	kept := make([]bool, len(t.Data))
	t.each(len(t.Data)-1, func(i int) { kept[i+1] = three.pooledPath([]int{i + 1}, three.tryFused).Mean() <= bound })
	return t.sourcesWhere(func(k int) bool { return kept[k] })
}

// aggregate mixes the fused fit of all sources and the fit of the target alone.
func (t *tuner) aggregate() *cvResult {
	return t.mixOnHalf(0, func(half *tuner) []*cvResult {
		return []*cvResult{half.tune(t.allSources(), nil), half.withoutSources()}
	})
}

// transLasso (Li, Cai and Li 2022) mixes the pooled and fine-tuned fits of nested sets of sources.
func (t *tuner) transLasso() *cvResult {
	const mostSets = 20 // evenly spaced, so that the time is linear in the number of sources
	return t.mixOnHalf(0.5, func(half *tuner) []*cvResult {
		order := half.rankByMarginals()
		sets := min(len(order), mostSets)
		results := make([]*cvResult, sets+1)
		t.each(len(results), func(i int) {
			if i == 0 {
				results[i] = half.withoutSources()
			} else {
				results[i] = half.fineTune(half.pool(slices.Sorted(slices.Values(order[:i*len(order)/sets]))))
			}
		})
		return results
	})
}

// rankByMarginals orders the sources by Trans-Lasso's index: the sum of the n^¾ largest squared
// differences between their marginal statistics Xᵀy/n and the target's, for the least n.
func (t *tuner) rankByMarginals() []int {
	fewest := float64(slices.MinFunc(t.Data, func(a, b problem.Dataset) int { return a.UsedRows - b.UsedRows }).UsedRows)
	target, index := t.Target.Marginals(), make([]float64, len(t.Data))
	order := t.allSources()
	t.each(len(order), func(i int) {
		squares := t.Data[order[i]].Marginals()
		if t.err() != nil {
			return
		}
		floats.Sub(squares, target)
		floats.Mul(squares, squares)
		slices.Sort(squares)
		index[order[i]] = floats.Sum(squares[max(0, len(squares)-int(math.Pow(fewest, 0.75))):])
	})
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(index[a], index[b]) })
	return order
}
