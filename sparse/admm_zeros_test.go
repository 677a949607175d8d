package sparse_test

import (
	"math"
	"testing"

	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestADMMIsOptimalWithEachVariation(t *testing.T) {
	for _, v := range variations {
		t.Run(v.name, func(t *testing.T) {
			s := testkit.Design{}.Draw().Fixed(0.04, 0.03, math.Inf(1))
			v.apply(&s)
			testkit.AssertOptimal(t, s, admm.Must(t, s))
		})
	}
}
