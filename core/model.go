package core

import (
	"encoding/json"

	"github.com/kindred/kindred/glm"
)

// Model is the result of a fit. Coefficients are in the data's own units.
// It encodes to and decodes from the model file's format with encoding/json.
type Model struct {
	Family   glm.Family
	Method   Method
	Features []string

	// Coef and Intercept are the final estimate for the target. A cox model has a Baseline instead of
	// an intercept, and a multinomial one has Classes instead of both.
	Coef      []float64
	Intercept float64
	Baseline  *Baseline
	Classes   []Class

	// StdDev has each feature's standard deviation in the target, or within the sources if it is constant there. It is 0
	// for a feature that neither the estimate nor any Differences use, and nil if the model's file does not record it.
	StdDev []float64

	// Shape is zero unless the features are a matrix, and then Factors decomposes Coef.
	Shape   Shape
	Factors *Factors

	// Intervals is nil unless Options.Intervals asked for them.
	Intervals *Intervals

	// HasOffset says that the target had an offset, so that predictions need one.
	HasOffset bool

	// Lambda, LambdaQ and Tau are the parameters, whether given or tuned.
	Lambda, LambdaQ, Tau float64

	// Refinement is the step that led from θ_0 to Coef. It is never RefineAuto.
	Refinement Refinement

	// Refined has the parameters that the refinement tuned for itself, if it has any.
	Refined *Refined

	// TauSelectsOthers says that held-out loss chose sources which the DC iteration at Lambda,
	// LambdaQ and Tau does not reach, or does not keep. To repeat Datasets at those values, give only the selected sources.
	TauSelectsOthers bool

	// Options repeat the fit on the same datasets. They are those given, with the defaults filled in,
	// and without Threads and Progress. They are nil if the model's file does not record them.
	Options *Options

	// Objective is the objective's value at Datasets' coefficients. It is +Inf
	// if a source with λq = +Inf is not selected and τ is not 0.
	Objective float64

	// Optimality is the largest violation of the optimality conditions over all
	// features and datasets, relative to the response's spread. Converged says
	// that it is within Options.Tol, and that the set of sources has settled.
	Optimality float64
	Converged  bool

	// Backend is "openblas" or "purego".
	Backend string

	// Datasets has the target first, then the sources in input order.
	Datasets []DatasetFit

	// Validation is nil if no rows were held out, as when MethodTN is given all its parameters.
	Validation *Validation

	// Warnings tell of anything that the user should know before relying on the fit.
	Warnings []string

	// Metadata belongs to the caller, and is saved and loaded with the model. The command
	// keeps how it read its files under the key "input".
	Metadata map[string]json.RawMessage
}

// Class is one class's part of a multinomial fit. Its probability is in proportion to exp(Intercept + ⟨Coef, x⟩).
type Class struct {
	Label    string
	Response float64 // what stands for it in Dataset.Y

	Coef      []float64
	Intercept float64
	Factors   *Factors // of Coef, in the final estimate of a model with a Shape
}

// Baseline is the target's cumulative hazard H at a linear predictor of 0, so that a row survives
// beyond time t with probability exp(−H(t)·e^η). H is 0 before the first of Times, and steps up at each.
type Baseline struct {
	Times     []float64 `json:"times"`      // of the target's events, rising
	LogHazard []float64 `json:"log_hazard"` // log H at each
	FollowUp  float64   `json:"follow_up"`  // the target's last time, beyond which its rows say nothing
}

// Refined is λ and λq in the last fit of RefineReweight, or the λ of RefineFineTune's correction. For RefineBlend
// they are those of its sparse part, and RidgeShare is the weight of the other.
type Refined struct {
	Lambda     float64 `json:"lambda"`
	LambdaQ    float64 `json:"lambda_q"`
	RidgeShare float64 `json:"ridge_share,omitempty"`
}

// DatasetFit is one dataset's part in the objective, before any refinement.
type DatasetFit struct {
	Name string
	Rows int // without those that the checks of the data left out

	// Alpha and LambdaQ are the Dataset's.
	Alpha   float64
	LambdaQ Param

	// Coef and Intercept are θ_k and b_k. A multinomial model has Classes instead, in which
	// a class that the dataset lacks has an intercept so low that its probability is 0.
	Coef      []float64
	Intercept float64
	Classes   []Class

	// Distance is R(θ_k − θ_0), on the scale of τ. Selected says that θ_0 was fitted with the source,
	// which for MethodTN means that it takes part and lies within τ. Both are zero for the target.
	Distance float64
	Selected bool

	// Weight is how much a source counts in the final estimate of a fit that may blend, selected or not: the weights
	// of the fits that were averaged, times its share among the sources of each. What the sum lacks of 1 is the
	// weight of the fits to the target alone. It is 0 in any other fit, which uses the selected sources and no others.
	Weight float64

	// Contribution is by how much the target's held-out loss rises without the source, with the standard error of
	// that difference. It is nil unless the source is selected, and is the only one or Options.Contributions is set.
	Contribution *Loss

	// Differences has up to ten features in which θ_k is farthest from θ_0, for one standard deviation, the farthest first.
	// It passes over the features and classes of which the source, or the target with its selected sources, says nothing.
	Differences []Difference

	// Absent is the Dataset's. Coef has the target's values there.
	Absent []int

	// LeftOut, if not empty, says why the source could not take part at all.
	LeftOut string
}

