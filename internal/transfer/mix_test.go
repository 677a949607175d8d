package transfer

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
)

func TestBestMixBeatsAGridOnTheSimplex(t *testing.T) {
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		const n, steps = 30, 40
		rng := testkit.Rand(1)
		d := datafit.Rows{Y: testkit.Design{Family: family, Rows: []int{n}}.Draw().Data[0].Y, Weight: testkit.Uniform(rng, n, 0.5, 2)}
		rows := rng.Perm(n)[:20]
		for _, linear := range []float64{0, 0.5} {
			for _, worse := range []float64{0, 3} { // which drives the last candidate to the boundary
				etas := [][]float64{testkit.Uniform(rng, n, -2, 2), testkit.Uniform(rng, n, -2, 2), testkit.Uniform(rng, n, worse-2, worse+2)}
				objective := func(w ...float64) (sum float64) {
					for _, i := range rows {
						var mixed float64
						for l, eta := range etas {
							mixed += w[l] * eta[i]
							sum += linear * w[l] * d.Weight[i] * family.Loss(d.Y[i], eta[i])
						}
						sum += (1 - linear) * d.Weight[i] * family.Loss(d.Y[i], mixed)
					}
					return sum
				}
				weights := mixWeights(datafit.New(family, d).Reweighted(cv.Only(d.Weight, rows)), etas, linear)
				assert.InDelta(t, 1, floats.Sum(weights), 1e-12)
				assert.GreaterOrEqual(t, floats.Min(weights), 0.0)
				var grid []float64
				for a := 0.0; a <= steps; a++ {
					for b := 0.0; a+b <= steps; b++ {
						grid = append(grid, objective(a/steps, b/steps, (steps-a-b)/steps))
					}
				}
				assert.LessOrEqual(t, objective(weights...), floats.Min(grid)+1e-10)
			}
		}
	})
}
