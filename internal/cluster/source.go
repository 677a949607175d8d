package cluster

import (
	"context"

	"github.com/kindred/kindred/internal/prepare/audit"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// remote is the problem.Stage, and then the problem.Source and problem.Holder, of rows on another rank, or a fold of them.
// Each method calls the hosted method of the same name there.
type remote struct {
	leader  *Leader
	file    int
	fold    handle // 0 for the whole dataset
	moments *moments
}

// dataset returns r with its outline.
func (r remote) dataset(outline problem.Outline) problem.Dataset {
	r.moments = new(moments)
	return problem.Dataset{Outline: &outline, Source: r, Holder: r}
}

// try returns the first result of a hosted method.
func try[A any](r remote, method string, args ...any) (A, error) {
	reply, err := r.leader.Call(r.leader.rankOf(r.file), fitRequest{r.file, r.fold, method, args})
	answer, _ := reply.(A)
	return answer, err
}

// call is try for a caller that learns of a failure through its context.
func call[A any](r remote, method string, args ...any) A {
	answer, _ := try[A](r, method, args...)
	return answer
}

func (r remote) Check(s problem.Settings) (problem.Profile, error) {
	return try[problem.Profile](r, "Check", s)
}

func (r remote) Compare(suspects []audit.Suspect, prints audit.Fingerprints) (problem.Profile, error) {
	return try[problem.Profile](r, "Compare", suspects, prints)
}

func (r remote) Standardize(id int, scales problem.Scales) (problem.Dataset, error) {
	outline, err := try[problem.Outline](r, "Standardize", id, scales)
	return r.dataset(outline), err
}

func (r remote) NoiseLevel() float64                 { return call[float64](r, "NoiseLevel") }
func (r remote) LargestLambda() float64              { return call[float64](r, "LargestLambda") }
func (r remote) LossAt(fit problem.Fit) float64      { return call[float64](r, "LossAt", fit) }
func (r remote) Level(c matrix.Vector) problem.Level { return call[problem.Level](r, "Level", c) }
func (r remote) HeldOut(fit problem.Fit) cv.Score    { return call[cv.Score](r, "HeldOut", fit) }
func (r remote) FourthMoments() []float64            { return call[[]float64](r, "FourthMoments") }
func (r remote) Close()                              { call[bool](remote{leader: r.leader, file: r.file}, "Free", r.fold) }

func (r remote) Judge(c matrix.Vector, origin problem.Intercept) problem.Verdict {
	return call[problem.Verdict](r, "Judge", c, origin)
}

func (r remote) Folds(parts, count int) (folds []problem.Dataset) {
	for _, f := range call[[]hostedFold](r, "Folds", parts, count) {
		folds = append(folds, remote{leader: r.leader, file: r.file, fold: f.Handle}.dataset(f.Outline))
	}
	return folds
}

func (r remote) FitAlone(_ context.Context, part problem.Part) (*problem.Solution, error) {
	return try[*problem.Solution](r, "FitAlone", part)
}

// OpenSite leaves the opening to the first Prox, which saves a round.
func (r remote) OpenSite(part problem.Part, start problem.Fit, resume any) (problem.Site, error) {
	kept, _ := resume.(handle)
	return &remoteSite{of: r, opening: opening{part, start, kept}}, nil
}

type remoteSite struct {
	of      remote
	opening opening
	handle  handle
}

func (s *remoteSite) Prox(_ context.Context, theta, centre []float64, rho float64) (float64, error) {
	point, err := try[proximalPoint](s.of, "Prox", s.handle, s.opening, centre, rho)
	s.opening, s.handle = opening{}, point.Site
	copy(theta, point.Theta)
	return point.Slack, err
}

func (s *remoteSite) Close(coef matrix.Vector) (intercept problem.Intercept, resume any) {
	closed := call[closedSite](s.of, "CloseSite", s.handle, coef)
	return closed.Intercept, closed.Resume
}
