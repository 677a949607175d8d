package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/sys/memory"
)

// Datasets are the target and the sources of one fit, with what is known of their files.
type Datasets struct {
	Target  core.Dataset
	Sources []core.Dataset

	// Remote has, by name, the way to each source whose rows are in another process. Such a source has no X or Y.
	Remote map[string]any

	// Features is nil if the files do not name them.
	Features []string

	// Classes has the labels of a multinomial response, whose values are places in it.
	Classes []string

	// Shape is zero unless the features are a matrix, by Spec.Shape or by a 3-D array.
	Shape core.Shape

	// Preprocessing says how these files were read, so that new ones can be read alike.
	Preprocessing Preprocessing

	Notes
	spec  Spec
	parts []*part // the target first

	isSource bool // its one part is a source, which a Site prepares alone
}

// Read reads the files of a fit, in parallel.
func Read(ctx context.Context, spec Spec) (*Datasets, error) {
	if err := spec.Check(); err != nil {
		return nil, err
	}
	s := &Datasets{spec: spec}
	files, err := s.readFiles(ctx)
	if err != nil {
		return nil, err
	}
	if err := s.keepRows(files); err != nil {
		return nil, err
	}
	if err := s.prepare(); err != nil {
		return nil, err
	}

	datasets := make([]core.Dataset, len(s.parts))
	for k, p := range s.parts {
		if datasets[k], err = p.dataset(); err != nil {
			return nil, err
		}
	}
	s.Target, s.Sources = datasets[0], datasets[1:]
	return s, nil
}

// keepRows makes the study's parts of the rows that Spec.Missing allows.
func (s *Datasets) keepRows(files []*part) (err error) {
	for _, file := range files {
		s.relay(file.Table)
	}
	var sets []members
	for _, file := range files {
		own, err := s.findMembers(file)
		if err != nil {
			return err
		}
		sets = append(sets, own...)
	}
	advice, err := s.settleLacking(files, sets)
	if err != nil {
		return err
	}
	advice = cmp.Or(emptyAdvice(files), advice)
	if err := s.spec.Missing.check(files, missingAdvice(files...)+advice); err != nil {
		return err
	}
	if s.parts, err = s.divide(files, sets, advice); err != nil || s.isSource {
		return err
	}
	return s.parts[0].checkSplittable()
}

// noteRoles records in the preprocessing the columns that have a role, and what to do about missing values.
func (s *Datasets) noteRoles() {
	target, r := s.parts[0], &s.Preprocessing
	r.Response, r.Offset = target.column(responseFlag).Name, target.column(offsetFlag).Name
	r.Weights, r.Group = target.column(weightsFlag).Name, target.column(groupFlag).Name
	r.Event, r.Missing, r.NA = target.column(eventFlag).Name, s.spec.Missing, s.spec.NA
	r.KeepTogether, r.TimeOrder = target.column(keepTogetherFlag).Name, target.column(timeOrderFlag).Name
}

// prepare expands categorical columns, fills in features and codes classes, and records how in the preprocessing.
func (s *Datasets) prepare() error {
	s.noteRoles()
	s.noteAbsent()
	if err := s.expandFactors(); err != nil {
		return err
	}
	if s.spec.Missing == MissingMean {
		if err := s.fillFirst(); err != nil {
			return err
		}
	}
	return s.codeLabels()
}

// Origin ties a dataset to its file.
type Origin struct {
	Response string                      // the name of the response's column
	Locate   func(*core.DataError) error // restates an error with the file's path, line and column
}

// Origin returns that of dataset k, where 0 is the target. It is zero if no file was read.
func (s *Datasets) Origin(k int) Origin {
	if s.parts == nil {
		return Origin{}
	}
	return Origin{s.parts[k].column(responseFlag).Name, s.parts[k].explain}
}

// Explain restates an error from a fit of the study in the terms of the user's
// files: their paths, lines and column names. Other errors pass unchanged.
func (s *Datasets) Explain(err error) error {
	if dataErr := new(core.DataError); errors.As(err, &dataErr) {
		for _, p := range s.parts {
			if p.name == dataErr.Dataset {
				return p.explain(dataErr)
			}
		}
	}
	return err
}

// SetAlphas sets the weights of the datasets that it names.
func (s *Datasets) SetAlphas(byName map[string]float64) error {
	return assign("dataset", s.names(), byName, func(k int, alpha float64) {
		if k == 0 {
			s.Target.Alpha = alpha
		} else {
			s.Sources[k-1].Alpha = alpha
		}
	})
}

// SetLambdaQs fixes λq for the sources that it names.
func (s *Datasets) SetLambdaQs(byName map[string]float64) error {
	return assign("source", s.names()[1:], byName, func(k int, lambdaQ float64) {
		s.Sources[k].LambdaQ = core.Fixed(lambdaQ)
	})
}

