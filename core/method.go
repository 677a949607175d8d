package core

// Method is an estimator: the truncated norm, or one of its rivals. A rival's fine-tuned
// version is the rival with RefineFineTune.
//
// The rivals have no τ. Their models report τ as +Inf, or 0 if they use no source, and λq
// as +Inf where they pool. A source that a rival does not use has zero coefficients and no
// part in Model.Objective.
type Method string

// The methods.
const (
	// MethodTN is the truncated-norm estimator of Li, Liu, He and Zhang.
	MethodTN Method = "tn"

	// MethodTarget fits the target alone, as if no source were given.
	MethodTarget Method = "target"

	// MethodPool fits one θ to the target and all sources, each with its own intercept.
	MethodPool Method = "pool"

	// MethodTransFusion fuses all sources with the target, and returns Σ n_k θ_k / Σ n_k.
	MethodTransFusion Method = "transfusion"

	// MethodAggregate fits half of the target, alone and fused with all sources, and
	// returns the two fits' best convex mix on the other half.
	MethodAggregate Method = "aggregate"

	// MethodDetect pools the sources that, each pooled with the target, raise its loss over
	// three folds by at most one standard deviation of the folds' losses.
	MethodDetect Method = "detect"

	// MethodGLMTrans is Tian and Feng's procedure: MethodDetect with two standard
	// deviations, and then fine-tuning unless RefineNone is given.
	MethodGLMTrans Method = "glmtrans"

	// MethodTransLasso is Li, Cai and Li's procedure. It ranks the sources, pools and
	// fine-tunes nested sets of them with half of the target, and Q-aggregates those fits
	// on the other half. The set with the most weight is reported as selected.
	MethodTransLasso Method = "trans-lasso"
)

// Methods returns every method, MethodTN first.
func Methods() []Method {
	return []Method{
		MethodTN, MethodTarget, MethodPool, MethodTransFusion, MethodAggregate, MethodDetect, MethodGLMTrans, MethodTransLasso,
	}
}
