package cluster

import (
	"context"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
)

// writeGroups writes one table, whose groups take turns. Its target is not the first, and one group lacks a feature.
func writeGroups(t *testing.T) prepare.Spec {
	t.Helper()
	const rows = 60
	data := testkit.Design{Rows: []int{rows, rows, rows, rows, rows}}.Draw().Data
	var text strings.Builder
	text.WriteString("site,a,b,c,colour,y\n")
	for i := range rows {
		for k, d := range data {
			c := fmt.Sprint(d.X.At(i, 2))
			if k == 2 {
				c = "NA"
			}
			fmt.Fprintf(&text, "s%d,%v,%v,%s,c%d,%v\n", k, d.X.At(i, 0), d.X.At(i, 1), c, i%(k+2), d.Y[i])
		}
	}
	return prepare.Spec{
		Paths: testkit.WriteFiles(t, "all.csv", text.String()), Columns: prepare.Columns{Response: "y", Group: "site"}, Target: "s1",
		Categorical: []string{"colour"}, Reading: prepare.Reading{Missing: prepare.MissingMean},
	}
}

func TestClusterFitsGroupsAsOneProcessDoes(t *testing.T) {
	want, got := fitBothWays(t, writeGroups(t), core.Options{}, nil)
	testkit.AssertClose(t, want.Model, got.Model, 1e-8)
	assert.NotEmpty(t, testkit.Selected(got.Model))
	assert.Equal(t, want.Preprocessing, got.Preprocessing)
	assert.Equal(t, want.Warnings, got.Warnings)
}

func TestRankZeroKeepsOnlyItsOwnGroups(t *testing.T) {
	for ranks, want := range map[int][]string{1: {"s0", "s2", "s3", "s4"}, 3: {"s3"}, 7: nil} {
		_, err := onCluster(t, ranks, writeGroups(t), func(_ context.Context, s *prepare.Datasets) error {
			var kept []string
			for _, d := range s.Sources {
				if d.X != nil {
					kept = append(kept, d.Name)
				}
			}
			assert.Equal(t, want, kept)
			for _, in := range estimate.Inputs(s) {
				assert.Equal(t, in.X == nil, in.Remote != nil)
			}
			return nil
		})
		require.NoError(t, err)
	}
}

// lateRank is a cluster whose second rank reads the table after a row has been added.
type lateRank struct{ t *testing.T }

func (lateRank) Size() int { return 2 }

func (c lateRank) Ask(requests []prepare.Request) ([]prepare.Reply, error) {
	path := requests[0].Spec.Paths[0]
	text, err := os.ReadFile(path)
	require.NoError(c.t, err)
	require.NoError(c.t, os.WriteFile(path, append(text, "s3,1,2,3,c0,4\n"...), 0o600))
	_, err = newWorker(1).handle(c.t.Context(), requests[0])
	return nil, err
}

func TestARankRefusesAnotherCopyOfTheTable(t *testing.T) {
	_, err := prepare.ReadApart(t.Context(), writeGroups(t), lateRank{t})
	assert.ErrorContains(t, err, "all.csv: its groups, rows or columns differ from those that rank 0 read")
}

func TestClusterKnowsWhatASourceLacks(t *testing.T) {
	writeFiles := func(t *testing.T) prepare.Spec {
		spec := writeStudy(t, testkit.Design{Features: 6, Rows: []int{40, 60, 60}})
		text, err := os.ReadFile(spec.Paths[1])
		require.NoError(t, err)
		require.NoError(t, os.WriteFile(spec.Paths[1], []byte(strings.Replace(string(text), "f1,", "other,", 1)), 0o600))
		return spec
	}
	for _, write := range []func(*testing.T) prepare.Spec{writeFiles, writeGroups} {
		spec := write(t)
		spec.MatchFeatures = prepare.MatchTarget
		// A column's indicators sum to 1, so without the ridge term the optimum is not unique.
		want, got := fitBothWays(t, spec, core.Options{Lambda: core.Fixed(0.05), LambdaQ: core.Fixed(0.1), Tau: core.Fixed(math.Inf(1)), Ridge: 0.5}, nil)
		testkit.AssertClose(t, want.Model, got.Model, 1e-8)
		assert.Equal(t, want.Preprocessing, got.Preprocessing)
		assert.True(t, slices.ContainsFunc(got.Datasets, func(d core.DatasetFit) bool { return len(d.Absent) == 1 }))
	}
}
