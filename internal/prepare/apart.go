package prepare

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/glm"
	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/sys/parallel"
)

// Files that are in different processes are read in three steps. In each, every file's Site
// describes it without giving any row, and the one Matcher settles what the files must agree on:
//
//	OpenSite      → Header   → Matcher.MatchHeaders  → Selection
//	Site.Read     → Contents → Matcher.MatchContents → Agreement
//	Site.Conform  → the dataset

// Selection says what to read from a file.
type Selection struct {
	Name        string // of its dataset
	Features    []string
	Categorical []string // those of the Spec that are used
	Columns     datafile.Selection

	// The places of the features, and of the roles, for which the file has no column.
	Absent, LacksRoles []int
}

// Contents describes a file's rows.
type Contents struct {
	Name, Path string
	Width      int
	Shape      []int
	Sparse     bool
	OpenEnded  bool
	Labels     datafile.Column   // of the classes or events, as part.labelsApart gives them
	Levels     []datafile.Column // of each categorical column, as levelsOf gives them
	Absent     []int             // the features that it lacks
	RowNumbers []string          // the features that look like them
}

// Agreement is what all datasets must share.
type Agreement struct {
	Width   int
	Shape   core.Shape
	Labels  []string // of the classes or events
	Factors []Factor
}

// CheckApart returns an error if the files cannot be read by several processes.
func (s Spec) CheckApart() error {
	if s.Group != "" && (slices.Contains(s.Paths, datafile.Stdin) || s.FeatureNames == datafile.Stdin || s.Samples == datafile.Stdin) {
		return errors.New("--mpi does not go with --group on standard input, since every rank reads the table: give a file")
	}
	if s.Samples != "" && len(s.Paths) > 1 && s.SourceSamples == nil {
		return errors.New("--mpi reads each file apart, so files cannot share a table of samples: give --samples once for each file, or one matrix with --group")
	}
	return s.Check()
}

// Matcher matches files as Read does, on stand-ins that have no rows.
type Matcher struct {
	Paths []string // those of the Spec, less any that repeats another

	data *Datasets
}

// NewMatcher returns the matcher of a spec's files.
func NewMatcher(spec Spec) (*Matcher, error) {
	if err := spec.CheckApart(); err != nil {
		return nil, err
	}
	s := &Datasets{spec: spec}
	return &Matcher{Paths: s.distinct(spec.Paths, spec.Sheet), data: s}, nil
}

// MatchHeaders chooses the features, and returns what to read from each file.
func (m *Matcher) MatchHeaders(ctx context.Context, headers []datafile.Header) ([]Selection, error) {
	var files []*datafile.File
	for _, header := range headers {
		files = append(files, &datafile.File{Header: header})
	}
	return m.data.selectColumns(ctx, files, m.Paths)
}

// MatchContents settles the width, the shape, the levels and the classes.
func (m *Matcher) MatchContents(contents []Contents, budget *datafile.Budget) (Agreement, error) {
	s := m.data
	for _, c := range contents {
		sides := append([]datafile.Column{c.Labels, {Name: s.spec.Weights}}, c.Levels...)
		table := &datafile.Table{Path: c.Path, Width: c.Width, Shape: c.Shape, Sparse: c.Sparse, OpenEnded: c.OpenEnded, Side: sides}
		roles := slices.Concat([]role{{flag: labelledFlag(s.spec.Family)}, {flag: weightsFlag}}, slices.Repeat([]role{{flag: categoricalFlag}}, len(c.Levels)))
		s.parts = append(s.parts, &part{Table: table, name: c.Name, roles: roles, absent: c.Absent, rowNumbers: c.RowNumbers})
	}
	err := s.matchParts(s.parts, budget)
	width := s.parts[0].Width
	if err == nil {
		s.noteAbsent()
		err = s.expandFactors()
	}
	if err == nil {
		err = s.codeLabels()
	}
	return Agreement{width, s.Shape, s.labels(), s.Preprocessing.Categorical}, err
}

// Assemble returns the finished datasets. local[k] is nil unless file k was read in this process,
// as the target must be.
func (m *Matcher) Assemble(datasets []core.Dataset, local []*Site, warnings []string) *Datasets {
	s := m.data
	for k, site := range local {
		if site != nil {
			s.parts[k] = site.parts[0]
		}
		if s.spec.matches() {
			datasets[k].Absent = s.parts[k].absent
		}
	}
	s.Target, s.Sources, s.Warnings = datasets[0], datasets[1:], append(s.Warnings, warnings...)
	s.noteRoles()
	s.Preprocessing.Fill = local[0].Preprocessing.Fill
	return s
}

