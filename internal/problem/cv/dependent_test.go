package cv

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// rowsOf returns 120 rows' values, and their weights, of which the first is zero.
func rowsOf[T any](value func(i int) T) (values []T, weight []float64) {
	for i := range 120 {
		values, weight = append(values, value(i)), append(weight, float64(min(i, 1)))
	}
	return values, weight
}

func assertApart(t *testing.T, groups []int, s Split) {
	t.Helper()
	for _, i := range s.Test {
		assert.False(t, slices.ContainsFunc(s.Train, func(j int) bool { return groups[j] == groups[i] }), "row %d's group trains", i)
	}
}

func assertEarlier(t *testing.T, times []float64, s Split) {
	t.Helper()
	for _, i := range s.Test {
		assert.False(t, slices.ContainsFunc(s.Train, func(j int) bool { return times[j] >= times[i] }), "row %d is not later", i)
	}
}

func TestGroupsStayTogetherAndSpreadARareClass(t *testing.T) {
	groups, weight := rowsOf(func(i int) int { return -7 * (i % 20) })
	y, _ := rowsOf(func(i int) float64 { return float64(max(0, 1-i%4)) }) // 1 in five of the groups
	splits := For(y, groups, nil).Split(weight, 5, rand.New(rand.NewPCG(1, 1)))
	require.Len(t, splits, 5)
	var tested []int
	for _, s := range splits {
		assertApart(t, groups, s)
		assert.ElementsMatch(t, Weighted(weight), slices.Concat(s.Train, s.Test))
		assert.True(t, slices.ContainsFunc(s.Test, func(i int) bool { return y[i] == 1 }))
		tested = append(tested, s.Test...)
	}
	assert.ElementsMatch(t, Weighted(weight), tested)
}

func TestFoldsInTimeOrderTestTheLaterHalf(t *testing.T) {
	times, weight := rowsOf(func(i int) float64 { return float64(i * 7 % 40) })
	splits := For(nil, nil, times).Split(weight, 5, rand.New(rand.NewPCG(1, 1)))
	require.Len(t, splits, 5)
	for f, s := range splits {
		assertEarlier(t, times, s)
		assert.Len(t, s.Test, 12)
		assert.Len(t, s.Train, 59+12*f)
	}
}

func TestFewTimesGiveFewerFolds(t *testing.T) {
	times, weight := rowsOf(func(i int) float64 { return float64(i / 100) })
	splits := For(nil, nil, times).Split(weight, 5, rand.New(rand.NewPCG(1, 1)))
	require.Len(t, splits, 1)
	assert.Len(t, splits[0].Test, 20)
	assert.Empty(t, For(nil, nil, make([]float64, 120)).Split(weight, 5, rand.New(rand.NewPCG(1, 1))))
}

func TestGroupsInTimeOrder(t *testing.T) {
	groups, weight := rowsOf(func(i int) int { return i / 6 })
	for name, time := range map[string]func(i int) float64{
		"all are seen at every time": func(i int) float64 { return float64(i % 6) },
		"they enter one by one":      func(i int) float64 { return float64(i/6 + i%6) },
	} {
		times, _ := rowsOf(time)
		splits := For(nil, groups, times).Split(weight, 5, rand.New(rand.NewPCG(1, 1)))
		require.Len(t, splits, 5, name)
		for _, s := range splits {
			assertApart(t, groups, s)
			assertEarlier(t, times, s)
			assert.Greater(t, len(s.Train), 40, name)
		}
	}
}

func TestUnequalUnitsGiveAnUnbiasedVariance(t *testing.T) {
	units, weight := rowsOf(func(i int) int { return max(0, i-110) / 3 })
	assert.Equal(t, 2, EffectiveUnits(units, weight), "of four")
	assert.Equal(t, 119, EffectiveUnits(nil, weight))

	const draws = 2000
	rng, variance := rand.New(rand.NewPCG(1, 1)), 0.0
	for range draws {
		noise, _ := rowsOf(func(int) float64 { return rng.NormFloat64() })
		stdErr := Score{Deviance: noise, Weight: weight, Units: units}.Summary().StdErr
		variance += stdErr * stdErr / draws
	}
	assert.InEpsilon(t, 1.0/119, variance, 0.1)
}
