//go:build !mpi

package main

import "testing"

func TestABuildWithoutMPISaysHowToGetIt(t *testing.T) {
	fail(t, "fit a.csv -o model.json --mpi", exitFailure, "-tags mpi")
}
