package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/sparse"
)

// pathCase times a path of 100 λs against the fastest peer, at an objective no worse at any λ.
func pathCase(draw func(*bench, context.Context) (*design, error), family glm.Family) func(*bench, context.Context) error {
	return func(b *bench, ctx context.Context) error {
		d, err := draw(b, ctx)
		if d == nil || err != nil {
			return err
		}
		l := newLasso(d, family)
		if err := b.export(l.Dataset, l.lambdas); err != nil {
			return err
		}
		var bounds []float64
		theirs, err := b.fastest(ctx, pathPeers(l), func() (err error) {
			bounds, err = b.peerObjectives(l)
			return err
		})
		if err != nil {
			return err
		}

		fit := func(tol float64) (*sparse.Path, error) {
			return sparse.FitPath(ctx, l.Dataset, l.lambdas, core.Options{Family: family, NoStandardize: true, Tol: tol})
		}
		tol, err := loosest(func(tol float64) (bool, error) {
			path, err := fit(tol)
			return err == nil && l.meets(path, bounds), err
		})
		if err != nil {
			return err
		}
		took, err := b.time(func() error { _, err := fit(tol); return err })
		if err != nil {
			return err
		}
		rows, cols := l.X.Dims()
		what := fmt.Sprintf("Path, %v, %d×%d %s", family, rows, cols, d.name)
		b.table.add(what, seconds(took).of(fmt.Sprintf("tol %.0e", tol)), theirs, faster(2))
		return nil
	}
}

// pathPeers lists the settings worth trying, the likely fastest first. Only BLAS uses threads in a path.
func pathPeers(l lasso) []peer {
	glmnet := peer{name: "glmnet", script: "peer.R", task: l.family.String()}
	sklearn := peer{name: "scikit-learn", script: "peer.py", task: l.family.String()}
	one := []int{1}
	switch rows, cols := l.X.Dims(); {
	case l.family == glm.Binomial:
		return append(glmnet.variants(one, "Newton", "modified.Newton"), sklearn.variants(one, "saga")...)
	case l.family == glm.Cox || l.family == glm.Multinomial:
		return glmnet.variants(one, "Newton")
	case rows > cols:
		return append(glmnet.variants(one, "covariance", "naive"), sklearn.variants(threadCounts(), "gram")...)
	default: // a whole Gram matrix would take gigabytes
		return append(glmnet.variants(one, "naive", "covariance"), sklearn.variants(one, "naive")...)
	}
}

// peerObjectives returns the objective at each λ of the path that a peer has just written.
func (b *bench) peerObjectives(l lasso) ([]float64, error) {
	fits, err := b.readArray("fits")
	if err != nil {
		return nil, err
	}
	_, cols := l.X.Dims()
	size := l.predictors() * (1 + cols)
	if len(fits) != len(l.lambdas)*size || slices.ContainsFunc(fits, math.IsNaN) {
		return nil, fmt.Errorf("its path is incomplete or not finite, with %d of %d λs", len(fits)/size, len(l.lambdas))
	}
	var objectives []float64
	for fit := range slices.Chunk(fits, size) {
		var intercepts, coef []float64
		for part := range slices.Chunk(fit, 1+cols) {
			intercepts, coef = append(intercepts, part[0]), append(coef, part[1:]...)
		}
		objectives = append(objectives, l.objective(l.lambdas[len(objectives)], intercepts, coef))
	}
	return objectives, nil
}

// meets reports whether the path's objective is no worse than the bound at every λ.
func (l lasso) meets(path *sparse.Path, bounds []float64) bool {
	for at, lambda := range l.lambdas {
		if !noWorse(l.objective(lambda, path.Intercepts[at*l.predictors():][:l.predictors()], mat.Row(nil, at, path.Coef)), bounds[at]) {
			return false
		}
	}
	return true
}
