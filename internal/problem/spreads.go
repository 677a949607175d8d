package problem

import (
	"cmp"
	"math"
)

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
