package lasso

import (
	"context"
	"errors"
	"math"
	"sync"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem"
)

// stride is the number of λs from one knot to the next. Knots are the λs of a path that are solved first, which is worth 1.4× on IMDb's words.
const stride = 8

// errNoKnot ends a stretch whose first knot failed. The caller sees that earlier failure instead.
var errNoKnot = errors.New("the path has no solution to go on from")

// Path fits a study's target at each of the lambdas, or at a default sequence if that is nil, and returns them too.
func Path(ctx context.Context, study *problem.Study, lambdas []float64) (_ []float64, _ []*problem.Solution, err error) {
	s, p := newSolver(study), problem.Alone(study.Data[0], 0)
	p.Tol, p.MaxIter = study.Options.Tol, study.Options.MaxIter
	if lambdas == nil {
		if lambdas, err = s.defaultLambdas(ctx, p); err != nil {
			return nil, nil, err
		}
	}
	solutions, err := s.solvePath(ctx, study, p, lambdas)
	return lambdas, solutions, err
}

// solvePath solves p at each λ. The knots are solved one after another, each from the one before. The λs
// between two knots start on the line between them, which is close, as the gaussian path is piecewise
// linear in λ. Other threads fill in those stretches while the knots go ahead.
func (s *solver) solvePath(ctx context.Context, study *problem.Study, p problem.Problem, lambdas []float64) ([]*problem.Solution, error) {
	solutions := make([]*problem.Solution, len(lambdas))
	var progress sync.Mutex
	done := 0
	report := func(more int) {
		progress.Lock()
		defer progress.Unlock()
		done += more
		if study.Options.Progress != nil {
			study.Options.Progress(core.Progress{Stage: "fitting the path", Fraction: float64(done) / float64(max(len(lambdas), 1))})
		}
	}
	solve := func(at int, from *problem.Solution, x extras) (err error) {
		p := p
		p.Lambda, p.Tol = lambdas[at], p.Tol*tightening(p, from)
		solutions[at], err = s.solve(ctx, p, from, x)
		if err == nil {
			report(1)
		}
		return err
	}
	report(0)
	var knots []int
	var ended []chan struct{}
	for at := range lambdas {
		if at%stride == 0 || at == len(lambdas)-1 {
			knots, ended = append(knots, at), append(ended, make(chan struct{}))
		}
	}
	if len(knots) == 0 {
		return nil, nil
	}
	// The first solve builds what all share, and has every thread for that.
	refs := make([]screeningRef, len(knots))
	if err := solve(0, nil, extras{newRef: &refs[0]}); err != nil {
		return nil, err
	}
	close(ended[0])
	return solutions, study.Pool.Each(ctx, len(knots)-1, func(k int) error {
		select {
		case <-ended[k]: // jobs start in order, so that one is under way
		case <-ctx.Done():
			return ctx.Err()
		}
		left, right := knots[k], knots[k+1]
		err := func() error {
			defer close(ended[k+1]) // even if Progress panics
			if solutions[left] == nil {
				return errNoKnot
			}
			return solve(right, solutions[left], extras{newRef: &refs[k+1]})
		}()
		var x extras
		if refs[k].negGrads != nil && refs[k+1].negGrads != nil {
			x.refs = refs[k : k+2]
		}
		for at := left + 1; at < right && err == nil; at++ {
			var share float64
			if span := lambdas[at-1] - lambdas[right]; span > 0 {
				share = (lambdas[at-1] - lambdas[at]) / span
			}
			err = solve(at, between(solutions[at-1], solutions[right], share), x)
		}
		return err
	})
}

// tightening returns the factor on a loose tolerance at one λ: 2·(non-zeros/rows), within [0.03, 1]. With few
// non-zeros each sweep gains about a digit, so precision costs little beside the end of the path. The other
// families would pay for it in Newton steps over all rows. At glmnet's accuracy it is worth 1.5× on a wide dense path.
func tightening(p problem.Problem, from *problem.Solution) float64 {
	const (
		tightest = 0.03
		exact    = 1e-7 // a tolerance that leaves only round-off in the objective
	)
	if from == nil || !p.Data[0].Local().IsSquared() {
		return 1
	}
	saturation := float64(len(from.Fits[0].Coef.Index)) / float64(p.Data[0].Rows)
	return min(1, max(2*saturation, tightest, exact/p.Tol))
}

// between returns the point that is share of the way from a to b.
func between(a, b *problem.Solution, share float64) *problem.Solution {
	return &problem.Solution{Fits: []problem.Fit{a.Fits[0].Toward(b.Fits[0], share)}, Resume: a.Resume}
}

// defaultLambdas returns glmnet's sequence.
func (s *solver) defaultLambdas(ctx context.Context, p problem.Problem) ([]float64, error) {
	const count = 100
	p.Lambda = 1e250 // leaves only the unpenalized features
	free, err := s.Solve(ctx, p, nil)
	if err != nil {
		return nil, err
	}
	d := p.Data[0].Local()
	n, features := d.X.Dims()
	residual, _ := d.Residuals(d.Predict(free.Fits[0]))
	largest, span := s.DualNorm(d.Products(residual, nil))/d.Size*(1+1e-12), 1e-4 // round-off must not let the first feature in
	if n < features {
		span = 0.01
	}
	lambdas := make([]float64, count)
	for at := range lambdas {
		lambdas[at] = largest * math.Pow(span, float64(at)/(count-1))
	}
	return lambdas, nil
}
