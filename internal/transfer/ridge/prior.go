package ridge

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/blas"
	"github.com/kindred/kindred/internal/problem"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/transfer/tuning"
)

// prior is what the sources say about the target's coefficients.
type prior struct {
	features problem.Features // that have a coefficient
	root     problem.Root

	mean       []float64   // μ's posterior mean
	departures [][]float64 // those of the d_k
	shares     []float64   // that each of Study.Data has in μ
	sources    float64     // how many
	shaped     bool        // the root comes from the sources' fits
	s2, t2     float64     // t² is the typical t_k²
	unit       float64     // the response's variance, or 1 if it has no unit
	dispersion float64     // the sources' typical one, for rows of mean weight
}

const (
	// The features times the datasets may be mostUnknowns, or more while each has as many entries of X as it takes
	// words of memory. Beyond that, the rarest features are left to the sparse fit.
	mostUnknowns, entriesPerUnknown = 1 << 20, 40

	// The fit of one prior ends after mostSteps, or once a step gains less than leastGain for each degree of freedom
	// and changes no variance by the factor settled. The target's candidates span far more than that.
	mostSteps, leastGain, settled = 10, 0.05, 1.07
)

// learnPriors returns a prior that treats the features alike, and then one that favours the directions in which that finds the
// sources' coefficients. It keeps the first one's variances, since the rows that gave it its shape would judge them too kindly.
func learnPriors(ctx context.Context, study *problem.Study, set []int) []prior {
	var sources []problem.Dataset
	for _, k := range set {
		sources = append(sources, study.Data[k])
	}
	stored := 0
	for _, d := range study.Data {
		stored += d.Stored
	}
	base, features := study.Norm.Root(study, max(mostUnknowns, stored/entriesPerUnknown)/len(study.Data))
	squares := features.Of(study.Squares)
	// normalized scales a root so that s² is the variance of the linear predictor, were the features uncorrelated.
	normalized := func(root problem.Root) problem.Root {
		return root.Scaled(1 / math.Sqrt(cmp.Or(floats.Dot(root.Variances(), squares), 1)))
	}
	l := &learner{ctx: ctx, study: study, sources: sources, p: len(squares)}
	unit := study.ResponseScale * study.ResponseScale
	l.prior = prior{features: features, sources: float64(len(set)), root: normalized(base), mean: make([]float64, l.p), s2: unit, t2: unit / 3, unit: unit, dispersion: unit}
	if len(sources) == 0 {
		return []prior{l.prior}
	}
	l.point, l.precision = make([]float64, (1+len(sources))*l.p), make([]float64, len(sources))
	l.own = slices.Repeat([]float64{l.t2}, len(sources))
	l.expand()
	l.setDispersions(make([]float64, len(sources)))
	freedom := l.maximizeEvidence()
	priors := []prior{l.result()}
	for range 2 {
		coefs := make([][]float64, len(sources))
		for k := range coefs {
			coefs[k] = l.coefficients(l.point, k)
		}
		root := normalized(study.Norm.Shape(base, coefs))
		for part := range slices.Chunk(l.point, l.p) {
			copy(part, root.Solve(l.root.Times(part)))
		}
		l.root, l.shaped = root, true
		exact := l.isDirect() && study.Target.IsSquared()
		for steps := 1; l.step() > leastGain*freedom && steps < mostSteps && !exact; {
			steps++
		}
		priors = append(priors, l.result())
		if _, byFeature := root.(problem.Diagonal); byFeature { // which a second shaping would fit to noise
			break
		}
	}
	return withUnseen(priors, problem.Coverage(sources))
}

// withUnseen gives the features that no source measured their plain variance, s² + t², in a departure from μ. The sources
// say nothing of them, and would otherwise seem to agree on zero. coverage is the sources' problem.Coverage.
func withUnseen(priors []prior, coverage []float64) []prior {
	plain, diagonal := priors[0].root.(problem.Diagonal)
	if coverage == nil || !diagonal {
		return priors
	}
	for at, p := range priors {
		root := slices.Clone(p.root.(problem.Diagonal))
		for i := range root {
			if j := (matrix.Vector{Index: p.features}).Position(i); coverage[j%len(coverage)] == 0 {
				root[i] = plain[i] * math.Sqrt(1+p.s2/p.t2)
			}
		}
		priors[at].root = root
	}
	return priors
}

// learner is the state of the sources' fit. Its vectors have μ and then each d_k, one after another.
type learner struct {
	prior
	ctx     context.Context
	study   *problem.Study
	sources []problem.Dataset
	p       int

	point      []float64
	expansions []problem.Expansion // at point
	own        []float64           // the t_k²
	precision  []float64           // what multiplies each source's loss

	// Until the variances are known, each step also fits the expansions' probes.
	known       bool
	noise, fits [][]float64

	conjugates []*conjugate // for each right-hand side
}

func (l *learner) part(x []float64, at int) []float64 { return x[at*l.p:][:l.p] }

// coefficients returns R(μ + d_k) for the parts of x.
func (l *learner) coefficients(x []float64, k int) []float64 {
	return l.root.Times(floats.AddTo(make([]float64, l.p), l.part(x, 0), l.part(x, 1+k)))
}

