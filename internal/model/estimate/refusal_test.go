package estimate_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestAmbiguousOrOverflowingStudiesAreRefused(t *testing.T) {
	eachNorm(t, func(t *testing.T, n norm) {
		for says, spoil := range map[string]func(s *testkit.Case){
			`two datasets are named "source2"`: func(s *testkit.Case) { s.Data[1].Name = "source2" },
			`two features are named "a"`:       func(s *testkit.Case) { s.Options.Features = slices.Repeat([]string{"a"}, 12) },
			"only a source":                    func(s *testkit.Case) { s.Data[0].LambdaQ = core.Fixed(1) },
			"weighted responses are too large": func(s *testkit.Case) { floats.Scale(1e140, s.Data[1].Y); s.Data[1].Alpha = 1e140 },
		} {
			s := testkit.Design{}.Draw()
			spoil(&s)
			_, err := n.Try(t.Context(), s)
			assert.ErrorContains(t, err, says)
		}
	})
}

func TestSparseModelHasRankZero(t *testing.T) {
	assert.Zero(t, normOf(core.Shape{}).Must(t, testkit.Design{}.Draw()).Factors.Rank())
}
