package load

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/kindred/kindred/internal/datafile"
	"github.com/kindred/kindred/internal/parallel"
)

var errNoFeatures = errors.New("it has no features")

// readFiles reads a part from each file, all with the same features.
func (s *Study) readFiles(ctx context.Context, spec Spec) ([]*part, error) {
	paths := s.distinct(spec.Paths)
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
		files[k], err = datafile.Open(paths[k], datafile.Options{Expect: spec.Response, Decimal: spec.Decimal}, budget)
		return err
	})
	if err != nil {
		return nil, err
	}
	var selections []datafile.Selection
	if s.Features, selections, err = chooseColumns(files, spec); err != nil {
		return nil, err
	}

	parts, names := make([]*part, len(files)), datasetNames(paths)
	err = pool.Each(ctx, len(files), func(k int) error {
		table, err := files[k].Read(ctx, selections[k])
		if text := new(datafile.TextError); errors.As(err, &text) {
			return fmt.Errorf("%w; if the column is no feature, leave it out with --ignore", err)
		}
		if err == nil {
			parts[k], err = newPart(names[k], table, spec.roles(), s.Features)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if s.Shape, err = s.matchShapes(parts, spec.Shape); err != nil {
		return nil, err
	}
	if err := matchWidths(parts); err != nil {
		return nil, err
	}
	// Sparse files may be small and yet call for many coefficients.
	return parts, budget.Reserve(parts[0].Width * len(parts))
}

// distinct drops a file that is given twice, as the target is when a pattern such
// as *.csv gives the sources. As its own source it would defeat the validation.
func (s *Study) distinct(paths []string) []string {
	var kept []string
	var seen []os.FileInfo
	for _, path := range paths {
		if info, err := os.Stat(path); err == nil { // opening the file reports an error
			if slices.ContainsFunc(seen, func(other os.FileInfo) bool { return os.SameFile(info, other) }) {
				s.warn("%s is given more than once, and is used only the first time", path)
				continue
			}
			seen = append(seen, info)
		}
		kept = append(kept, path)
	}
	return kept
}

var extension = regexp.MustCompile(`(?i)(\.(csv|tsv|tab|txt|dat|svm|libsvm|svmlight|npz))?(\.gz)?$`)

// datasetNames names datasets after their files, using whole paths where those
// names would clash.
func datasetNames(paths []string) []string {
	names, uses := make([]string, len(paths)), map[string]int{}
	for k, path := range paths {
		names[k] = datafile.CleanText(extension.ReplaceAllString(filepath.Base(path), ""))
		uses[names[k]]++
	}
	for k, name := range names {
		if uses[name] > 1 || name == "" {
			names[k] = paths[k]
		}
	}
	return names
}

// matchWidths widens sparse parts to the study's features, and checks that the
// other parts have exactly those.
func matchWidths(parts []*part) error {
	reference := slices.MaxFunc(parts, func(a, b *part) int { return a.Width - b.Width })
	if dense := slices.IndexFunc(parts, func(p *part) bool { return !p.Sparse }); dense >= 0 {
		reference = parts[dense]
	}
	if reference.Width == 0 {
		return &datafile.Error{Path: reference.Path, Err: errNoFeatures}
	}
	for _, p := range parts {
		if p.Sparse && p.Width < reference.Width {
			p.Resize(reference.Width)
		}
		if p.Width != reference.Width {
			return &datafile.Error{Path: p.Path, Err: fmt.Errorf("it has %s, but %s has %d", count(p.Width, "feature"), reference.Path, reference.Width)}
		}
	}
	return nil
}
