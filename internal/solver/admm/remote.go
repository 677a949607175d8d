package admm

import (
	"context"

	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/matrix"
)

func init() {
	problem.Travels(aloneQuestion{}, problem.Solution{}, proxQuestion{}, proxAnswer{}, closeQuestion{}, closeAnswer{})
}

// ownProblem is one dataset's part of a problem.
type ownProblem struct {
	Lambda, Tol float64
	MaxIter     int
	Earlier     []problem.Fit // its own, if there is relief
	ReliefAt    float64
}

func ownPart(p problem.Problem, k int) ownProblem {
	own := ownProblem{Lambda: p.Lambda, Tol: p.Tol, MaxIter: p.MaxIter}
	if p.Relief != nil {
		own.Earlier, own.ReliefAt = p.Relief.Earlier.Fits[k:k+1], p.Relief.Coef
	}
	return own
}

func (o ownProblem) of(d *problem.Data) problem.Problem {
	p := problem.Alone(d, o.Lambda)
	p.Tol, p.MaxIter = o.Tol, o.MaxIter
	if o.Earlier != nil {
		p.Relief = &problem.Relief{Earlier: &problem.Solution{Fits: o.Earlier}, Coef: o.ReliefAt}
	}
	return p
}

// aloneQuestion asks for a dataset's own fit, which then takes one round.
type aloneQuestion struct{ Problem ownProblem }

func (q aloneQuestion) Answer(ctx context.Context, h *problem.Host, d *problem.Data) (any, error) {
	s, err := h.Solver.Solve(ctx, q.Problem.of(d), nil)
	if err != nil {
		return nil, err
	}
	return problem.Solution{Fits: s.Fits, Optimality: s.Optimality, Converged: s.Converged}, nil
}

// open returns the site of p.Data[k], wherever its rows are.
func (s *Solver) open(p problem.Problem, k int, start problem.Fit, resume any) (Site, error) {
	if p.Data[k].Remote == nil {
		return s.Open(p, k, start, resume)
	}
	site := &remoteSite{data: p.Data[k], opening: &opening{Problem: ownPart(p, k), Start: start}}
	if site.resume, _ = resume.(*problem.Lease); site.resume != nil {
		site.opening.Resume = site.resume.Handle
	}
	return site, nil
}

// remoteSite stands for a site in another process. The first Prox opens that, which saves a round.
type remoteSite struct {
	data    *problem.Data
	opening *opening
	resume  *problem.Lease // on what an earlier Close left with the host
	handle  int
}

type opening struct {
	Problem ownProblem
	Start   problem.Fit
	Resume  int
}

// hostedSite is the other end of a remoteSite.
type hostedSite struct {
	Site
	theta []float64
}

type proxQuestion struct {
	Opening *opening // the first time
	Site    int      // from then on
	Centre  []float64
	Rho     float64
}

type proxAnswer struct {
	Site  int
	Theta []float64
	Slack float64
}

func (t *remoteSite) Prox(_ context.Context, theta, centre []float64, rho float64) (float64, error) {
	a, err := problem.AskRemote[proxAnswer](t.data, proxQuestion{t.opening, t.handle, centre, rho})
	t.opening, t.handle = nil, a.Site
	copy(theta, a.Theta)
	return a.Slack, err
}

func (q proxQuestion) Answer(ctx context.Context, h *problem.Host, d *problem.Data) (any, error) {
	if o := q.Opening; o != nil {
		site, err := h.Solver.(Model).Open(o.Problem.of(d), 0, o.Start, h.Kept(o.Resume))
		if err != nil {
			return nil, err
		}
		q.Site = h.Keep(hostedSite{site, o.Start.Coef.Dense(len(q.Centre))})
	}
	site := h.Kept(q.Site).(hostedSite)
	slack, err := site.Prox(ctx, site.theta, q.Centre, q.Rho)
	return proxAnswer{q.Site, site.theta, slack}, err
}

type closeQuestion struct {
	Site int
	Coef matrix.Vector
}

type closeAnswer struct {
	Intercept float64
	Resume    int
}

func (t *remoteSite) Close(coef matrix.Vector) (intercept float64, resume any, err error) {
	a, err := problem.AskRemote[closeAnswer](t.data, closeQuestion{t.handle, coef})
	if a.Resume == 0 {
		return a.Intercept, nil, err
	}
	return a.Intercept, t.data.Remote.Lease(a.Resume), err
}

func (q closeQuestion) Answer(_ context.Context, h *problem.Host, _ *problem.Data) (any, error) {
	intercept, resume, err := h.Take(q.Site).(hostedSite).Close(q.Coef)
	a := closeAnswer{Intercept: intercept}
	if resume != nil {
		a.Resume = h.Keep(resume)
	}
	return a, err
}
