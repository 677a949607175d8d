package summary

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/compare"
	"github.com/kindred/kindred/internal/load"
	"github.com/kindred/kindred/internal/simulate"
)

// object is a JSON object. Lists of objects are kept flat, so that each reads as a data frame.
type object = map[string]any

// WriteJSON writes the summary of a fit as JSON. The truth may be nil.
func WriteJSON(w io.Writer, model load.Model, truth *simulate.Truth, warnings []string) error {
	o := object{
		"target": model.Datasets[0].Name, "rows": model.Datasets[0].Rows, "features": len(model.Features),
		"response": model.Recipe.Response, "family": model.Family, "method": cmp.Or(model.Method, core.MethodTN),
		"lambda": jsonNumber(model.Lambda), "refinement": model.Refinement, "converged": model.Converged,
		"sources": sourceObjects(model.Model), "intercept": jsonNumber(model.Intercept), "coefficients": coefficientObjects(model.Model),
		"warnings": append([]string{}, warnings...),
	}
	if Fuses(model.Model) {
		o["lambda_q"] = jsonNumber(model.LambdaQ)
		if !IsRival(model.Model) {
			o["tau"] = jsonNumber(model.Tau)
		}
	}
	if classes := model.Recipe.Classes; classes != nil {
		o["positive_class"] = classes[1]
	}
	if f := model.Factors; f != nil {
		o["shape"], o["rank"] = []int{model.Shape.Rows, model.Shape.Cols}, f.Rank()
		o["singular_values"] = append([]float64{}, f.SingularValues...)
	}
	if v := model.Validation; v != nil {
		o["held_out"] = object{
			"measure": Measure(model.Family), "folds": v.Folds,
			"loss": jsonNumber(v.Final.Mean), "std_err": jsonNumber(v.Final.StdErr),
			"target_alone": jsonNumber(v.TargetAlone.Mean), "target_alone_std_err": jsonNumber(v.TargetAlone.StdErr),
		}
	}
	if model.Intervals != nil {
		o["level"] = model.Intervals.Level
	}
	if truth != nil {
		s := truth.Score(model.Model)
		o["truth"] = object{
			"l2_error": jsonNumber(s.Error),
			"tpr":      jsonNumber(float64(s.UsefulSelected) / float64(s.Useful)),
			"tnr":      jsonNumber(float64(s.HarmfulRejected) / float64(s.Harmful)),
		}
	}
	return writeObject(w, o)
}

func sourceObjects(model *core.Model) []object {
	list, fuses := []object{}, Fuses(model)
	for _, source := range model.Datasets[1:] {
		o := object{"name": source.Name, "rows": source.Rows, "selected": source.Selected, "distance": nil, "left_out": nil}
		if source.LeftOut != "" {
			o["left_out"] = source.LeftOut
		} else if fuses {
			o["distance"] = jsonNumber(source.Distance)
		}
		list = append(list, o)
	}
	return list
}

func coefficientObjects(model *core.Model) []object {
	list := []object{}
	for _, j := range Largest(model) {
		o := object{"feature": model.Features[j], "coefficient": jsonNumber(model.Coef[j])}
		if model.Intervals != nil {
			estimate, lower, upper := Interval(model.Intervals, j)
			o["debiased"], o["lower"], o["upper"] = jsonNumber(estimate), jsonNumber(lower), jsonNumber(upper)
		}
		list = append(list, o)
	}
	return list
}

// WriteComparisonJSON writes a comparison as JSON.
func WriteComparisonJSON(w io.Writer, c *compare.Comparison, warnings []string) error {
	methods, selections := []object{}, []object{}
	for _, r := range c.Results {
		loss, difference := c.Loss(r), c.Difference(r, c.Results[0])
		methods = append(methods, object{
			"method": r.Name, "loss": jsonNumber(loss.Mean), "std_err": jsonNumber(loss.StdErr),
			"difference": jsonNumber(difference.Mean), "difference_std_err": jsonNumber(difference.StdErr),
			"seconds": r.Time.Seconds() / float64(c.Splits), "unconverged": r.Unconverged,
		})
		for k, name := range c.Sources {
			selections = append(selections, object{"method": r.Name, "source": name, "selected": r.Selected[k]})
		}
	}
	return writeObject(w, object{
		"measure": Measure(c.Results[0].Options.Family), "rows": len(c.Y), "fits": c.Splits,
		"methods": methods, "selections": selections, "warnings": append([]string{}, warnings...),
	})
}

// jsonNumber returns nil for NaN, and the largest float64 for infinity, as in the model file.
func jsonNumber(value float64) any {
	if math.IsNaN(value) {
		return nil
	}
	return min(max(value, -math.MaxFloat64), math.MaxFloat64)
}

// writeObject also escapes the control characters that JSON allows and terminals obey.
func writeObject(w io.Writer, o object) error {
	data, err := json.MarshalIndent(o, "", "  ")
	if err != nil {
		return err
	}
	var text strings.Builder
	for _, r := range string(data) + "\n" {
		if unicode.IsControl(r) && r != '\n' {
			fmt.Fprintf(&text, `\u%04x`, r)
		} else {
			text.WriteRune(r)
		}
	}
	_, err = io.WriteString(w, text.String())
	return err
}
