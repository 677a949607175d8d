package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare/audit"
	"github.com/kindred/kindred/internal/problem/matrix"
)

// Located is the X of a dataset that was read from a file. Locate restates a finding in the file's terms.
type Located struct {
	mat.Matrix
	Response string // its column's name
	Locate   func(*core.DataError) error
}

// staged is a dataset between checking and standardizing.
type staged struct {
	data *Data
	profile

	// Only the process that has the rows has these.
	input core.Dataset
	rows  audit.Dataset
}

// profile is what the other datasets need to know of a staged one.
type profile struct {
	Outline        outline
	Mean, Variance []float64 // of each feature, in the dataset's own units
	Spread         audit.Spread
	Weight         float64 // the sum of Data.Weight

	Conversion []float64 // Data.Conversion
	Unusable   string    // why it cannot take part
	Findings   []string
}

// stage checks a dataset's rows, and audits them as far as that needs no other dataset.
func (s *Study) stage(d core.Dataset, isSource bool) (*staged, error) {
	o := s.Options
	st := &staged{input: d, data: &Data{Family: o.Family, Intercept: !o.NoIntercept, LambdaQ: d.LambdaQ}}
	if to, remote := d.X.(*Placeholder); remote {
		st.data.Remote = &Remote{to: to}
		return st, st.ask(stageQuestion{o.Family, o.NoIntercept, o.Features, o.PenaltyFactors, o.Ridge, d.Alpha, o.Seed})
	}
	if located, ok := d.X.(Located); ok {
		d.X = located.Matrix
	}
	if err := checkRows(d, o); err != nil {
		return nil, err
	}
	raw, err := matrix.Wrap(d.X, s.Pool)
	if err != nil {
		return nil, &core.DataError{Dataset: d.Name, Err: err}
	}
	rows := &st.rows
	*rows = audit.Dataset{Family: o.Family, Features: o.Features, X: raw, Y: d.Y, Offset: d.Offset, Weight: slices.Clone(d.Weights)}
	if d.Weights == nil {
		rows.Weight = slices.Repeat([]float64{1}, len(d.Y))
	}
	if d.Offset == nil {
		rows.Offset = make([]float64, len(d.Y))
	}
	rows.Summary = raw.Summarize(rows.Weight)
	if err := checkFeatures(d, raw, rows.Summary, o.Features); err != nil {
		return nil, err
	}
	rows.CheckCodes(isSource)
	if err := rows.CheckOffset(); err != nil {
		err.Dataset = d.Name
		return nil, err
	}
	if st.update(); !matrix.Finite(st.data.Spread + st.data.Information) {
		return nil, &core.DataError{Dataset: d.Name, Err: errors.New("its weighted responses are too large to compute with: rescale them")}
	}
	return st, nil
}

// update brings the data and the profile up to date with the audit.
func (st *staged) update() {
	d, rows := st.data, &st.rows
	for _, finding := range rows.Findings[len(st.Findings):] {
		finding.Dataset = st.input.Name
		if located, ok := st.input.X.(Located); ok {
			st.Findings = append(st.Findings, located.Locate(&finding).Error())
		} else {
			st.Findings = append(st.Findings, finding.Error())
		}
	}
	if st.Spread.Rows == rows.Rows() && st.Spread.Rows > 0 {
		return
	}
	if st.Spread.Rows = rows.Rows(); st.Spread.Rows == 0 {
		st.Unusable = cmp.Or(st.Unusable, "all of its rows were left out")
		return
	}
	d.Y, d.Offset, d.Size = rows.Y, rows.Offset, floats.Sum(rows.Weight)
	d.Weight = floats.ScaleTo(make([]float64, len(d.Y)), cmp.Or(st.input.Alpha, 1), rows.Weight)
	d.fitNull()
	st.Outline, st.Weight, st.Unusable = outlineOf(d, 0), floats.Sum(d.Weight), cmp.Or(st.Unusable, d.Degenerate())
	st.Mean, st.Variance = rows.Summary.Mean, rows.Summary.Variance
	if d.Family != glm.Binomial && st.input.Alpha == 0 { // a weight may be meant to make up for the response's scale
		st.Spread.Response = stat.PopVariance(d.Y, rows.Weight)
	}
}

// compareWithTarget audits each source against the target, which is the first of the stages.
func (s *Study) compareWithTarget(ctx context.Context, stages []*staged) error {
	if len(stages) == 1 {
		return nil
	}
	spreads := make([]audit.Spread, len(stages))
	for k, st := range stages {
		spreads[k] = st.Spread
		spreads[k].Features = st.Variance
	}
	suspects, prints := stages[0].rows.Suspects(spreads), stages[0].rows.Fingerprints()
	return s.Pool.Each(ctx, len(stages)-1, func(at int) error {
		st, q := stages[at+1], compareQuestion{suspects[at+1], prints}
		if st.data.Remote != nil {
			return st.ask(q)
		}
		st.compare(q)
		return nil
	})
}

func (st *staged) compare(q compareQuestion) {
	if st.Conversion, st.Unusable = st.rows.CheckUnits(q.Suspects); st.Unusable != "" {
		st.Unusable = fmt.Sprintf("its response, column %q, %s", st.responseName(), st.Unusable)
		return
	}
	st.rows.CheckCopies(q.Fingerprints)
	st.data.Conversion = st.Conversion
	st.update()
}

func (st *staged) responseName() string {
	if located, ok := st.input.X.(Located); ok {
		return cmp.Or(located.Response, "y")
	}
	return "y"
}

// standardize multiplies the features by the factors that all datasets share, and ends the staging.
func (st *staged) standardize(factor []float64) {
	st.data.X = st.rows.X.Standardize(st.rows.Summary, st.data.converted(factor), st.data.Intercept)
	st.rows = audit.Dataset{}
}
