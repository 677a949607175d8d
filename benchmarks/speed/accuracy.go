package main

import (
	"errors"
	"math"
)

// ladder has the values of Options.Tol from which a comparison at equal accuracy chooses.
var ladder = []float64{1e-1, 1e-2, 5e-3, 2e-3, 1e-3, 5e-4, 2e-4, 1e-4, 5e-5, 2e-5, 1e-5, 5e-6, 2e-6, 1e-6, 1e-7, 1e-8, 1e-9, 1e-10}

// loosest returns the first tolerance on the ladder that is accurate enough.
func loosest(accurate func(tol float64) (bool, error)) (float64, error) {
	for _, tol := range ladder {
		if ok, err := accurate(tol); ok || err != nil {
			return tol, err
		}
	}
	return 0, errors.New("kindred's objective is worse than the peer's at every tolerance")
}

// noWorse compares two objectives, allowing for round-off.
func noWorse(ours, theirs float64) bool { return ours <= theirs+1e-9*math.Abs(theirs) }
