package prepare

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/setting"
)

// Datasets are the target and the sources of one fit, with what is known of their files. Nothing changes them once they are read.
type Datasets struct {
	Target  core.Dataset
	Sources []core.Dataset

	Features       []string   // nil if the files do not name them
	Classes        []string   // the labels of a multinomial response, whose values are places in it
	Shape          core.Shape // zero unless the features are a matrix, by Spec.Shape or by a 3-D array
	PenaltyFactors []float64  // one for each feature, or nil if the Spec has none

	// Preprocessing says how these files were read, so that new ones can be read alike.
	Preprocessing Preprocessing

	// Cluster, if not nil, has the rows of the sources that have no X.
	Cluster Cluster

	Notes
	spec  Spec
	parts []*part // the target first
}

func newDatasets(spec Spec, m Schema, summaries []*Summary) *Datasets {
	all := each(summaries, func(s *Summary) core.Dataset {
		s.dataset.Name, s.dataset.Absent = s.Name, s.Absent
		return s.dataset
	})
	return &Datasets{
		Target: all[0], Sources: all[1:], Features: m.Features, Classes: m.Classes, Shape: m.Shape, Preprocessing: m.Preprocessing,
		spec: spec, parts: each(summaries, func(s *Summary) *part { return s.part }),
	}
}

// All returns the target and then the sources.
func (d *Datasets) All() []core.Dataset { return append([]core.Dataset{d.Target}, d.Sources...) }

// View returns a copy whose datasets' fields can be set without changing d. It shares their rows.
func (d *Datasets) View() *Datasets {
	view := *d
	view.Sources, view.parts = slices.Clone(d.Sources), slices.Clone(d.parts)
	return &view
}

func (d *Datasets) dataset(k int) *core.Dataset {
	if k == 0 {
		return &d.Target
	}
	return &d.Sources[k-1]
}

// Schema returns that of any model that is fitted to the datasets.
func (d *Datasets) Schema() Schema {
	return Schema{
		Preprocessing: d.Preprocessing, Family: d.spec.Family, Features: namesOr(d.Features, d.parts[0].Width), Shape: d.Shape,
		HasOffset: d.spec.Offset != "", Datasets: d.names(), Classes: d.Classes, target: d.parts[0],
	}
}

// Origin ties a dataset to its file.
type Origin struct {
	File     int                         // as in a Summary
	Response string                      // the name of the response's column
	Locate   func(*core.DataError) error // restates an error with the file's path, line and column
}

// Origin returns that of dataset k, where 0 is the target. It is zero if no file was read.
func (d *Datasets) Origin(k int) Origin {
	if d.parts == nil {
		return Origin{}
	}
	return Origin{d.parts[k].place, cmp.Or(d.parts[k].column(response).Name, d.Preprocessing.Response), d.parts[k].explain}
}

// Explain restates an error from a fit of the study in the terms of the user's
// files: their paths, lines and column names. Other errors pass unchanged.
func (d *Datasets) Explain(err error) error {
	if dataErr := new(core.DataError); errors.As(err, &dataErr) {
		if k := slices.Index(d.names(), dataErr.Dataset); k >= 0 {
			return d.parts[k].explain(dataErr)
		}
	}
	return err
}

// SourcesNamed returns the names as the study spells them, and nil for nil.
func (d *Datasets) SourcesNamed(names []string) ([]string, error) {
	x, spelt := newIndex("source", d.names()[1:], nil), slices.Clone(names)
	for i, name := range names {
		at, err := x.one(name)
		if err != nil {
			return nil, err
		}
		spelt[i] = x.names[at]
	}
	return spelt, nil
}

func (d *Datasets) names() []string { return each(d.parts, func(p *part) string { return p.name }) }

// assignByName gives the datasets and the features the numbers that the spec has for them.
func (d *Datasets) assignByName() error {
	var features []string
	if len(d.spec.PenaltyFactors) > 0 {
		features = d.Schema().Features
		d.PenaltyFactors = slices.Repeat([]float64{1}, len(features))
	}
	return cmp.Or(
		assign("dataset-weight", "dataset", d.names(), d.spec.DatasetWeights, func(k int, v float64) { d.dataset(k).Alpha = v }),
		assign("source-lambda-q", "source", d.names()[1:], d.spec.SourceLambdaQ, func(k int, v float64) { d.Sources[k].LambdaQ = core.Fixed(v) }),
		assign("penalty-factor", "feature", features, d.spec.PenaltyFactors, func(j int, v float64) { d.PenaltyFactors[j] = v }))
}

// assign calls set with each value of a setting, and the place of its name among names.
func assign(of setting.Name, kind string, names []string, byName map[string]float64, set func(at int, value float64)) error {
	x, done := newIndex(kind, names, nil), map[int]bool{}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		at, err := x.one(name)
		if err != nil {
			return fmt.Errorf("%s: %w", of, err)
		}
		if done[at] {
			return fmt.Errorf("%s: %s %q is given twice", of, kind, names[at])
		}
		done[at] = true
		set(at, byName[name])
	}
	return nil
}
