package lasso

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/dev/testkit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// countedRows counts the passes over a matrix and the rows in its Gram products.
type countedRows struct {
	matrix.Matrix
	passes, gramRows int
}

func countRows(d *problem.Data) *countedRows {
	x := &countedRows{Matrix: d.X}
	d.X = x
	return x
}

func (x *countedRows) TransMulVec(dst, r []float64) {
	x.passes++
	x.Matrix.TransMulVec(dst, r)
}

func (x *countedRows) Gram(w []float64) blas64.General {
	x.gramRows += floats.Count(func(v float64) bool { return v > 0 }, w)
	return x.Matrix.Gram(w)
}

// countedLoss counts what sweeps ask of a loss.
type countedLoss struct {
	quadratic
	reads, moves int
}

func (c *countedLoss) negGrad(i int) float64 {
	c.reads++
	return c.quadratic.negGrad(i)
}

func (c *countedLoss) move(i int, delta float64) {
	c.moves++
	c.quadratic.move(i, delta)
}

// nearby returns a study's solver, a problem, and the solution of one with a λ that is a little larger.
func nearby(t *testing.T, design testkit.Design, lambda, lambdaQ float64) (*solver, problem.Problem, *problem.Solution) {
	t.Helper()
	s, p := fused(t, design.Draw(), 1.02*lambda, lambdaQ)
	from := mustSolve(t, s, p, nil)
	p.Lambda = lambda
	return s, p, from
}

// sweepOnce returns the solve after a sweep from a nearby solution, and what that asked of dataset k.
func sweepOnce(t *testing.T, design testkit.Design, k int, least float64, all bool) (*work, *countedLoss) {
	t.Helper()
	s, p, from := nearby(t, design, 0.1, 0.01)
	w := s.start(p, from, extras{})
	w.checkOnly(w.features) // which reads the curvatures
	loss := &countedLoss{quadratic: w.losses[k]}
	w.losses[k] = loss
	w.sweep(least, all)
	return w, loss
}

