package cv

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// For returns the splitter of rows with the given strata. keepTogether and timeOrder are core.Dataset's, and may be nil.
func For(strata []float64, keepTogether []int, timeOrder []float64) Splitter {
	switch {
	case timeOrder != nil && keepTogether != nil:
		groups := ranks(keepTogether)
		return chained{timeOrder, groups, groups}
	case timeOrder != nil:
		return chained{timeOrder, ranks(timeOrder), blocks(ranks(timeOrder))}
	case keepTogether != nil:
		return grouped{strata, ranks(keepTogether)}
	}
	return Stratified(strata)
}

// ranks numbers the distinct values from 0, in rising order.
func ranks[T cmp.Ordered](values []T) []int {
	distinct, ranks := slices.Compact(slices.Sorted(slices.Values(values))), make([]int, len(values))
	for i, v := range values {
		ranks[i], _ = slices.BinarySearch(distinct, v)
	}
	return ranks
}

// blocks joins T times into runs of ∛T, whose sums are nearly independent (Hall, Horowitz and Jing 1995).
func blocks(times []int) []int {
	length := int(math.Round(math.Cbrt(float64(slices.Max(times) + 1))))
	for i := range times {
		times[i] /= length
	}
	return times
}

// groupMeans returns each group's weighted mean of the rows' values, and its weight.
func groupMeans(groups []int, values, weight []float64) (means, weights []float64) {
	count := slices.Max(groups) + 1
	means, weights = make([]float64, count), make([]float64, count)
	for i, group := range groups {
		if w := weight[i]; w > 0 {
			weights[group] += w
			means[group] += (values[i] - means[group]) * w / weights[group]
		}
	}
	return means, weights
}

// grouped is Stratified for whole groups of rows, each in the stratum of its rows' mean.
type grouped struct {
	strata []float64
	groups []int
}

func (g grouped) Units() []int { return g.groups }

func (g grouped) Split(weight []float64, count int, rng *rand.Rand) []Split {
	strata, weights := groupMeans(g.groups, g.strata, weight)
	splits := Stratified(strata).Split(weights, count, rng)
	for f, ofGroups := range splits {
		tested := Only(weights, ofGroups.Test)
		splits[f] = Split{
			Train: slices.DeleteFunc(Weighted(weight), func(i int) bool { return tested[g.groups[i]] > 0 }),
			Test:  slices.DeleteFunc(Weighted(weight), func(i int) bool { return tested[g.groups[i]] == 0 }),
		}
	}
	return splits
}

// chained is forward chaining. It tests the later half of the rows, in folds of whole groups that follow their
// mean times. Each fold trains on the other groups' rows from before its first. Rows of one time are a group, if no others are given.
type chained struct {
	times         []float64
	groups, units []int
}

func (c chained) Units() []int { return c.units }

func (c chained) Split(weight []float64, count int, rng *rand.Rand) (splits []Split) {
	later := c.laterHalf(weight)
	times, sizes := groupMeans(c.groups, c.times, Only(slices.Repeat([]float64{1}, len(weight)), later))
	groups := Weighted(sizes)
	rng.Shuffle(len(groups), func(a, b int) { groups[a], groups[b] = groups[b], groups[a] })
	slices.SortStableFunc(groups, func(a, b int) int { return cmp.Compare(times[a], times[b]) })
	for left := min(count, len(groups)); left > 0; left-- {
		share, taken := floats.Sum(Only(sizes, groups))/float64(left), 1
		for size := sizes[groups[0]]; taken <= len(groups)-left && size+sizes[groups[taken]]/2 <= share; taken++ {
			size += sizes[groups[taken]]
		}
		tested, start := Only(sizes, groups[:taken]), math.Inf(1)
		test := slices.DeleteFunc(slices.Clone(later), func(i int) bool { return tested[c.groups[i]] == 0 })
		for _, i := range test {
			start = min(start, c.times[i])
		}
		train := slices.DeleteFunc(Weighted(weight), func(i int) bool { return c.times[i] >= start || tested[c.groups[i]] > 0 })
		if len(train) > 0 {
			splits = append(splits, Split{train, test})
		}
		groups = groups[taken:]
	}
	return splits
}

// laterHalf returns the rows from the median time on, but none of the first time.
func (c chained) laterHalf(weight []float64) []int {
	var times []float64
	rows := Weighted(weight)
	for _, i := range rows {
		times = append(times, c.times[i])
	}
	slices.Sort(times)
	return slices.DeleteFunc(rows, func(i int) bool { return c.times[i] < times[len(times)/2] || c.times[i] == times[0] })
}

// UnitSums returns the sum of the rows' values in each unit, or the values themselves if units is nil.
func UnitSums(units []int, values []float64) []float64 {
	if units == nil {
		return values
	}
	sums := make([]float64, slices.Max(units)+1)
	for i, unit := range units {
		sums[unit] += values[i]
	}
	return sums
}

// EffectiveUnits returns how many units of equal weight those with weight are worth (Kish 1965). Several are worth at least two.
func EffectiveUnits(units []int, weight []float64) int {
	sums := UnitSums(units, weight)
	if count := len(Weighted(sums)); count < 2 {
		return count
	}
	return max(2, int(math.Round(math.Pow(floats.Sum(sums)/floats.Norm(sums, 2), 2))))
}
