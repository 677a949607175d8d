package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Scales are what standardizing finds over all datasets.
type Scales struct {
	// Factor is what each feature has been multiplied by. Like Squares, it is repeated for each predictor.
	Factor []float64

	// Columns is the number of X's.
	Columns int

	// Variance is the geometric mean of the features' pooled variances after that. Peak is the
	// largest of them, or of their mean squares if no intercept takes up the means.
	Variance, Peak float64

	// Squares has each feature's variance, or mean square, in that sense.
	Squares []float64

	// ResponseScale is the pooled within-dataset standard deviation of a gaussian
	// response. It is 1 for the other families, and for a constant response.
	ResponseScale float64
}

// measureScales sets the scales from the datasets that take part.
func (s *Study) measureScales(profiles []Profile) {
	variance, squares := pooledMoments(profiles, !s.Options.NoIntercept)
	s.measureSpreads(profiles, variance)
	s.Factor = slices.Repeat([]float64{1}, len(variance))
	if !s.Options.NoStandardize {
		s.Factor = s.Norm.Factors(variance)
	}
	var logs, count float64
	s.Squares = make([]float64, len(squares))
	for j, f := range s.Factor {
		s.Squares[j] = squares[j] * f * f
		if variance[j] > 0 {
			logs, count = logs+math.Log(variance[j]*f*f), count+1
		}
	}
	s.Variance, s.Peak = math.Exp(logs/max(count, 1)), cmp.Or(floats.Max(s.Squares), 1)
	s.Columns, s.Factor, s.Squares = len(variance), slices.Repeat(s.Factor, s.Target.Predictors()), slices.Repeat(s.Squares, s.Target.Predictors())

	var spread, weight float64
	for _, p := range profiles {
		spread, weight = spread+p.Spread, weight+p.Weight
	}
	s.ResponseScale = cmp.Or(math.Ceil(s.Target.LeastDispersion()), math.Sqrt(spread/weight), 1)
}

// pooledMoments returns each feature's pooled variance within the datasets that measured it, and its mean square about
// what the intercepts take up. Without intercepts a constant feature still has an effect, and
// its mean square stands in for its variance.
func pooledMoments(profiles []Profile, intercept bool) (variance, squares []float64) {
	variance = make([]float64, len(profiles[0].Variance))
	var total float64
	data := make([]Dataset, len(profiles))
	for k, p := range profiles {
		total, data[k].Outline = total+p.Size, &p.Outline
	}
	for _, p := range profiles {
		floats.AddScaled(variance, p.Size/total, p.converted(p.converted(p.Variance)))
	}
	coverage := Coverage(data)
	if coverage != nil {
		floats.Div(variance, coverage)
	}
	if intercept {
		return variance, variance
	}
	squares = slices.Clone(variance)
	for _, p := range profiles {
		mean := p.converted(p.Mean)
		share := mean
		if coverage != nil {
			share = floats.DivTo(make([]float64, len(mean)), mean, coverage)
		}
		blas.AxpyMul(p.Size/total, share, mean, squares)
	}
	for j, v := range variance {
		variance[j] = cmp.Or(v, squares[j])
	}
	return variance, squares
}

// converted returns values that scale with the features, in the target's units.
func (o *Outline) converted(values []float64) []float64 {
	if o.Conversion == nil {
		return values
	}
	return floats.MulTo(make([]float64, len(values)), values, o.Conversion)
}

// PenaltyFactors returns the options', repeated for each predictor, or nil if there are none.
func (s *Study) PenaltyFactors() []float64 {
	if s.Options.PenaltyFactors == nil {
		return nil
	}
	return slices.Repeat(s.Options.PenaltyFactors, len(s.Factor)/s.Columns)
}

// Unscale returns a fit's coefficients and intercept in the data's own units.
func (s *Study) Unscale(fit Fit) (coef matrix.Vector, intercept Intercept) {
	d := s.Data[fit.ID]
	coef, intercept = matrix.Vector{Index: fit.Coef.Index, Value: make([]float64, len(fit.Coef.Value))}, make(Intercept, d.Predictors())
	factor := d.converted(s.Factor[:s.Columns])
	copy(intercept, fit.Intercept)
	for at, value := range fit.Coef.Value {
		c, j := coef.Position(at)/s.Columns, coef.Position(at)%s.Columns
		coef.Value[at] = value * factor[j]
		intercept[c] -= coef.Value[at] * d.Origin.At(j)
	}
	return coef, intercept
}

// measureSpreads sets StdDev and Varies, by which a model's coefficients are compared with each other.
func (s *Study) measureSpreads(profiles []Profile, pooled []float64) {
	s.StdDev, s.Varies = make([]float64, len(pooled)), make([][]bool, len(profiles))
	for j, variance := range profiles[0].Variance {
		s.StdDev[j] = math.Sqrt(cmp.Or(variance, pooled[j]))
	}
	for id, p := range profiles {
		s.Varies[id] = make([]bool, len(pooled))
		for j, variance := range p.converted(p.Variance) {
			s.Varies[id][j] = variance > 0
		}
	}
}
