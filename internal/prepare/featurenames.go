package prepare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/input/datafile"
)

// readFeatureNames returns the names in Spec.FeatureNames, and nil if there is no such file.
func (s *Datasets) readFeatureNames(ctx context.Context, files []*datafile.File) ([]string, error) {
	path := s.spec.FeatureNames
	if path == "" {
		return nil, nil
	}
	if !slices.ContainsFunc(files, func(f *datafile.File) bool { return f.Positional }) {
		return nil, errors.New("--feature-names is for LIBSVM and .npz files, but these have headers that name their features")
	}
	names, warning, err := datafile.ReadNames(ctx, path, s.spec.Encoding)
	if warning != "" {
		s.warn("%s: %s", path, warning)
	}
	return names, err
}

// checkNameCount makes sure that the names, which come from origin, are one for each
// feature of a table. A sparse table need not use the last.
func checkNameCount(table *datafile.Table, names int, origin string) error {
	if table.Width > names || table.Width < names && !table.Sparse {
		return &datafile.Error{Path: table.Path, Err: fmt.Errorf("it has %s, for %s in %s", count(table.Width, "feature"), count(names, "name"), origin)}
	}
	return nil
}

// widenToNames gives sparse parts a feature for each name.
func (s *Datasets) widenToNames(parts []*part) {
	used := 0
	for _, p := range parts {
		if used = max(used, p.Width); p.Sparse {
			p.Resize(len(s.Features))
		}
	}
	if used < len(s.Features) {
		first := 1
		if s.Preprocessing.IndexBase != nil {
			first = *s.Preprocessing.IndexBase
		}
		s.warn("%s has %s, but the largest index in the data is %d: check that its first line names index %d, and is no header",
			s.spec.FeatureNames, count(len(s.Features), "name"), used-1+first, first)
	}
}
