// Package admm solves a problem.Problem by consensus ADMM (Boyd et al. 2011), which reads a dataset only
// through the proximal map of its loss, problem.Site.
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
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Shrinker is the proximal map of a norm, whose components may be weighted.
type Shrinker interface {
	// Shrink sets dst to the minimizer of by·R(θ) + ‖θ − v‖²/2. by may be +Inf.
	Shrink(dst, v []float64, by float64) error
}

// Tracker is a Shrinker that may save time by updating its last result, which is not exact.
type Tracker interface {
	// Forget makes the next result exact, and reports whether the last may not have been.
	Forget() bool
}

// Model is what the iteration needs from a norm.
type Model interface {
	// Shrinker returns the proximal map of R, or if earlier is not nil, of its local linear
	// approximation there, with the MCP's knot at at (see problem.LLA).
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

	// DenseSteps says that a step changes all coefficients, and so meets a curvature that grows with features/rows.
	DenseSteps bool

	// LongStrides says that extrapolating costs a good part of a step, and so is not to follow every one.
	LongStrides bool

	// Pool runs the sites and the penalties of one iteration side by side.
	Pool *parallel.Pool
}

// Solve is problem.Solver's.
func (s *Solver) Solve(ctx context.Context, p problem.Problem, from *problem.Solution) (*problem.Solution, error) {
	if d := p.Data[0]; len(p.Data) == 1 && d.Local() == nil && d.Holder != nil { // which then takes one round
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

// run is the state of one solve.
type run struct {
	*Solver
	problem.Problem
	p         int // features
	scales    []float64
	members   []member
	penalties []penalty
	copies    []variableCopy

	// Each of these has p entries for every copy. state and image are multiplied by the
	// root of the copy's weight, so that their Euclidean norm is the one that ADMM contracts.
	state, image, points []float64
}

// member is a dataset's part of a run.
type member struct {
	problem.Site
	theta, centre []float64
	copies        []int
	curvature     float64 // a typical second derivative of its loss
	proxError     float64 // what Prox last returned
}

type kind int

const (
	own      kind = iota // n_k λ R(θ_k), on one copy
	contrast             // n_k λq_k R(θ_k − θ_0), on a copy of θ_k and then one of θ_0
	kinds
)

type penalty struct {
	Shrinker
	kind
	member   int
	first    int // among the copies
	strength float64
	rho      float64 // as a multiple of its copies' weight
	vanished bool    // the norm's argument was 0 at the last proximal point
}

type variableCopy struct {
	penalty, member int
	weight          float64
}

// resume is what a solution passes on to the next solve.
type resume struct {
	sites     map[problem.Dataset]any
	penalties map[penaltyKey]multiplier
}

type multiplier struct {
	dual []float64
	rho  float64
}

type penaltyKey struct {
	kind
	id int
}

func (r *run) part(x []float64, c int) []float64 { return x[c*r.p:][:r.p] }

// rhoOf returns a copy's ρ.
func (r *run) rhoOf(c int) float64 { return r.penalties[r.copies[c].penalty].rho * r.copies[c].weight }

func (s *Solver) start(p problem.Problem, from *problem.Solution) (*run, error) {
	r := &run{Solver: s, Problem: p, p: len(s.Study.Factor), scales: p.Scales(), members: make([]member, len(p.Data))}
	var earlier resume
	if from != nil {
		earlier, _ = from.Resume.(resume)
	}
	for k, start := range from.Starts(p) {
		d := p.Data[k]
		if d.Holder == nil {
			return nil, errors.New("ADMM needs the rows of every dataset")
		}
		site, err := d.OpenSite(p.Part(k), start, earlier.sites[d])
		if err != nil {
			return nil, err
		}
		r.members[k] = member{
			Site: site, theta: start.Coef.Dense(r.p), centre: make([]float64, r.p), curvature: d.Information * s.Study.Variance,
		}
	}
	if err := r.addPenalties(); err != nil {
		return nil, err
	}
	size := len(r.copies) * r.p
	r.state, r.image, r.points = make([]float64, size), make([]float64, size), make([]float64, size)
	for i := range r.penalties {
		pen := &r.penalties[i]
		if last, ok := earlier.penalties[r.key(pen)]; ok {
			pen.rho = last.rho
			by := 1 / math.Sqrt(r.rhoOf(pen.first))
			blas.Axpy(by, last.dual, r.part(r.state, pen.first))
			if pen.kind == contrast {
				blas.Axpy(-by, last.dual, r.part(r.state, pen.first+1))
			}
		}
	}
	for c, of := range r.copies {
		blas.Axpy(math.Sqrt(r.rhoOf(c)), r.members[of.member].theta, r.part(r.state, c))
	}
	return r, nil
}

func (r *run) key(pen *penalty) penaltyKey { return penaltyKey{pen.kind, r.Data[pen.member].ID} }

// addPenalties lists the penalties and their copies. The target's own penalty comes first, and
// takes over those of the sources that are pooled with it.
func (r *run) addPenalties() error {
	pooled := func(k int) bool { return k > 0 && math.IsInf(r.LambdaQ[k], 1) }
	for k, d := range r.Data {
		switch {
		case r.SitesPenalize:
		case pooled(k):
			r.penalties[0].strength += d.Size * r.Lambda
			r.copies[0].weight += r.members[k].curvature
		default:
			r.add(own, k, d.Size*r.Lambda, k)
		}
		if k > 0 {
			r.add(contrast, k, d.Size*r.LambdaQ[k], k, 0)
		}
	}
	for i := range r.penalties {
		pen := &r.penalties[i]
		var earlier []float64
		var at float64
		if r.LLA != nil {
			fits := r.LLA.Earlier
			earlier, at = fits[pen.member].Coef.Dense(r.p), r.LLA.Coef
			if pen.kind == contrast {
				fits[0].Coef.AddTo(earlier, -1)
				at = r.LLA.Contrast
			}
		}
		var err error
		if pen.Shrinker, err = r.Shrinker(earlier, at); err != nil {
			return err
		}
	}
	return nil
}

// add appends member k's penalty of a kind, with a copy of each member that it reads.
func (r *run) add(kind kind, k int, strength float64, reads ...int) {
	rho := firstRho[kind]
	if wide := r.Study.Columns / r.Data[k].UsedRows; r.DenseSteps && wide > 1 {
		rho = min(mostRho, rho*math.Exp2(math.Floor(math.Log2(float64(wide))/2)))
	}
	r.penalties = append(r.penalties, penalty{kind: kind, member: k, first: len(r.copies), strength: strength, rho: rho})
	for _, m := range reads {
		r.members[m].copies = append(r.members[m].copies, len(r.copies))
		r.copies = append(r.copies, variableCopy{len(r.penalties) - 1, m, r.members[k].curvature})
	}
}

// finish takes the coefficients from the proximal points, whose zeros and fusions are exact.
func (r *run) finish(ctx context.Context, violation float64) (*problem.Solution, error) {
	next := resume{sites: map[problem.Dataset]any{}, penalties: map[penaltyKey]multiplier{}}
	for _, pen := range r.penalties {
		root := math.Sqrt(r.rhoOf(pen.first))
		dual := floats.ScaleTo(make([]float64, r.p), root, r.part(r.state, pen.first))
		blas.Axpy(-root*root, r.part(r.points, pen.first), dual)
		next.penalties[r.key(&pen)] = multiplier{dual, pen.rho}
		switch theta := r.members[pen.member].theta; {
		case pen.kind == own:
			copy(theta, r.part(r.points, pen.first))
		case pen.vanished:
			copy(theta, r.members[0].theta)
		}
	}
	solution := &problem.Solution{Optimality: violation, Converged: violation <= r.Tol, Resume: next}
	solution.Fits = make([]problem.Fit, len(r.members))
	resumes := make([]any, len(r.members))
	err := r.Pool.Each(ctx, len(r.members), func(k int) error {
		fit := &solution.Fits[k]
		fit.ID, fit.Coef = r.Data[k].ID, r.Vector(r.members[k].theta)
		fit.Intercept, resumes[k] = r.members[k].Close(fit.Coef)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for k, d := range r.Data {
		next.sites[d] = resumes[k]
	}
	return solution, nil
}
