package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/prepare/audit"
	"github.com/kindred/kindred/internal/problem/cv"
	"github.com/kindred/kindred/internal/problem/datafit"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/matrix"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Stage takes a dataset from the caller's form to a Dataset, wherever its rows are. Its methods are called in order.
type Stage interface {
	// Check checks the rows, and audits them as far as that needs no other dataset.
	Check(Settings) (Profile, error)

	// Compare audits a source against the target.
	Compare([]audit.Suspect, audit.Fingerprints) (Profile, error)

	// Standardize gives the dataset its place in the study, and the scales that all share.
	Standardize(id int, scales Scales) (Dataset, error)
}

// Settings are the options that concern a single dataset.
type Settings struct {
	Family         glm.Family
	Ties           core.Ties
	Classes        int
	NoIntercept    bool
	NoCheck        bool
	Features       []string
	PenaltyFactors []float64
	Ridge, Alpha   float64
	Seed           uint64
	IsSource       bool
}

// Profile is what the other datasets need to know of one before it is standardized.
type Profile struct {
	Outline
	Mean, Variance []float64 // of each feature, in the dataset's own units
	Response       float64   // its variance, or 0 if it has no unit to compare
	Weight         float64   // the sum of Data.Weight

	KeptRows int    // those that the audit did not leave out
	Unusable string // why it cannot take part
	Findings []Finding
}

// localStage is the Stage of rows in this process.
type localStage struct {
	Profile
	input Input
	loss  datafit.Rows
	rows  audit.Dataset
	data  *Data
}

// hostedStage is a localStage whose study is in another process, and so needs one of its own.
type hostedStage struct{ localStage }

// NewStage returns the stage of a source that another process will fit.
func NewStage(in Input, norm Norm, pool *parallel.Pool) Stage {
	return &hostedStage{localStage{input: in, data: &Data{study: &Study{Norm: norm, Pool: pool}}}}
}

func (st *hostedStage) Check(s Settings) (Profile, error) {
	st.data.study.Options = core.Options{PenaltyFactors: s.PenaltyFactors, Ridge: s.Ridge, Seed: s.Seed}
	return st.localStage.Check(s)
}

func (st *hostedStage) Standardize(id int, scales Scales) (Dataset, error) {
	d, err := st.localStage.Standardize(id, scales)
	study := st.data.study
	study.Scales, study.Data = scales, append(make([]Dataset, id), d)
	study.Solver = study.Norm.NewSolver(study)
	return d, err
}

func (st *localStage) Check(s Settings) (Profile, error) {
	st.input.Alpha = s.Alpha
	in := st.input.Dataset
	if err := checkRows(in, s); err != nil {
		return Profile{}, err
	}
	raw, err := matrix.Wrap(in.X, st.data.study.Pool)
	if err != nil {
		return Profile{}, &core.DataError{Dataset: in.Name, Err: err}
	}
	rows, d := &st.rows, st.data
	*rows = audit.Dataset{Family: s.Family, Features: s.Features, X: raw, Y: in.Y, Offset: in.Offset, Weight: slices.Clone(in.Weights), ReportOnly: s.NoCheck}
	if in.Weights == nil {
		rows.Weight = slices.Repeat([]float64{1}, len(in.Y))
	}
	if in.Offset == nil {
		rows.Offset = make([]float64, len(in.Y))
	}
	rows.Summary = raw.Summarize(rows.Weight)
	if err := checkFeatures(in, raw, rows.Summary, s.Features); err != nil {
		return Profile{}, err
	}
	if d.Absent, err = markAbsent(in, s, rows.Summary); err != nil {
		return Profile{}, err
	}
	rows.CheckCodes(s.IsSource)
	if err := rows.CheckOffset(); err != nil {
		err.Dataset = in.Name
		return Profile{}, err
	}
	rows.CheckTimes()
	d.Rows, d.Offset, d.Intercept, d.DesignEffect = len(in.Y), rows.Offset, !s.NoIntercept, 1
	if families.Of(s.Family).HasClasses {
		d.Offset = make([]float64, s.Classes*d.Rows)
	}
	st.loss = datafit.Rows{Y: in.Y, Intercept: d.Intercept, Events: in.Events, Ties: s.Ties, Classes: s.Classes}
	st.update()
	if !matrix.Finite(d.Spread + d.Information) {
		return Profile{}, &core.DataError{Dataset: in.Name, Err: errors.New("its weighted responses are too large to compute with: rescale them")}
	}
	return st.Profile, nil
}

// update brings the data and the profile up to date with the audit.
func (st *localStage) update() {
	d, rows := st.data, &st.rows
	for _, finding := range rows.Findings[len(st.Findings):] {
		finding.Dataset = st.input.Name
		column := finding.Column
		if column == "y" {
			column = cmp.Or(st.input.Response, column)
		}
		var located error = &finding.DataError
		if st.input.Locate != nil {
			located = st.input.Locate(&finding.DataError)
		}
		st.Findings = append(st.Findings, Finding{finding.Kind, column, located.Error()})
	}
	st.KeptRows = d.Rows - rows.LeftOut
	switch used := rows.Rows(); used {
	case 0:
		st.Rows, st.Unusable = d.Rows, "all of its rows were left out"
		return
	case d.UsedRows:
	default:
		d.Size, d.Weight = floats.Sum(rows.Weight), floats.ScaleTo(make([]float64, d.Rows), cmp.Or(st.input.Alpha, 1), rows.Weight)
		st.loss.Weight = d.Weight
		d.Datafit = datafit.New(rows.Family, st.loss)
		d.Splitter = cv.For(d.Strata(), st.input.KeepTogether, st.input.TimeOrder)
		d.fitNull()
	}
	st.Outline, st.Weight, st.Mean, st.Variance = d.Outline, floats.Sum(d.Weight), rows.Summary.Mean, rows.Summary.Variance
	if events := d.Events(); events.Count == 0 {
		st.Unusable = events.None
	}
	if st.input.Alpha == 0 { // a dataset's weight may be meant to make up for its response's scale
		st.Response = rows.ResponseVariance()
	}
}

func (st *localStage) Compare(suspects []audit.Suspect, prints audit.Fingerprints) (Profile, error) {
	conversion, unusable := st.rows.CheckUnits(suspects)
	if unusable != "" {
		st.Unusable = fmt.Sprintf("its response, column %q, %s", cmp.Or(st.input.Response, "y"), unusable)
		return st.Profile, nil
	}
	st.data.Conversion = conversion
	st.rows.CheckCopies(&prints)
	st.update()
	return st.Profile, nil
}

func (st *localStage) Standardize(id int, scales Scales) (Dataset, error) {
	d := st.data
	d.X = st.rows.X.Standardize(st.rows.Summary, d.converted(scales.Factor[:scales.Columns]), d.Intercept)
	d.ID, d.Stored, d.Origin = id, d.X.Stored(), d.X.Origin()
	d.measureDependence()
	st.rows, st.Profile = audit.Dataset{}, Profile{}
	return d.Dataset(), nil
}
