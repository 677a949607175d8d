package cv

import (
	"cmp"
	"slices"
)

// Ties sorts a copy of the rows by rising key, and cuts it where the key changes.
func Ties(rows []int, key []float64) (all [][]int) {
	rows = slices.Clone(rows)
	slices.SortFunc(rows, func(a, b int) int { return cmp.Or(cmp.Compare(key[a], key[b]), a-b) })
	start := 0
	for at, i := range rows {
		if at+1 == len(rows) || key[rows[at+1]] != key[i] {
			all, start = append(all, rows[start:at+1]), at+1
		}
	}
	return all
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
	for _, run := range Ties(rows, key) {
		own := sum(run)
		t := min(int((lower+own/2)/total*float64(len(tiers))), len(tiers)-1)
		tiers[t], lower = append(tiers[t], run...), lower+own
	}
	return slices.DeleteFunc(tiers, func(rows []int) bool { return rows == nil })
}
