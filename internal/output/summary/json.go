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
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/simulate"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/internal/model/heldout"
)

type object = map[string]any

// The rows of tables. They are flat, so that a list of them reads as a data frame.
type (
	sourceRow struct {
		Name     string `json:"name"`
		Rows     int    `json:"rows"`
		Distance any    `json:"distance"`
		Selected bool   `json:"selected"`
		LeftOut  any    `json:"left_out"`

		Contribution       any `json:"contribution"`
		ContributionStdErr any `json:"contribution_std_err"`
	}
	differenceRow struct {
		Source     string  `json:"source"`
		Class      *string `json:"class,omitempty"`
		Feature    string  `json:"feature"`
		InTarget   float64 `json:"in_target"`
		InSource   float64 `json:"in_source"`
		Difference any     `json:"difference"`
		PerSD      any     `json:"per_sd"`
	}
	classRow struct {
		Class     string  `json:"class"`
		Intercept float64 `json:"intercept"`
		Rank      *int    `json:"rank,omitempty"`
	}
	methodRow struct {
		Label            string      `json:"label"`
		Method           core.Method `json:"method"`
		Loss             any         `json:"loss"`
		StdErr           any         `json:"std_err"`
		Difference       any         `json:"difference"`
		DifferenceStdErr any         `json:"difference_std_err"`
		Seconds          float64     `json:"seconds"`
		Unconverged      int         `json:"unconverged"`
		Concordance      *any        `json:"concordance,omitempty"`
		Accuracy         *any        `json:"accuracy,omitempty"`
	}
	selectionRow struct {
		Label  string `json:"label"`
		Source string `json:"source"`
		Times  int    `json:"times_selected"`
	}
)

// WriteJSON writes the summary of a fit as JSON. The truth may be nil.
func WriteJSON(w io.Writer, m model.Model, truth *simulate.Truth, warnings []string) error {
	o := object{
		"target": m.Datasets[0].Name, "rows": m.Datasets[0].Rows, "features": len(m.Features),
		"response": m.Preprocessing.Response, "family": m.Family, "method": cmp.Or(m.Method, core.MethodTN),
		"lambda": jsonNumber(m.Lambda), "refinement": m.Refinement, "converged": m.Converged,
		"sources": sourceRows(m.Model), "coefficients": coefficientRows(m.Model),
		"verdict": Judge(m.Model), "differences": differenceRows(m.Model), "warnings": append([]string{}, warnings...),
	}
	if Fuses(m.Model) {
		o["lambda_q"] = jsonNumber(m.LambdaQ)
		if !IsRival(m.Model) {
			o["tau"] = jsonNumber(m.Tau)
		}
	}
	if classes := m.Preprocessing.Classes; classes != nil {
		o["positive_class"] = classes[1]
	}
	switch m.Family {
	case glm.Cox:
		o["event"], o["event_value"], o["ties"] = m.Preprocessing.Event, m.Schema().Labels()[1], heldout.Ties(m.Model)
	case glm.Multinomial:
		o["classes"] = classRows(m.Classes)
	default:
		o["intercept"] = jsonNumber(m.Intercept)
	}
	if m.Shape != (core.Shape{}) {
		o["shape"] = []int{m.Shape.Rows, m.Shape.Cols}
	}
	if f := m.Factors; f != nil {
		o["rank"], o["singular_values"] = f.Rank(), append([]float64{}, f.SingularValues...)
	}
	if v := m.Validation; v != nil {
		o["held_out"] = heldOutScores(v, m.Family)
	}
	addMatching(o, m)
	if m.Intervals != nil {
		o["level"] = m.Intervals.Level
	}
	if truth != nil {
		s := truth.Score(m.Model)
		o["truth"] = object{
			"l2_error": jsonNumber(s.Error),
			"tpr":      jsonNumber(s.TPR()),
			"tnr":      jsonNumber(s.TNR()),
		}
	}
	return writeObject(w, o)
}

func heldOutScores(v *core.Validation, family glm.Family) object {
	scores := object{
		"measure": Measure(family), "folds": v.Folds, "kept_together": v.KeptTogether, "time_ordered": v.TimeOrdered,
		"loss": jsonNumber(v.Final.Mean), "std_err": jsonNumber(v.Final.StdErr),
	}
	for name, loss := range map[string]*core.Loss{"target_alone": &v.TargetAlone, "gain": v.Gain, "gain_over_null": v.GainOverNull} {
		if loss != nil {
			scores[name], scores[name+"_std_err"] = jsonNumber(loss.Mean), jsonNumber(loss.StdErr)
		}
	}
	if name := Agreement(family); name != "" {
		scores[name] = jsonNumber(heldOutAgreement(v))
	}
	if v.Confusion != nil {
		scores["confusion"] = v.Confusion
	}
	return scores
}

