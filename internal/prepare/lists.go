package prepare

import "slices"

// each returns what f makes of each item, and nil if there is none.
func each[T, U any](items []T, f func(T) U) (results []U) {
	results = slices.Grow(results, len(items))
	for _, item := range items {
		results = append(results, f(item))
	}
	return results
}

// where returns the items that pass a test, and nil if none does.
func where[T any](items []T, test func(T) bool) (kept []T) {
	for _, item := range items {
		if test(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

func setOf[T comparable](items []T) map[T]bool {
	set := make(map[T]bool, len(items))
	for _, item := range items {
		set[item] = true
	}
	return set
}

// without returns the items that are not among the others.
func without[T comparable](items, others []T) []T {
	unwanted := setOf(others)
	return where(items, func(item T) bool { return !unwanted[item] })
}

// placesOf returns the places among all of the given names, in rising order.
func placesOf(names, all []string) []int {
	wanted := setOf(names)
	return where(except(len(all), nil), func(at int) bool { return wanted[all[at]] })
}

// except returns the numbers from 0 to n−1 but those given, which are in rising order.
func except(n int, given []int) []int {
	rest := make([]int, 0, max(0, n-len(given)))
	for j := range n {
		if len(given) > 0 && given[0] == j {
			given = given[1:]
		} else {
			rest = append(rest, j)
		}
	}
	return rest
}