// Difference is a feature's coefficient in θ_0 and in θ_k, both for the target's unit of it. In a multinomial model it is
// that of the class in which they differ most, once the source's are shifted so that the classes' median difference is 0.
type Difference struct {
	Feature int     `json:"feature"`         // its place in Model.Features
	Class   int     `json:"class,omitempty"` // its place in Model.Classes
	Target  float64 `json:"target"`
	Source  float64 `json:"source"`
}

// Validation gives the cross-validated loss on the target's rows, as mean
// deviance (see glm.Family.Deviance), which for glm.Cox is that of the cross-validated partial
// likelihood. The same folds chose the parameters, so the losses are somewhat optimistic.
type Validation struct {
	Folds   int `json:"folds"`
	Repeats int `json:"repeats"`

	// Final is the loss of the final estimate, and TargetAlone what it would be
	// if no source were given, with λ tuned.
	Final       Loss `json:"final"`
	TargetAlone Loss `json:"target_alone"`

	// Gain is TargetAlone less Final, with the standard error of that difference.
	Gain *Loss `json:"gain,omitempty"`

	// Units counts the rows, or groups of rows, that were held out, as so many of equal weight. The standard errors take them to be independent.
	Units int `json:"units,omitempty"`

	// GainOverNull is the loss of the model without features less Final, with the standard error of that difference.
	GainOverNull *Loss `json:"gain_over_null,omitempty"`

	// Calibration compares the held-out predictions with what was observed.
	Calibration *Calibration `json:"calibration,omitempty"`

	// KeptTogether and TimeOrdered say that the folds followed the target's KeepTogether or TimeOrder.
	KeptTogether bool `json:"kept_together,omitempty"`
	TimeOrdered  bool `json:"time_ordered,omitempty"`

	// Curve has the parameters that were tried before any refinement, ordered by the
	// number of sources, then λq, then λ.
	Curve []CurvePoint `json:"curve"`

	// Concordance is Harrell's C of a cox model's held-out risks, if any two rows can be compared.
	// RiskGroups splits the rows by those risks, from the lowest to the highest.
	Concordance *float64    `json:"concordance,omitempty"`
	RiskGroups  []RiskGroup `json:"risk_groups,omitempty"`

	// Confusion has, for a multinomial model, the weight of each class's rows by their likeliest class when held out.
	Confusion [][]float64 `json:"confusion,omitempty"`
}

// Calibration splits rows into at most ten bins by their predictions, from the lowest to the highest. A prediction is the mean
// response; for a multinomial model each class's probability in turn; and for a cox model the probability of an event by Time.
type Calibration struct {
	Time float64          `json:"time,omitempty"`
	Bins []CalibrationBin `json:"bins"`
}

// CalibrationBin has the weighted means of some rows' predictions and responses, and the standard error of their difference.
// For a cox model Observed is one less the Kaplan–Meier estimate.
type CalibrationBin struct {
	Class     int     `json:"class,omitempty"` // its place in Model.Classes
	Rows      int     `json:"rows"`
	Predicted float64 `json:"predicted"`
	Observed  float64 `json:"observed"`
	StdErr    float64 `json:"std_err"`
}

// RiskGroup is the Kaplan–Meier curve of some rows: the share that survives beyond each of Times. Those are
// the times of its events, or some of them if they are many, and then its last time.
type RiskGroup struct {
	Rows     int       `json:"rows"`
	Events   int       `json:"events"`
	Times    []float64 `json:"times"`
	Survival []float64 `json:"survival"`
}

// CurvePoint is one choice of parameters, and its held-out loss.
type CurvePoint struct {
	Sources int     `json:"sources"` // how many were fitted with the target
	Lambda  float64 `json:"lambda"`
	LambdaQ float64 `json:"lambda_q"` // +Inf where they were pooled
	Loss    Loss    `json:"loss"`
}

// Intervals are confidence intervals for the target's coefficients, each at Level by
// itself. They are centred on debiased estimates, so one need not contain Model.Coef.
// A feature that is constant in the target, or a combination of others, has infinite bounds.
type Intervals struct {
	Level    float64   `json:"level"`
	Estimate []float64 `json:"estimate"`
	Lower    []float64 `json:"lower"`
	Upper    []float64 `json:"upper"`

	// Dispersion is the held-out residuals' variance over the family's: for the gaussian
	// family, the variance of the noise.
	Dispersion float64 `json:"dispersion"`
}

// Loss is a mean held-out deviance and its standard error over rows.
type Loss struct {
	Mean   float64 `json:"mean"`
	StdErr float64 `json:"std_err"`
}
