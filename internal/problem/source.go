package problem

import (
	"context"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Dataset is a standardized dataset, or a fold of one, wherever its rows are.
type Dataset struct {
	*Outline
	Source
}

// Outline is what is known of a dataset without reading its rows.
type Outline struct {
	// ID is the dataset's place in Study.Data, which its folds share. The target's is 0.
	ID int

	Rows, UsedRows int // all, and those with weight
	Stored         int // entries that a pass over X reads

	// Size is n_k, which multiplies the penalties.
	Size float64

	// TotalWeight is the sum of the rows' weights, which include α_k.
	TotalWeight float64

	// Null is the intercept of the model without features, and Spread that model's
	// sum of squared Pearson residuals, against which optimality is measured.
	// Information is the sum of its rows' curvatures, on average over the predictors.
	Null                Intercept
	Spread, Information float64

	// DesignEffect is how many of the rows are worth one independent row (Kish 1965). It is 1 if each is its own unit.
	DesignEffect float64

	// Absent, if not nil, marks the columns that a source did not measure.
	Absent []bool

	// Coupled says that the loss is a datafit.Coupled.
	Coupled bool

	// Origin is what has been subtracted from each feature, in the dataset's own units. Conversion, if not
	// nil, is what each has been multiplied by to bring it to the target's unit.
	Origin     matrix.Vector
	Conversion []float64
}

// Predictors returns how many each row has: one for each class, or else one.
func (o *Outline) Predictors() int { return len(o.Null) }

// MeanWeight returns that of the rows which have any.
func (o *Outline) MeanWeight() float64 { return o.TotalWeight / float64(o.UsedRows) }

// IndependentRows returns how many independent rows those with weight are worth.
func (o *Outline) IndependentRows() float64 { return float64(o.UsedRows) / o.DesignEffect }

// Source is all that a fit may learn from a dataset's rows. *Data implements it in this process, and package
// cluster for rows in another. No result grows with the number of rows; docs/clusters.md lists them as what
// leaves a site. If a remote call fails, its result is zero and the fit's context is cancelled with the cause.
type Source interface {
	// Local returns the rows, or nil if they are in another process.
	Local() *Data

	// NoiseLevel returns the λ that pure noise, as large as the null model's residuals, would need to give
	// an all-zero fit. LargestLambda returns the λ that the response needs.
	NoiseLevel() float64
	LargestLambda() float64

	// Marginals returns Xᵀr/n_k for the null model's residuals r.
	Marginals() []float64

	// LossAt returns the weighted loss of a fit.
	LossAt(Fit) float64

	// Level returns the best intercept, of one predictor, for coefficients from other data.
	Level(coef matrix.Vector) Level

	// Judge scores coefficients from other data, with the dataset's own intercept. origin is
	// the other data's, or nil. The coefficients say nothing of a class that it lacks, whose rows are passed over.
	Judge(coef matrix.Vector, origin Intercept) Verdict

	// Expansion and HessianProducts give the loss's derivatives at a point.
	Expansion(Point) Expansion
	HessianProducts(at Point, vectors [][]float64) [][]float64

	// Gram returns the Hessian of a gaussian loss. It is shared: do not change it.
	Gram() Hessian

	// Newton returns what a proximal Newton step needs of the rows.
	Newton(NewtonPoint) NewtonModel

	// EffectiveRows returns the number of independent and equally weighted rows that are worth as much as the dataset's.
	EffectiveRows() float64

	// FourthMoments returns Σ w_i (x_ij − mean_j)⁴ for each column of X, where the weights sum to n_k.
	FourthMoments() []float64

	// Folds splits the rows into parts, and returns the training rows of the first count splits that can be
	// fitted. Each must be closed. HeldOut is for such a fold, and scores a fit on its test rows.
	Folds(parts, count int) []Dataset
	HeldOut(Fit) cv.Score

	// FitAlone solves the dataset's part of a problem, from zero.
	FitAlone(context.Context, Part) (*Solution, error)

	// OpenSite begins ADMM on the dataset's part of a problem. resume came from Site.Close, or is nil.
	OpenSite(part Part, start Fit, resume any) (Site, error)

	// Close frees what another process keeps for a fold.
	Close()
}

// Level is an intercept for features in the data's own units, and its sampling variance.
type Level struct{ Value, Variance float64 }

// Verdict is how coefficients from other data do on a dataset.
type Verdict struct {
	Loss core.Loss // zero if it does not compare with another dataset's

	// Harm is the z-score by which the null model beats the coefficients, and Help the reverse. Alignment is that by
	// which a small multiple of them beats the null model, which overfitting and huge losses hardly affect.
	Alignment, Help, Harm float64

	// Partial says that some classes were passed over.
	Partial bool
}

// Site is one dataset during one solve by ADMM. It must be closed.
type Site interface {
	// Prox sets theta to the minimizer of the site's loss plus ρ/2 ‖θ − centre‖², with
	// the intercept minimized out. It may be inexact, and returns a bound on the gradient
	// that is left, relative to the root of the curvature.
	Prox(ctx context.Context, theta, centre []float64, rho float64) (float64, error)

	// Close returns the best intercept for the final coefficients, and whatever will help to open the site again.
	Close(coef matrix.Vector) (intercept Intercept, resume any)
}
