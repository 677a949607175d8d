package study

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/model"
	"github.com/kindred/kindred/internal/model/estimate"
	"github.com/kindred/kindred/internal/prepare"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Data are the datasets of a study, ready to be fitted. Only Read makes them.
// Nothing changes them afterwards, so fits and comparisons may run at once.
type Data struct {
	// Warnings tell of anything doubtful in the inputs, and of what was left out or filled in.
	Warnings []string

	spec     Spec
	prepared *prepare.Datasets
	test     *prepare.Rows
}

// Read reads the target and then the sources, or a single input that has Spec.Group. It matches their columns
// by name, codes labels, expands categorical columns, and deals with missing values.
func Read(ctx context.Context, spec Spec, inputs ...Input) (*Data, error) {
	internal, err := spec.internal(inputs)
	if err != nil {
		return nil, err
	}
	d, read := &Data{spec: spec}, prepare.Read
	if cluster := readerOf(inputs); cluster != nil {
		read = cluster.Read
	}
	if d.prepared, err = read(ctx, internal); err != nil {
		return nil, err
	}
	if d.Warnings = spec.warnings(d.prepared.Notes); spec.Test == nil {
		return d, nil
	}
	q, err := queryOf(spec.Test, testName, spec.Reading)
	if err != nil {
		return nil, err
	}
	q.Samples, q.SamplesOfFit = cmp.Or(spec.TestSamples, spec.Samples), spec.TestSamples == ""
	if d.test, err = d.prepared.Schema().ReadTest(ctx, q); err != nil {
		return nil, err
	}
	d.Warnings = spec.warnings(d.prepared.Notes, d.test.Notes)
	return d, nil
}

// Datasets returns the target and the sources, as sparse.Fit and lowrank.Fit take them. They
// share their storage with the data, so do not change them.
func (d *Data) Datasets() (target core.Dataset, sources []core.Dataset) {
	all := cmp.Or(d.prepared, new(prepare.Datasets))
	return all.Target, all.Sources
}

// Shape returns that of the features if they are a matrix, and otherwise zero.
func (d *Data) Shape() core.Shape { return cmp.Or(d.prepared, new(prepare.Datasets)).Shape }

// Options completes some options with what the data settle: the family, the names of the features
// and of the classes, and the Spec's penalty factors, threads and NoCheck. Fit and Compare call it themselves.
func (d *Data) Options(o core.Options) (_ core.Options, err error) {
	switch {
	case d == nil || d.prepared == nil:
		return o, errors.New("the data have not been read")
	case cmp.Or(o.Family, d.spec.Family) != d.spec.Family:
		return o, fmt.Errorf("the options have the family %s, but the data were read for %s: give it in the Spec", o.Family, d.spec.Family)
	case d.prepared.PenaltyFactors != nil && o.PenaltyFactors != nil:
		return o, errors.New("both the Spec and the options have penalty factors")
	case d.prepared.PenaltyFactors != nil:
		o.PenaltyFactors = d.prepared.PenaltyFactors
	}
	if o.Use, err = d.prepared.SourcesNamed(o.Use); err != nil {
		return o, setting.Errorf("{use}: %w", err)
	}
	o.Family, o.Classes, o.Features, o.Threads = d.spec.Family, d.prepared.Classes, d.prepared.Features, cmp.Or(o.Threads, d.spec.Threads)
	o.NoCheck = o.NoCheck || d.spec.NoCheck
	return o, nil
}

// Fit fits the target's model: a low-rank one if the features are a matrix, and otherwise a sparse one.
// It refuses a fit for which there is too little memory. Errors and warnings name the inputs' rows and columns.
func (d *Data) Fit(ctx context.Context, options core.Options) (*Model, error) {
	options, err := d.Options(options)
	if err != nil {
		return nil, err
	}
	fitted, err := estimate.FitPrepared(ctx, d.prepared, options)
	if err != nil {
		return nil, err
	}
	if _, err := model.New(fitted, d.prepared.Preprocessing); err != nil {
		return nil, err
	}
	return &Model{fitted}, nil
}
