package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
	"github.com/kindred/kindred/internal/sys/parallel"
)

var errNoFeatures = errors.New("it has no features")

// readFiles reads a part from each file, all with the same features.
func (s *Datasets) readFiles(ctx context.Context) ([]*part, error) {
	spec := s.spec
	paths := s.distinct(spec.Paths, spec.Sheet)
	pool, budget := parallel.NewPool(spec.Threads), datafile.NewBudget(0, spec.Threads)
	files := make([]*datafile.File, len(paths))
	defer func() {
		for _, file := range files {
			if file != nil {
				file.Close()
			}
		}
	}()
	options, err := spec.fileOptions(ctx, paths, budget)
	if err != nil {
		return nil, err
	}
	err = pool.Each(ctx, len(paths), func(k int) (err error) {
		files[k], err = open(ctx, paths[k], options[k], budget)
		return err
	})
	if err != nil {
		return nil, err
	}
	selections, err := s.selectColumns(ctx, files, paths)
	if err != nil {
		return nil, err
	}
	parts, err := s.readParts(ctx, pool, files, options, selections, budget)
	if err != nil {
		return nil, err
	}
	return parts, s.matchParts(parts, budget)
}

// readParts reads the rows of files that were opened with those options.
func (s *Datasets) readParts(ctx context.Context, pool *parallel.Pool, files []*datafile.File, options []datafile.Options,
	selections []Selection, budget *datafile.Budget,
) ([]*part, error) {
	tables, parts := make([]*datafile.Table, len(files)), make([]*part, len(files))
	err := pool.Each(ctx, len(files), func(k int) (err error) {
		tables[k], err = s.readTable(ctx, files[k], selections[k])
		return err
	})
	if err == nil {
		err = s.joinSamples(options, tables, selections)
	}
	if err != nil {
		return nil, err
	}
	return parts, pool.Each(ctx, len(files), func(k int) (err error) {
		parts[k], err = s.partOf(tables[k], selections[k], budget)
		return err
	})
}

// open opens a file, and refuses one whose layout hides the expected column.
func open(ctx context.Context, path string, options datafile.Options, budget *datafile.Budget) (*datafile.File, error) {
	file, err := datafile.Open(ctx, path, options, budget)
	if err != nil {
		return nil, err
	}
	expect := datafile.Fold(options.Expect)
	if slices.ContainsFunc(file.Columns, func(name string) bool { return datafile.Fold(name) == expect }) ||
		options.Samples != nil && slices.Contains(options.Roles, options.Expect) {
		return file, nil
	}
	if layout := file.Layout(ctx, options.Expect); layout != "" {
		file.Close()
		return nil, &datafile.Error{Path: file.Path, Err: fmt.Errorf("%w; %s", notFound(file.ColumnKind(), options.Expect, file.Columns), layout)}
	}
	return file, nil
}

// selectColumns sets the features from the files' headers, and returns what to read from each file.
func (s *Datasets) selectColumns(ctx context.Context, files []*datafile.File, paths []string) ([]Selection, error) {
	given, err := s.readFeatureNames(ctx, files)
	if err != nil {
		return nil, err
	}
	s.AnyWorkbook = slices.ContainsFunc(files, func(f *datafile.File) bool { return f.Workbook })
	s.Preprocessing.Named = given == nil && slices.ContainsFunc(files, func(f *datafile.File) bool { return !f.Positional })
	s.noteLayout(files)
	names := datasetNames(paths)
	for k, path := range paths {
		if s.spec.Frames[path] != nil {
			names[k] = path
		}
	}
	selections, err := s.chooseColumns(files, names, given)
	if err != nil {
		return nil, err
	}
	s.Features = selections[0].Features
	return selections, s.settleBases(files, selections)
}

func (s *Datasets) readTable(ctx context.Context, file *datafile.File, selection Selection) (*datafile.Table, error) {
	table, err := file.Read(ctx, selection.Columns)
	if text := new(datafile.TextError); errors.As(err, &text) {
		return nil, datafile.AdviseNA(fmt.Errorf("%w; if the column is text, expand it with --categorical or leave it out with --ignore", err))
	}
	if err == nil && file.Positional && s.Features != nil {
		err = checkNameCount(table, len(s.Features), cmp.Or(s.spec.FeatureNames, "the files with a header"), s.spec.Transpose)
	}
	return table, err
}

func (s *Datasets) partOf(table *datafile.Table, selection Selection, budget *datafile.Budget) (*part, error) {
	spec := s.spec
	spec.Categorical = selection.Categorical
	p := newPart(selection.Name, table, spec.roles(), selection.LacksRoles)
	p.blankMissing(spec.NA, Schema{})
	present := except(len(s.Features), selection.Absent)
	p.rowNumbers = p.findRowNumbers(func(j int) string { return s.Features[present[j]] }, selection.Columns.Features)
	if p.absent = selection.Absent; p.absent != nil {
		if err := budget.Reserve(p.Rows() * len(p.absent)); err != nil {
			return nil, p.fault(-1, "", err)
		}
		p.Spread(present, len(s.Features))
	}
	return p, cmp.Or(p.parseTimes(), p.findGaps(s.Features, nil))
}

// distinct drops a file that is given twice, as the target is when a pattern such
// as *.csv gives the sources. As its own source it would defeat the validation.
func (s *Datasets) distinct(paths []string, sheet string) []string {
	var kept []string
	var seen []datafile.Identity
	for _, path := range paths {
		var identity datafile.Identity
		if s.spec.Frames[path] == nil {
			identity = datafile.Identify(path, sheet)
		}
		if slices.ContainsFunc(seen, identity.Overlaps) {
			s.warn("%s is given more than once, and is used only the first time", path)
			continue
		}
		kept, seen = append(kept, path), append(seen, identity)
	}
	return kept
}

// datasetNames names datasets after their files or sheets, using whole paths where those
// names would clash.
func datasetNames(paths []string) []string {
	names, uses := make([]string, len(paths)), map[string]int{}
	for k, path := range paths {
		names[k] = datafile.Stem(path)
		uses[names[k]]++
	}
	for k, name := range names {
		if uses[name] > 1 || name == "" {
			names[k] = paths[k]
		}
	}
	return names
}
