package prepare

import (
	"cmp"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/input/npz"
)

// read reads a study from pairs of name and content.
func read(t *testing.T, spec Spec, files ...string) (*Datasets, error) {
	t.Helper()
	spec.Paths, spec.Response = testkit.WriteFiles(t, files...), cmp.Or(spec.Response, "y")
	return Read(t.Context(), spec)
}

func mustRead(t *testing.T, spec Spec, files ...string) *Datasets {
	t.Helper()
	study, err := read(t, spec, files...)
	require.NoError(t, err)
	return study
}

func rowsOf(x mat.Matrix) (rows [][]float64) {
	n, _ := x.Dims()
	for i := range n {
		rows = append(rows, mat.Row(nil, i, x))
	}
	return rows
}

func vector(name string, values ...float64) npz.Entry {
	return npz.Entry{Name: name, Shape: []int{len(values)}, Values: values}
}

// readApart reads the files one by one, as the ranks of a cluster do.
func readApart(t *testing.T, spec Spec) (*Datasets, error) {
	t.Helper()
	spec.Response = cmp.Or(spec.Response, "y")
	matcher, err := NewMatcher(spec)
	require.NoError(t, err)
	n, budget := len(matcher.Paths), datafile.NewBudget(0, 1)
	sites, headers, contents, datasets := make([]*Site, n), make([]datafile.Header, n), make([]Contents, n), make([]core.Dataset, n)
	for k, path := range matcher.Paths {
		if sites[k], headers[k], err = OpenSite(t.Context(), path, spec, k > 0, budget); err != nil {
			return nil, err
		}
		t.Cleanup(sites[k].Close)
	}
	selections, err := matcher.MatchHeaders(t.Context(), headers)
	if err != nil {
		return nil, err
	}
	for k, site := range sites {
		if contents[k], err = site.Read(t.Context(), selections[k]); err != nil {
			return nil, err
		}
	}
	agreement, err := matcher.MatchContents(contents, budget)
	if err != nil {
		return nil, err
	}
	for k, site := range sites {
		if err := site.Conform(agreement); err != nil {
			return nil, err
		}
		datasets[k] = site.Target
	}
	return matcher.Assemble(datasets, sites, nil), nil
}
