package prepare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
)

func TestTermsSayWhichFeaturesComeFromOneColumn(t *testing.T) {
	m := mustRead(t, Spec{Categorical: []string{"town", "sex"}}, "t.csv", "sex,a,town,b,y\nf,1,Bern,2,0\nm,1,Oslo,2,0\nm,1,Rome,2,0\n").Schema()
	features := map[string][]string{}
	for _, term := range m.Terms() {
		features[term.Column] = m.Features[term.Start:term.End]
	}
	assert.Equal(t, map[string][]string{"a": {"a"}, "b": {"b"}, "town": {"town=Bern", "town=Oslo", "town=Rome"}, "sex": {"sex=m"}}, features)
}

// overheard is a cluster that keeps what the sources' sites say of their labels.
type overheard struct {
	fakeCluster
	tallies []Tally
}

func (c *overheard) Ask(requests []Request) ([]Reply, error) {
	replies, err := c.fakeCluster.Ask(requests)
	if err == nil {
		c.tallies = append(c.tallies, replies[1].Summaries[0].Tallies...)
	}
	return replies, err
}

func TestASiteTellsNeitherTheOrderNorTheCountsOfItsLabels(t *testing.T) {
	told := func(source string) []Tally {
		paths, c := testkit.WriteFiles(t, "t.csv", "c,y\n1,0\n2,1\n", "s.csv", source), &overheard{fakeCluster: fakeCluster{}}
		_, err := ReadApart(t.Context(), Spec{Paths: paths, Columns: Columns{Response: "y"}, Family: glm.Binomial, Categorical: []string{"c"}}, c)
		require.NoError(t, err)
		require.Len(t, c.tallies, 2)
		return c.tallies
	}
	assert.Equal(t, told("c,y\n1,0\n1,0\n2,1\n2,1\n"), told("c,y\n2,1\n2,1\n2,1\n1,0\n2,0\n1,0\n"))
}
