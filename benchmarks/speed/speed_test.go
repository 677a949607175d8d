package main

import (
	"os"
	"os/exec"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/benchmarks/internal/harness"
	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/sparse"
)

func TestChoose(t *testing.T) {
	chosen, err := harness.Choose(cases, []string{"words", "8"})
	require.NoError(t, err)
	var names []string
	for _, c := range chosen {
		names = append(names, c.name)
	}
	assert.Equal(t, []string{"words-gaussian", "words-binomial", "8"}, names)

	_, err = harness.Choose(cases, []string{"3-w"})
	assert.ErrorContains(t, err, `unknown name "3-w"`)
}

func TestGoals(t *testing.T) {
	for g, want := range map[goal]string{
		faster(2): "met", faster(3): "**missed**", within(0.5): "met", within(0.4): "**missed**", {}: "",
	} {
		_, _, result := g.judge(1, 2)
		assert.Equal(t, want, result, "%+v", g)
	}
}

// smallCorpus returns the pooled rows of a generated LIBSVM study.
func smallCorpus(t *testing.T) *design {
	words := corpus{features: 300, rows: 8}
	paths, err := words.write(t.TempDir())
	require.NoError(t, err)
	study, err := prepare.Read(t.Context(), prepare.Spec{Paths: paths, Columns: prepare.Columns{Response: "y"}})
	require.NoError(t, err)
	pooled, err := pool(append([]core.Dataset{study.Target}, study.Sources...))
	require.NoError(t, err)
	return &design{data: pooled}
}

func TestCorpusSize(t *testing.T) {
	l := lasso{Dataset: smallCorpus(t).data}
	var stored int
	l.each(func(int, int, *float64) { stored++ })
	_, cols := l.X.Dims()
	assert.Equal(t, 300, cols)
	assert.Equal(t, corpus{rows: 8}.nonZeros(), stored)
}

// Times are comparable only if every peer minimizes the objective that kindred does.
func TestPeersSolveTheSameProblem(t *testing.T) {
	b := bench{python: "/usr/bin/python3", runs: 1, dir: t.TempDir()}
	require.NoError(t, os.CopyFS(b.dir, scripts))
	if testing.Short() || exec.Command(b.python, b.script("versions.py")).Run() != nil ||
		exec.Command("Rscript", "-e", `find.package("glmnet")`).Run() != nil {
		t.Skip("needs the peers that 'make bench' installs")
	}
	for family, dense := range map[glm.Family]bool{glm.Gaussian: false, glm.Binomial: true, glm.Cox: true, glm.Multinomial: true} {
		d := smallCorpus(t)
		if dense {
			d.data.X = mat.DenseCopyOf(d.data.X)
		}
		l := newLasso(d, family)
		l.lambdas = l.lambdas[1:20]
		path, err := sparse.FitPath(t.Context(), l.Dataset, l.lambdas, core.Options{Family: family, NoStandardize: true})
		require.NoError(t, err)
		b.data = t.TempDir()
		require.NoError(t, b.export(l.Dataset, l.lambdas))

		peers := pathPeers(l)
		for _, p := range []peer{peers[0], peers[len(peers)-1]} {
			_, err := b.timePeer(t.Context(), p, 600)
			require.NoError(t, err, p)
			objectives, err := b.peerObjectives(l)
			require.NoError(t, err, p)
			assert.True(t, l.meets(path, objectives), p)
			for at, lambda := range l.lambdas {
				exact := l.objective(lambda, path.Intercepts[at*l.predictors():][:l.predictors()], mat.Row(nil, at, path.Coef))
				assert.InEpsilon(t, exact, objectives[at], 1e-4, p)
			}
		}
	}
}
