package prepare

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/kindred/kindred/core"
	"github.com/kindred/kindred/internal/input/datafile"
)

// matchShapes returns the shape that was given, or else that of the first 3-D array, or zero.
// It checks every part against it. Open-ended parts are widened, as they need not use the last entries.
func (s *Datasets) matchShapes(parts []*part, shape core.Shape) (core.Shape, error) {
	origin := "--shape"
	for _, p := range parts {
		if shape == (core.Shape{}) {
			shape, origin = p.shape(), p.Path
		}
	}
	if shape == (core.Shape{}) {
		return shape, nil
	}
	for _, p := range parts {
		if err := p.checkShape(shape, origin); err != nil {
			return shape, err
		}
		if entries := shape.Rows * shape.Cols; p.OpenEnded && p.Width < entries {
			p.Resize(entries)
		}
		if err := shape.Check(p.Width); err != nil {
			if s.Features != nil && !p.OpenEnded && p.Width > shape.Rows*shape.Cols {
				err = fmt.Errorf("%w; leave out any column that is no feature with --ignore", err)
			}
			return shape, p.fault(-1, "", err)
		}
	}
	return shape, nil
}

// shape returns the shape of a row of a 3-D array, and otherwise zero.
func (p *part) shape() core.Shape {
	if p.Shape == nil {
		return core.Shape{}
	}
	return core.Shape{Rows: p.Shape[0], Cols: p.Shape[1]}
}

// checkShape compares the part's shape with the one that origin has, if neither is zero.
func (p *part) checkShape(want core.Shape, origin string) error {
	if p.Shape != nil && want != (core.Shape{}) && p.shape() != want {
		return p.fault(-1, "", fmt.Errorf("its matrices are %s, but %s has %s", shapeText(p.shape()), origin, shapeText(want)))
	}
	return nil
}

func shapeText(s core.Shape) string { return fmt.Sprintf("%dx%d", s.Rows, s.Cols) }

// matchParts gives all parts one shape and one width.
func (s *Datasets) matchParts(parts []*part, budget *datafile.Budget) (err error) {
	s.warnRowNumbers(parts)
	given := s.spec.FeatureNames != ""
	if given {
		s.widenToNames(parts)
	}
	if s.Shape, err = s.matchShapes(parts, s.spec.Shape); err != nil {
		return err
	}
	if s.spec.matches() && s.Shape != (core.Shape{}) {
		return errMatchMatrix
	}
	if err := matchWidths(parts); err != nil {
		if s.spec.matches() && !errors.Is(err, errNoFeatures) {
			err = fmt.Errorf("%w; --match-features needs files that name their features, such as CSV or Parquet", err)
		}
		return err
	}
	if given && len(s.Features) != parts[0].Width {
		return fmt.Errorf("%s has %s, but the shape has %d entries", s.spec.FeatureNames, count(len(s.Features), "name"), parts[0].Width)
	}
	// Sparse files may be small and yet call for many coefficients.
	return budget.Reserve(parts[0].Width * len(parts))
}

// matchWidths widens open-ended parts to the study's features, and checks that the
// other parts have exactly those.
func matchWidths(parts []*part) error {
	reference := slices.MaxFunc(parts, func(a, b *part) int { return a.Width - b.Width })
	if dense := slices.IndexFunc(parts, func(p *part) bool { return !p.OpenEnded }); dense >= 0 {
		reference = parts[dense]
	}
	if reference.Width == 0 && reference.column(categoricalFlag).Text == nil {
		return &datafile.Error{Path: reference.Path, Err: errNoFeatures}
	}
	for _, p := range parts {
		if p.OpenEnded && p.Width < reference.Width {
			p.Resize(reference.Width)
		}
		if p.Width != reference.Width {
			return &datafile.Error{Path: p.Path, Err: fmt.Errorf("it has %s, but %s has %d", count(p.Width, "feature"), reference.Path, reference.Width)}
		}
	}
	return nil
}

// readFeatureNames returns the names in Spec.FeatureNames, and nil if there is no such file.
func (s *Datasets) readFeatureNames(ctx context.Context, files []*datafile.File) ([]string, error) {
	path := s.spec.FeatureNames
	if path == "" {
		return nil, nil
	}
	if !slices.ContainsFunc(files, func(f *datafile.File) bool { return f.Positional }) {
		return nil, errors.New("--feature-names is for LIBSVM, MatrixMarket and NumPy files, but these have headers that name their features")
	}
	names, warning, err := datafile.ReadNames(ctx, path, s.spec.Encoding, s.spec.Duplicates)
	if warning != "" {
		s.warn("%s: %s", path, warning)
	}
	return names, err
}

// checkNameCount makes sure that the names, which come from origin, are one for each
// feature of a table. An open-ended table need not use the last.
func checkNameCount(table *datafile.Table, names int, origin string, transposed bool) error {
	if table.Width > names || table.Width < names && !table.OpenEnded {
		return &datafile.Error{Path: table.Path, Err: fmt.Errorf("it has %s, for %s in %s%s",
			count(table.Width, "feature"), count(names, "name"), origin, turnAdvice(table, names, transposed))}
	}
	return nil
}

// widenToNames gives open-ended parts a feature for each name.
func (s *Datasets) widenToNames(parts []*part) {
	used := 0
	for _, p := range parts {
		used = max(used, p.Width)
		if p.OpenEnded {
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