func sourceRows(model *core.Model) []sourceRow {
	list, fuses := []sourceRow{}, Fuses(model)
	for _, source := range model.Datasets[1:] {
		o := sourceRow{Name: source.Name, Rows: source.Rows, Selected: source.Selected}
		if source.LeftOut != "" {
			o.LeftOut = source.LeftOut
		} else if fuses {
			o.Distance = jsonNumber(source.Distance)
		}
		if c := source.Contribution; c != nil {
			o.Contribution, o.ContributionStdErr = jsonNumber(c.Mean), jsonNumber(c.StdErr)
		}
		list = append(list, o)
	}
	return list
}

func differenceRows(model *core.Model) []differenceRow {
	list := []differenceRow{}
	for _, source := range model.Datasets[1:] {
		for _, d := range source.Differences {
			o := differenceRow{
				Source: source.Name, Feature: model.Features[d.Feature], InTarget: d.Target, InSource: d.Source,
				Difference: jsonNumber(d.Source - d.Target), PerSD: jsonNumber(DifferencePerSD(model, d)),
			}
			if model.Classes != nil {
				o.Class = &model.Classes[d.Class].Label
			}
			list = append(list, o)
		}
	}
	return list
}

func classRows(classes []core.Class) (list []classRow) {
	for _, class := range classes {
		o := classRow{Class: class.Label, Intercept: class.Intercept}
		if class.Factors != nil {
			o.Rank = new(class.Factors.Rank())
		}
		list = append(list, o)
	}
	return list
}

// coefficientRows are in order of size in the data's units, on which scripts rely. The place by effect is a column.
func coefficientRows(model *core.Model) []record {
	list, of := []record{}, ratioOf(model.Family)
	for _, part := range Parts(model) {
		place := map[int]int{}
		for at, j := range Largest(part.Model) {
			place[j] = at + 1
		}
		for _, j := range largestBy(part.Model, func(j int) float64 { return part.Coef[j] }) {
			var row, ratios record
			add := func(name, ratioSuffix string, coef float64) {
				if row = append(row, field{name, jsonNumber(coef)}); of != "" {
					ratios = append(ratios, field{of + "_ratio" + ratioSuffix, jsonNumber(math.Exp(coef))})
				}
			}
			if model.Classes != nil {
				row = record{{"class", part.Class}}
			}
			row = append(row, field{"feature", model.Features[j]})
			add("coefficient", "", part.Coef[j])
			if model.Intervals != nil {
				estimate, lower, upper := Interval(model.Intervals, j)
				add("debiased", "_debiased", estimate)
				add("lower", "_lower", lower)
				add("upper", "_upper", upper)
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

// record is a table's row whose columns depend on the model. Unlike an object it keeps their order.
type record []field

type field struct {
	name  string // which needs no escaping
	value any
}

func (r record) MarshalJSON() ([]byte, error) {
	var members []string
	for _, f := range r {
		value, err := json.Marshal(f.value)
		if err != nil {
			return nil, err
		}
		members = append(members, `"`+f.name+`":`+string(value))
	}
	return []byte("{" + strings.Join(members, ",") + "}"), nil
}

// WriteComparisonJSON writes a comparison as JSON.
func WriteComparisonJSON(w io.Writer, c *compare.Comparison, warnings []string) error {
	methods, selections := []methodRow{}, []selectionRow{}
	for _, r := range c.Results {
		loss, difference := c.Loss(r), c.Difference(r, c.Results[0])
		row := methodRow{
			Label: r.Name, Method: r.Options.Method, Loss: jsonNumber(loss.Mean), StdErr: jsonNumber(loss.StdErr),
			Difference: jsonNumber(difference.Mean), DifferenceStdErr: jsonNumber(difference.StdErr),
			Seconds: r.Time.Seconds() / float64(c.Splits), Unconverged: r.Unconverged,
		}
		switch agreement := new(jsonNumber(r.Agreement())); r.Options.Family {
		case glm.Cox:
			row.Concordance = agreement
		case glm.Multinomial:
			row.Accuracy = agreement
		}
		methods = append(methods, row)
		for k, name := range c.Sources {
			selections = append(selections, selectionRow{r.Name, name, r.Selected[k]})
		}
	}
	return writeObject(w, object{
		"measure": Measure(c.Results[0].Options.Family), "rows": len(c.Y), "fits": c.Splits,
		"kept_together": c.KeptTogether, "time_ordered": c.TimeOrdered,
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
