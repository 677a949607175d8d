//go:build mpi

package mpi

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMPIRefusesAMessageThatItCannotCount(t *testing.T) {
	size := int64(math.MaxInt32) + 1
	if size > math.MaxInt {
		t.Skip("no slice is that long here")
	}
	untouched := make([]byte, size) // so it takes no memory
	assert.ErrorContains(t, new(world).Send(1, untouched), "a message of 2147483648 bytes is more than MPI can send")
}
