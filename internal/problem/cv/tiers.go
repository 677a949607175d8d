package cv

import (
	"cmp"
	"iter"
	"slices"
)

// Ties sorts a copy of the rows by rising key, and cuts it where the key changes.
func Ties(rows []int, key []float64) [][]int { return slices.Collect(ties(rows, key)) }

func ties(rows []int, key []float64) iter.Seq[[]int] {
	type keyed struct { // so that the sort reads memory in order
		key float64
		row int
	}
	pairs, sorted := make([]keyed, len(rows)), make([]int, len(rows))
	for at, i := range rows {
		pairs[at] = keyed{key[i], i}
	}
	slices.SortFunc(pairs, func(a, b keyed) int {
		if a.key == b.key {
			return a.row - b.row
		}
		return cmp.Compare(a.key, b.key)
	})
	return func(yield func([]int) bool) {
		start := 0
		for at, p := range pairs {
			if sorted[at] = p.row; at+1 == len(pairs) || pairs[at+1].key != p.key {
				if !yield(sorted[start : at+1]) {
					return
				}
				start = at + 1
			}
		}
	}
}

// Tiers splits the rows that have weight into parts of about equal weight, by rising key. Rows of equal key
// stay together, so there are fewer than most parts if the rows or their distinct keys are few.
func Tiers(key, weight []float64, most int) [][]int {
	const rowsPerTier = 10 // fewer show little but noise
	sum := func(rows []int) (total float64) {
		for _, i := range rows {
			total += weight[i]
		}
		return total
	}
	rows := Weighted(weight)
	tiers := make([][]int, min(max(len(rows)/rowsPerTier, 1), most))
	lower, total := 0.0, sum(rows)
	for run := range ties(rows, key) {
		own := sum(run)
		t := min(int((lower+own/2)/total*float64(len(tiers))), len(tiers)-1)
		tiers[t], lower = append(tiers[t], run...), lower+own
	}
	return slices.DeleteFunc(tiers, func(rows []int) bool { return rows == nil })
}
