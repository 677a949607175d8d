package summary

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/output/view"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

type object = map[string]any

// WriteJSON writes the summary of a fit as JSON. The truth may be nil.
func WriteJSON(w io.Writer, m model.Model, truth *simulate.Truth, warnings []string) error {
	o := object{
		"target": m.Datasets[0].Name, "rows": m.Datasets[0].Rows, "features": len(m.Features),
		"response": m.Preprocessing.Response, "family": m.Family, "method": cmp.Or(m.Method, core.MethodTN),
		"refinement": m.Refinement, "converged": m.Converged,
		"sources": sourceRows(m.Model), "coefficients": coefficientRows(m.Model),
		"verdict": view.Judge(m.Model, setting.Flags), "differences": differenceRows(m.Model), "warnings": append([]string{}, warnings...),
	}
	for _, p := range view.Parameters(m.Model) {
		o[strings.ReplaceAll(p.Name, "-", "_")] = finite(p.Value)
	}
	if classes := m.Preprocessing.Classes; classes != nil {
		o["positive_class"] = classes[1]
	}
	switch family := families.Of(m.Family); {
	case family.HasEvents:
		o["event"], o["event_value"], o["ties"] = m.Preprocessing.Event, m.Schema().Labels()[1], heldout.Ties(m.Model)
	case family.HasClasses:
		o["classes"] = classRows(m.Classes)
	default:
		o["intercept"] = finite(m.Intercept)
	}
	if m.Shape != (core.Shape{}) {
		o["shape"] = []int{m.Shape.Rows, m.Shape.Cols}
	}
	if f := m.Factors; f != nil {
		o["rank"], o["singular_values"] = f.Rank(), append([]float64{}, f.SingularValues...)
	}
	if v := m.Validation; v != nil {
		o["held_out"] = heldOutScores(v, families.Of(m.Family))
	}
	addMatching(o, m)
	if m.Intervals != nil {
		o["level"] = m.Intervals.Level
	}
	if truth != nil {
		s := truth.Score(m.Model)
		o["truth"] = object{"l2_error": finite(s.Error), "tpr": finite(s.TPR()), "tnr": finite(s.TNR())}
	}
	return writeObject(w, o)
}

func heldOutScores(v *core.Validation, family *families.Traits) object {
	scores := object{
		"measure": family.Measure, "folds": v.Folds, "kept_together": v.KeptTogether, "time_ordered": v.TimeOrdered,
		"loss": finite(v.Final.Mean), "std_err": finite(v.Final.StdErr),
	}
	for name, loss := range map[string]*core.Loss{"target_alone": &v.TargetAlone, "gain": v.Gain, "gain_over_null": v.GainOverNull} {
		if loss != nil {
			scores[name], scores[name+"_std_err"] = finite(loss.Mean), finite(loss.StdErr)
		}
	}
	if family.Agreement != "" {
		scores[family.Agreement] = finite(heldOutAgreement(v))
	}
	if v.Confusion != nil {
		scores["confusion"] = v.Confusion
	}
	return scores
}

func sourceRows(model *core.Model) []record {
	list, fuses := []record{}, view.Fuses(model)
	for _, d := range model.Datasets[1:] {
		c := cmp.Or(d.Contribution, &core.Loss{Mean: math.NaN(), StdErr: math.NaN()})
		list = append(list, record{
			{"name", d.Name}, {"rows", d.Rows}, {"distance", nullUnless(fuses && d.LeftOut == "", d.Distance)}, {"selected", d.Selected},
			{"left_out", nullUnless(d.LeftOut != "", d.LeftOut)},
			{"contribution", c.Mean}, {"contribution_std_err", c.StdErr},
			{"weight", nullUnless(slices.ContainsFunc(model.Datasets, view.HasWeight), d.Weight)},
		})
	}
	return list
}

func nullUnless(known bool, value any) any {
	if known {
		return value
	}
	return nil
}