func (l *learner) at(k int) problem.Point {
	return problem.Point{Coef: l.features.With(l.coefficients(l.point, k)), Features: l.features}
}

func (l *learner) result() prior {
	r, point := l.prior, slices.Clone(l.point)
	r.mean, r.departures = point[:l.p], slices.Collect(slices.Chunk(point[l.p:], l.p))
	return r
}

// maximizeEvidence alternates between a Newton step and updates of the variances, which end where each is the squares of its
// coefficients over their degrees of freedom (MacKay 1992). Those are traces, which the probes estimate (Hutchinson 1989).
// Each t_k² is drawn toward t², as if the d_k had Student's distribution. It returns the traces' sum.
func (l *learner) maximizeEvidence() float64 {
	for steps := 1; ; steps++ {
		gain := l.step()
		var mean, typical moments
		own, used := make([]moments, len(l.own)), make([]float64, len(l.own))
		for k, variance := range l.own {
			byMean := l.moments(0, k)
			own[k] = l.moments(1+k, k)
			used[k], own[k].freedom = byMean.freedom+own[k].freedom, max(own[k].freedom, 0)
			mean.squares, mean.freedom = byMean.squares, mean.freedom+byMean.freedom
			by := l.t2 / variance
			typical = moments{typical.squares + by*own[k].squares, typical.freedom + by*own[k].freedom, typical.noise + by*own[k].noise/variance}
		}
		s2, t2 := l.update(l.s2, mean), l.update(l.t2, typical)
		if freedom := floats.Sum(used); steps == mostSteps || max(s2/l.s2, l.s2/s2, t2/l.t2, l.t2/t2) < settled && gain < leastGain*freedom {
			l.known, l.noise, l.fits = true, nil, nil
			l.setShares(max(mean.freedom, 1))
			return freedom
		}
		for k, m := range own { // squares follow their variance, where the rows say little
			l.own[k] = (m.squares*min(t2*typical.freedom/max(typical.squares, 1e-300), 1) + tuning.PooledFreedom*t2) / (m.freedom + tuning.PooledFreedom)
		}
		l.s2, l.t2 = s2, t2
		l.setDispersions(used)
	}
}

// moments are those of some coefficients. If the rows determine each direction to the degree γ, freedom is Σ γ, and noise is
// Σ γ(1 − γ) times the prior's variance: the squares that the probes' fits have.
type moments struct{ squares, freedom, noise float64 }

// moments returns those of a part of the point, with the degrees of freedom that source k gives it.
func (l *learner) moments(part, k int) moments {
	m, probes := moments{squares: blas.Dot(l.part(l.point, part), l.part(l.point, part))}, float64(len(l.fits))
	for v, fit := range l.fits {
		fit = l.part(fit, part)
		m.freedom, m.noise = m.freedom+blas.Dot(l.part(l.noise[v], 1+k), fit)/probes, m.noise+blas.Dot(fit, fit)/probes
	}
	return m
}

// update returns the next value of a variance, given moments whose noise is in units of it. MacKay's step creeps where each source
// says little. It is then lengthened toward that of Fisher scoring, for the information Σ γ², which in full would overshoot.
func (l *learner) update(variance float64, m moments) float64 {
	const least, most = 1e-4, 1e6 // of the unit: the variances of sources that agree fully, and of data without noise
	next := m.squares / max(m.freedom, 1e-9)
	if longer := m.freedom / max(2*(m.freedom-m.noise), 1e-9); longer > 1 {
		next *= min(max(math.Pow(next/variance, longer-1), 0.5), 2)
	}
	return min(max(next, least*l.unit), most*l.unit)
}

// setShares weights the sources as a meta-analysis with random effects does, by the inverse of t_k² plus the
// sampling variance that so many degrees of freedom give a source's predictions.
func (l *learner) setShares(freedom float64) {
	l.shares = make([]float64, len(l.study.Data))
	for k, d := range l.sources {
		l.shares[d.ID] = 1 / (l.own[k] + freedom/(l.precision[k]*d.Information))
	}
	floats.Scale(1/floats.Sum(l.shares), l.shares)
}

// setDispersions estimates each source's from its Pearson residuals, given the degrees of freedom that it has used,
// drawn toward the pooled one. Row weights count as relative precisions, and α_k keeps its meaning.
func (l *learner) setDispersions(used []float64) {
	squares, left := make([]float64, len(l.sources)), make([]float64, len(l.sources))
	for k, d := range l.sources {
		squares[k], left[k] = l.expansions[k].Pearson/d.MeanWeight()/d.DesignEffect, max(d.IndependentRows()-1-used[k], 1)
	}
	var logs float64
	pooled := floats.Sum(squares) / floats.Sum(left)
	for k, d := range l.sources {
		dispersion := 1.0
		if l.study.Target.HasDispersion() {
			dispersion = max((squares[k]+tuning.PooledFreedom*pooled)/(left[k]+tuning.PooledFreedom), 1e-8*l.unit)
		}
		l.precision[k], logs = d.IndependentRows()/d.Size/dispersion, logs+math.Log(dispersion)
	}
	l.dispersion = math.Exp(logs / float64(len(l.sources)))
}
