package compare

import (
	"slices"

	"github.com/kindred/kindred/core"
)

// Arm is a way of fitting.
type Arm struct {
	Name    string
	Options core.Options
}

// Arms returns MethodTN as a fit would run it, and then each of the methods: plain and fine-tuned,
// or once if the options name a refinement. Each arm has those of the options that its method takes.
func Arms(options core.Options, methods []core.Method) []Arm {
	var arms []Arm
	add := func(method core.Method, suffix string, refine core.Refinement) {
		o := options
		o.Refine = refine
		o, _ = Restrict(o, method)
		if name := string(method) + suffix; !slices.ContainsFunc(arms, func(a Arm) bool { return a.Name == name }) {
			arms = append(arms, Arm{name, o})
		}
	}
	add(core.MethodTN, " (default)", options.Refine)
	for _, method := range methods {
		switch {
		case method == core.MethodTN && options.Refine != "":
			// That is the first arm.
		case method == core.MethodTN:
			if !isFixed(options.Lambda) || !isFixed(options.LambdaQ) || !isFixed(options.Tau) { // else the first arm is unrefined
				add(method, " unrefined", core.RefineNone)
			}
			add(method, " fine-tuned", core.RefineFineTune)
		case options.Refine != "" || method == core.MethodGLMTrans || method == core.MethodTransLasso: // these two fine-tune anyway
			add(method, "", options.Refine)
		default:
			add(method, "", core.RefineNone)
			add(method, " fine-tuned", core.RefineFineTune)
		}
	}
	return arms
}

// Restrict returns the options for a method, without those that it refuses, and the flags that set those.
func Restrict(o core.Options, method core.Method) (kept core.Options, refused []string) {
	among := func(methods ...core.Method) bool { return slices.Contains(methods, method) }
	if isFixed(o.Tau) && !among(core.MethodTN) {
		o.Tau, refused = core.Param{}, append(refused, "--tau")
	}
	if isFixed(o.LambdaQ) && !HasLambdaQ(method) {
		o.LambdaQ, refused = core.Param{}, append(refused, "--lambda-q")
	}
	if o.Refine == core.RefineReweight && !among(core.MethodTN, core.MethodTarget) {
		o.Refine, refused = "", append(refused, "--refine reweight")
	}
	if o.ValidateAllRows && !among(core.MethodPool, core.MethodDetect, core.MethodGLMTrans) {
		o.ValidateAllRows, refused = false, append(refused, "--validate all")
	}
	o.Method = method
	return o, refused
}

// HasLambdaQ reports whether a method penalizes the sources' differences from the target.
func HasLambdaQ(method core.Method) bool {
	return method == core.MethodTN || method == core.MethodTransFusion || method == core.MethodAggregate
}

func isFixed(p core.Param) bool { return p != core.Param{} }
