package view

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Outcome is a verdict in a word, for programs.
type Outcome string

// The outcomes.
const (
	Helped   Outcome = "helped"
	Hurt     Outcome = "hurt"
	Unclear  Outcome = "unclear"
	NoSignal Outcome = "no_signal" // neither the model nor the target alone beats the model without features
	NoSource Outcome = "no_source"
	Unknown  Outcome = "unknown" // nothing was held out, or the difference has no standard error
)

// Verdict says whether transfer helped against the target alone, by how much, and how sure that is.
type Verdict struct {
	Outcome  Outcome `json:"outcome"`
	Headline string  `json:"headline"`
	Detail   string  `json:"detail"`
}

// Judge returns the verdict on a model. A difference is clear if its 95% interval excludes 0.
func Judge(m *core.Model, words *setting.Vocabulary) Verdict {
	v, transfers := m.Validation, Transfers(m)
	verdict := Verdict{Outcome: Unknown, Headline: "It is not known whether transfer helped."}
	switch {
	case len(m.Datasets) == 1:
		verdict = Verdict{Outcome: NoSource, Headline: "No source was given, so this is a fit to the target alone."}
	case !transfers:
		verdict = Verdict{Outcome: NoSource, Headline: "No source was selected."}
	}
	if v == nil {
		verdict.Detail = words.Sprintf("No rows were held out, so this fit has not been scored. " +
			"[Use kindred compare for that, or kindred report {test}|Compare methods for that, or score the model on other rows].")
		return verdict
	}

	var sentences []string
	units, subject := cmp.Or(v.Units, m.Datasets[0].Rows), "The held-out "+families.Of(m.Family).Measure
	if alone := newLead(v.Final, v.TargetAlone.Mean, v.Gain, units); transfers || alone.gain != 0 {
		sentences, subject = append(sentences, subject+" is "+alone.over("for the target alone")+alone.interval()+"."), "It"
		switch {
		case !transfers || math.IsNaN(alone.margin):
		case alone.gain > alone.margin:
			verdict = Verdict{Outcome: Helped, Headline: "Transfer helped."}
		case alone.gain < -alone.margin:
			verdict = Verdict{Outcome: Hurt, Headline: "Transfer did harm: the target alone predicts better."}
		case alone.gain > alone.margin/2:
			verdict = Verdict{Outcome: Unclear, Headline: "Transfer may have helped, but the gain is within what chance could give."}
		default:
			verdict = Verdict{Outcome: Unclear, Headline: "Transfer made no clear difference."}
		}
	}
	if v.GainOverNull != nil {
		null := newLead(v.Final, v.Final.Mean+v.GainOverNull.Mean, v.GainOverNull, units)
		base, baseModel, nothing, predictions := "with no features at all", "one with no features", "No signal was found", "the predictions"
		if m.HasOffset { // which may predict well by itself
			base, baseModel, nothing, predictions = "with the offset alone", "the offset alone", "Nothing was found beyond the offset", "on its predictions"
		}
		sentences = append(sentences, subject+" is "+null.over(base)+".")
		switch {
		case null.gain <= 0 && v.TargetAlone.Mean >= null.base && transfers:
			verdict = Verdict{Outcome: NoSignal, Headline: nothing + ": with or without the sources, the features do not improve " + predictions + "."}
		case null.gain <= 0 && v.TargetAlone.Mean >= null.base:
			verdict.Outcome, verdict.Headline = NoSignal, verdict.Headline+" "+nothing+": the features do not improve "+predictions+"."
		case null.gain <= 0 || null.gain <= null.margin:
			verdict.Headline += " The model is not clearly better than " + baseModel + "."
		}
	}
	verdict.Detail = strings.Join(append(sentences, folds(v)), " ")
	return verdict
}

// folds says how the rows were held out.
func folds(v *core.Validation) string {
	var how []string
	if v.KeptTogether {
		how = append(how, "kept each group's rows together")
	}
	if v.TimeOrdered {
		how = append(how, "tested on later rows than they trained on")
	}
	if how == nil {
		return "The folds also tuned the fit, so these figures are somewhat optimistic."
	}
	return "The folds " + strings.Join(how, ", and ") + ". They also tuned the fit, so these figures are somewhat optimistic."
}

// lead is by how much a model's held-out loss is below another, the base.
type lead struct {
	base, gain float64
	margin     float64 // half the width of the gain's 95% interval, or NaN if that is not known
}

// newLead takes the margin from Student's t, since there may be few units. The paired difference may be nil.
func newLead(final core.Loss, base float64, paired *core.Loss, units int) lead {
	l := lead{base: base, gain: base - final.Mean, margin: math.NaN()}
	if paired != nil && units > 1 {
		l.margin = paired.StdErr * distuv.StudentsT{Sigma: 1, Nu: float64(units - 1)}.Quantile(0.975)
	}
	return l
}

// over words the lead, as in "20% lower than for the target alone". It is a share of the base, unless that is next to 0.
func (l lead) over(other string) string {
	size, direction := Number(math.Abs(l.gain)), "lower"
	switch share := 100 * math.Abs(l.gain) / l.base; {
	case l.gain == 0:
		return "the same as " + other
	case share < 0.1:
		size = "under 0.1%"
	case share < 10 || 99 < share && share < 100:
		size = fmt.Sprintf("%.1f%%", min(share, 99.9))
	case share < 1e5:
		size = fmt.Sprintf("%.0f%%", share)
	}
	if l.gain < 0 {
		direction = "higher"
	}
	return size + " " + direction + " than " + other
}

// interval says how sure the lead is. It is in the loss's units, since the base is no surer than the gain.
func (l lead) interval() string {
	if math.IsNaN(l.margin) {
		return ", with no standard error to say how sure that is"
	}
	return fmt.Sprintf(": a gain of %.3g, with a 95%% interval of %.3g to %.3g", l.gain, l.gain-l.margin, l.gain+l.margin)
}
