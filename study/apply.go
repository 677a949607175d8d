package study

import (
	"context"
	"io"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/output/csvfile"
	"github.com/kindred/kindred/internal/prepare"
)

// Query says how to read new rows. Settings that are left empty are those of the fit.
// Features are found by name, and other columns are passed over.
type Query struct {
	// Offset names the column of offsets.
	Offset string

	// ID, if not empty, names a column whose text is kept beside the rows. "row.names" is the unnamed one from R or pandas.
	ID string

	Reading
}

// Rows are new rows after a model's preprocessing.
type Rows struct {
	// Dataset has X, whose columns are the model's features, and any Offset.
	core.Dataset

	// LeftOut lists the rows, counted from 0, that have missing values which were not filled in. They are in X, but mean nothing.
	LeftOut []int

	IDs      []string // from Query.ID
	Warnings []string
}

// Prepare applies the model's preprocessing to new rows: it orders the features, expands
// categorical columns, and deals with missing values. Unlike Apply, it needs the features whose coefficients are zero too.
func (m *Model) Prepare(ctx context.Context, input Input, query Query) (*Rows, error) {
	whole, q, err := m.query(input, "new rows", query)
	if err != nil {
		return nil, err
	}
	schema := whole.Schema()
	schema.Unused = nil
	rows, err := schema.ReadRows(ctx, q)
	if err != nil {
		return nil, err
	}
	return &Rows{Dataset: rows.Dataset, LeftOut: rows.LeftOut, IDs: rows.ID.Text, Warnings: query.warnings(rows.Notes)}, nil
}

func (m *Model) query(input Input, name string, settings any) (whole model.Model, q prepare.Query, err error) {
	if whole, err = model.Of(m.Model); err != nil {
		return whole, q, err
	}
	q, err = queryOf(input, name, settings)
	return whole, q, err
}

// Scale says what to predict. The zero value is the mean response: a binomial model's probability of
// its positive class, a cox model's relative risk, or a multinomial model's probabilities.
type Scale struct {
	// Link asks for the linear predictor.
	Link bool

	// Times, if not nil, asks a cox model for the probability of surviving beyond each.
	Times []float64
}

// Prediction has values for each new row, which are NaN where the row was left out.
type Prediction struct {
	// Values is nil if Scale.Times was given. For a multinomial model it has the place in Classes of the likeliest class.
	Values []float64

	// Classes has the labels of a multinomial model's classes, or of a binomial model's 0 and 1.
	Classes []string

	// Columns has one for each class of a multinomial model, or for each of Scale.Times.
	Columns []Column

	IDs      []string // from Query.ID
	Warnings []string

	whole model.Prediction
}

// Apply prepares new rows, and predicts each.
func (m *Model) Apply(ctx context.Context, input Input, query Query, scale Scale) (*Prediction, error) {
	whole, q, err := m.query(input, "new rows", query)
	if err != nil {
		return nil, err
	}
	predicted, err := whole.PredictFile(ctx, q, model.Scale(scale))
	if err != nil {
		return nil, err
	}
	p := &Prediction{Values: predicted.Values, Classes: predicted.Classes, IDs: predicted.ID.Text, Warnings: query.warnings(predicted.Notes), whole: *predicted}
	if p.Classes == nil {
		p.Classes = whole.Preprocessing.Classes
	}
	for _, column := range predicted.More {
		p.Columns = append(p.Columns, Column{Name: column.Name, Values: column.Values})
	}
	return p, nil
}

// WriteCSV writes the prediction as the command does, in full precision and with any ids first.
func (p *Prediction) WriteCSV(w io.Writer) error { return csvfile.WritePredictions(w, &p.whole) }
