package sparse_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestDuplicatedFeaturesHaveHonestIntervals(t *testing.T) {
	s := testkit.Design{Rows: []int{200, 200}}.Draw()
	for k := range s.Data {
		s.X(k).SetCol(11, mat.Col(nil, 0, s.X(k)))
	}
	in := intervalsOf(t, s)
	for _, j := range []int{0, 11} { // either of them could have the whole effect of 1, or none
		assert.Less(t, in.Lower[j], 0.0)
		assert.Greater(t, in.Upper[j], 1.0)
	}
}
