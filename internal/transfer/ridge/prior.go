// Package ridge fits the target under gaussian priors that it learns from the sources.
//
// The sources' coefficients are taken to be θ_k = R(μ + d_k), with μ ~ N(0, s²I) and d_k ~ N(0, t²I), where the
// root R says which directions are likely. s², t² and each source's dispersion maximize the marginal likelihood,
// so they need no folds. The target's fit is an average over many degrees of trust in what the sources say.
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
)

// prior is what the sources say about the target's coefficients.
type prior struct {
	features problem.Features // that have a coefficient
	root     problem.Root

	mean       []float64   // μ's posterior mean
	departures [][]float64 // those of the d_k
	s2, t2     float64
	dispersion float64 // the sources' typical one, for rows of mean weight
}

const (
	// mostUnknowns bounds the features times the datasets. Beyond it, the rarest features are left to the sparse fit.
	mostUnknowns = 1 << 20

	// shapings is the number of priors after the first. More help matrices a little, and harm dense signals.
	shapings = 2

	// The fit of one prior ends after mostSteps, or once a step gains less than leastGain for each degree of freedom
	// and changes no variance by the factor settled. The target's candidates span far more than that.
	mostSteps, leastGain, settled = 10, 0.05, 1.15
)

// Learn returns the target's candidates under the sources' priors. The first prior treats the features alike, and each
// other favours the directions in which the one before finds the sources' coefficients. Those keep the first one's variances
// and dispersions, since the rows that gave them their shape would judge them too kindly.
func Learn(ctx context.Context, study *problem.Study, sources []problem.Dataset) *Target {
	return newTarget(ctx, study, learnPriors(ctx, study, sources))
}

// learnPriors returns the plain prior, and then the shaped ones.
func learnPriors(ctx context.Context, study *problem.Study, sources []problem.Dataset) []prior {
	base, features := study.Norm.Root(study, mostUnknowns/len(study.Data))
	squares := features.Of(study.Squares)
	// normalized scales a root so that s² is the variance of the linear predictor, were the features uncorrelated.
	normalized := func(root problem.Root) problem.Root {
		return root.Scaled(1 / math.Sqrt(cmp.Or(floats.Dot(root.Variances(), squares), 1)))
	}
	l := &learner{ctx: ctx, study: study, sources: sources, p: len(squares), unit: study.ResponseScale * study.ResponseScale}
	l.prior = prior{features: features, root: normalized(base), mean: make([]float64, l.p), s2: l.unit, t2: l.unit / 3, dispersion: l.unit}
	if len(sources) == 0 {
		return []prior{l.prior}
	}
	l.point, l.precision = make([]float64, (1+len(sources))*l.p), make([]float64, len(sources))
	l.expand()
	l.setDispersions(make([]float64, len(sources)))
	freedom := l.maximizeEvidence()
	priors := []prior{l.result()}
	for range shapings {
		coefs := make([][]float64, len(sources))
		for k := range coefs {
			coefs[k] = l.coefficients(l.point, k)
		}
		root := normalized(study.Norm.Shape(base, coefs))
		for part := range slices.Chunk(l.point, l.p) {
			copy(part, root.Solve(l.root.Times(part)))
		}
		l.root = root
		exact := l.isDirect() && study.Target.IsSquared()
		for steps := 1; l.step() > leastGain*freedom && steps < mostSteps && !exact; {
			steps++
		}
		priors = append(priors, l.result())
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
	unit    float64 // the response's variance, or 1 if it has no unit

	point      []float64
	expansions []problem.Expansion // at point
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

// maximizeEvidence alternates between a Newton step and the update of MacKay (1992), which sets each variance to
// the squares of its coefficients over their degrees of freedom. Those are traces, which the probes estimate
// (Hutchinson 1989). It returns their sum.
func (l *learner) maximizeEvidence() float64 {
	const least, most = 1e-4, 1e6 // of the unit: the variances of sources that agree fully, and of data without noise
	update := func(x []float64, freedom float64) float64 {
		return min(max(blas.Dot(x, x)/max(freedom, 1e-9), least*l.unit), most*l.unit)
	}
	for steps := 1; ; steps++ {
		gain := l.step()
		var shared, own float64
		used := make([]float64, len(l.sources))
		for v, fit := range l.fits {
			for k := range used {
				noise, probes := l.part(l.noise[v], 1+k), float64(len(l.fits))
				byMean, byDeparture := blas.Dot(noise, l.part(fit, 0))/probes, blas.Dot(noise, l.part(fit, 1+k))/probes
				shared, own, used[k] = shared+byMean, own+byDeparture, used[k]+byMean+byDeparture
			}
		}
		s2, t2 := update(l.point[:l.p], shared), update(l.point[l.p:], own)
		if steps == mostSteps || max(s2/l.s2, l.s2/s2, t2/l.t2, l.t2/t2) < settled && gain < leastGain*(shared+own) {
			l.known, l.noise, l.fits = true, nil, nil
			return shared + own
		}
		l.s2, l.t2 = s2, t2
		l.setDispersions(used)
	}
}

// setDispersions estimates each source's from its Pearson residuals, given the degrees of freedom that it has used,
// with ten rows' worth of the pooled one. Row weights count as relative precisions, and α_k keeps its meaning.
func (l *learner) setDispersions(used []float64) {
	const pooledRows = 10
	squares, left := make([]float64, len(l.sources)), make([]float64, len(l.sources))
	for k, d := range l.sources {
		squares[k], left[k] = l.expansions[k].Pearson/d.MeanWeight()/d.DesignEffect, max(d.IndependentRows()-1-used[k], 1)
	}
	var logs float64
	pooled := floats.Sum(squares) / floats.Sum(left)
	for k, d := range l.sources {
		dispersion := 1.0
		if l.study.Target.HasDispersion() {
			dispersion = max((squares[k]+pooledRows*pooled)/(left[k]+pooledRows), 1e-8*l.unit)
		}
		l.precision[k], logs = d.IndependentRows()/d.Size/dispersion, logs+math.Log(dispersion)
	}
	l.dispersion = math.Exp(logs / float64(len(l.sources)))
}
