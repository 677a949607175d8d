package transfer

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// unexplained returns the share of the response's variation, as a standard deviation, that is left by
// a result, or by the target alone if that is less.
func (t *tuner) unexplained(c *cvResult) float64 {
	if null := t.null.Mean(); null > 0 {
		return min(1, coarse(math.Sqrt(min(c.Mean(), t.alone.Mean())/null)))
	}
	return 1
}

// pooledNoise returns the λ that the noise which c leaves would need in the given datasets pooled.
// Their gradients add up as independent sums do.
func (t *tuner) pooledNoise(c *cvResult, datasets ...int) float64 {
	var root, size float64
	for _, k := range datasets {
		root, size = math.Hypot(root, t.Data[k].Size*t.noise[k]), size+t.Data[k].Size
	}
	return t.unexplained(c) * root / size
}

// leastLambda returns where a path ends. Binomial and poisson responses have a noise that no fit explains,
// so a λ far below its level could only follow a few separable rows, to where ADMM may not converge.
func (t *tuner) leastLambda() float64 {
	const share = 0.01 // of that level, were all datasets pooled
	target := t.Target
	if target.LeastDispersion() == 0 {
		return 0
	}
	var size float64
	for _, d := range t.Data {
		size += d.Size
	}
	return share * t.noise[0] * math.Sqrt(floats.Sum(target.Weight)/target.Spread*target.Size/size)
}

// typicalNoise returns the λ that the noise which c leaves would need in one of the sources, on average.
func (t *tuner) typicalNoise(c *cvResult, sources []int) float64 {
	return t.pooledNoise(c, sources...) * math.Sqrt(float64(len(sources)))
}

// initialSetting returns where a search for the given sources starts: λ = tuning.LambdaShare·pooledNoise and
// λq = tuning.LambdaQShare·typicalNoise, unless fixed.
func (t *tuner) initialSetting(sources []int) setting {
	s := t.givenSetting().with(sources)
	if !isFixed(t.Options.Lambda) {
		s.lambda = tuning.LambdaShare * t.pooledNoise(t.alone, append([]int{0}, sources...)...)
	}
	if t.tunesLambdaQ(sources) {
		s.lambdaQ = tuning.LambdaQShare * t.typicalNoise(t.alone, sources)
	}
	return s
}

// rough is the stopping rule for fits that are only compared. The tolerance is a small share of λ, in the
// units of Solution.Optimality, in which the noise level of n rows is about 3/√n.
func (t *tuner) rough(lambda float64) stopRule {
	const (
		share             = 0.05
		loosest, tightest = 2e-3, 1e-7

		// cheap is the number of entries below which the tolerance tightens in proportion, as
		// precision then costs little. It makes close choices less apt to depend on the solver.
		cheap = 5e5

		// Large data gets iterations for about this many entries, but never fewer than fewest.
		// Predictions settle long before the coefficients of a nearly saturated fit do.
		budget, fewest = 4e8, 30
	)
	tol := share * lambda / t.noise[0] * 3 / math.Sqrt(t.Target.EffectiveRows())
	if !(tol < loosest) {
		tol = loosest
	}
	entries, stored := 0.0, 1.0
	for _, d := range t.Data {
		entries, stored = entries+float64(d.Rows)*float64(len(t.Factor)), stored+float64(d.Stored*d.Predictors())
	}
	return stopRule{max(tol*min(1, entries/cheap), tightest), min(t.Options.MaxIter, max(int(budget/stored), fewest)), true}
}

// curvature returns about the target's second derivative in a standardized coefficient, per
// unit of n_0: what turns a λ into the size of the coefficient that it cancels.
func (t *tuner) curvature(fit problem.Fit) float64 {
	d := t.Target
	_, curvature := d.Residuals(d.Predict(fit))
	varying := floats.Count(func(square float64) bool { return square > 0 }, t.Squares)
	square := cmp.Or(floats.Sum(t.Squares), 1) / float64(max(varying, 1)) // a mean that rotating matrices leaves alone
	return coarse(floats.Sum(curvature)/float64(d.Predictors())/d.Information) * problem.RoundTo(d.Information/d.Size*square, 9)
}

// coarse rounds a ratio to a power of ⁴√2. A parameter that depends on a roughly solved fit
// goes through it, so that the parameter is the same on every backend.
func coarse(ratio float64) float64 { return math.Exp2(math.Round(4*math.Log2(ratio)) / 4) }
