package prepare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
)

func TestProportions(t *testing.T) {
	spec := Spec{Family: glm.Binomial, Columns: Columns{Weights: "n"}}
	together := mustRead(t, spec, "t.csv", "a,n,y\n1,1,yes\n2,1,no\n", "s.csv", "a,n,y\n1,4,0.25\n2,2,1\n3,5,0.6\n")
	apart, err := readApart(t, together.spec)
	require.NoError(t, err)
	for _, s := range []*Datasets{together, apart} {
		assert.True(t, s.Preprocessing.Proportions)
		assert.Equal(t, []float64{1, 0}, s.Target.Y)
		assert.Equal(t, []float64{0.25, 1, 0.6}, s.Sources[0].Y)
	}

	const twoValues = "a,n,y\n1,4,0.25\n2,4,0.75\n"
	assert.Equal(t, []float64{0.25, 0.75}, mustRead(t, spec, "t.csv", twoValues).Target.Y)
	assert.Equal(t, []float64{0, 1}, mustRead(t, Spec{Family: glm.Binomial, Columns: Columns{Weights: "n"}, Positive: "0.75"}, "t.csv", twoValues).Target.Y)

	for content, spec := range map[string]Spec{
		"a,y\n1,0\n2,0.5\n3,1\n":             {Family: glm.Binomial},
		"a,n,y\n1,4,0.25\n2,4,1.25\n":        spec,
		"a,n,y\n1,4,25\n2,4,50\n3,4,75\n":    spec,
		"a,n,y\n1,4,0.25\n2,4,0\n3,4,-0.5\n": spec,
	} {
		_, err := read(t, spec, "t.csv", content)
		assert.ErrorContains(t, err, "proportions must be from 0 to 1, with the numbers of trials in the column of --weights")
	}
}
