// Package tuning has the numbers of the self-tuned fit that were set by hand, each with its reason.
// Those that only bound time, memory or round-off stand beside the code that they bound.
package tuning

import "math"

// The least held-out loss of a small target is mostly noise. So a choice starts from theory, and changes
// only for a gain in held-out loss of more than one of these numbers of standard errors.
const (
	SomeEvidence  = 1.0
	ClearEvidence = 2.0
)

// The truncated-norm fit. A noise level is the λ that pure noise would need to give an all-zero fit.
const (
	// PathStep is the ratio of neighbouring λs. Held-out loss is flat over less.
	PathStep = math.Sqrt2
	// LambdaShare is where λ starts, as a share of the pooled noise level: the middle of the best that were found, from 0.2
	// for a hundred correlated features to 0.5 for tens of thousands.
	LambdaShare = 0.35
	// LambdaQShare is the same for λq and one source's noise level. It is near pooling, which real data mostly favour.
	LambdaQShare = 0.7
	// OwnShare is the share of its noise level at which a dataset's own fit shows its signal, and does not yet overfit.
	OwnShare = 0.5
	// LooseShare is the share of the target's noise level at which its own fit does best.
	LooseShare = 0.6
	// WideGap is a ratio of losses by which real sources seldom differ from one to the next.
	WideGap = 1.75
	// CoefKnot and ContrastKnot are where reweighting leaves a coefficient or a contrast unpenalized, as multiples of
	// the largest value that noise alone would give it.
	CoefKnot     = 3
	ContrastKnot = 2
	// ReweightedLambdaQ raises λq once the real contrasts no longer pay it.
	ReweightedLambdaQ = 4
)

// The hierarchical model.
const (
	// PooledFreedom is how many degrees of freedom the sources' common variance is worth in each one's own, for its
	// departure and for its noise. Real studies hardly mind from 5 to 20.
	PooledFreedom = 10
	// Departure is the prior standard deviation of the logarithm of an unusual target's departure variance over
	// the sources'. It is wide, since real studies have done no better with less.
	Departure = 3.0
	// Doubt is the prior standard deviation of a factor on μ, whose size the target's rows may correct.
	Doubt = 0.1
	// ManySources is the number from which the target is more likely to be one more of their kind than to be unusual.
	// Real studies of up to twenty do better by doubting that, and one of 120 by trusting it.
	ManySources = 30
	// Unlike over the number of datasets is the prior odds that the target is like none of the sources, as in Laplace's
	// rule of succession. They are even for two sources.
	Unlike = 3
	// Temper is the power of every likelihood by which estimates are averaged. It is below 1
	// as none of them is the true model (Grünwald and van Ommen 2017).
	Temper = 0.5
)

// The blend.
const (
	// PlainlySparse is the share of the loss that coefficients as small as noise may explain in a truth that is plainly
	// sparse. In real studies they explain several times that.
	PlainlySparse = 0.01
	// SearchRows is the size of target from which a blend always searches for λ and λq. On real studies with fewer rows
	// that adds nothing and takes a third of the time. With 2,000 it gained a fifth of the R².
	SearchRows = 500
	// Atom is the prior probability that the sparse estimate needs no ridge.
	Atom = 0.1
	// Projection is the share of the loss that the projection may add. Real studies then keep about as
	// many coefficients as their sparse fits have.
	Projection = 0.0008
)
