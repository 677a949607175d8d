package main

import (
	"errors"
	"math"
)

// loosest returns the first value of Options.Tol that is accurate enough, among 0.07, 0.05, 0.03 and so on down to 1e-10.
func loosest(accurate func(tol float64) (bool, error)) (float64, error) {
	for power := -2; power >= -10; power-- {
		for _, digit := range []float64{7, 5, 3, 2, 1} {
			tol := digit / math.Pow10(-power)
			if ok, err := accurate(tol); ok || err != nil {
				return tol, err
			}
		}
	}
	return 0, errors.New("kindred's objective is worse than the peer's at every tolerance")
}

// noWorse compares two objectives, allowing for round-off.
func noWorse(ours, theirs float64) bool { return ours <= theirs+1e-9*math.Abs(theirs) }