// PenaltyFactors returns a factor for each feature: the one given, or else 1.
// If none is given it returns nil.
func (s *Datasets) PenaltyFactors(byName map[string]float64) ([]float64, error) {
	if len(byName) == 0 {
		return nil, nil
	}
	names := s.featureNames()
	factors := make([]float64, len(names))
	floats.AddConst(1, factors)
	err := assign("feature", names, byName, func(j int, factor float64) { factors[j] = factor })
	return factors, err
}

// SourcesNamed returns the names as the study spells them, and nil for nil.
func (s *Datasets) SourcesNamed(names []string) ([]string, error) {
	x, spelt := newIndex("source", s.names()[1:], nil), slices.Clone(names)
	for i, name := range names {
		at, err := x.one(name)
		if err != nil {
			return nil, err
		}
		spelt[i] = x.names[at]
	}
	return spelt, nil
}

func (s *Datasets) featureNames() []string {
	if s.Features == nil {
		return positionalNames(s.parts[0].Width)
	}
	return s.Features
}

func (s *Datasets) names() []string {
	names := make([]string, len(s.parts))
	for k, p := range s.parts {
		names[k] = p.name
	}
	return names
}

// assign calls set with each value and the place of its name among names.
func assign(kind string, names []string, byName map[string]float64, set func(at int, value float64)) error {
	x, done := newIndex(kind, names, nil), map[int]bool{}
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		at, err := x.one(name)
		if err != nil {
			return err
		}
		if done[at] {
			return fmt.Errorf("%s %q is given twice", kind, names[at])
		}
		done[at] = true
		set(at, byName[name])
	}
	return nil
}

// members names a dataset, and lists its rows in a file's part and what they lack.
type members struct {
	name    string
	file    *part
	grouped bool
	rows    []int
	lacking
}

// part returns the dataset's part, which has all rows of its file.
func (m members) part() *part {
	return &part{Table: m.file.Table, name: m.name, grouped: m.grouped, roles: m.file.roles}
}

// divide returns the study's datasets, the target first, without the rows that Spec.Missing
// leaves out. The advice ends a message about a dataset that loses all.
func (s *Datasets) divide(files []*part, sets []members, advice string) ([]*part, error) {
	var parts []*part
	kept := map[*part]int{}
	for k, set := range sets {
		file, p := set.file, set.part()
		rows := slices.DeleteFunc(set.rows, func(i int) bool { return !s.spec.Missing.keeps(file.gaps.inRow[i]) })
		kept[file] += len(rows)
		if len(rows) < file.Rows() {
			p.Table = file.Subset(rows)
		}
		p.lack(set.lacking)
		switch featureless := s.spec.matches() && len(s.lacked(p)) == p.Width+len(p.categorical()); {
		case len(rows) > 0 && !featureless:
			parts = append(parts, p)
		case len(rows) > 0 && k == 0:
			return nil, p.fault(-1, "", errors.New("it has none of the target's features"))
		case len(rows) > 0:
			s.warn("source %q is left out, because it has none of the target's features", p.name)
		case s.isSource:
			return nil, p.fault(-1, "", errors.New("every row has a missing value"+advice))
		case k == 0:
			return nil, p.fault(-1, "", errors.New("every row of the target has a missing value"+advice))
		default:
			s.warn("source %q is left out, because every row of it has a missing value%s", p.name, advice)
		}
	}
	for _, file := range files {
		if kept[file] < file.Rows() {
			s.leftOut(file, s.spec.Missing, kept[file])
		}
	}
	return parts, nil
}

// findMembers returns the datasets in one file: the file itself, or its groups with
// the target first and the others in order of appearance.
func (s *Datasets) findMembers(file *part) ([]members, error) {
	if s.spec.Group == "" {
		rows := memory.Make[int](file.Rows())
		for i := range rows {
			rows[i] = i
		}
		return []members{{name: file.name, file: file, rows: rows}}, nil
	}

	group := file.column(groupFlag)
	var names []string
	rows, spelling := map[string][]int{}, spellings{}
	for i, name := range group.Text {
		if name == "" {
			continue
		}
		if rows[name] == nil {
			names = append(names, name)
			spelling.meet(&s.Notes, group, i, name, "datasets")
		}
		rows[name] = append(rows[name], i)
	}
	target, err := newIndex("dataset", names, nil).one(s.spec.Target)
	if err != nil {
		return nil, file.fault(-1, group.Name, fmt.Errorf("%w; check --target", err))
	}
	s.warnLone(group.Name, names, func(name string) int { return len(rows[name]) })
	var sets []members
	for _, name := range slices.Concat(names[target:target+1], names[:target], names[target+1:]) {
		sets = append(sets, members{name: name, file: file, grouped: true, rows: rows[name]})
	}
	return sets, nil
}
