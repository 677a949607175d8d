package prepare

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"regexp"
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
	err := pool.Each(ctx, len(paths), func(k int) (err error) {
		files[k], err = open(ctx, paths[k], spec.options(spec.Response), budget)
		return err
	})
	if err != nil {
		return nil, err
	}
	selections, err := s.selectColumns(ctx, files, paths)
	if err != nil {
		return nil, err
	}
	parts := make([]*part, len(files))
	err = pool.Each(ctx, len(files), func(k int) (err error) {
		parts[k], err = s.readPart(ctx, files[k], selections[k], budget)
		return err
	})
	if err != nil {
		return nil, err
	}
	return parts, s.matchParts(parts, budget)
}

// open opens a file, and refuses one whose layout hides the expected column.
func open(ctx context.Context, path string, options datafile.Options, budget *datafile.Budget) (*datafile.File, error) {
	file, err := datafile.Open(ctx, path, options, budget)
	if err != nil {
		return nil, err
	}
	expect := datafile.Fold(options.Expect)
	if slices.ContainsFunc(file.Columns, func(name string) bool { return datafile.Fold(name) == expect }) {
		return file, nil
	}
	if layout := file.Layout(ctx, options.Expect); layout != "" {
		file.Close()
		return nil, &datafile.Error{Path: file.Path, Err: fmt.Errorf("%w; %s", notFound("column", options.Expect, file.Columns), layout)}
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

func (s *Datasets) readPart(ctx context.Context, file *datafile.File, selection Selection, budget *datafile.Budget) (*part, error) {
	table, err := file.Read(ctx, selection.Columns)
	if text := new(datafile.TextError); errors.As(err, &text) {
		return nil, fmt.Errorf("%w; if the column is text, expand it with --categorical or leave it out with --ignore", err)
	}
	if err == nil && file.Positional && s.Features != nil {
		err = checkNameCount(table, len(s.Features), cmp.Or(s.spec.FeatureNames, "the files with a header"))
	}
	if err != nil {
		return nil, err
	}
	spec := s.spec
	spec.Categorical = selection.Categorical
	p := newPart(selection.Name, table, spec.roles(), selection.LacksRoles)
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

var extension = regexp.MustCompile(`(?i)(\.(csv|tsv|tab|txt|dat|svm|libsvm|svmlight|npz|xls[xm]|parquet|pq))?(\.gz)?$`)

// datasetNames names datasets after their files or sheets, using whole paths where those
// names would clash.
func datasetNames(paths []string) []string {
	names, uses := make([]string, len(paths)), map[string]int{}
	for k, path := range paths {
		names[k] = datafile.CleanText(extension.ReplaceAllString(filepath.Base(path), ""))
		if _, sheet := datafile.SplitSheet(path); sheet != "" {
			names[k] = datafile.CleanText(sheet)
		} else if path == datafile.Stdin {
			names[k] = "stdin"
		}
		uses[names[k]]++
	}
	for k, name := range names {
		if uses[name] > 1 || name == "" {
			names[k] = paths[k]
		}
	}
	return names
}
