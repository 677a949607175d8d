// Package compare fits several methods to the same rows, and scores them on rows that none has seen.
package compare

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/model/heldout"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/problem/cv"
)

// Comparison gathers the arms' predictions over splits into rows to fit and rows to score.
type Comparison struct {
	Results []*Result // in the order of the arms
	Sources []string

	// Y has the responses of the rows that were scored.
	Y []float64

	// Splits counts the fits of each arm. Folds is 0 unless they come from CrossValidate,
	// and is then the number that it will make.
	Splits, Folds int

	// KeptTogether and TimeOrdered say that the rows that were scored have a KeepTogether, or a TimeOrder.
	KeptTogether, TimeOrdered bool

	weights  []float64 // of the rows that were scored
	units    []int     // likewise, unless each row is its own
	warnings []warning
}

// Result is one arm's record.
type Result struct {
	Arm
	Eta         []float64     // the linear predictor of each row that was scored, unless there are classes
	Selected    []int         // in how many fits each source was selected
	Unconverged int           // the number of fits that did not converge
	Time        time.Duration // of all its fits

	deviances                  []float64 // of the rows that were scored
	agreement, agreementWeight float64   // a weighted sum over the splits, and the sum of the weights
}

// Agreement returns the mean over the splits of a cox arm's concordance or a multinomial one's accuracy, and otherwise NaN.
// Risks are compared only within a split, since each fit has a baseline of its own.
func (r *Result) Agreement() float64 { return r.agreement / r.agreementWeight }

// warning is a message, and the arms whose fits gave it.
type warning struct {
	text string
	arms []string
}

// New returns a comparison with no splits yet.
func New(arms []Arm) *Comparison {
	c := new(Comparison)
	for _, arm := range arms {
		c.Results = append(c.Results, &Result{Arm: arm})
	}
	return c
}

// Add fits every arm to the study, and scores the test rows that have weight. The arms run one
// after another, so that each one's time is its own. Every split must have the same sources,
// and say in the same way which rows are dependent.
func (c *Comparison) Add(ctx context.Context, study *prepare.Datasets, test core.Dataset) error {
	return c.add(ctx, study, test, nil)
}

// add is Add. If test is a fold of the target, train has the weights of the target's other rows.
func (c *Comparison) add(ctx context.Context, study *prepare.Datasets, test core.Dataset, train []float64) error {
	if c.Splits == 0 {
		for _, source := range study.Sources {
			c.Sources = append(c.Sources, source.Name)
		}
	}
	var scored heldout.Rows
	for at, r := range c.Results {
		start := time.Now()
		model, err := estimate.FitPrepared(ctx, r.study(study), c.options(at))
		if err != nil {
			return fmt.Errorf("%s: %w", r.Name, err)
		}
		r.Time += time.Since(start)
		rows, err := heldout.Predict(model, test)
		if err != nil {
			return err
		}
		r.deviances = append(r.deviances, rows.Deviances(model, train)...)
		value, weight := rows.Agreement(model.Family)
		r.agreement, r.agreementWeight = r.agreement+weight*value, r.agreementWeight+weight
		if scored = rows.Weighted(); model.Classes == nil {
			r.Eta = append(r.Eta, scored.Eta...)
		}
		c.record(r, model)
	}
	c.Y, c.weights = append(c.Y, scored.Y...), append(c.weights, scored.Weights...)
	c.units, c.KeptTogether, c.TimeOrdered = append(c.units, heldout.Units(test)...), test.KeepTogether != nil, test.TimeOrder != nil
	c.Splits++
	return nil
}

// options returns an arm's, with its progress restated as that of the whole comparison.
func (c *Comparison) options(arm int) core.Options {
	r := c.Results[arm]
	o := r.Options
	if o.Progress != nil {
		o.Progress = func(p core.Progress) {
			p.Stage, p.Fraction = r.Name, (float64(arm)+p.Fraction)/float64(len(c.Results))
			if c.Folds > 0 {
				p.Stage = fmt.Sprintf("fold %d of %d: %s", c.Splits+1, c.Folds, r.Name)
				p.Fraction = (float64(c.Splits) + p.Fraction) / float64(c.Folds)
			}
			r.Options.Progress(p)
		}
	}
	return o
}

func (c *Comparison) record(r *Result, model *core.Model) {
	if r.Selected == nil {
		r.Selected = make([]int, len(c.Sources))
	}
	for k, source := range model.Datasets[1:] {
		if source.Selected {
			r.Selected[k]++
		}
	}
	if !model.Converged {
		r.Unconverged++
	}
	for _, text := range model.Warnings {
		c.warn(text, r.Name)
	}
}

// warn records a warning once. One that names no arm concerns all.
func (c *Comparison) warn(text string, arms ...string) {
	at := slices.IndexFunc(c.warnings, func(w warning) bool { return w.text == text })
	if at < 0 {
		c.warnings = append(c.warnings, warning{text, arms})
	} else if w := &c.warnings[at]; arms != nil && !slices.Contains(w.arms, arms[0]) {
		w.arms = append(w.arms, arms...)
	}
}

// Warnings returns each warning once, after the names of the arms that it concerns unless it concerns all.
func (c *Comparison) Warnings() []string {
	var texts []string
	for _, w := range c.warnings {
		if len(w.arms) > 0 && len(w.arms) < len(c.Results) {
			w.text = strings.Join(w.arms, ", ") + ": " + w.text
		}
		texts = append(texts, w.text)
	}
	return texts
}

func (c *Comparison) score(r *Result) cv.Score {
	return cv.Score{Deviance: r.deviances, Weight: c.weights, Units: c.units}
}

// Loss returns an arm's weighted mean deviance, with its standard error over the independent units.
func (c *Comparison) Loss(r *Result) core.Loss { return c.score(r).Summary() }

// Difference returns a's loss less b's, with the standard error of the units' paired differences.
func (c *Comparison) Difference(a, b *Result) core.Loss { return c.score(b).Gain(c.score(a)) }
