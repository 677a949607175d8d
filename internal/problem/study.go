package problem

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/prepare/audit"
	"github.com/kindred/kindred/internal/sys/families"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Input is a dataset as it is given to a fit.
type Input struct {
	core.Dataset

	// For a dataset that was read from a file, Response names that column, and Locate restates a finding in the file's terms.
	Response string
	Locate   func(*core.DataError) error

	// Remote, if not nil, has the rows of a source in another process. The Dataset then has no X or Y.
	Remote Stage
}

// Inputs returns a caller's datasets as inputs.
func Inputs(target core.Dataset, sources ...core.Dataset) []Input {
	inputs := []Input{{Dataset: target}}
	for _, d := range sources {
		inputs = append(inputs, Input{Dataset: d})
	}
	return inputs
}

// Study is the checked and standardized input of one fit.
type Study struct {
	// Options has its defaults filled in, the features' names among them.
	Options core.Options

	// Classes are those of a multinomial response. The members' responses are then places in it.
	Classes []core.Class

	Pool   *parallel.Pool
	Norm   Norm
	Solver Solver

	// Members describes every dataset given, the target first.
	Members []Member

	// Data has the datasets that take part, and LambdaQ their own λq. The first is Target.
	Data    []Dataset
	LambdaQ []core.Param
	Target  *Data

	// Distributed says that the rows of some source are in another process.
	Distributed bool

	// StdDev is each column's in the target, or within the datasets if it is constant there.
	// Varies says, for each of Data and each column, whether the fit sees it vary.
	StdDev []float64
	Varies [][]bool

	Scales
}

// Member is an input, and what became of it.
type Member struct {
	Input
	Rows     int    // less those that the audit left out
	Unwanted bool   // Options.Use does not name it
	LeftOut  string // why it takes no part, if it does not
	ID       int    // its place in Study.Data, if it does
	Findings []Finding
}

// Stream is one of the sequences of random numbers that come from the options' seed.
type Stream uint64

// The streams.
const (
	FoldStream Stream = iota
	NoiseStream
	SourceFoldStream
	HalfStream
	DetectStream
	ProbeStream
)

// Random returns a stream from its start.
func (s *Study) Random(which Stream) *rand.Rand {
	return rand.New(rand.NewPCG(s.Options.Seed, uint64(which)))
}

// waitingThreads is the size of a distributed fit's pool. Its jobs mostly wait for other
// processes, and those that wait together share their messages.
const waitingThreads = 1 << 14

// NewStudy checks the datasets, of which the first is the target, and the options, and standardizes the features.
func NewStudy(ctx context.Context, inputs []Input, o core.Options, norm Norm) (*Study, error) {
	if ctx == nil {
		return nil, errors.New("the context is nil")
	}
	o, err := norm.Restrict(o)
	if err != nil {
		return nil, err
	}
	s, err := describe(inputs, o)
	if err != nil {
		return nil, err
	}
	absent := slices.ContainsFunc(inputs, func(in Input) bool { return len(in.Absent) > 0 })
	if err := norm.Check(len(s.Options.Features), absent); err != nil {
		return nil, &core.DataError{Dataset: s.Members[0].Name, Err: err}
	}
	s.Norm = norm
	return s, s.prepare(ctx)
}

// TargetAlone returns the study that the target would be if no source were given.
func (s *Study) TargetAlone(ctx context.Context) (*Study, error) {
	alone := &Study{Options: s.Options, Classes: s.Classes, Pool: s.Pool, Norm: s.Norm, Members: slices.Clone(s.Members[:1])}
	return alone, alone.prepare(ctx)
}

