package transfer_test

import (
	"testing"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestRivalsWithoutSourcesFitTheTargetAlone(t *testing.T) {
	eachCase(t, func(t *testing.T, n norm, s testkit.Case) {
		s.Data = s.Data[:1]
		want := n.Must(t, with(s, core.MethodTN, core.RefineNone))
		eachRival(t, s, func(t *testing.T, s testkit.Case) {
			s.Options.Refine = core.RefineNone
			testkit.AssertClose(t, want, n.Must(t, s), n.tol)
		})
	})
}
