package sparse_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

// Each feature is a smooth mixture of a few peaks, as a wavelength of a spectrum is.
func TestSpectraConvergeInFewSweeps(t *testing.T) {
	const features, peaks = 150, 6
	testkit.EachFamily(t, func(t *testing.T, family glm.Family) {
		s := testkit.Design{Family: family, Features: features, Density: 1}.Draw()
		for k, d := range s.Data {
			for i := range d.Y {
				row := s.X(k).RawRowView(i)
				heights := [peaks]float64(row)
				for j := range row {
					row[j] *= 0.003
					for peak, height := range heights {
						row[j] += height * math.Exp(-math.Pow(float64(j*peaks)/features-float64(peak), 2))
					}
				}
			}
		}
		s.Options.MaxIter = 300
		s = s.Fixed(1e-3, 1e-3, math.Inf(1))
		m := fit.Must(t, s)
		assert.True(t, m.Converged)
		testkit.AssertOptimal(t, s, m)
	})
}