// prepare checks and audits the members' rows, and standardizes those that can take part.
func (s *Study) prepare(ctx context.Context) error {
	o := s.Options
	stages, profiles := make([]Stage, len(s.Members)), make([]Profile, len(s.Members))
	err := s.Pool.Each(ctx, len(stages), func(k int) (err error) {
		in := s.Members[k].Input
		stages[k] = cmp.Or[Stage](in.Remote, &localStage{input: in, data: &Data{study: s}})
		profiles[k], err = stages[k].Check(Settings{s.family(), o.Ties, len(s.Classes), o.NoIntercept, o.NoCheck, o.Features, o.PenaltyFactors, o.Ridge, in.Alpha, o.Seed, k > 0})
		return err
	})
	if err != nil {
		return err
	}
	if why := profiles[0].Unusable; why != "" {
		return &core.DataError{Dataset: s.Members[0].Name, Column: "y", Err: errors.New("the target cannot be fitted: " + why)}
	}
	if places, usable := s.admit(profiles); len(usable) > 1 {
		spreads := make([]audit.Spread, len(usable))
		for id, p := range usable {
			spreads[id] = audit.Spread{Rows: p.UsedRows, Features: p.Variance, Response: p.Response}
		}
		target := &stages[0].(*localStage).rows
		suspects, prints := target.Suspects(spreads), target.Fingerprints(nil)
		err = s.Pool.Each(ctx, len(usable)-1, func(at int) (err error) {
			k, prints := places[at+1], prints
			if absent := profiles[k].Absent; absent != nil {
				prints = target.Fingerprints(absent)
			}
			profiles[k], err = stages[k].Compare(suspects[at+1], *prints)
			return err
		})
		if err != nil {
			return err
		}
	}
	places, usable := s.admit(profiles)
	s.Target = stages[0].(*localStage).data
	s.measureScales(usable)
	s.Data, s.LambdaQ = make([]Dataset, len(usable)), make([]core.Param, len(usable))
	s.Solver = s.Norm.NewSolver(s)
	return s.Pool.Each(ctx, len(usable), func(id int) (err error) {
		s.LambdaQ[id] = s.Members[places[id]].LambdaQ
		s.Data[id], err = stages[places[id]].Standardize(id, s.Scales)
		return err
	})
}

// admit records the members' profiles, and returns the places and profiles of those that can take part.
func (s *Study) admit(profiles []Profile) (places []int, usable []Profile) {
	for k, p := range profiles {
		m := &s.Members[k]
		m.Rows = p.Rows
		if !m.Unwanted {
			m.Rows, m.LeftOut, m.Findings = p.KeptRows, p.Unusable, p.Findings
		}
		if m.LeftOut == "" {
			m.ID, places, usable = len(places), append(places, k), append(usable, p)
		}
	}
	return places, usable
}

// describe names the datasets, checks all that needs no pass over their rows, and fills in defaults.
func describe(inputs []Input, o core.Options) (*Study, error) {
	if err := checkOptions(o); err != nil {
		return nil, err
	}
	s := &Study{Pool: parallel.NewPool(o.Threads)}
	for k, in := range inputs {
		if k == 0 {
			in.Name = cmp.Or(in.Name, "target")
		}
		in.Name = cmp.Or(in.Name, "source"+strconv.Itoa(k))
		if err := cmp.Or(checkShape(in, inputs[0].X), checkParameters(in.Dataset, o.Method)); err != nil {
			return nil, &core.DataError{Dataset: in.Name, Err: err}
		}
		s.Members, s.Distributed = append(s.Members, Member{Input: in}), s.Distributed || in.Remote != nil
	}
	if _, fixed := inputs[0].LambdaQ.Value(); fixed {
		return nil, &core.DataError{Dataset: s.Members[0].Name, Err: errors.New("only a source can have its own lambda-q")}
	}
	if s.Distributed {
		s.Pool = parallel.NewPool(waitingThreads)
	}
	if err := s.keepOnly(o.Use); err != nil {
		return nil, err
	}
	if o.Method == core.MethodTarget { // or the sources would set its features' scales
		for k := 1; k < len(s.Members); k++ {
			s.Members[k].Unwanted, s.Members[k].LeftOut = true, "the method uses no source"
		}
	}
	_, p := inputs[0].X.Dims()
	var err error
	o.Features, err = featureNames(o, p)
	o.Tol, o.MaxIter, o.Folds = cmp.Or(o.Tol, 1e-10), cmp.Or(o.MaxIter, 100_000), cmp.Or(o.Folds, 5)
	o.Method = cmp.Or(o.Method, core.MethodTN)
	if families.Of(o.Family).HasEvents {
		o.Ties = cmp.Or(o.Ties, core.TiesEfron)
	}
	s.Options = o
	if err == nil && families.Of(o.Family).HasClasses {
		err = s.findClasses()
	}
	return s, err
}

// keepOnly leaves out the sources that are not named, unless names is nil. It refuses two datasets of one name.
func (s *Study) keepOnly(names []string) error {
	var known []string
	for k := 1; k < len(s.Members); k++ {
		in := &s.Members[k]
		known = append(known, in.Name)
		if names != nil && !slices.Contains(names, in.Name) {
			in.Unwanted, in.LeftOut = true, "it is not among the sources to use"
		}
	}
	if name, found := repeated(append(known, s.Members[0].Name)); found {
		return fmt.Errorf("two datasets are named %q", name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("there is no source %q to use: the sources are %q", name, known)
		}
	}
	return nil
}