// The walk is tested by sparse.TestSpectraConvergeInFewSweeps, and stalls by sparse.TestNearlyTiedRareFeatures.
func TestShortCutsAreTaken(t *testing.T) {
	wide := testkit.Design{Features: 2000, Rows: []int{80}}
	apart := testkit.Design{Features: 300, Rows: []int{50, 40, 40, 40}}
	for name, test := range map[string]func(*testing.T){
		"a Gram matrix stands for the rows": func(t *testing.T) {
			s, p, from := nearby(t, testkit.Design{}, 0.05, 0.05)
			x := countRows(s.study.Target)
			mustSolve(t, s, p, from)
			assert.Equal(t, countedRows{Matrix: x.Matrix}, *x)
		},
		"a fold's Gram matrix reads the rows that it holds out": func(t *testing.T) {
			s, _, _ := nearby(t, testkit.Design{}, 0.05, 0.05)
			x := countRows(s.study.Target)
			folds, _ := s.study.Target.CrossValidation(5, 1, testkit.Rand(1))
			s.Prepare(folds[0])
			assert.Len(t, folds[0].Split.Test, x.gramRows)
		},
		"a small Hessian passes to the next solve": func(t *testing.T) {
			s, p, from := nearby(t, testkit.Design{Family: glm.Binomial}, 0.05, 0.05)
			require.Len(t, resumeOf(from).hessians, len(p.Data))
			x := countRows(s.study.Target)
			mustSolve(t, s, p, from)
			assert.Zero(t, x.gramRows)
		},
		"a line search takes no derivatives": func(t *testing.T) {
			s, p := fused(t, testkit.Design{Family: glm.Poisson}.Draw(), 0.05, 0.05)
			w := s.start(p, nil, extras{})
			w.use(problem.All(len(s.factor)), w.fits())
			loss, x := w.losses[0].(*hessianLoss), countRows(s.study.Target)
			loss.proposeMove(slices.Repeat([]float64{0.3}, len(s.factor)))
			before := *x
			change := loss.lossChange(0.25)
			assert.Equal(t, before, *x)
			assert.InDelta(t, p.Data[0].LossAt(loss.along(0.25))-p.Data[0].LossAt(loss.along(0)), change, 1e-10)
		},
		"watched features spare passes over all": func(t *testing.T) {
			s, p, from := nearby(t, wide, 0.2, 0)
			x := countRows(s.study.Target)
			mustSolve(t, s, p, from)
			watching := x.passes
			mustSolve(t, s, p, &problem.Solution{Fits: from.Fits})
			assert.Less(t, watching, x.passes-watching)
		},
		"a loose path is tighter while it has few non-zeros": func(t *testing.T) {
			c := wide.Draw()
			c.Options.Tol = 1e-3
			s, _ := fused(t, c, 0, 0)
			_, solutions, err := Path(t.Context(), s.study, nil)
			require.NoError(t, err)
			for at := stride; at <= 3*stride; at += stride { // each knot starts from the last
				saturation := float64(solutions[at-stride].Fits[0].Coef.Len()) / float64(wide.Rows[0])
				assert.LessOrEqual(t, solutions[at].Optimality, c.Options.Tol*max(2*saturation, 0.03))
			}
		},
		"a path screens between its knots": func(t *testing.T) {
			s, _ := fused(t, wide.Draw(), 0, 0)
			x := countRows(s.study.Target)
			lambdas, _, err := Path(t.Context(), s.study, nil)
			require.NoError(t, err)
			assert.Less(t, x.passes, len(lambdas)/2)
		},
		"a dataset alone sweeps again": func(t *testing.T) {
			s, p := fused(t, wide.Draw(), 0.1, 0)
			w := s.start(p, nil, extras{})
			w.admitInitial()
			loss := &countedLoss{quadratic: w.losses[0]}
			w.losses[0] = loss
			w.sweep(0, true)
			assert.Greater(t, loss.reads, len(w.features))
		},
		"a source sweeps its own coefficients": func(t *testing.T) {
			w, source := sweepOnce(t, apart, 1, 0, true)
			assert.Greater(t, source.reads, len(w.features))
		},
		"a sweep passes over the target's zeros": func(t *testing.T) {
			w, target := sweepOnce(t, apart, 0, 0, false)
			assert.Less(t, target.reads, len(w.features)/2)
		},
		"small moves are skipped": func(t *testing.T) {
			_, all := sweepOnce(t, wide, 0, 0, true)
			_, large := sweepOnce(t, wide, 0, 1, true)
			assert.Less(t, large.moves, all.moves/2)
		},
		"sweeps are extrapolated": func(t *testing.T) {
			w, _ := sweepOnce(t, wide, 0, 0, true)
			w.accelerator.Reset()
			for range memory {
				copy(w.saved, w.theta)
				w.sweep(0, true)
				w.accelerator.Record(w.saved, w.theta)
			}
			swept := slices.Clone(w.theta)
			w.accelerate(0) // too few rounds for a Newton step to pay
			assert.NotEqual(t, swept, w.theta)
		},
		"a larger working set keeps its curvatures": func(t *testing.T) {
			w, loss := sweepOnce(t, wide, 0, 0, true)
			rows := loss.quadratic.(*rowLoss)
			rows.use(problem.All(len(w.factor)))
			assert.Len(t, w.features, floats.Count(func(h float64) bool { return h != unmeasured }, rows.curve))
		},
		"a Newton step's move is read from the residuals": func(t *testing.T) {
			binomial := wide
			binomial.Family = glm.Binomial
			w, loss := sweepOnce(t, binomial, 0, 0, true)
			assert.Greater(t, loss.proposeMove(make([]float64, len(w.features))), 1e-3)
		},
		"storage passes to the next solve": func(t *testing.T) {
			s, p, from := nearby(t, testkit.Design{}, 0.05, 0.05)
			const solves = 20
			made, fresh := 0, s.spare.New
			s.spare.New = func() any { made++; return fresh() }
			for range solves {
				mustSolve(t, s, p, from)
			}
			assert.Less(t, made, solves)
		},
	} {
		t.Run(name, test)
	}
}
