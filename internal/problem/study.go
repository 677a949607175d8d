package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Study is the checked and standardized input of one fit.
type Study struct {
	// Options has its defaults filled in, the features' names among them.
	Options core.Options
	Pool    *parallel.Pool

	// Inputs describes every dataset given, the target first.
	Inputs []Input

	// Data has the datasets that take part, the target first.
	Data []*Data

	// Distributed says that the rows of some source are in another process.
	Distributed bool

	Scales

	target   core.Dataset
	geometry Geometry
}

// Input is what a fit needs to know about a dataset besides its rows.
type Input struct {
	Name      string
	Rows      int
	HasOffset bool
	Unwanted  bool   // Options.Use does not name it
	LeftOut   string // why it takes no part, if it does not
	ID        int    // its place in Study.Data, if it does

	Alpha    float64
	LambdaQ  core.Param
	Findings []string // of the audit
}

// Geometry is how a norm lays the features out.
type Geometry interface {
	// Check returns an error if there cannot be that many features.
	Check(features int) error

	// Factors returns what standardizes each feature, given their pooled variances, which may be 0.
	Factors(variance []float64) []float64
}

// waitingThreads is the size of a distributed fit's pool. Its jobs mostly wait for other
// processes, and those that wait together share their messages.
const waitingThreads = 1 << 14

// NewStudy checks the datasets and options, and standardizes the features.
func NewStudy(ctx context.Context, target core.Dataset, sources []core.Dataset, o core.Options, g Geometry) (*Study, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	datasets := append([]core.Dataset{target}, sources...)
	s, err := describe(datasets, o)
	if err != nil {
		return nil, err
	}
	if err := g.Check(len(s.Options.Features)); err != nil {
		return nil, &core.DataError{Dataset: s.Inputs[0].Name, Err: err}
	}
	s.target, s.geometry = datasets[0], g
	return s, s.prepare(ctx, datasets)
}

// TargetAlone returns the study that the target would be if no source were given.
func (s *Study) TargetAlone(ctx context.Context) (*Study, error) {
	alone := &Study{Options: s.Options, Pool: s.Pool, Inputs: slices.Clone(s.Inputs[:1]), target: s.target, geometry: s.geometry}
	return alone, alone.prepare(ctx, []core.Dataset{s.target})
}

// prepare checks and audits the datasets' rows, and standardizes those that can take part.
func (s *Study) prepare(ctx context.Context, datasets []core.Dataset) error {
	o := s.Options
	stages := make([]*staged, len(datasets))
	err := s.Pool.Each(ctx, len(datasets), func(k int) (err error) {
		stages[k], err = s.stage(datasets[k], k > 0)
		return err
	})
	if err != nil {
		return err
	}
	if why := stages[0].Unusable; why != "" {
		return &core.DataError{Dataset: s.Inputs[0].Name, Column: "y", Err: errors.New("the target cannot be fitted: " + why)}
	}
	usable := func() (kept []*staged) {
		for k, st := range stages {
			if in := &s.Inputs[k]; !in.Unwanted {
				in.LeftOut, in.Findings = st.Unusable, st.Findings
			}
			if s.Inputs[k].LeftOut == "" {
				st.data.ID, s.Inputs[k].ID = len(kept), len(kept)
				kept = append(kept, st)
			}
		}
		return kept
	}
	if err := s.compareWithTarget(ctx, usable()); err != nil {
		return err
	}
	kept := usable()
	for _, st := range kept {
		s.Data = append(s.Data, st.data)
	}
	s.Factor = slices.Repeat([]float64{1}, len(o.Features))
	variance, squares := pooledMoments(kept, !o.NoIntercept)
	if !o.NoStandardize {
		s.Factor = s.geometry.Factors(variance)
	}
	s.measure(variance, squares)
	s.ResponseScale = responseScale(kept, o.Family)
	return s.Pool.Each(ctx, len(kept), func(k int) error {
		if kept[k].data.Remote != nil {
			return standardizeRemote(kept[k].data, s.Scales)
		}
		kept[k].standardize(s.Factor)
		return nil
	})
}

// describe names the datasets, checks all that needs no pass over their rows, and fills in defaults.
func describe(datasets []core.Dataset, o core.Options) (*Study, error) {
	if err := checkOptions(o); err != nil {
		return nil, err
	}
	s := &Study{Pool: parallel.NewPool(o.Threads)}
	datasets[0].Name = cmp.Or(datasets[0].Name, "target")
	for k := range datasets {
		d := &datasets[k]
		d.Name = cmp.Or(d.Name, "source"+strconv.Itoa(k))
		if err := cmp.Or(checkShape(*d, datasets[0]), checkOwnLambdaQ(*d, o.Method)); err != nil {
			return nil, &core.DataError{Dataset: d.Name, Err: err}
		}
		rows, _ := d.X.Dims()
		s.Inputs = append(s.Inputs, Input{Name: d.Name, Rows: rows, HasOffset: d.Offset != nil, Alpha: d.Alpha, LambdaQ: d.LambdaQ})
		if _, remote := d.X.(*Placeholder); remote {
			s.Distributed = true
		}
	}
	if _, fixed := datasets[0].LambdaQ.Value(); fixed {
		return nil, &core.DataError{Dataset: datasets[0].Name, Err: errors.New("only a source can have its own lambda-q")}
	}
	if s.Distributed {
		s.Pool = parallel.NewPool(waitingThreads)
	}
	if err := s.keepOnly(o.Use); err != nil {
		return nil, err
	}
	if o.Method == core.MethodTarget { // or the sources would set its features' scales
		for k := 1; k < len(s.Inputs); k++ {
			s.Inputs[k].Unwanted, s.Inputs[k].LeftOut = true, "the method uses no source"
		}
	}
	_, p := datasets[0].X.Dims()
	var err error
	o.Features, err = featureNames(o, p)
	o.Tol, o.MaxIter, o.Folds = cmp.Or(o.Tol, 1e-10), cmp.Or(o.MaxIter, 100_000), cmp.Or(o.Folds, 5)
	o.Method = cmp.Or(o.Method, core.MethodTN)
	s.Options = o
	return s, err
}

// keepOnly leaves out the sources that are not named, unless names is nil. So no two datasets may share a name.
func (s *Study) keepOnly(names []string) error {
	var known []string
	for k := 1; k < len(s.Inputs); k++ {
		in := &s.Inputs[k]
		if known = append(known, in.Name); names != nil && !slices.Contains(names, in.Name) {
			in.Unwanted, in.LeftOut = true, "it is not among the sources to use"
		}
	}
	if name, found := repeated(append(known, s.Inputs[0].Name)); found {
		return fmt.Errorf("two datasets are named %q", name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no source %q to use: the sources are %q", name, known)
		}
	}
	return nil
}
