// Package timefix treats survival times that differ only by round-off, as exit less entry does, as one time.
package timefix

import (
	"slices"
	"sort"
)

// reach returns the last time that is the same as the given one. The tolerance is √ε, relative to the time or
// to the median of the sorted times, since a difference of two dates has their round-off however small it is.
func reach(time float64, sorted []float64) float64 {
	return time + 0x1p-26*max(time, sorted[len(sorted)/2])
}

// Merged returns a copy of the times, with the least of each run of nearly equal ones in place of the others.
func Merged(times []float64) []float64 {
	sorted := slices.Compact(slices.Sorted(slices.Values(times)))
	var least []float64
	for _, time := range sorted {
		if least == nil || time > reach(least[len(least)-1], sorted) {
			least = append(least, time)
		}
	}
	merged := slices.Clone(times)
	if len(least) == len(sorted) {
		return merged
	}
	for i, time := range times {
		at, found := slices.BinarySearch(least, time)
		if !found {
			merged[i] = least[at-1]
		}
	}
	return merged
}

// Reached returns how many of the sorted times are no later than the given one, but for round-off.
func Reached(sorted []float64, time float64) int {
	return sort.Search(len(sorted), func(at int) bool { return sorted[at] > reach(time, sorted) })
}

// Before reports whether a is earlier than b by more than round-off.
func Before(a, b float64) bool { return Reached([]float64{b}, a) == 0 }