func differenceRows(model *core.Model) []record {
	list := []record{}
	for _, source := range model.Datasets[1:] {
		for _, d := range source.Differences {
			row := record{{"source", source.Name}}
			if model.Classes != nil {
				row = append(row, field{"class", model.Classes[d.Class].Label})
			}
			list = append(list, append(row, record{
				{"feature", model.Features[d.Feature]}, {"in_target", d.Target}, {"in_source", d.Source},
				{"difference", d.Source - d.Target}, {"per_sd", view.DifferencePerSD(model, d)},
			}...))
		}
	}
	return list
}

func classRows(classes []core.Class) (list []record) {
	for _, class := range classes {
		row := record{{"class", class.Label}, {"intercept", class.Intercept}}
		if class.Factors != nil {
			row = append(row, field{"rank", class.Factors.Rank()})
		}
		list = append(list, row)
	}
	return list
}

// coefficientRows are in order of size in the data's units, on which scripts rely. The place by effect is a column.
func coefficientRows(model *core.Model) []record {
	list, of := []record{}, families.Of(model.Family).Ratio
	for _, part := range view.Parts(model) {
		place := map[int]int{}
		for at, j := range view.Largest(part.Model) {
			place[j] = at + 1
		}
		for _, j := range view.LargestBy(part.Model, func(j int) float64 { return part.Coef[j] }) {
			var row, ratios record
			add := func(name, ratioSuffix string, coef float64) {
				if row = append(row, field{name, coef}); of != "" {
					ratios = append(ratios, field{of + "_ratio" + ratioSuffix, math.Exp(coef)})
				}
			}
			if model.Classes != nil {
				row = record{{"class", part.Class}}
			}
			row = append(row, field{"feature", model.Features[j]})
			add("coefficient", "", part.Coef[j])
			for _, bound := range view.Bounds(model, j) {
				add(bound.Name, "_"+bound.Name, bound.Value)
			}
			if model.StdDev != nil {
				add("per_sd", "_per_sd", part.Coef[j]*model.StdDev[j])
				row = append(row, field{"per_sd_rank", place[j]}, field{"std_dev", model.StdDev[j]})
			}
			list = append(list, append(row, ratios...))
		}
	}
	return list
}

// record is a table's row. It is flat and keeps its columns' order, so that a list of them reads as a data frame.
type record []field

type field struct {
	name  string // which needs no escaping
	value any
}

func (r record) MarshalJSON() ([]byte, error) {
	var members []string
	for _, f := range r {
		value, err := json.Marshal(finite(f.value))
		if err != nil {
			return nil, err
		}
		members = append(members, `"`+f.name+`":`+string(value))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// WriteComparisonJSON writes a comparison as JSON.
func WriteComparisonJSON(w io.Writer, c *compare.Comparison, warnings []string) error {
	methods, selections, family := []record{}, []record{}, families.Of(c.Results[0].Options.Family)
	for _, r := range c.Results {
		loss, difference := c.Loss(r), c.Difference(r, c.Results[0])
		row := record{
			{"label", r.Name}, {"method", r.Options.Method}, {"loss", loss.Mean}, {"std_err", loss.StdErr},
			{"difference", difference.Mean}, {"difference_std_err", difference.StdErr},
			{"seconds", r.Time.Seconds() / float64(c.Splits)}, {"unconverged", r.Unconverged},
		}
		if family.Agreement != "" {
			row = append(row, field{family.Agreement, r.Agreement()})
		}
		methods = append(methods, row)
		for k, name := range c.Sources {
			selections = append(selections, record{{"label", r.Name}, {"source", name}, {"times_selected", r.Selected[k]}})
		}
	}
	return writeObject(w, object{
		"measure": family.Measure, "rows": len(c.Y), "fits": c.Splits,
		"kept_together": c.KeptTogether, "time_ordered": c.TimeOrdered,
		"methods": methods, "selections": selections, "warnings": append([]string{}, warnings...),
	})
}

// finite replaces NaN by null, and infinity by the largest float64, as in the model file.
func finite(value any) any {
	if number, ok := value.(float64); ok {
		return nullUnless(!math.IsNaN(number), min(max(number, -math.MaxFloat64), math.MaxFloat64))
	}
	return value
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
