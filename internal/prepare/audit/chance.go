package audit

import (
	"cmp"
	"math"
	"slices"

	"github.com/kindred/kindred/internal/sys/matrix"
)

// chanceOfTwin estimates the chance that another individual's row equals a typical one of the given rows.
//
// That is a product over the columns only if they are independent, and a spline or an interaction adds columns but no
// evidence. So the columns are taken from the rarest values on, and one is passed over if rows that are nearest neighbours
// in those taken so far are close in it too, which is how Azadkia and Chatterjee (2021) measure dependence.
func (d *Dataset) chanceOfTwin(rows []int) float64 {
	const mostRows, mostPeers, mostColumns = 16, 200, 64 // which bound the work, and can only raise the chance
	sample := spaced(rows, mostRows)
	given := len(sample)
	var others []int
	for i, w := range d.Weight {
		if w > 0 && !slices.Contains(sample[:given], i) {
			others = append(others, i)
		}
	}
	sample = append(sample, spaced(others, mostPeers)...)

	columns, logShare := []int{Response}, map[int]float64{}
	for j, variance := range d.Summary.Variance {
		if variance > 0 {
			columns = append(columns, j)
		}
	}
	d.eachColumn(columns, func(j int, column matrix.Vector) {
		_, shares := rankAt(column, sample)
		for _, share := range shares[:given] {
			logShare[j] += math.Log(share) / float64(given)
		}
	})
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(logShare[a], logShare[b]) })
	columns = columns[:min(len(columns), mostColumns)]
	ranks := map[int][]float64{}
	d.eachColumn(slices.Sorted(slices.Values(columns)), func(j int, column matrix.Vector) { ranks[j], _ = rankAt(column, sample) })

	distances, logChance := make([]float64, len(sample)*len(sample)), 0.0
	for at, j := range columns {
		if at > 0 && follows(ranks[j], distances) {
			continue
		}
		logChance += logShare[j]
		for pair := range distances {
			distances[pair] += math.Abs(ranks[j][pair/len(sample)] - ranks[j][pair%len(sample)])
		}
	}
	return math.Exp(logChance)
}

// follows reports whether nearest neighbours, by the distances of all pairs of rows, are closer in rank than other
// pairs. It compares geometric means, so as to notice a column that is one of a few functions of the others.
func follows(ranks, distances []float64) bool {
	const leastRatio = 0.7 // independent columns give 1, with a standard error of 0.15 at 50 rows
	n, logRatio := len(ranks), 0.0
	for a := range ranks {
		var nearest, all float64
		least := math.Inf(1)
		for b := range ranks {
			if a == b {
				continue
			}
			gap := math.Log(1 + math.Abs(ranks[a]-ranks[b]))
			if all += gap; distances[a*n+b] < least {
				least, nearest = distances[a*n+b], gap
			}
		}
		logRatio += (nearest - all/float64(n-1)) / float64(n)
	}
	return logRatio < math.Log(leastRatio)
}

// rankAt returns the mid-rank of each of the rows' values among them, and the share of them that have it.
func rankAt(column matrix.Vector, rows []int) (ranks, shares []float64) {
	values := make([]float64, len(rows))
	for at, i := range rows {
		values[at] = column.At(i)
	}
	sorted := slices.Sorted(slices.Values(values))
	for _, v := range values {
		from, _ := slices.BinarySearch(sorted, v)
		to, _ := slices.BinarySearch(sorted, math.Nextafter(v, math.Inf(1)))
		ranks, shares = append(ranks, float64(from+to)/2), append(shares, float64(to-from)/float64(len(rows)))
	}
	return ranks, shares
}

// spaced returns at most the given number of the rows, evenly spaced.
func spaced(rows []int, most int) []int {
	kept := make([]int, min(len(rows), most))
	for at := range kept {
		kept[at] = rows[at*len(rows)/len(kept)]
	}
	return kept
}