// Site is one file, prepared alone. After Conform, Target is its dataset.
type Site struct {
	Datasets
	file    *datafile.File
	options []datafile.Options // those of that one file
	budget  *datafile.Budget
}

// OpenSite opens a file, and returns its header. The site must be closed.
func OpenSite(ctx context.Context, path string, spec Spec, isSource bool, budget *datafile.Budget) (*Site, datafile.Header, error) {
	options, err := spec.fileOptions(ctx, []string{path}, budget)
	if err != nil {
		return nil, datafile.Header{}, err
	}
	f, err := open(ctx, path, options[0], budget)
	if err != nil {
		return nil, datafile.Header{}, err
	}
	return &Site{Datasets{spec: spec, isSource: isSource}, f, options, budget}, f.Header, nil
}

// Close closes the file, unless Read has done so.
func (s *Site) Close() {
	if s.file != nil {
		s.file.Close()
		s.file = nil
	}
}

// Read reads the rows, and closes the file.
func (s *Site) Read(ctx context.Context, selection Selection) (c Contents, err error) {
	s.Features = selection.Features
	parts, err := s.readParts(ctx, parallel.NewPool(1), []*datafile.File{s.file}, s.options, []Selection{selection}, s.budget)
	s.Close()
	if err != nil {
		return c, err
	}
	p := parts[0]
	if err := s.keepRows(parts); err != nil {
		return c, err
	}
	if m := s.Preprocessing.Matching; m != nil && len(m.Dropped)+len(m.Extra) > 0 { // the other files have been read with them
		return c, p.fault(-1, "", fmt.Errorf("it has no value for %s, which --mpi cannot drop from the other files; use --ignore",
			quoteList(slices.Concat(m.Dropped, m.Extra))))
	}
	c = Contents{Name: p.name, Path: p.Path, Width: p.Width, Shape: p.Shape, Sparse: p.Sparse, OpenEnded: p.OpenEnded, Absent: slices.Clone(s.parts[0].absent), RowNumbers: p.rowNumbers}
	for _, column := range s.parts[0].categorical() {
		levels, err := levelsOf(column)
		if err != nil {
			return c, p.fault(-1, column.Name, err)
		}
		c.Levels = append(c.Levels, levels)
	}
	c.Labels, err = s.parts[0].labelsApart(s.spec)
	return c, err
}

// levelsOf returns a stand-in for a categorical column, which has each spelling once if one row has it, and
// otherwise twice. They are sorted, since their order would reveal the first rows'.
func levelsOf(column datafile.Column) (datafile.Column, error) {
	rows := map[string][]int{}
	for i := range column.Text {
		if level := column.Text[i]; level != "" && len(rows[level]) < 2 {
			rows[level] = append(rows[level], i)
		}
		if len(rows) > MaxLevels {
			return datafile.Column{}, errManyLevels
		}
	}
	levels := datafile.Column{Name: column.Name}
	for _, level := range slices.Sorted(maps.Keys(rows)) {
		for _, i := range rows[level] {
			levels.Values, levels.Text = append(levels.Values, column.Values[i]), append(levels.Text, column.Text[i])
		}
	}
	return levels, nil
}

// Conform widens the rows, expands the categorical columns, fills in missing features and codes the classes
// as agreed, and sets Target.
func (s *Site) Conform(to Agreement) (err error) {
	p := s.parts[0]
	if p.OpenEnded {
		p.Resize(to.Width)
	}
	if to.Factors != nil {
		s.Features = slices.Concat(s.featureNames(), indicatorNames(to.Factors))
		if err := expand(s.parts, to.Factors); err != nil {
			return err
		}
	}
	if s.spec.Missing == MissingMean {
		if err := s.fillFirst(); err != nil {
			return err
		}
		if p.filledCells > 0 {
			last := &s.Warnings[len(s.Warnings)-1]
			*last = fmt.Sprintf("%s: %s", p.Path, *last)
		}
	}
	if err := p.codeLabels(s.spec.Family, to.Labels); err != nil {
		return err
	}
	if s.spec.Family == glm.Multinomial {
		s.Classes = to.Labels
	}
	s.Target, err = p.dataset()
	return err
}
