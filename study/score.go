package study

import (
	"context"
	"errors"
	"math"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
)

// testName is that of a Table of test rows that has none.
const testName = "test rows"

var errForeignScore = errors.New("the score is not one that this model gave")

// Scoring says how to read rows that have responses. Settings that are left empty are those of the fit.
type Scoring struct {
	// Response, Event and Offset name columns.
	Response, Event, Offset string

	// Weights names the column of weights. If the input lacks it, the rows count equally.
	Weights string

	// Group names a column by which only the target's rows are kept. The input may lack the fit's own.
	Group string

	Reading
}

// Score says how well a model predicts rows that its fit has not seen.
type Score struct {
	// Rows counts those that were scored, and Loss is their weighted mean deviance.
	Rows int
	Loss core.Loss

	// Agreement is a cox model's concordance or a multinomial one's accuracy. It is NaN for
	// other families, and if no two times can be compared.
	Agreement float64

	Warnings []string

	model *core.Model
	test  *model.Test
}

// Score predicts the target's rows in an input, and compares that with their responses.
func (m *Model) Score(ctx context.Context, input Input, scoring Scoring) (*Score, error) {
	whole, q, err := m.query(input, testName, scoring)
	if err != nil {
		return nil, err
	}
	test, err := whole.PredictTest(ctx, q)
	if err != nil {
		return nil, err
	}
	agreement, weight := test.Agreement(m.Family)
	if weight == 0 {
		agreement = math.NaN()
	}
	return &Score{
		Rows: len(test.Y), Loss: test.Loss(m.Model), Agreement: agreement,
		Warnings: scoring.warnings(test.Notes), model: m.Model, test: test,
	}, nil
}
