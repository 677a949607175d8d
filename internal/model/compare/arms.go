package compare

import (
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem"
)

// Arm is one line of a comparison: a method with its options.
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
		o, _ = problem.Restrict(o, method)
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

// study returns the study as the arm takes it: without the sources' own λq, if its method has none.
func (a Arm) study(study *prepare.Datasets) *prepare.Datasets {
	if problem.HasLambdaQ(a.Options.Method) {
		return study
	}
	plain := study.View()
	for k := range plain.Sources {
		plain.Sources[k].LambdaQ = core.Param{}
	}
	return plain
}

func isFixed(p core.Param) bool { return p != core.Param{} }
