//go:build !mpi

package mpi

import (
	"errors"

	"github.com/kindred/kindred/internal/cluster/rounds"
)

// Join returns an error that says how to get a build with MPI.
func Join() (rounds.Link, error) {
	return nil, errors.New("this build has no MPI: install one (on Debian, libopenmpi-dev, openmpi-bin and pkg-config), " +
		"and run 'make build-mpi' or 'go build -tags mpi ./cmd/kindred'")
}

// Leave has nothing to do.
func Leave(int) {}
