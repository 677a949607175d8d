package problem

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
)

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
	if o.ValidateAllRows && !among(core.MethodPool, core.MethodDetect, core.MethodGLMTrans) {
		o.ValidateAllRows = false
		refused = append(refused, Refusal{"ValidateAllRows", "does not end in a pooled fit, so it cannot be validated on all rows"})
	}
	o.Method = method
	return o, refused
}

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
