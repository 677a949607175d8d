package problem

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/sys/matrix"
)

// Dataset is a standardized dataset, or a fold of one. Its rows may be in this process, in another, or nowhere.
type Dataset struct {
	*Outline
	Source
	Holder // nil if nobody can be asked about the rows
}

// Local returns the rows, or nil unless they are in this process.
func (d Dataset) Local() *Data {
	rows, _ := d.Holder.(*Data)
	return rows
}

// Marginals returns Xᵀr/n_k for the null model's residuals r.
func (d Dataset) Marginals() []float64 {
	gradient := d.Newton(NewtonPoint{Fit: Fit{Intercept: d.Null}}).Gradient
	floats.Scale(1/d.Size, gradient)
	return gradient
}

// Outline is what is known of a dataset without reading its rows.
type Outline struct {
	// ID is the dataset's place in Study.Data, which its folds share. The target's is 0.
	ID int

	Rows, UsedRows int // all, and those with weight
	Stored         int // entries that a pass over X reads

	// Size is n_k, which multiplies the penalties.
	Size float64

	// TotalWeight is the sum of the rows' weights, which include α_k. KishRows is how many equally weighted rows they are worth.
	TotalWeight, KishRows float64

	// Null is the intercept of the model without features, and Spread that model's
	// sum of squared Pearson residuals, against which optimality is measured.
	// Information is the sum of its rows' curvatures, on average over the predictors.
	Null                Intercept
	Spread, Information float64

	// DesignEffect is how many of the rows are worth one independent row (Kish 1965). It is 1 if each is its own unit.
	DesignEffect float64

	// Absent, if not nil, marks the columns that a source did not measure.
	Absent []bool

	// Squared says that the loss is squared error, and Coupled that it is a datafit.Coupled.
	Squared, Coupled bool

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

// EffectiveRows returns the number of independent and equally weighted rows that are worth as much as the dataset's (Kish 1965).
func (o *Outline) EffectiveRows() float64 { return o.KishRows / o.DesignEffect }

// Source is a dataset's loss and its derivatives in the coefficients, for which a quadratic can stand in as well as rows can.
// It is all that coordinate descent needs. *Data implements Source and Holder in this process, and package cluster for rows in
// another. No result grows with the number of rows. If a remote call fails, its result is zero and the fit's context is cancelled.
type Source interface {
	// LossAt returns the weighted loss of a fit.
	LossAt(Fit) float64

	// Expansion and HessianProducts give the loss's derivatives at a point, with the best intercept.
	Expansion(Point) Expansion
	HessianProducts(at Point, vectors [][]float64) [][]float64

	// Newton returns what a proximal Newton step needs.
	Newton(NewtonPoint) NewtonModel

	// Moments is Newton for a squared loss, at the model without features and on all of them.
	// It is exact everywhere, and shared: do not change it.
	Moments() NewtonModel
}

// Holder is what else a fit may ask of a dataset, which only the holder of its rows can answer.
type Holder interface {
	// NoiseLevel returns the λ that pure noise, as large as the null model's residuals, would need to give
	// an all-zero fit. LargestLambda returns the λ that the response needs.
	NoiseLevel() float64
	LargestLambda() float64

	// Level returns the best intercept, of one predictor, for coefficients from other data.
	Level(coef matrix.Vector) Level

	// Judge scores coefficients from other data, with the dataset's own intercept. origin is
	// the other data's, or nil. The coefficients say nothing of a class that it lacks, whose rows are passed over.
	Judge(coef matrix.Vector, origin Intercept) Verdict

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
