// Package admm solves a problem.Problem by ADMM, in which each dataset only ever
// answers one question: its best coefficients near a given point.
//
// Each penalty gets copies of the coefficients that it reads: one of θ_k for n_k λ R(θ_k),
// and one each of θ_k and θ_0 for n_k λq_k R(θ_k − θ_0). No step then couples two datasets'
// losses. In Douglas–Rachford form, with a state s for each copy, an iteration is
//
//	y = the penalties' proximal points of s
//	θ_k = argmin loss_k(θ) + Σ ρ/2 ‖θ − (2y − s)‖², over the copies of θ_k
//	s += relaxation·(θ − y)
package admm

import (
	"context"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Shrinker is the proximal map of a norm, which it may lower on some components.
type Shrinker interface {
	// Shrink sets dst to the minimizer of by·R(θ) + ‖θ − v‖²/2. by may be +Inf.
	Shrink(dst, v []float64, by float64) error
}

// Model is what the iteration needs from a norm.
type Model interface {
	// Shrinker returns the proximal map of R. If earlier is not nil, the penalty is relieved
	// on its components as problem.LLA says.
	Shrinker(earlier []float64, at float64) (Shrinker, error)

	// Vector returns coefficients in the form that the norm keeps them.
	Vector(theta []float64) matrix.Vector

	// Length returns the size of a residual, on the scale of a single coefficient's.
	Length(residual []float64) float64
}

// Solver holds what all solves of a study share.
type Solver struct {
	Model
	Study *problem.Study

	// SitesPenalize says that a site's loss includes its n_k λ R(θ_k), which then needs no copy.
	SitesPenalize bool

	// Pool runs the sites and the penalties of one iteration side by side.
	Pool *parallel.Pool
}

// Solve is problem.Solver's.
func (s *Solver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	if d := p.Data[0]; len(p.Data) == 1 && d.Local() == nil { // which then takes one round
		return d.FitAlone(ctx, p.Part(0))
	}
	r, err := s.start(p, from)
	if err != nil {
		return nil, err
	}
	violation, err := r.iterate(ctx)
	if err != nil {
		return nil, err
	}
	return r.finish(ctx, violation)
}
