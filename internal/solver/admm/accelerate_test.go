package admm

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestLongStridesExtrapolateLessOften(t *testing.T) {
	const strides = 10
	for long, want := range map[bool]int{false: strides * longStride, true: strides} {
		a, due := newAccelerator(&run{Solver: &Solver{LongStrides: long}}), 0
		for step := range strides * longStride {
			if a.due(firstLongStride + step) {
				due++
			}
		}
		assert.Equal(t, want, due)
	}
}
