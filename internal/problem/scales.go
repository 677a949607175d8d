package problem

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/problem/matrix"
)

// Scales are what standardizing finds over all datasets.
type Scales struct {
	// Factor is what each feature has been multiplied by.
	Factor []float64

	// Variance is the geometric mean of the features' pooled variances after that. Peak is the
	// largest of them, or of their mean squares if no intercept takes up the means.
	Variance, Peak float64

	// Squares has each feature's variance, or mean square, in that sense.
	Squares []float64

	// ResponseScale is the pooled within-dataset standard deviation of a gaussian
	// response. It is 1 for the other families, and for a constant response.
	ResponseScale float64
}

// pooledMoments returns each feature's pooled within-dataset variance, and its mean square about
// what the intercepts take up. Without intercepts a constant feature still has an effect, and
// its mean square stands in for its variance.
func pooledMoments(stages []*staged, intercept bool) (variance, squares []float64) {
	variance = make([]float64, len(stages[0].Variance))
	var total float64
	for _, st := range stages {
		total += st.data.Size
	}
	for _, st := range stages {
		floats.AddScaled(variance, st.data.Size/total, st.data.converted(st.data.converted(st.Variance)))
	}
	if intercept {
		return variance, variance
	}
	squares = slices.Clone(variance)
	for _, st := range stages {
		mean := st.data.converted(st.Mean)
		blas.AxpyMul(st.data.Size/total, mean, mean, squares)
	}
	for j, v := range variance {
		variance[j] = cmp.Or(v, squares[j])
	}
	return variance, squares
}

// measure sets Variance and Peak. It passes over constant features, and gives 1 if there are no others.
func (s *Study) measure(variance, squares []float64) {
	var logs, count float64
	s.Squares = make([]float64, len(squares))
	for j, f := range s.Factor {
		if s.Squares[j] = squares[j] * f * f; variance[j] > 0 {
			logs, count = logs+math.Log(variance[j]*f*f), count+1
		}
	}
	s.Variance, s.Peak = math.Exp(logs/max(count, 1)), cmp.Or(floats.Max(s.Squares), 1)
}

func responseScale(stages []*staged, family glm.Family) float64 {
	var spread, weight float64
	for _, st := range stages {
		spread, weight = spread+st.data.Spread, weight+st.Weight
	}
	if family != glm.Gaussian || spread == 0 {
		return 1
	}
	return math.Sqrt(spread / weight)
}

// Unscale returns a fit's coefficients and intercept in the data's own units.
func (s *Study) Unscale(fit Fit) (coef matrix.Vector, intercept float64) {
	coef = matrix.Vector{Index: fit.Coef.Index, Value: make([]float64, len(fit.Coef.Value))}
	origin, factor := s.Data[fit.ID].X.Origin(), s.Data[fit.ID].converted(s.Factor)
	intercept = fit.Intercept
	for at, value := range fit.Coef.Value {
		j := coef.Position(at)
		coef.Value[at] = value * factor[j]
		intercept -= coef.Value[at] * origin.At(j)
	}
	return coef, intercept
}
