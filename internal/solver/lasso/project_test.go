package lasso

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestSelectForwardRefitsTheChosenEntries(t *testing.T) {
	const size = 30
	rng := testkit.Rand(2)
	x, theta := testkit.Matrix(rng, 2*size, size, 1), mat.NewVecDense(size, testkit.Uniform(rng, size, -1, 1))
	var h mat.Dense
	var b, fitted mat.VecDense
	h.Mul(x.T(), x)
	b.MulVec(&h, theta)
	goal := 0.9 * mat.Dot(&b, theta)

	got, _ := selectForward(mat.DenseCopyOf(&h).RawMatrix(), b.RawVector().Data, slices.Repeat([]float64{1}, size), 0, goal)
	fitted.MulVec(&h, mat.NewVecDense(size, got))
	for j, value := range got {
		assert.True(t, value == 0 || math.Abs(fitted.AtVec(j)-b.AtVec(j)) < 1e-10, "entry %d", j)
	}
	assert.GreaterOrEqual(t, floats.Dot(got, b.RawVector().Data), goal)
	assert.Contains(t, got, 0.0)
}
