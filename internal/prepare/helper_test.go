package prepare

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"math"
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/input/npz"
	"github.com/kindred/kindred/internal/input/tabular"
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

// fakeCluster is a cluster with a process for each file.
type fakeCluster map[int]*Site

func (c fakeCluster) Size() int { return math.MaxInt }

// Ask passes each message through gob, but for the target's and the last, so that all rows can be seen in the end.
func (c fakeCluster) Ask(requests []Request) (replies []Reply, err error) {
	for _, r := range requests {
		c[r.File] = cmp.Or(c[r.File], NewSite(tabular.NewBudget(0, 1)))
		reply, err := c[r.File].Answer(context.Background(), sent(r))
		if err != nil {
			return nil, err
		}
		if r.File > 0 && c[r.File].Prepared == nil {
			reply = sent(reply)
		}
		replies = append(replies, reply)
	}
	return replies, nil
}

func sent[T any](message T) (received T) {
	var wire bytes.Buffer
	if err := cmp.Or(gob.NewEncoder(&wire).Encode(message), gob.NewDecoder(&wire).Decode(&received)); err != nil {
		panic(err)
	}
	return received
}

// readApart reads the files one by one, as the ranks of a cluster do.
func readApart(t *testing.T, spec Spec) (*Datasets, error) {
	t.Helper()
	spec.Response = cmp.Or(spec.Response, "y")
	cluster := fakeCluster{}
	defer func() {
		for _, site := range cluster {
			site.Close()
		}
	}()
	return ReadApart(t.Context(), spec, cluster)
}

func reweighted(t *testing.T, d *Datasets, weights ...float64) *Datasets {
	t.Helper()
	view, err := d.Reweighted(weights)
	require.NoError(t, err)
	return view
}
