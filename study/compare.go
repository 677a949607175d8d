package study

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model/compare"
	"github.com/kindred/kindred/internal/output/summary"
)

// Comparison has the held-out losses of several ways of fitting the same data. Only Data.Compare makes one.
type Comparison struct {
	// Results has the default fit first.
	Results []Result

	// Warnings are those of the fits, each given once.
	Warnings []string

	whole        *compare.Comparison
	dataWarnings []string
}

// Result is one way of fitting, with its loss on held-out rows of the target.
type Result struct {
	Name   string // such as "pool fine-tuned"
	Method core.Method

	// Loss is the mean deviance. Difference is that less the default fit's, with the standard error of the paired differences.
	Loss, Difference core.Loss

	// Agreement is as in a Score.
	Agreement float64
}

// Compare sets the methods, or all of them if none is named, beside the default fit. Each is fitted and tuned afresh without each
// fold of the target, or once if there is a Spec.Test. Most appear twice, plain and fine-tuned, unless the options
// name a refinement. An option goes only to the methods that have it.
func (d *Data) Compare(ctx context.Context, options core.Options, methods ...core.Method) (*Comparison, error) {
	options, err := d.Options(options)
	if err != nil {
		return nil, err
	}
	if len(methods) == 0 {
		methods = core.Methods()
	}
	for _, method := range methods {
		if !slices.Contains(core.Methods(), method) {
			return nil, fmt.Errorf("unknown method %q: use one of %v", method, core.Methods())
		}
	}
	whole := compare.New(compare.Arms(options, methods))
	if d.test == nil {
		err = whole.CrossValidate(ctx, d.prepared)
	} else {
		err = whole.Add(ctx, d.prepared, d.test.Dataset)
	}
	if err != nil {
		return nil, err
	}
	c := &Comparison{Warnings: whole.Warnings(), whole: whole, dataWarnings: slices.Clone(d.Warnings)}
	for _, r := range whole.Results {
		c.Results = append(c.Results, Result{
			Name: r.Name, Method: r.Options.Method, Loss: whole.Loss(r), Difference: whole.Difference(r, whole.Results[0]), Agreement: r.Agreement(),
		})
	}
	return c, nil
}

var errNoComparison = errors.New("no comparison has been made")

// WriteSummary writes a line of plain text for each result. The wording may change.
func (c *Comparison) WriteSummary(w io.Writer) error {
	if c.whole == nil {
		return errNoComparison
	}
	return summary.WriteComparison(w, c.whole)
}

// WriteJSON writes what the command's compare --json does. That adds each result's time, how often
// it selected each source, and the data's warnings.
func (c *Comparison) WriteJSON(w io.Writer) error {
	if c.whole == nil {
		return errNoComparison
	}
	return summary.WriteComparisonJSON(w, c.whole, slices.Concat(c.dataWarnings, c.Warnings))
}
