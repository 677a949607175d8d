package load

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/internal/datafile"
)

// readFeatureNames returns the names in the file at path, and nil for no path.
func readFeatureNames(ctx context.Context, path string, files []*datafile.File) ([]string, error) {
	if path == "" {
		return nil, nil
	}
	if !slices.ContainsFunc(files, func(f *datafile.File) bool { return f.Positional }) {
		return nil, errors.New("--feature-names is for LIBSVM and .npz files, but these have headers that name their features")
	}
	return datafile.ReadNames(ctx, path)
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
func (s *Study) widenToNames(parts []*part) {
	used := 0
	for _, p := range parts {
		if used = max(used, p.Width); p.Sparse {
			p.Resize(len(s.Features))
		}
	}
	if used < len(s.Features) {
		s.warn("%s has %s, but the largest index in the data is %d: check that its first line names index 1, and is no header",
			s.spec.FeatureNames, count(len(s.Features), "name"), used)
	}
}
