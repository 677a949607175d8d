package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/families"
)

func checkOptions(o core.Options) error {
	if _, err := o.Family.MarshalText(); err != nil {
		return err
	}
	if err := checkFamily(o); err != nil {
		return err
	}
	switch o.Refine {
	case "", core.RefineAuto, core.RefineNone, core.RefineFineTune, core.RefineReweight, core.RefineBlend:
	default:
		return fmt.Errorf("unknown refinement %q: use auto, none, fine-tune, reweight or blend", o.Refine)
	}
	switch lambda, _ := o.Lambda.Value(); {
	case lambda > largest:
		return fmt.Errorf("lambda must be finite, and below %v", largest)
	case !(o.Ridge >= 0 && o.Ridge < 1):
		return fmt.Errorf("ridge must be at least 0 and below 1, not %v", o.Ridge)
	case !(o.Tol >= 0 && o.Tol < 1):
		return fmt.Errorf("tol must be at least 0 and below 1, not %v", o.Tol)
	case !(o.Intervals >= 0 && o.Intervals < 1):
		return fmt.Errorf("the level of the intervals must be between 0 and 1, such as 0.95, not %v", o.Intervals)
	case o.Solver != "" && o.Solver != core.SolverAuto && o.Solver != core.SolverADMM:
		return fmt.Errorf("unknown solver %q: use auto or admm", o.Solver)
	case o.MaxIter < 0:
		return fmt.Errorf("the iteration limit cannot be negative, as %d is", o.MaxIter)
	case o.Folds < 0 || o.Folds == 1:
		return fmt.Errorf("folds must be at least 2, not %d", o.Folds)
	case o.Threads < 0:
		return fmt.Errorf("threads cannot be negative, as %d is", o.Threads)
	}
	return errors.Join(checkMethod(o), checkParam("lambda", o.Lambda), checkParam("lambda-q", o.LambdaQ), checkParam("tau", o.Tau))
}

// checkFamily refuses the options that mean nothing for the family.
func checkFamily(o core.Options) error {
	switch {
	case o.Ties != "" && o.Ties != core.TiesEfron && o.Ties != core.TiesBreslow:
		return fmt.Errorf("unknown ties %q: use efron or breslow", o.Ties)
	case o.Ties != "" && !families.Of(o.Family).HasEvents:
		return fmt.Errorf("ties are for the cox family, not %s", o.Family)
	case o.Classes != nil && !families.Of(o.Family).HasClasses:
		return fmt.Errorf("classes are for the multinomial family, not %s", o.Family)
	case o.NoIntercept && !families.Of(o.Family).HasIntercept():
		return errors.New("a cox model has no intercept to drop: each dataset has its own baseline hazard")
	case o.Intervals != 0 && families.Of(o.Family).HasClasses:
		return errors.New("a multinomial fit has no confidence intervals, since only differences between its classes' coefficients are defined")
	}
	return nil
}

func checkParam(name string, p core.Param) error {
	if value, _ := p.Value(); !(value >= 0) {
		return fmt.Errorf("%s must be at least 0, not %v", name, value)
	}
	return nil
}

// featureNames checks the options that have an entry for each of p features, and returns the names.
func featureNames(o core.Options, p int) ([]string, error) {
	if o.Features != nil && len(o.Features) != p {
		return nil, fmt.Errorf("there are %d feature names for %d columns", len(o.Features), p)
	}
	if o.PenaltyFactors != nil && len(o.PenaltyFactors) != p {
		return nil, fmt.Errorf("there are %d penalty factors for %d columns", len(o.PenaltyFactors), p)
	}
	names := make([]string, p)
	for j := copy(names, o.Features); j < p; j++ {
		names[j] = "x" + strconv.Itoa(j+1)
	}
	if name, found := repeated(o.Features); found {
		return nil, fmt.Errorf("two features are named %q", name)
	}
	for j, f := range o.PenaltyFactors {
		if f < 0 || checkNumber(f) != nil {
			return nil, fmt.Errorf("the penalty factor of %q must be finite and at least 0, not %v", names[j], f)
		}
	}
	return names, nil
}

// Refusal is an option that a method would have to ignore.
type Refusal struct {
	Option string // the field of core.Options
	why    string
}

// Restrict returns the options for a method, without those that it refuses.
func Restrict(o core.Options, method core.Method) (kept core.Options, refused []Refusal) {
	among := func(methods ...core.Method) bool { return slices.Contains(methods, method) }
	if _, fixed := o.Tau.Value(); fixed && !among(core.MethodTN) {
		o.Tau, refused = core.Param{}, append(refused, Refusal{"Tau", "has no tau"})
	}
	if _, fixed := o.LambdaQ.Value(); fixed && !HasLambdaQ(method) {
		o.LambdaQ, refused = core.Param{}, append(refused, Refusal{"LambdaQ", "has no lambda-q"})
	}
	if o.Refine == core.RefineReweight && !among(core.MethodTN, core.MethodTarget) {
		o.Refine, refused = "", append(refused, Refusal{"Refine", "cannot be reweighted, only fine-tuned"})
	}
	if o.Refine == core.RefineBlend && !CanBlend(method) {
		o.Refine, refused = "", append(refused, Refusal{"Refine", "cannot be blended, only fine-tuned"})
	}
	if o.Dense && (!CanBlend(method) || !slices.Contains([]core.Refinement{"", core.RefineAuto, core.RefineBlend}, o.Refine)) {
		o.Dense, refused = false, append(refused, Refusal{"Dense", "gives no blend to keep dense with these options"})
	}
	if o.ValidateAllRows && !among(core.MethodPool, core.MethodDetect, core.MethodGLMTrans) {
		o.ValidateAllRows = false
		refused = append(refused, Refusal{"ValidateAllRows", "does not end in a pooled fit, so it cannot be validated on all rows"})
	}
	if o.Contributions && !among(core.MethodTN) {
		o.Contributions, refused = false, append(refused, Refusal{"Contributions", "gives no contributions of sources"})
	}
	o.Method = method
	return o, refused
}

// CanBlend reports whether a method can end in a blend.
func CanBlend(method core.Method) bool { return method == core.MethodTN || method == core.MethodTarget }

// HasLambdaQ reports whether a method penalizes the sources' differences from the target.
func HasLambdaQ(method core.Method) bool {
	return slices.Contains([]core.Method{core.MethodTN, core.MethodTransFusion, core.MethodAggregate}, cmp.Or(method, core.MethodTN))
}

// checkMethod refuses the options that the method would have to ignore.
func checkMethod(o core.Options) error {
	method := cmp.Or(o.Method, core.MethodTN)
	if !slices.Contains(core.Methods(), method) {
		return fmt.Errorf("unknown method %q: use one of %v", method, core.Methods())
	}
	if _, refused := Restrict(o, method); refused != nil {
		return fmt.Errorf("the method %s %s", method, refused[0].why)
	}
	return nil
}
